using Posology.Conduct.Steps;
using Posology.Designs;
using Posology.Models;
using Posology.Trials;

namespace Posology.Conduct.Safety;

/// <summary>
/// A cohort with a place to refill has no look, so no rule is applied to its toxicities. A replacement must not get a dose
/// that the design is sure to leave.
/// </summary>
internal static class ReplacementHolds
{
    /// <param name="position">The position.</param>
    /// <param name="named">The doses that are about to be given.</param>
    /// <param name="fits">The source of posteriors.</param>
    public static IEnumerable<Hold> Of(TrialPosition position, DoseSet named, Fits fits)
    {
        var period = position.Current;
        int dose = position.State.CurrentDoseIndex;
        bool isDesignsCohort = position.State.Stage == 1 && (period.Look is not null || period.Number == 0);
        if (!isDesignsCohort || position.HasEnded || !named.Contains(dose))
            return [];

        bool hasLostAMember = position.Treated.Any(patient =>
            position.Seats[patient.Id].Period == period.Number
            && (!patient.IsEvaluable || !position.WasPlanned(patient))
        );
        bool hasToxicity = position.DataOf(position.Treated)[dose].Toxicities > 0;
        if (!hasLostAMember || !hasToxicity)
            return [];

        var atBest = Looks.DecideAtBest(position, period, position.Plan.Next, position.Everyone, fits);
        return GoesBelow(atBest, dose) ? [Against(position, dose, atBest) with { OnlyConcernsDosing = true }] : [];
    }

    public static bool GoesBelow(Plan atBest, int dose) =>
        atBest.IsLook && atBest.Action != TrialAction.Wait && atBest.NamedDoses.Highest < dose;

    /// <param name="dose">The replacement's dose.</param>
    /// <param name="atBest">What the design decides if nobody else has a toxicity.</param>
    public static Hold Against(TrialPosition position, int dose, Plan atBest)
    {
        var protocol = position.Protocol;
        double allowed = atBest.NamedDoses.IsEmpty ? 0 : protocol.Doses[atBest.NamedDoses.Highest];
        string why =
            $"a place has reopened at {protocol.Describe(dose)}, "
            + $"but the design would leave that dose {SecondOpinion.EvenIfClear}";
        return Hold.ForReopenedPlace(allowed, position.DataOf(position.Treated).Toxicities, why);
    }
}
