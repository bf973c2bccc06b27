using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct.Steps;

/// <summary>What a change does to the enrolment under way.</summary>
internal static class EnrolmentEffect
{
    /// <summary>In words. It gives only totals, which do not reveal what is left of a block.</summary>
    public static string Of(TrialPosition before, TrialPosition after)
    {
        int had = before.HasEnded ? 0 : Looks.PlacesLeft(before);
        int has = Looks.PlacesLeft(after);
        if (after.HasEnded && has == 0)
            return "The trial is over, and no enrolment is under way.";
        if (after.HasEnded)
            return $"The enrolment under way ends with {Count(has, "place")} unfilled. "
                + "Reopening a level would resume it.";
        if (before.HasEnded && has > 0)
            return $"The enrolment that was under way resumes, with {Count(has, "place")} to fill.";
        if (has == 0 && had == 0)
            return "No place was open, so none has changed.";
        if (has == had)
            return $"The enrolment under way stands, and had {Count(has, "place")} to fill.";
        return $"The places to fill in the enrolment under way went from {had} to {has}.";
    }

    /// <summary>
    /// If the enrolment under way is the last, what it must be for the doses now open; otherwise null.
    /// </summary>
    public static Enrolment? Last(TrialPosition position, TrialState state)
    {
        // A trial that has taken its final look has no enrolment to resize.
        bool isUnderWay = state.Enrolment.Ceilings.Length > 0 && position.Current.Look is not null;
        return isUnderWay ? position.Design.LastEnrolment(state, position.DataOf(position.Everyone)) : null;
    }
}
