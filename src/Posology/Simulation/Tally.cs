using Posology.Designs;
using Posology.Trials;

namespace Posology.Simulation;

/// <summary>What is summed over trials.</summary>
internal enum Measure
{
    Correct,
    Patients,
    Overdosed,
    OverdoseSelected,
    Duration,
    StepTooLow,
    StepTooHigh,
}

/// <summary>
/// Sums over the trials of one design in one scenario. All are whole numbers, so neither threads, shards nor restarts
/// can change a digit. Checkpoints and shards store <see cref="Counts"/> as it is: its layout is part of their format.
/// </summary>
internal sealed class Tally(long[] counts)
{
    /// <summary>Duration is counted in hundredths of a month.</summary>
    public const double TicksPerMonth = 100;
    public const int Stages = 3;

    /// <summary>
    /// An exact result counts each path as its probability times this, which is more trials than any run has.
    /// </summary>
    public const double Certainty = 1e12;

    private const int Measures = 7;
    private const int Reasons = 6;

    // Where each part starts, after the number of trials.
    private const int Sums = 1;
    private const int Squares = Sums + Measures;
    private const int PairedSquares = Squares + Measures;
    private const int Stops = PairedSquares + Measures;
    private const int ByDose = Stops + Reasons;

    // After each dose's selections and patients, format 2 has the trials of each size and of each number of months.
    // Then come these, counted from the end. The last two give the lengths of those lists, and are never added up.
    private const int Trailer = 10;
    private const int Lengths = 2;
    private const int MostSizes = 2048;
    private const int MostMonths = 360;
    private static readonly Index FirstStagePatients = ^10;
    private static readonly Index Toxicities = ^7;
    private static readonly Index TrialsInconclusive = ^6;
    private static readonly Index TrialsInFormat2 = ^5;
    private static readonly Index TrialsGated = ^4;
    private static readonly Index TrialsHeld = ^3;
    private static readonly Index SizesLength = ^2;
    private static readonly Index MonthsLength = ^1;

    public long[] Counts { get; } = counts;
    public long Trials => Counts[0];
    public bool IsExact => Trials > Certainty / 2;

    /// <summary>The share of trials that the safety gate would have held; null if that was counted in none.</summary>
    public Estimate? Held =>
        Counts[TrialsGated] == 0 ? null : Summarise(Counts[TrialsHeld], Counts[TrialsHeld], Counts[TrialsGated]);

    /// <summary>Null if format 1 stored every trial.</summary>
    public double? MeanToxicities => PerTrial(Counts[Toxicities]);

    private Span<long> Months => Counts.AsSpan(^(Trailer + (int)Counts[MonthsLength])..^Trailer);
    private Span<long> Sizes =>
        Counts.AsSpan(Counts.Length - Trailer - Months.Length - (int)Counts[SizesLength], (int)Counts[SizesLength]);

    /// <summary>One that keeps no spread of size or duration.</summary>
    public static Tally Empty(int doseCount) => new(new long[ByDose + 2 * doseCount + Trailer]);

    public static Tally WithSpread(Cell cell)
    {
        // Patients who are replaced can take a trial past its design's most.
        var calendar = cell.Scenario.Protocol.Calendar;
        int most = (cell.Design as BuiltInDesign)?.MostPatients ?? MostSizes;
        int sizes = Math.Min(MostSizes, calendar.DropoutRate > 0 ? 3 * most : most + 1);
        int months = calendar.AccrualRate is null ? 0 : MostMonths;
        var tally = new Tally(new long[ByDose + 2 * cell.Scenario.Doses.Length + sizes + months + Trailer]);
        tally.Counts[SizesLength] = sizes;
        tally.Counts[MonthsLength] = months;
        return tally;
    }

    /// <summary>Stored counts in today's layout.</summary>
    public static long[] Upgraded(long[] counts, int format) =>
        format == 1 ? [.. counts, .. new long[Trailer]] : counts;

    /// <summary>An empty one with this layout.</summary>
    public Tally Blank() => new([.. new long[Counts.Length - Lengths], .. Counts.AsSpan(^Lengths)]);

    public long Selections(int dose) => Counts[ByDose + 2 * dose];

    public long Patients(int dose) => Counts[ByDose + 2 * dose + 1];

    public long Stopped(StopReason reason) => Counts[IndexOf(reason)];

    public double? MeanPatientsIn(int stage) =>
        PerTrial(Counts[FirstStagePatients.GetOffset(Counts.Length) + stage - 1]);

    /// <summary>
    /// The least size that this share of trials are within; null if no spread was kept, or it lies beyond it.
    /// </summary>
    public int? SizeAt(double share) => BinAt(Sizes, share) is { } size && size < MostSizes - 1 ? size : null;

    /// <summary>The same for duration, in months and to within one.</summary>
    public double? MonthsAt(double share) =>
        BinAt(Months, share) is { } months && months < MostMonths - 1 ? months : null;

    public Estimate Mean(Measure measure) => Summarise(Counts[Sums + (int)measure], Counts[Squares + (int)measure]);

