using Posology.Designs;
using Posology.Simulation;

namespace Posology.Calibration;

/// <summary>A design's means over some scenarios. It is stored in run.json.</summary>
internal sealed record UnseenFigures(double CorrectPercent, double MeanPatients, double OverdosedPatients);

/// <summary>
/// A calibration's winner beside the starting design, in scenarios that the search never saw. It is stored in run.json.
/// </summary>
/// <param name="Scenarios">Which they are, in words.</param>
/// <param name="Trials">Trials a scenario.</param>
/// <param name="Winner">The winner's figures.</param>
/// <param name="Start">The starting design's.</param>
/// <param name="Gain">The winner's gain in correct selection, in points, on the same patients.</param>
/// <param name="GainError">Its standard error.</param>
internal sealed record UnseenCheck(
    string Scenarios,
    int Trials,
    UnseenFigures Winner,
    UnseenFigures Start,
    double Gain,
    double GainError
)
{
    /// <param name="ledger">The run's ledger.</param>
    /// <param name="group">The scenarios. Its label also names the pass.</param>
    /// <param name="designs">The winner and the starting design.</param>
    /// <param name="seed">Of the virtual patients.</param>
    /// <param name="trials">Trials a scenario.</param>
    public static UnseenCheck Run(
        TrialLedger ledger,
        ScenarioGroup group,
        (Design Winner, Design Start) designs,
        long seed,
        int trials
    )
    {
        var cells = group.Scenarios.SelectMany(scenario =>
            new Cell[] { new("", designs.Start, scenario), new("", designs.Winner, scenario) }
        );
        var tallies = ledger.Complete(new(group.Label, [.. cells.Index()], seed, new(0, trials)));
        var pairs = group
            .Scenarios.Zip(tallies.Chunk(2))
            .ToDictionary(pair => pair.First, pair => (Start: pair.Second[0], Winner: pair.Second[1]));
        var gain = group
            .Mean(scenario => pairs[scenario].Winner.Difference(Measure.Correct, pairs[scenario].Start))
            .Times(100);
        return new(
            group.Label,
            trials,
            Figures(pairs.Values.Select(pair => pair.Winner)),
            Figures(pairs.Values.Select(pair => pair.Start)),
            gain.Value,
            gain.Error
        );
    }

    private static UnseenFigures Figures(IEnumerable<Tally> tallies)
    {
        return new(100 * Mean(Measure.Correct), Mean(Measure.Patients), Mean(Measure.Overdosed));

        double Mean(Measure measure) => tallies.Average(tally => tally.Mean(measure).Value);
    }
}
