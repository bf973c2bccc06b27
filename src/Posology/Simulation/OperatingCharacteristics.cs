using Posology.Designs;
using Posology.Trials;

namespace Posology.Simulation;

/// <summary>
/// How one design performed in one scenario. Each error is the standard error over the simulated trials.
/// </summary>
public sealed class OperatingCharacteristics
{
    internal OperatingCharacteristics(Cell cell, Tally tally)
    {
        Cell = cell;
        Tally = tally;
    }

    /// <summary>The design's name, followed by any swept settings in brackets.</summary>
    public string Design => Cell.Label;

    /// <summary>The scenario's name.</summary>
    public string Scenario => Cell.Scenario.Name;

    /// <summary>Whether the scenario was drawn at random, and not written.</summary>
    public bool IsRandomScenario => Cell.Scenario.IsRandom;

    /// <summary>The number of simulated trials; 0 for an exact result.</summary>
    public int Trials => Tally.IsExact ? 0 : (int)Tally.Trials;

    /// <summary>For each dose, the percentage of trials that selected it.</summary>
    public IReadOnlyList<Estimate> SelectedPercent =>
        [.. Cell.Scenario.Doses.Select((_, dose) => Percent(Tally.Share(Tally.Selections(dose))))];

    /// <summary>The percentage of trials that selected no dose.</summary>
    public Estimate NoSelectionPercent => Percent(Tally.Share(Tally.Trials - Tally.Stopped(StopReason.Selected)));

    /// <summary>For each dose, the mean number of patients treated at it.</summary>
    public IReadOnlyList<double> MeanPatientsByDose =>
        [.. Cell.Scenario.Doses.Select((_, dose) => (double)Tally.Patients(dose) / Tally.Trials)];

    /// <summary>
    /// The percentage of trials that selected a correct dose, or none when there is none. The correct dose is the
    /// optimal one, unless the design is scored on the MTD or the OBD.
    /// </summary>
    public Estimate CorrectPercent => Percent(Tally.Mean(Measure.Correct));

    /// <summary>What <see cref="CorrectPercent"/> counts as correct.</summary>
    public RightDose ScoredOn => Cell.Scenario.Aim.Dose;

    /// <summary>
    /// The percentage that selected the lowest of the optimal doses, or none when there is none, whatever the design is
    /// scored on. This is the paper's own definition of a correct selection. Null if the scenario has no survival.
    /// </summary>
    public Estimate? LowestOptimalPercent =>
        Cell.Scenario.Best switch
        {
            null => null,
            { IsEmpty: true } => NoSelectionPercent,
            { } best => SelectedPercent[best.Lowest],
        };

    /// <summary>The mean number of patients in a trial.</summary>
    public Estimate MeanPatients => Tally.Mean(Measure.Patients);

    /// <summary>
    /// The 10th percentile of that number. Null for results stored by version 1.0.0, as are the next two.
    /// </summary>
    public int? PatientsP10 => Tally.SizeAt(0.1);

    /// <summary>Its 90th percentile.</summary>
    public int? PatientsP90 => Tally.SizeAt(0.9);

    /// <summary>The mean number of patients in a trial who are seen to have a toxicity.</summary>
    public double? MeanToxicities => Tally.MeanToxicities;

    /// <summary>The mean number treated at doses whose true toxicity exceeds the limit.</summary>
    public Estimate OverdosedPatients => Tally.Mean(Measure.Overdosed);

    /// <summary>The percentage of trials that selected such a dose.</summary>
    public Estimate OverdoseSelectionPercent => Percent(Tally.Mean(Measure.OverdoseSelected));

    /// <summary>
    /// The percentage of trials in which the safety gate would have held a decision for the committee. They go on as
    /// if it had lifted the hold. Null for results stored by version 1.0.0.
    /// </summary>
    public Estimate? HeldPercent => Tally.Held is { } share ? Percent(share) : null;

    /// <summary>
    /// The mean time from the first patient to the last decision, in the study's time unit; null without calendar time.
    /// </summary>
    public Estimate? MeanDuration =>
        Cell.Scenario.Protocol.Calendar.AccrualRate is null || Tally.IsExact
            ? null
            : Tally.Mean(Measure.Duration).Times(1 / (Tally.TicksPerMonth * Cell.Scenario.Protocol.MonthsPerUnit));

    internal Cell Cell { get; }
    internal Tally Tally { get; }

    /// <summary>
    /// How often it selected an optimal dose, whatever it is scored on; null if the scenario has no survival.
    /// </summary>
    internal Estimate? OptimalPercent =>
        Cell.Scenario.Best switch
        {
            null => null,
            { IsEmpty: true } => NoSelectionPercent,
            { } best => Percent(Tally.Share(best.ToArray().Sum(Tally.Selections))),
        };

    /// <summary>The percentage of trials that ended for this reason.</summary>
    public double StoppedPercent(StopReason reason) =>
        Enum.IsDefined(reason)
            ? 100.0 * Tally.Stopped(reason) / Tally.Trials
            : throw new ArgumentOutOfRangeException(nameof(reason));

    /// <summary>
    /// The paired difference from the scenario's first design; in percentage points for correct selection.
    /// </summary>
    internal Estimate Difference(Measure measure, OperatingCharacteristics reference) =>
        Tally.Difference(measure, reference.Tally).Times(measure == Measure.Correct ? 100 : 1);

    private static Estimate Percent(Estimate share) => share.Times(100);
}
