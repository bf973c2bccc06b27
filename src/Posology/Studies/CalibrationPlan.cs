using Posology.Calibration;
using Posology.Configuration;
using Posology.Simulation;

namespace Posology.Studies;

/// <summary>The calibration of one of a study's designs, and the check of its winner on fresh patients.</summary>
internal sealed class CalibrationPlan
{
    // Far from any seed that someone would type.
    private const long FreshSeedOffset = 1_000_000_007;

    // Random scenarios are many, so each needs few trials.
    private const int TrialsPerUnseenTrial = 50;

    private readonly Study study;
    private readonly SimulationPlan settled;
    private readonly string name;

    public CalibrationPlan(Study study, SimulationOptions options)
    {
        this.study = study;
        settled = new(study, options);
        if (options.Exact || !IsEveryScenario(options.Scenarios))
        {
            throw new InvalidInputException(
                "a calibration simulates the scenarios under [calibration]; "
                    + "leave Exact and Scenarios out of its options."
            );
        }

        var design = study.Described(options.Designs.Count > 0 ? options.Designs[0] : null);
        var goal = study.Content.Goal;
        var candidates = Candidates.Build(goal, study.Content.Kinds, study.TableOf(design), design, study.File);
        name = design.Name;
        Calibrator = new(goal, candidates, settled.Seed, settled.Trials);
    }

    public Calibrator Calibrator { get; }

    public int Threads => settled.Threads;

    private long FreshSeed => (settled.Seed + FreshSeedOffset) % StudyContent.LargestSeed;

    /// <summary>Searches, and then checks the winner in scenarios that the search never saw.</summary>
    public CalibrationOutcome Search(TrialLedger ledger)
    {
        var outcome = Calibrator.Run(ledger);
        if (outcome.Winner is not { } winner)
            return outcome;

        var content = study.Content;
        Scenario[] leftOut =
        [
            .. content.Scenarios.Except(content.Goal.Scenarios).Where(scenario => !scenario.IsRandom),
        ];
        Scenario[] drawn = content.Random.Draw("unseen", content.Goal.UnseenScenarios, FreshSeed);
        (ScenarioGroup Group, int Trials)[] checks =
        [
            (new(Invariant($"{leftOut.Length} left out of the search"), leftOut), settled.Trials),
            (new(Invariant($"{drawn.Length} fresh random"), drawn), Math.Max(1, settled.Trials / TrialsPerUnseenTrial)),
        ];
        var designs = (Calibrator.Candidates.All[winner].Design, Calibrator.Candidates.All[0].Design);
        var done = checks
            .Where(check => check.Group.Scenarios.Count > 0)
            .Select(check => UnseenCheck.Run(ledger, check.Group, designs, FreshSeed, check.Trials));
        return outcome with { Unseen = [.. done] };
    }

    /// <summary>
    /// The study with the winner as its first design, and with the search that found it. Its seed is one that the search
    /// never saw, since the search's own would flatter the winner.
    /// </summary>
    public Settings Calibrated(CalibrationOutcome outcome, int winner)
    {
        var table = Calibrator.Candidates.All[winner].Table;
        var comparators = study.Content.Designs.Where(design => design.Name != name).Select(study.TableOf);
        return study
            .Source.With("design", comparators.Prepend(table))
            .With("simulation.seed", FreshSeed)
            .With(PastSearch.Key, PastSearch.Of(name, table, study.Source, outcome).ToSettings());
    }

    /// <summary>The winner, if any, beside the starting design on a seed that the search never saw.</summary>
    public SimulationPlan Confirmation(int? winner)
    {
        var start = Calibrator.Candidates.All[0].Table;
        var settings = winner is { } index
            ? WithDesigns(
                Calibrator.Candidates.All[index].Table,
                start.With("name", $"{name[..Math.Min(name.Length, 180)]} (before)")
            )
            : WithDesigns(start);
        return new(
            Study.Create(settings, study.File),
            new()
            {
                Trials = settled.Trials,
                Seed = FreshSeed,
                Scenarios = [.. study.Content.Goal.Scenarios.Select(scenario => scenario.Name)],
            }
        );
    }

    private bool IsEveryScenario(IReadOnlyList<string> names) =>
        names.Count == 0 || !study.ScenarioNames.Except(names).Any();

    private Settings WithDesigns(params Settings[] designs) =>
        study.Source.Without("sweep").Without("calibration").Without(PastSearch.Key).With("design", designs);
}
