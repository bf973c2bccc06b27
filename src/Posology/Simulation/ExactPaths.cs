using MathNet.Numerics.Distributions;
using Posology.Configuration;
using Posology.Designs.PhaseOne;
using Posology.Models;
using Posology.Trials;

namespace Posology.Simulation;

/// <summary>
/// A table-driven design's operating characteristics, summed over every path that a trial can take. Each step asks the
/// design's own decision function. Paths that reach the same counts and state are merged, since their futures agree.
/// </summary>
internal sealed class ExactPaths(Cell cell)
{
    private const int MostPositions = 3_000_000;

    private readonly Protocol protocol = cell.Scenario.Protocol;
    private readonly Fits fits = new(Precision.Simulation);
    private readonly Tally tally = Tally.WithSpread(cell);

    // By number of patients. A position is complete once all those with fewer have been followed.
    private readonly SortedDictionary<int, Dictionary<PathPosition, double>> waiting = [];
    private Patient[] patients = [];

    /// <summary>Why a cell cannot be summed; null if it can.</summary>
    public static string? Obstacle(Cell cell)
    {
        if (cell.Design is not PhaseOneDesign { IsTableDriven: true })
        {
            return $"design {cell.Design.Name} is not driven by a table of toxicity counts alone, "
                + "so it has no exact result. "
                + "Only 3+3, boin, mtpi-2, i3+3 and table have, without backfill or expansion. "
                + "Simulate it, or leave it out with --design.";
        }

        if (cell.Scenario.ReplacesEarlyDeaths)
        {
            return "patients who are replaced after an early event make the paths endless, so there is no exact result; "
                + "leave survival out of the scenarios, set endpoints.incomplete_window = \"count\", or simulate.";
        }

        return cell.Scenario.Protocol.Calendar is { AccrualRate: not null, DropoutRate: > 0 }
            ? "patients who drop out make the paths endless, so there is no exact result; "
                + "remove dropout_rate, or simulate."
            : null;
    }

    /// <summary>Refuses a job in which any design is sure to be too large, before any is summed.</summary>
    public static void RefuseIfTooLarge(IEnumerable<Cell> cells, CancellationToken cancellation)
    {
        // A scenario changes the paths' chances, and rules a path out only where a rate is 0 or 1.
        var widest = cells
            .GroupBy(cell => cell.Label)
            .Select(own => own.MaxBy(cell => cell.Scenario.Doses.Count(dose => dose.Toxicity is > 0 and < 1))!);
        if (widest.FirstOrDefault(cell => new PathCensus(cell).Exceeds(MostPositions, cancellation)) is { } tooLarge)
            throw TooLarge(tooLarge);
    }

    /// <summary>How many positions it has reached.</summary>
    public int Positions { get; private set; }

    public Tally Sum(CancellationToken cancellation)
    {
        Reach(PathPosition.Start(protocol.DoseCount), size: 0, probability: 1);
        while (waiting.Count > 0)
        {
            var (size, level) = waiting.First();
            waiting.Remove(size);
            patients = new Patient[size];
            foreach (var (position, probability) in level)
            {
                cancellation.ThrowIfCancellationRequested();
                Follow(position, probability);
            }
        }

        return tally;
    }

    private void Follow(PathPosition position, double probability)
    {
        var data = position.Data(patients);
        var decision = cell.Design.Decide(protocol, position.State, data, fits, isHeard: false);
        if (decision is not { Action: TrialAction.Treat, DoseIndex: { } dose })
        {
            int[] treated = [.. Enumerable.Range(0, protocol.DoseCount).Select(position.Patients)];
            var result = new TrialResult(decision.Next, treated, Duration: 0, LowestActive: 0, WasHeld: false)
            {
                Toxicities = data.Toxicities,
                ByStage = [patients.Length],
            };
            tally.Add(result, cell.Scenario, probability);
            return;
        }

        int cohort = decision.PatientsToEnrol;
        for (int toxicities = 0; toxicities <= cohort; toxicities++)
        {
            double chance = Binomial.PMF(cell.Scenario.Doses[dose].Toxicity, cohort, toxicities);
            if (chance <= 0)
                continue;
            var next = position.After(decision.Next, dose, cohort, toxicities);
            Reach(next, patients.Length + cohort, probability * chance);
        }
    }

    private void Reach(PathPosition position, int size, double probability)
    {
        if (!waiting.TryGetValue(size, out var level))
        {
            level = [];
            waiting[size] = level;
        }
        bool isNew = !level.TryGetValue(position, out double earlier);
        level[position] = earlier + probability;
        if (isNew && ++Positions > MostPositions)
            throw TooLarge(cell);
    }

    private static InvalidInputException TooLarge(Cell cell) =>
        new(
            $"design {cell.Design.Name} has over {MostPositions:N0} ways to stand, which is too many to sum; "
                + "simulate it, or give it fewer cohorts."
        );
}
