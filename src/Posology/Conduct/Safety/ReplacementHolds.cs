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
        int dose = position.State.CurrentDoseIndex;
        bool isCohort = position.State.Stage == 1 || position.Current.Look is null;
        if (!isCohort || position.HasEnded || !named.Contains(dose) || !IsInQuestion(position, dose))
            return [];

        var everyone = position.DataOf(position.Everyone);
        if (CohortAtBest.LowerDose(position.Design, Looks.StateToday(position), everyone, fits) is not { } lower)
            return [];

        var protocol = position.Protocol;

        string why =
            $"a place has reopened at {protocol.Describe(dose)}, "
            + $"but the design would leave that dose {SecondOpinion.EvenIfClear}";
        int toxicities = position.DataOf(position.Treated).Toxicities;
        return [Hold.ForReopenedPlace(protocol.Doses[lower + 1], toxicities, position.Current.Number, why)];
    }

    /// <summary>Whether a place has reopened at a dose with a toxicity that nobody has answered for.</summary>
    private static bool IsInQuestion(TrialPosition position, int dose)
    {
        var period = position.Current;
        int toxicities = position.DataOf(position.Treated)[dose].Toxicities;
        if (
            position.Treated.Any(patient => HasLeftAnEarlierCohort(patient, period, dose))
            || RefillsATitrationsCohort(period, dose)
        )
            return toxicities > 0;

        // A committee that chose the dose has answered for the toxicities that it knew of, if its own cohort is refilled.
        bool isCommitteesCohort = period is { Look: null, Number: > 0 };
        int answeredFor = isCommitteesCohort ? position.DataOf(period.Seen)[dose].Toxicities : 0;
        bool hasReopened =
            period.HasReopenedPlace || position.Snapshot.Any(patient => HasLeftThisCohort(patient, position));
        return hasReopened && toxicities > answeredFor;
    }

    // A titration fills a cohort around its toxicity with no rule, even if others had joined and one was lost before the look.
    private static bool RefillsATitrationsCohort(Period period, int dose)
    {
        var atDose = Array.FindAll(period.Seen, patient => patient.Dose == dose);
        int evaluable = atDose.Count(patient => patient.IsEvaluable);
        return period.Look?.Before.Phase == EscalationPhase.Titration && evaluable > 1 && evaluable < atDose.Length;
    }

    private static bool HasLeftAnEarlierCohort(Participant patient, Period period, int dose)
    {
        bool wasCounted = period.Seen.Any(then => then.HasId(patient.Id) && then.IsEvaluable);
        return wasCounted && patient.Dose == dose && !patient.IsEvaluable;
    }

    private static bool HasLeftThisCohort(Participant patient, TrialPosition position)
    {
        var period = position.Current;
        if (!position.Seats.TryGetValue(patient.Id, out var seat))
            return patient.OffListDose is not null;

        bool fillsAPlace = patient is { IsEvaluable: true, OffListDose: null } && period.IsFilledBy(patient, seat);
        return seat.Period == period.Number && seat.Role != Role.Backfill && !fillsAPlace;
    }
}
