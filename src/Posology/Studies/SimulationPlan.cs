using System.Runtime.ExceptionServices;
using Posology.Configuration;
using Posology.Simulation;

namespace Posology.Studies;

/// <summary>A study's simulation with every option settled.</summary>
internal sealed class SimulationPlan
{
    private const int MostThreads = 1024;

    public SimulationPlan(Study study, SimulationOptions options)
    {
        Study = study;
        Trials = (int)Checked("trials", options.Trials ?? study.Content.Trials, 1, TrialRange.MostTrials);
        Seed = Checked("seed", options.Seed ?? study.Content.Seed, 0, StudyContent.LargestSeed);
        Threads = (int)Checked(
            "threads",
            options.Threads ?? Math.Min(Environment.ProcessorCount, MostThreads),
            1,
            MostThreads
        );
        if (study.ScenarioNames.Count == 0)
            throw new InvalidInputException(
                "there is nothing to simulate; add a [[scenario]] or [random_scenarios] to the study.",
                study.File
            );
        foreach (string name in options.Designs)
            study.Find(name);
        foreach (string name in options.Scenarios.Except(study.ScenarioNames))
            throw study.Unknown("scenario", name, study.ScenarioNames);
        var designs = options.Designs.ToHashSet();
        var scenarios = options.Scenarios.ToHashSet();
        Cells =
        [
            .. study.EveryCell.Where(cell => Wants(designs, cell.Design.Name) && Wants(scenarios, cell.Scenario.Name)),
        ];

        IsExact = options.Exact;
        if (IsExact && Cells.Select(ExactPaths.Obstacle).FirstOrDefault(obstacle => obstacle is not null) is { } why)
            throw new InvalidInputException(why, study.File);

        static bool Wants(HashSet<string> names, string name) => names.Count == 0 || names.Contains(name);
    }

    public Study Study { get; }
    public IReadOnlyList<Cell> Cells { get; }
    public int Trials { get; }
    public long Seed { get; }
    public int Threads { get; }
    public bool IsExact { get; }

    public Pass Pass => new("trials", [.. Cells.Index()], Seed, new(0, Trials)) { KeepsSpread = true };

    public IReadOnlyList<OperatingCharacteristics> Run(TrialLedger ledger) =>
        Results(IsExact ? SumPaths(ledger) : ledger.Complete(Pass));

    public IReadOnlyList<OperatingCharacteristics> Results(IReadOnlyList<Tally> tallies) =>
        [.. Cells.Zip(tallies, (cell, tally) => new OperatingCharacteristics(cell, tally))];

    private Tally[] SumPaths(TrialLedger ledger)
    {
        ExactPaths.RefuseIfTooLarge(Cells, ledger.Cancellation);
        var tallies = new Tally[Cells.Count];
        int done = 0;
        try
        {
            Parallel.For(0, Cells.Count, new() { MaxDegreeOfParallelism = Threads }, index =>
            {
                tallies[index] = new ExactPaths(Cells[index]).Sum(ledger.Cancellation);
                ledger.Progress?.Invoke("paths", (double)Interlocked.Increment(ref done) / Cells.Count);
            });
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }

        return tallies;
    }

    private static long Checked(string name, long value, long low, long high) =>
        value >= low && value <= high
            ? value
            : throw new InvalidInputException(Invariant($"{name} must be from {low} to {high}, not {value}."));
}
