using Posology.Files.Records;

namespace Posology.Cli.Web;

/// <summary>What one of the trial page's forms asks for.</summary>
/// <param name="Enter">Makes the entry.</param>
/// <param name="IfRepeat">What to say if the record takes it for a repeat.</param>
internal sealed record TrialForm(Func<TrialRecord, TrialHistory> Enter, string IfRepeat)
{
    /// <summary>Whether it means something else once another patient has been assigned.</summary>
    public bool DependsOnAssignments { get; init; }

    /// <summary>Whether it answers the holds, and so must have been made from those now in force.</summary>
    public bool AnswersHolds { get; init; }

    /// <summary>Whether even a program must say which entry it saw.</summary>
    public bool NeedsSeen { get; init; }

    /// <summary>Everything that decides the entry: its fields, and the file or the study's text.</summary>
    public IReadOnlyList<string?> Content { get; init; } = [];

    /// <summary>What to add if the record refuses it. The record's own messages name none of the page's buttons.</summary>
    public string? IfRefused { get; init; }

    /// <summary>The upload that stays with the form if it is shown again.</summary>
    public HeldUpload? Upload { get; init; }
}
