using Posology.Conduct.Facts;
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
        if (position.State.Stage != 1 || position.HasEnded || !named.Contains(dose))
            return [];

        // A committee that chose the dose has answered for the toxicities that it knew of.
        bool isCommitteesCohort = period is { Look: null, Number: > 0 };
        int answeredFor = isCommitteesCohort ? position.DataOf(period.Seen)[dose].Toxicities : 0;
        bool hasToxicity = position.DataOf(position.Treated)[dose].Toxicities > answeredFor;
        if (!hasToxicity || !position.Snapshot.Any(patient => HasLeftAPlace(patient, position, dose)))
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

    private static bool HasLeftAPlace(Participant patient, TrialPosition position, int dose)
    {
        var period = position.Current;
        if (!position.Seats.TryGetValue(patient.Id, out var seat))
            return patient.OffListDose is not null;

        bool fillsAPlace = patient is { IsEvaluable: true, OffListDose: null } && period.IsFilledBy(patient, seat);
        if (seat.Period == period.Number)
            return seat.Role != Role.Backfill && !fillsAPlace;

        // A patient of an earlier cohort at this dose is replaced too.
        bool wasCounted = period.Seen.Any(then => then.HasId(patient.Id) && then.IsEvaluable);
        return wasCounted && patient.Dose == dose && !patient.IsEvaluable;
    }
}
