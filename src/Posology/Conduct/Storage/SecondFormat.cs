using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Trials;

namespace Posology.Conduct.Storage;

/// <summary>
/// Formats 1 and 2 left some facts out, and kept others only as the opening words of a sentence. Those words are part of those formats.
/// </summary>
internal static class SecondFormat
{
    /// <summary>Only corrections are told apart, since nothing else about a stored change is ever asked.</summary>
    public static Change ChangeOf(string sentence)
    {
        if (sentence.StartsWith("Corrected: ", StringComparison.Ordinal))
            return new(ChangeKind.Corrected, "", sentence);
        bool isRemoval = sentence.StartsWith("Removed: ", StringComparison.Ordinal);
        return new(isRemoval ? ChangeKind.Removed : ChangeKind.NewResult, "", sentence);
    }

    /// <summary>A hold that had outlasted its cause was stored with its entry in front of its reason.</summary>
    public static Hold HoldOf(StoredHold stored)
    {
        string dating = $"at entry {stored.Entry} it was found that ";
        bool isDated = stored.Why.StartsWith(dating, StringComparison.Ordinal);
        return stored.ToHold() with { Why = isDated ? stored.Why[dating.Length..] : stored.Why };
    }

    /// <summary>No role was stored. Each followed from the doses that the patient's period had opened.</summary>
    public static TrialPosition WithRoles(TrialPosition position) => position.Reseating(position.Seats.Values);

    /// <summary>
    /// Those releases let a committee's cohort make its dose an arm, and let a titration go on after it. While that cohort
    /// is under way no decision has rested on either, so both are put right.
    /// </summary>
    public static TrialPosition WithCommitteesCohortKeptApart(TrialPosition position)
    {
        if (position.Current.Look is not null)
            return position;
        var state = position.State;
        var arms = position.LastLook.Decision.Next.Admitted;
        var cohorts = position.Periods.Reverse().TakeWhile(period => period.Look is null);
        var outside = cohorts.Aggregate(DoseSet.None, (doses, period) => doses | period.Planned) - arms;
        return position.WithState(
            state with
            {
                Admitted = position.Design.HasNamedArms(state) ? state.Admitted - outside : state.Admitted,
                Phase = state.Phase == EscalationPhase.Titration ? EscalationPhase.Cohorts : state.Phase,
            }
        );
    }
}
