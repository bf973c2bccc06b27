using Posology.Designs.Escalation;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs;

/// <summary>
/// What a design makes of the cohort under way, if its open places are filled and nobody still to be assessed has a
/// toxicity. A design that finds the dose too toxic even then is sure to leave it.
/// </summary>
internal static class CohortAtBest
{
    /// <summary>The highest dose that toxicity would allow next, -1 for none; null unless that is below the cohort's.</summary>
    public static int? LowerDose(BuiltInDesign design, TrialState state, TrialData data, Fits fits)
    {
        int dose = state.CurrentDoseIndex;
        var atBest = SecondOpinion.AtBest(state with { Stage = 1 }, data);
        int belowClosure = BelowClosure(design, state, atBest, fits) ?? dose;
        int afterMove = AfterMove(design, state, atBest, fits) ?? dose;
        int highest = Math.Min(belowClosure, afterMove);
        return highest < dose ? highest : null;
    }

    /// <summary>Null unless the next look would close the cohort's dose for toxicity.</summary>
    private static int? BelowClosure(BuiltInDesign design, TrialState state, TrialData atBest, Fits fits)
    {
        var next = design.Decide(design.Models.Protocol, state, atBest, fits, proceed: true, isHeard: false).Next;
        var tooToxic =
            next.ClosedBy(Rule.Elimination) | next.ClosedBy(Rule.MarginalToxicity) | next.ClosedBy(Rule.Toxicity);
        int dose = state.CurrentDoseIndex;
        return tooToxic.Contains(dose) ? (DoseSet.Below(dose) - tooToxic).Highest : null;
    }

    /// <summary>
    /// Null unless the rule of escalation would go down. It is asked even where the next look makes no move, as after the
    /// last cohort, or after a committee's cohort in a later stage.
    /// </summary>
    private static int? AfterMove(BuiltInDesign design, TrialState state, TrialData atBest, Fits fits)
    {
        if (state is { Stage: 1, Phase: EscalationPhase.Titration })
            return null;
        var look = new Look(design.Models.Protocol, state with { Stage = 1 }, atBest, fits, proceed: true)
        {
            IsHeard = false,
        };
        if (design.MoveForToxicity(look) is not { } wanted || wanted >= state.CurrentDoseIndex)
            return null;

        // With no lower dose left, stage 1 stays where it is. A later stage has closed doses that are merely not its arms.
        var closed = state.Stage == 1 ? state.Closed : DoseSet.None;
        var lower = DoseSet.Below(Math.Max(wanted, 0) + 1) - closed;
        return lower.IsEmpty ? null : lower.Highest;
    }
}
