using Posology.Conduct.Steps;
using Posology.Designs;
using Posology.Models;
using Posology.Trials;

namespace Posology.Conduct.Safety;

/// <summary>The second opinion: what the design's own rule forbids on all of today's data, patients off the plan included.</summary>
internal static class OwnRuleHolds
{
    /// <param name="position">The position.</param>
    /// <param name="named">The doses that are about to be given or selected.</param>
    /// <param name="fits">The source of posteriors.</param>
    public static IEnumerable<Hold> Of(TrialPosition position, DoseSet named, Fits fits)
    {
        if (position.Plan.Action == TrialAction.Stop)
            return [];
        var data = position.DataOf(position.Everyone);
        var question = new SecondOpinion(
            position.Protocol,
            Looks.StateToday(position),
            data,
            fits,
            IsEscalation(position, named),
            HasNewToxicity(position)
        );

        // A count that is past the boundary has a hold of its own, which covers more.
        var pastBoundary = HarmHolds.DosesPastBoundary(position, position.DataOf(position.Treated));
        return position
            .Design.Objections(question)
            .Where(objection => objection.IncludesDose || !pastBoundary.Contains(objection.Dose))
            .Select(objection => Hold.ForObjection(objection, position.Protocol));
    }

    private static bool IsEscalation(TrialPosition position, DoseSet named)
    {
        int dose = position.State.CurrentDoseIndex;
        if (position.State.Stage != 1 || position.HasEnded || !named.Contains(dose))
            return false;

        // A cohort that was called for and never had a patient is no ground to stand on.
        var before = position.Periods.Take(position.Current.Number).LastOrDefault(HadPatients);
        return dose > (before ?? position.Periods[0]).Opening.Next.CurrentDoseIndex;

        bool HadPatients(Period period) =>
            position.Treated.Any(patient => period.IsFilledBy(patient, position.Seats[patient.Id]));
    }

    private static bool HasNewToxicity(TrialPosition position)
    {
        // The committee's cohort applies no rule, so what counts is what the last look saw.
        var seen = position.SeenAtLastLook;
        return position.Treated.Any(patient =>
            patient.Toxicity == true
            && !seen.Any(then => then.HasId(patient.Id) && then.Toxicity == true && then.HadSameDoseAs(patient))
        );
    }
}
