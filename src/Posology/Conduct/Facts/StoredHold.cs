using System.Text.Json.Serialization;
using Posology.Conduct.Safety;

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

    /// <summary>A patient died inside the toxicity window, and is not recorded as having had a toxicity.</summary>
    DeathInWindow,

    /// <summary>The design's own rule forbids the dose on today's data.</summary>
    OwnRule,
}

/// <summary>A <see cref="Hold"/> as the record keeps it. Its extent is stored as gravity.</summary>
internal sealed record StoredHold(
    HoldCause Cause,
    double Dose,
    bool IncludesDose,
    double Gravity,
    int? Period,
    string Why
)
{
    public int? Entry { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Patient { get; init; }

    public static StoredHold From(Hold hold) =>
        new(hold.Cause, hold.Amount, hold.IncludesAmount, hold.Extent, hold.Period, hold.Why)
        {
            Entry = hold.Entry,
            Patient = hold.Patient,
        };

    public Hold ToHold() => new(Cause, Dose, IncludesDose, Gravity, Period, Why) { Entry = Entry, Patient = Patient };
}
