using Posology.Conduct.Facts;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct.Safety;

/// <summary>Alerts about looks that have been taken: what they lacked, and what has changed under them.</summary>
internal static class LookAlerts
{
    private static readonly (Rule Rule, Outcomes Needs)[] RulesOnOutcomes =
    [
        (Rule.MarginalToxicity, Outcomes.Toxicity),
        (Rule.Activity, Outcomes.Biomarker),
        (Rule.Response, Outcomes.Response),
        (Rule.Survival, Outcomes.Survival),
    ];

    public static IEnumerable<Alert> Of(TrialPosition position, Standing standing, List<LookReview> reviews) =>
        [
            .. ChangedLooks(position, standing, reviews),
            .. LateOrCorrected(position, reviews),
            .. UnknownOrder(position, standing),
            .. Proceeded(position),
            .. RulesWithoutData(position),
            .. ShortFollowUp(position),
            .. CommitteeCohort(position),
        ];

    public static string AdviceOnOrder(TrialPosition position) =>
        position.Snapshot.All(patient => patient.Elapsed is not null)
            ? ""
            : " A snapshot with start dates may settle it.";

    private static IEnumerable<Alert> ChangedLooks(
        TrialPosition position,
        Standing standing,
        List<LookReview> reviews
    ) =>
        from review in reviews
        where review.Differs
        where !standing.Holds.Any(hold => hold.Cause == HoldCause.LookReversed && hold.Period == review.Period.Number)
        let text = $"{Capital(review.InWords(position))}. It stands, since the trial has moved on."
        let isRoutine = review.IsAsDesigned && review.Period.Number < position.Current.Number
        select isRoutine
            ? Alert.ToNote(AlertKind.LookChanged, text)
            : Alert.ToKnow(
                AlertKind.LookChanged,
                text,
                $"entry {review.Period.Entry}, period {review.Period.Number}, up to {review.Again.NamedDoses.Highest}"
            );

    // What the latest snapshot corrected, and what has changed under the latest look. The list is never cut.
    private static IEnumerable<Alert> LateOrCorrected(TrialPosition position, List<LookReview> reviews)
    {
        var review = reviews.Find(review => review.Period.Number == position.Current.Number);
        List<string> lines =
        [
            .. position.Corrections.Concat(review?.Changes.Corrections ?? []).Select(change => change.Text).Distinct(),
        ];
        List<string> facts = [];
        if (position.Corrections.Any(change => change.Concerns(position.Design.EveryOutcome)))
            facts.Add($"entry {position.SnapshotEntry}");
        if (review?.Changes.LateToxicities is { Count: > 0 } late)
        {
            lines.Insert(0, $"Late: the toxicity of {All(late)} was not known at the last look.");
            facts.AddRange(review.IsAsDesigned ? [] : late);
        }

        if (lines.Count > 0)
            yield return Alert.ToKnow(
                AlertKind.LateOrCorrected,
                $"The data have changed. {string.Join(' ', lines)}",
                facts
            );
    }

    private static IEnumerable<Alert> UnknownOrder(TrialPosition position, Standing standing)
    {
        bool isHeldForIt = standing.Holds.Any(hold => hold.Cause == HoldCause.OrderUnknown);
        if (position.Doubt is { } doubt && !isHeldForIt)
            yield return Alert.ToKnow(
                AlertKind.OrderUnknown,
                $"{CourseHolds.InWords(doubt)}.{AdviceOnOrder(position)}",
                doubt.Patients
            );
    }

    private static IEnumerable<Alert> Proceeded(TrialPosition position)
    {
        var period = position.Current;
        if (period.Look is not { Proceeded: true })
            yield break;
        string[] pending = [.. period.Seen.Where(patient => patient.IsToxicityPending).Select(patient => patient.Id)];
        string without = pending.Length == 0 ? "every planned patient and outcome" : $"the toxicity of {Some(pending)}";
        yield return Alert.ToKnow(
            AlertKind.Proceeded,
            $"By leave to proceed, {ClosureHistory.NameOf(period, position)} did not wait for {without}.",
            $"entry {period.Entry}"
        );
    }

