using Posology.Conduct.Facts;

namespace Posology.Conduct;

/// <summary>When and how a patient joined the trial.</summary>
/// <param name="Patient">Their identifier.</param>
/// <param name="Period">The enrolment that was under way, from 0.</param>
/// <param name="AssignedDose">The dose that they were assigned; null if they first appeared in a snapshot.</param>
/// <param name="Role">Their role, as it was when they joined.</param>
internal sealed record Seat(string Patient, int Period, int? AssignedDose, Role Role)
{
    /// <summary>The stratum that they were assigned in.</summary>
    public string? Stratum { get; init; }
}

internal sealed record Rename(string From, string To);

/// <summary>Patients who ran past a look, when the decision would differ with the order in which they came.</summary>
/// <param name="Patients">Their identifiers.</param>
/// <param name="Period">The enrolment that was under way before them.</param>
/// <param name="HighestSafeDose">The highest amount that every order allows; 0 if one would stop the trial.</param>
/// <param name="Alternative">What the most cautious order would have led to, in words.</param>
internal sealed record OrderDoubt(string[] Patients, int Period, double HighestSafeDose, string Alternative);
