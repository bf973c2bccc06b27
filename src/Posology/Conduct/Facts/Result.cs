using System.Text.Json.Serialization;

namespace Posology.Conduct.Facts;

/// <summary>What came of a request.</summary>
/// <param name="Decision">What the trial was told to do next, after the safety gate.</param>
/// <param name="Looks">The looks that it led to; several if the data had run ahead of the record.</param>
/// <param name="AssignedLevel">The level given, for an assignment or a repeat that was answered.</param>
/// <param name="Changes">How the data or the study differ from the last.</param>
/// <param name="Warnings">The alerts shown at the time. They are kept for the audit and never read back.</param>
internal sealed record Result(
    StoredDecision Decision,
    StoredLook[] Looks,
    int? AssignedLevel,
    string[] Changes,
    string[] Warnings
)
{
    /// <summary>Null in an entry of format 1.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Course? Course { get; init; }
}

/// <summary>The facts that an entry settles, beyond those in its request.</summary>
/// <param name="Plan">What the design and the committee call for, before the safety gate.</param>
/// <param name="PeriodsKept">How many earlier periods stand. The rest were undone, because a look was retaken.</param>
/// <param name="Seats">The seats that it gave or moved.</param>
/// <param name="Renames">The identifiers that it changed.</param>
/// <param name="Raised">Every hold that awaits an answer.</param>
/// <param name="Answered">Every hold that the committee has lifted.</param>
/// <param name="Doubt">What hangs on the unknown order of some patients, if anything does.</param>
/// <param name="Notes">What the entry did that its author may not expect.</param>
internal sealed record Course(
    StoredDecision Plan,
    int PeriodsKept,
    StoredSeat[] Seats,
    StoredRename[] Renames,
    StoredHold[] Raised,
    StoredHold[] Answered,
    StoredDoubt? Doubt,
    string[] Notes
)
{
    public const int Latest = 3;

    /// <summary>The format of the entry. Format 2 did not store it.</summary>
    public int Format { get; init; } = 2;

    /// <summary>What each of the entry's changes means, in their order. Null before format 3.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StoredChange[]? Changes { get; init; }

    /// <summary>The rank of each note. Null before format 3.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public AlertRank[]? NoteRanks { get; init; }

    /// <summary>What the alerts said for the first time at this entry. Null before format 3.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StoredFact[]? Shown { get; init; }
}

/// <summary>A <see cref="Seat"/> as the record keeps it.</summary>
internal sealed record StoredSeat(string Patient, int Period, int? AssignedLevel)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Stratum { get; init; }

    /// <summary>Null before format 3.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Role? Role { get; init; }

    public static StoredSeat From(Seat seat) =>
        new(seat.Patient, seat.Period, seat.AssignedDose + 1) { Stratum = seat.Stratum, Role = seat.Role };

    /// <summary>With no stored role it is off the plan, until the reader of the older formats has given it one.</summary>
    public Seat ToSeat() => new(Patient, Period, AssignedLevel - 1, Role ?? Facts.Role.OffPlan) { Stratum = Stratum };
}

internal sealed record StoredFact(AlertKind Kind, string Key);

internal sealed record StoredRename(string From, string To);

/// <summary>An <see cref="OrderDoubt"/> as the record keeps it.</summary>
internal sealed record StoredDoubt(string[] Patients, int Period, double HighestSafeDose, string Alternative)
{
    public static StoredDoubt? From(OrderDoubt? doubt) =>
        doubt is null ? null : new(doubt.Patients, doubt.Period, doubt.HighestSafeDose, doubt.Alternative);

    public OrderDoubt ToDoubt() => new(Patients, Period, HighestSafeDose, Alternative);
}
