using Posology.Conduct.Facts;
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

        // Someone who may never be dosed must not dilute the count of a dose that the trial has left, and nor must a cohort
        // that no rule chose.
        bool isEscalation = IsEscalation(position, named);
        var left = DoseSet.Below(isEscalation ? position.State.CurrentDoseIndex : 0);
        var awaited = position.Awaiting.Where(patient =>
            position.RoleOf(patient) is not (Role.Backfill or Role.CommitteeCohort) && !left.Contains(patient.Dose)
        );
        var data = position.DataOf([.. position.Treated, .. awaited]);
        var state = position.Current.Look is null
            ? position.State with
            {
                Enrolment = Enrolment.Nobody,
            }
            : Looks.StateToday(position);
        var question = new SecondOpinion(
            position.Protocol,
            state,
            data,
            fits,
            isEscalation && state.Stage == 1,
            IsUnchecked(position, named)
        );
        var objections = position.Design.Objections(question);

        // A committee that goes higher after stage 1 is escalating again, so the rule of stage 1 is asked too.
        if (isEscalation && state.Stage > 1)
            objections =
            [
                .. objections,
                .. position.Design.Objections(question with { State = state with { Stage = 1 }, IsEscalation = true }),
            ];

        // A count that is past the boundary has a hold of its own, which covers more.
        var pastBoundary = HarmHolds.DosesPastBoundary(position, position.DataOf(position.Treated));
        return objections
            .Where(objection => objection.IncludesDose || !pastBoundary.Contains(objection.Dose))
            .DistinctBy(objection => (objection.Dose, objection.IncludesDose))
            .Select(objection => Hold.ForObjection(objection, position.Protocol))
            .Concat(OfAddedArms(position, question));
    }

    /// <summary>
    /// An arm that the committee adds was chosen by no rule. So until its first patient has been
    /// assessed as part of the stage, the rule of stage 1 is asked about it and the doses below.
    /// </summary>
    private static IEnumerable<Hold> OfAddedArms(TrialPosition position, SecondOpinion question)
    {
        var state = position.State;
        var opening = position.Periods.Find(period =>
            period.Look is not null && period.Opening.Next.Stage == state.Stage
        );
        if (state.Stage == 1 || opening is null || position.HasEnded || !position.Design.HasNamedArms(state))
            yield break;

        var added = state.Open - opening.Opening.Next.Admitted;
        if (added.IsEmpty)
            yield break;

        var assessed = position.Treated.Where(patient =>
            patient.Toxicity is not null
            && position.RoleOf(patient) == Role.Expansion
            && position.Seats[patient.Id].Period >= opening.Number
        );
        var begun = DoseSet.Of(assessed.Select(patient => patient.Dose));
        foreach (int arm in (added - begun).ToArray())
        {
            var pastArm = state with { Stage = 1, CurrentDoseIndex = arm + 1, Enrolment = Enrolment.Nobody };
            var asked = question with
            {
                State = pastArm,
                IsEscalation = true,
                IsUnchecked = question.Data.Toxicities > 0,
            };
            var objections = Array.FindAll(position.Design.Objections(asked), objection => objection.Dose <= arm);
            if (objections.Length == 0)
                continue;

            int upToArm = Enumerable.Range(0, arm + 1).Sum(dose => question.Data[dose].Toxicities);
            int toxicities = Math.Max(upToArm, objections.Max(objection => objection.Toxicities));
            string why = string.Join("; and ", objections.Select(objection => objection.Why));
            yield return Hold.ForAddedArm(position.Protocol.Doses[arm], toxicities, opening.Number, why);
        }
    }

    private static bool IsEscalation(TrialPosition position, DoseSet named)
    {
        int dose = position.State.CurrentDoseIndex;
        bool isCohort = position.State.Stage == 1 || position.Current.Look is null;
        if (!isCohort || position.HasEnded || !named.Contains(dose))
            return false;

        // An enrolment that never had a patient is no ground to stand on, though going above it is still a step up.
        var earlier = position.Periods.Take(position.Current.Number).ToList();
        var ground = earlier.LastOrDefault(HadPatients) ?? position.Periods[0];
        var previous = earlier.LastOrDefault(period => !period.Planned.IsEmpty) ?? ground;
        return dose > Math.Min(ground.Planned.Highest, previous.Planned.Highest);

        bool HadPatients(Period period) =>
            position.Treated.Any(patient => period.IsFilledBy(patient, position.Seats[patient.Id]));
    }

    /// <summary>Whether no look has applied the rule to this dose with these toxicities.</summary>
    private static bool IsUnchecked(TrialPosition position, DoseSet named)
    {
        var reopened = position.State.Open - position.LastLook.Decision.Next.Open;
        bool isCommitteesEnding = position.HasEnded && position.Current.IsOverruled;
        bool isCommitteesChoice = position.Current.Look is null || isCommitteesEnding || !(named & reopened).IsEmpty;
        return isCommitteesChoice
            ? position.Treated.Any(patient => patient.Toxicity == true)
            : HasNewToxicity(position);
    }

    private static bool HasNewToxicity(TrialPosition position)
    {
        var seen = position.SeenAtLastLook;
        return position.Treated.Any(patient =>
            patient.Toxicity == true
            && !seen.Any(then => then.HasId(patient.Id) && then.Toxicity == true && then.HadSameDoseAs(patient))
        );
    }
}
