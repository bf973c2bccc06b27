using Posology.Conduct.Facts;

namespace Posology.Conduct;

/// <summary>
/// Whether two results are the same. Probabilities may differ by Monte Carlo error, as between releases.
/// </summary>
internal static class Agreement
{
    private const double Slack = 0.02;

    /// <summary>The same action, places and awaited patients, from the same standing of every dose.</summary>
    public static bool Between(StoredDecision first, StoredDecision second)
    {
        bool sameAction =
            (first.Action, first.Level, first.PatientsToEnrol, first.BackfillLevel)
            == (second.Action, second.Level, second.PatientsToEnrol, second.BackfillLevel);
        bool sameChances = first
            .Probabilities.Zip(second.Probabilities)
            .All(pair => Math.Abs(pair.First - pair.Second) <= Slack);
        return sameAction
            && first.Places.SequenceEqual(second.Places)
            && sameChances
            && first.Awaited.ToHashSet().SetEquals(second.Awaited)
            && SameStanding(first.Next, second.Next);
    }

    /// <summary>
    /// The same doses given or selected, and the same doses closed, however many patients each is to have.
    /// </summary>
    public static bool InSubstance(StoredDecision first, StoredDecision second) =>
        first.NamedDoses() == second.NamedDoses()
        && first.Next.StopReason.HasValue == second.Next.StopReason.HasValue
        && first.Next.ToState().Closed == second.Next.ToState().Closed;

    public static bool Between(Result first, Result second)
    {
        bool sameLooks =
            first.Looks.Length == second.Looks.Length && first.Looks.Zip(second.Looks, SameLook).All(same => same);
        return first.AssignedLevel == second.AssignedLevel
            && Between(first.Decision, second.Decision)
            && sameLooks
            && first.Course is { } one
            && second.Course is { } other
            && SameCourse(one, other);
    }

    private static bool SameStanding(StoredState first, StoredState second)
    {
        var one = first.ToState();
        var other = second.ToState();
        return (one.Stage, one.Step, one.Phase, one.Admitted) == (other.Stage, other.Step, other.Phase, other.Admitted)
            && (one.StopReason, one.SelectedDoseIndex) == (other.StopReason, other.SelectedDoseIndex)
            && one.Closures.ToHashSet().SetEquals(other.Closures);
    }

    private static bool SameLook(StoredLook first, StoredLook second)
    {
        var gaps =
            from one in first.Decision.Checks
            join other in second.Decision.Checks on (one.Level, one.Rule) equals (other.Level, other.Rule)
            select Math.Abs(one.Probability - other.Probability) - 4 * (one.Error + other.Error);
        return Between(first.Decision, second.Decision) && gaps.All(gap => gap <= Slack);
    }

    private static bool SameCourse(Course first, Course second) =>
        Between(first.Plan, second.Plan)
        && first.Plan.Next.Ceilings.SequenceEqual(second.Plan.Next.Ceilings)
        && first.PeriodsKept == second.PeriodsKept
        && first.Seats.ToHashSet().SetEquals(second.Seats)
        && SameHolds(first.Raised, second.Raised)
        && SameHolds(first.Answered, second.Answered);

    private static bool SameHolds(Hold[] first, Hold[] second) =>
        first.Length == second.Length && first.All(hold => second.Any(hold.IsSameMatter));
}
