namespace Posology.Conduct.Steps;

/// <summary>Where a request takes the trial, before the safety gate has seen it.</summary>
internal sealed record Progress(TrialPosition Position)
{
    public int? AssignedDose { get; init; }

    /// <summary>How the data or the study differ from the last.</summary>
    public Change[] Changes { get; init; } = [];

    /// <summary>What was done that the author may not expect.</summary>
    public EntryNote[] Notes { get; init; } = [];
}
