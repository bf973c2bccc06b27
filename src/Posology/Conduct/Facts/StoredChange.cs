using Posology.Trials;

namespace Posology.Conduct.Facts;

internal enum ChangeKind
{
    Corrected,
    Removed,
    NewPatient,
    NewResult,
    LongerFollowUp,
    Renamed,
    Setting,
}

/// <summary>What one of an entry's <see cref="Result.Changes"/> means.</summary>
internal sealed record StoredChange(ChangeKind Kind, string Subject, Outcomes Outcome);
