using Posology.Conduct.Facts;
using Posology.Trials;

namespace Posology.Conduct;

/// <summary>One way in which the data or the study differ from the last.</summary>
/// <param name="Kind">What kind of change it is.</param>
/// <param name="Subject">The patient's identifier or the setting's path; empty if it concerns many.</param>
/// <param name="Text">The change in a sentence, which is only ever shown.</param>
internal sealed record Change(ChangeKind Kind, string Subject, string Text)
{
    /// <summary>The outcome that changed; none for a dose, a whole patient or a setting.</summary>
    public Outcomes Outcome { get; init; }

    /// <summary>Whether it takes back something that an earlier snapshot said.</summary>
    public bool IsCorrection => Kind is ChangeKind.Corrected or ChangeKind.Removed;

    /// <summary>Whether it matters to a rule on these outcomes. A change of dose, or of who is in the trial, matters to all.</summary>
    public bool Concerns(Outcomes outcomes) => Outcome == Outcomes.None || (Outcome & outcomes) != Outcomes.None;
}
