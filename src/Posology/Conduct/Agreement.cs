using Posology.Trials;

namespace Posology.Conduct;

/// <summary>
/// Whether two decisions are the same. Probabilities may differ by Monte Carlo error, as between releases.
/// </summary>
internal static class Agreement
{
    private const double Slack = 0.02;

    /// <summary>The same action, places and awaited patients, from the same standing of every dose.</summary>
    public static bool Between(Plan first, Plan second)
    {
        bool sameAction =
            (first.Action, first.Dose, first.PatientsToEnrol, first.BackfillDose)
            == (second.Action, second.Dose, second.PatientsToEnrol, second.BackfillDose);
        bool sameChances = first
            .Probabilities.Zip(second.Probabilities)
            .All(pair => Math.Abs(pair.First - pair.Second) <= Slack);
        return sameAction
            && first.Places.SequenceEqual(second.Places)
            && sameChances
            && first.Awaited.ToHashSet().SetEquals(second.Awaited)
            && SameStanding(first.Next, second.Next);
    }

    /// <summary>The same doses given or selected, and the same doses closed, however many patients each is to have.</summary>
    public static bool InSubstance(Plan first, Plan second) =>
        first.NamedDoses == second.NamedDoses
        && first.Next.StopReason.HasValue == second.Next.StopReason.HasValue
        && first.Next.Closed == second.Next.Closed;

    /// <summary>The same decision, on the same probabilities.</summary>
    public static bool Between(TakenLook first, TakenLook second)
    {
        var gaps =
            from one in first.Decision.Checks
            join other in second.Decision.Checks on (one.DoseIndex, one.Rule) equals (other.DoseIndex, other.Rule)
            select Math.Abs(one.Probability.Value - other.Probability.Value)
                - 4 * (one.Probability.Error + other.Probability.Error);
        return Between(first.Decision, second.Decision) && gaps.All(gap => gap <= Slack);
    }

    private static bool SameStanding(TrialState one, TrialState other) =>
        (one.Stage, one.Step, one.Phase, one.Admitted) == (other.Stage, other.Step, other.Phase, other.Admitted)
        && (one.StopReason, one.SelectedDoseIndex) == (other.StopReason, other.SelectedDoseIndex)
        && one.Closures.ToHashSet().SetEquals(other.Closures);
}