    public Estimate Share(long count) => Summarise(count, count);

    /// <summary>The mean difference from the design that these trials were paired with.</summary>
    public Estimate Difference(Measure measure, Tally reference) =>
        IsExact
            ? new(Mean(measure).Value - reference.Mean(measure).Value, 0)
            : Summarise(
                Counts[Sums + (int)measure] - reference.Counts[Sums + (int)measure],
                Counts[PairedSquares + (int)measure]
            );

    public void Add(Tally other)
    {
        for (int k = 0; k < Counts.Length - Lengths; k++)
            Counts[k] += other.Counts[k];
    }

    /// <summary>Adds a simulated trial, paired with the same trial of a reference design.</summary>
    public void Add(TrialResult result, Scenario scenario, TrialResult reference, Scenario referenceScenario)
    {
        Span<long> own = stackalloc long[Measures];
        Span<long> other = stackalloc long[Measures];
        Take(result, scenario, own);
        Take(reference, referenceScenario, other);
        for (int k = 0; k < Measures; k++)
        {
            Counts[Squares + k] += own[k] * own[k];
            Counts[PairedSquares + k] += (own[k] - other[k]) * (own[k] - other[k]);
        }

        Counts[TrialsGated]++;
        Counts[TrialsHeld] += result.WasHeld ? 1 : 0;
        AddOutcome(result, own, weight: 1);
        AddTo(Months, (long)Math.Round(own[(int)Measure.Duration] / TicksPerMonth), weight: 1);
    }

    /// <summary>Adds one way in which a trial can end.</summary>
    public void Add(TrialResult result, Scenario scenario, double probability)
    {
        Span<long> own = stackalloc long[Measures];
        Take(result, scenario, own);
        AddOutcome(result, own, weight: (long)Math.Round(probability * Certainty));
    }

    private static Index IndexOf(StopReason reason) =>
        reason == StopReason.Inconclusive ? TrialsInconclusive : Stops + (int)reason;

    private static void AddTo(Span<long> bins, long value, long weight)
    {
        if (!bins.IsEmpty)
            bins[(int)Math.Min(value, bins.Length - 1)] += weight;
    }

    private static int? BinAt(ReadOnlySpan<long> bins, double share)
    {
        double wanted = share * bins.ToArray().Sum();
        long reached = 0;
        for (int bin = 0; bin < bins.Length && wanted > 0; bin++)
        {
            reached += bins[bin];
            if (reached >= wanted * (1 - 1e-9))
                return bin;
        }

        return null;
    }

    private static void Take(TrialResult result, Scenario scenario, Span<long> values)
    {
        int? selected = result.Final.SelectedDoseIndex;
        for (int dose = 0; dose < result.Patients.Length; dose++)
        {
            values[(int)Measure.Patients] += result.Patients[dose];
            if (scenario.Overdoses.Contains(dose))
                values[(int)Measure.Overdosed] += result.Patients[dose];
        }

        values[(int)Measure.Correct] = scenario.IsCorrect(selected) ? 1 : 0;
        values[(int)Measure.OverdoseSelected] = scenario.Overdoses.Contains(selected ?? -1) ? 1 : 0;
        double months = result.Duration * scenario.Protocol.MonthsPerUnit;
        values[(int)Measure.Duration] = (long)Math.Round(months * TicksPerMonth);
        values[(int)Measure.StepTooLow] = result.LowestActive < scenario.LowestActive ? 1 : 0;
        values[(int)Measure.StepTooHigh] = result.LowestActive > scenario.LowestActive ? 1 : 0;
    }

    private void AddOutcome(TrialResult result, ReadOnlySpan<long> measures, long weight)
    {
        Counts[0] += weight;
        Counts[TrialsInFormat2] += weight;
        Counts[Toxicities] += weight * result.Toxicities;
        Counts[IndexOf(result.Final.StopReason.GetValueOrDefault())] += weight;
        for (int k = 0; k < Measures; k++)
            Counts[Sums + k] += weight * measures[k];
        if (result.Final.SelectedDoseIndex is { } selected)
            Counts[ByDose + 2 * selected] += weight;
        for (int dose = 0; dose < result.Patients.Length; dose++)
            Counts[ByDose + 2 * dose + 1] += weight * result.Patients[dose];
        for (int stage = 0; stage < result.ByStage.Length; stage++)
            Counts[FirstStagePatients.GetOffset(Counts.Length) + stage] += weight * result.ByStage[stage];
        AddTo(Sizes, measures[(int)Measure.Patients], weight);
    }

    private double? PerTrial(long sum) => Counts[TrialsInFormat2] == 0 ? null : (double)sum / Counts[TrialsInFormat2];

    private Estimate Summarise(long sum, long squares, long trials)
    {
        double count = Math.Max(1, trials);
        double mean = sum / count;
        double variance = IsExact ? 0 : Math.Max(0, squares / count - mean * mean);
        return new(mean, Math.Sqrt(variance / count));
    }

    private Estimate Summarise(long sum, long squares) => Summarise(sum, squares, Trials);
}
