using Posology.Conduct.Facts;

namespace Posology.Conduct.Storage;

/// <summary>Whether an entry that is made again comes out as it was stored.</summary>
internal static class Replays
{
    public static bool Agree(Result first, Result second)
    {
        bool sameLooks =
            first.Looks.Length == second.Looks.Length
            && first.Looks.Zip(second.Looks).All(pair => Agreement.Between(pair.First.ToLook(), pair.Second.ToLook()));
        return first.AssignedLevel == second.AssignedLevel
            && Agreement.Between(first.Decision.ToPlan(), second.Decision.ToPlan())
            && sameLooks
            && first.Course is { } one
            && second.Course is { } other
            && SameCourse(one, other);
    }

    private static bool SameCourse(Course first, Course second) =>
        Agreement.Between(first.Plan.ToPlan(), second.Plan.ToPlan())
        && first.Plan.Next.Ceilings.SequenceEqual(second.Plan.Next.Ceilings)
        && first.PeriodsKept == second.PeriodsKept
        && first.Seats.ToHashSet().SetEquals(second.Seats)
        && SameHolds(first.Raised, second.Raised)
        && SameHolds(first.Answered, second.Answered);

    private static bool SameHolds(StoredHold[] first, StoredHold[] second) =>
        first.Length == second.Length
        && first.All(hold => second.Any(other => hold.ToHold().IsSameMatter(other.ToHold())));
}
