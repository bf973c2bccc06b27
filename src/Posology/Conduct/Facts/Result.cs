using System.Text.Json.Serialization;

namespace Posology.Conduct.Facts;

/// <summary>What came of a request.</summary>
/// <param name="Decision">What the trial was told to do next, after the safety gate.</param>
/// <param name="Looks">The looks that it led to; several if the data had run ahead of the record.</param>
/// <param name="AssignedLevel">The level given, for an assignment.</param>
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
    Seat[] Seats,
    Rename[] Renames,
    Hold[] Raised,
    Hold[] Answered,
    OrderDoubt? Doubt,
    string[] Notes
);

/// <summary>When in the trial a patient joined it.</summary>
/// <param name="Patient">Their identifier.</param>
/// <param name="Period">The enrolment that was under way, from 0.</param>
/// <param name="AssignedLevel">The level that they were assigned; null if they first appeared in a snapshot.</param>
internal sealed record Seat(string Patient, int Period, int? AssignedLevel)
{
    /// <summary>The stratum that they were assigned in.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Stratum { get; init; }
}

internal sealed record Rename(string From, string To);

/// <summary>Patients who ran past a look, when the decision would differ with the order in which they came.</summary>
/// <param name="Patients">Their identifiers.</param>
/// <param name="Period">The enrolment that was under way before them.</param>
/// <param name="HighestSafeDose">The highest amount that every order allows; 0 if one would stop the trial.</param>
/// <param name="Alternative">What the most cautious order would have led to, in words.</param>
internal sealed record OrderDoubt(string[] Patients, int Period, double HighestSafeDose, string Alternative);