    private static IEnumerable<Alert> RulesWithoutData(TrialPosition position)
    {
        foreach (var (rule, needs) in RulesOnOutcomes)
        {
            if (position.Periods.FindLast(period => WasDue(rule, period, position)) is not { Look: { } look } period)
                continue;
            var judged = DoseSet.Of(period.Seen.Select(patient => patient.Dose)) - look.Before.Closed;
            var measured = DoseSet.Of(
                period.Seen.Where(patient => Has(patient, needs)).Select(patient => patient.Dose)
            );
            if ((judged - measured).IsEmpty)
                continue;
            yield return Alert.ToKnow(
                AlertKind.RuleWithoutData,
                $"At {ClosureHistory.NameOf(period, position)} the {Phrases.Of(rule)} rule had "
                    + $"no {Phrases.Of(needs)} data "
                    + $"at {Levels(judged - measured)}, so it could not judge on those patients.",
                (judged - measured)
                    .ToArray()
                    .Select(dose => $"{rule} at {position.Protocol.Amount(dose)}, ended {position.HasEnded}")
            );
        }
    }

    // A rule with no data at any dose leaves no trace among a look's checks, but a design that uses these two needs
    // them at its final look.
    private static bool WasDue(Rule rule, Period period, TrialPosition position)
    {
        bool isFinal =
            period.Opening.Next.StopReason
            is StopReason.Selected
                or StopReason.ShortSurvival
                or StopReason.Inconclusive;
        bool isNeededAtEnd =
            (rule == Rule.Response && position.Design.UsesResponse)
            || (rule == Rule.Survival && position.Design.UsesSurvival);
        return period.Opening.Checks.Any(check => check.Rule == rule) || (isFinal && isNeededAtEnd);
    }

    private static bool Has(Participant patient, Outcomes outcome) =>
        outcome switch
        {
            Outcomes.Biomarker => patient.Data.Biomarker is not null,
            Outcomes.Toxicity => patient.Toxicity is not null,
            Outcomes.Response => patient.Data.Response is not null,
            _ => patient.Data.Time > 0,
        };

    private static IEnumerable<Alert> ShortFollowUp(TrialPosition position)
    {
        var period = position.Current;
        bool restsOnSurvival =
            period.Opening.Next.StopReason
            is StopReason.Selected
                or StopReason.ShortSurvival
                or StopReason.Inconclusive;
        if (!restsOnSurvival || !position.HasEnded || !position.Design.UsesSurvival)
            yield break;

        var protocol = position.Protocol;
        double needed = protocol.Calendar.FinalFollowUp;
        var young =
            needed > 0 ? FollowUp.ShortOfFinal(period.Seen, position) : FollowUp.ShortOfHorizon(period.Seen, protocol);
        if (young.Length == 0)
            yield break;

        string share = $"The final look rests on {young.Length} of {period.Seen.Length} patients";
        yield return Alert.ToKnow(
            AlertKind.StaleFollowUp,
            needed > 0
                ? $"{share} who were last seen before the final follow-up of {protocol.InWords(needed)}. "
                    + "Hand in up-to-date survival data, and it will be taken again."
                : $"{share} who are still short of the RMST horizon. "
                    + "The study sets no final_follow_up under [calendar], so it did not wait for them.",
            $"the final look of entry {period.Entry}"
        );
    }

    private static IEnumerable<Alert> CommitteeCohort(TrialPosition position)
    {
        var period = position.Current;
        bool cutsBlockShort = period is { Look: null, PlacesDisplaced: > 0, Opening.Next.Stage: > 1 };
        if (!cutsBlockShort || position.HasEnded)
            yield break;
        bool isLast = position.Design.LastEnrolment(position.State, position.DataOf(position.Everyone)) is not null;
        yield return Alert.ToKnow(
            AlertKind.CommitteeCohort,
            $"The committee's cohort of entry {period.Entry} took the place of "
                + $"{Count(period.PlacesDisplaced, "planned patient")}. "
                + $"The {(isLast ? "final" : "next")} look follows it without them.",
            $"entry {period.Entry}"
        );
    }
}
