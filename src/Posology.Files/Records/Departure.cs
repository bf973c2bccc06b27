using Posology.Conduct.Facts;

namespace Posology.Files.Records;

/// <summary>A committee's departure from the design. Dose indexes count from 0; messages give levels, from 1.</summary>
public sealed class Departure
{
    /// <summary>Doses to close for good.</summary>
    public IReadOnlyList<int> CloseDoseIndexes { get; init; } = [];

    /// <summary>Doses to reopen. A rule that one still fails closes it again at the next look.</summary>
    public IReadOnlyList<int> ReopenDoseIndexes { get; init; } = [];

    /// <summary>Replaces the enrolment under way with a cohort at this dose.</summary>
    public int? TreatDoseIndex { get; init; }

    /// <summary>That cohort's size.</summary>
    public int CohortSize { get; init; } = 3;

    /// <summary>Ends the trial, and selects this dose.</summary>
    public int? SelectDoseIndex { get; init; }

    /// <summary>Ends the trial with no dose.</summary>
    public bool Stop { get; init; }

    /// <summary>Assigned patients who were never treated, whose places are freed.</summary>
    public IReadOnlyList<string> WithdrawPatients { get; init; } = [];

    internal CommitteeOverride InLevels() =>
        new()
        {
            Close = [.. CloseDoseIndexes.Select(dose => dose + 1)],
            Reopen = [.. ReopenDoseIndexes.Select(dose => dose + 1)],
            Treat = TreatDoseIndex + 1,
            Patients = CohortSize,
            Select = SelectDoseIndex + 1,
            Stop = Stop,
        };
}
