using Posology.Trials;

namespace Posology.Designs.Escalation;

internal static class DoseMoves
{
    /// <summary>The open dose that comes nearest to what a method wants; null if there is none.</summary>
    public static int? Settle(Look look, int wanted, DoseSet open)
    {
        if (Nearest(look, wanted, open) is not { } dose)
            return null;
        if (dose == wanted || !look.IsHeard)
            return dose;

        if (!look.Protocol.AllDoses.Contains(wanted))
            look.Explain($"There is no such level, so the cohort goes to level {dose + 1}.");
        else if (open.Contains(wanted))
            look.Explain($"The committee has closed the current level, so the cohort goes down to level {dose + 1}.");
        else
            look.Explain($"Level {wanted + 1} is not open, so the cohort goes to level {dose + 1}.");
        return dose;
    }

    private static int? Nearest(Look look, int wanted, DoseSet open)
    {
        int current = look.State.CurrentDoseIndex;

        // The counts at a dose that the committee has closed are no ground for going higher.
        if (look.State.ClosedBy(Rule.Committee).Contains(current))
            wanted = Math.Min(wanted, current);

        var upToWanted = open & DoseSet.Below(Math.Max(wanted, 0) + 1);
        if (!upToWanted.IsEmpty)
            return upToWanted.Highest;

        var upToCurrent = open & DoseSet.Below(current + 1);
        if (!upToCurrent.IsEmpty)
            return upToCurrent.Lowest;

        // Only from an inactive dose may a cohort go higher than it wants, and then only as far as has been tried.
        bool isInactive = look.State.ClosedBy(Rule.Activity).Contains(current);
        var upToTried = open & DoseSet.Below(look.Data.Tried.Highest + 1);
        return isInactive && !upToTried.IsEmpty ? upToTried.Lowest : null;
    }
}
