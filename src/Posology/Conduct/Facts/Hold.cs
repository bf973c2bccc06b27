using Posology.Trials;

namespace Posology.Conduct.Facts;

/// <summary>Why the safety gate holds some doses.</summary>
internal enum HoldCause
{
    /// <summary>A dose's own toxicity count is past the elimination boundary.</summary>
    PastBoundary,

    /// <summary>The committee has closed a lower dose.</summary>
    ClosedBelow,

    /// <summary>Nobody has tried a lower dose.</summary>
    UntriedBelow,

    /// <summary>On today's data, the look behind this enrolment would have been more cautious.</summary>
    LookReversed,

    /// <summary>Some patients' order is unknown, and another order would have been more cautious.</summary>
    OrderUnknown,

    /// <summary>A patient had a toxicity at a dose that the study does not list.</summary>
    OffListToxicity,

    /// <summary>A sentinel patient had a toxicity.</summary>
    SentinelToxicity,

    /// <summary>New data have undone the design's decision to stop.</summary>
    StopReversed,
}

/// <summary>
/// A hold on every dose above an amount. Amounts keep their meaning when a dose is added; levels do not.
/// </summary>
/// <param name="Cause">Why.</param>
/// <param name="Dose">The amount; 0 holds every dose.</param>
/// <param name="IncludesDose">Whether that amount is held too.</param>
/// <param name="Gravity">How far the cause has gone, such as a count of toxicities. An answer covers no worse.</param>
/// <param name="Period">The enrolment whose look it questions, if it questions one.</param>
/// <param name="Why">The cause in words, with no full stop.</param>
internal sealed record Hold(HoldCause Cause, double Dose, bool IncludesDose, double Gravity, int? Period, string Why)
{
    /// <summary>The entry that raised it; null until it has been recorded.</summary>
    public int? Entry { get; init; }

    public DoseSet Covers(Protocol protocol) =>
        protocol.AllDoses.Where(dose => protocol.Doses[dose] > Dose || (IncludesDose && protocol.Doses[dose] == Dose));

    public bool IsSameMatter(Hold other) => Cause == other.Cause && Dose == other.Dose && Period == other.Period;

    public bool IsLiftedBy(Hold answered) => IsSameMatter(answered) && Gravity <= answered.Gravity;
}
