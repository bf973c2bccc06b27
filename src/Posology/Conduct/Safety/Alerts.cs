using Posology.Conduct.Facts;
using Posology.Designs.Checks;
using Posology.Models;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct.Safety;

/// <summary>Everything that a committee should know today. An alert is shown for as long as it is true.</summary>
internal static class Alerts
{
    public static List<Alert> Of(TrialPosition position, Standing standing, List<LookReview> reviews, Fits fits)
    {
        var treated = position.DataOf(position.Treated);
        Alert[] all =
        [
            .. standing.Holds.Select(hold => Held(hold, position)),
            .. standing.Barred.GroupBy(barred => (barred.Why, barred.IsAssigned)).Select(DoNotDose),
            .. Paused(position),
            .. PastBoundary(position, standing, treated),
            .. Sentinels(position),
            .. BackfillWithheld(position, standing),
            .. LookAlerts.Of(position, standing, reviews),
            .. ClosureAlerts.Of(position, fits),
            .. PatientAlerts.Of(position),
            .. WindowAlerts.Of(position),
            .. position.Notes.Select(note => InWords(note, position)),
            .. position.FileWarnings.Select(warning => Alert.ToKnow(AlertKind.File, warning.Text, warning.Facts)),
            .. ModelDoubts(position, treated, fits),
        ];
        return [.. all.Select(alert => alert.After(position.ShownBefore)).OrderBy(alert => (alert.Rank, alert.Kind))];
    }

    // Until the step rule has closed a dose, stage 1 decides nothing on the joint models.
    private static IEnumerable<Alert> ModelDoubts(TrialPosition position, TrialData treated, Fits fits)
    {
        var design = position.Design;
        var state = position.State;
        var doubts = From("data", DataChecks.Doubts(design, treated));
        bool modelsMatter = state.Stage > 1 || !state.ClosedBy(Rule.Activity).IsEmpty;
        if (!modelsMatter || !design.DecidesOnPosterior)
            return doubts;

        var evidence = new Evidence(design, treated, design.Posterior(treated, fits.Quick));
        return
        [
            .. doubts,
            .. From("biomarker", BiomarkerChecks.Misfits(evidence)),
            .. From("rates", RateChecks.Misfits(evidence)),
            .. From("survival", SurvivalChecks.Misfits(evidence)),
            .. From($"step {state.ClosedBy(Rule.Activity).Count}", StepChecks.GoodDosesClosed(evidence, state)),
            .. From("follow-up", SurvivalChecks.ShortFollowUp(evidence, state.SelectedDoseIndex)),
        ];

        // A check's figures move with every snapshot. What is new is that it fails, and that it still does at the end.
        IEnumerable<Alert> From(string check, IEnumerable<string> warnings) =>
            warnings.Select(
                (warning, index) =>
                    Alert.ToKnow(AlertKind.Model, warning, $"{check} {index}, ended {position.HasEnded}")
            );
    }

    private static Alert Held(Hold hold, TrialPosition position)
    {
        var doses = hold.Covers(position.Protocol) - position.State.Closed;
        string advice = hold.Cause == HoldCause.OrderUnknown ? LookAlerts.AdviceOnOrder(position) : "";
        return Alert.ToAct(
            AlertKind.Hold,
            $"Safety hold on {Levels(doses)}: {hold.InWords}.{advice} Record the committee's answer, or an override."
        );
    }

    private static Alert DoNotDose(IGrouping<(string Why, bool IsAssigned), BarredPatient> barred)
    {
        string patients = All(barred.Select(bar => bar.Patient));
        return Alert.ToAct(
            AlertKind.DoNotDose,
            barred.Key.IsAssigned
                ? $"Do not dose {patients}, assigned earlier: {barred.Key.Why}. "
                    + "Anyone already dosed belongs in the next snapshot; withdraw anyone who will not be."
                : $"Do not dose {patients}, listed with no first dose and never assigned: {barred.Key.Why}. "
                    + "Assign each of them before dosing. For anyone already dosed, give the date."
        );
    }

    private static IEnumerable<Alert> Paused(TrialPosition position)
    {
        if (position.Pause is not { } pause || position.HasEnded)
            yield break;
        string text =
            $"Enrolment has been paused since entry {pause.Entry}, and keeps its places: {pause.Reason?.TrimEnd('.')}.";
        yield return Alert.ToKnow(AlertKind.Paused, text, $"{pause.Entry}");
    }

    // A hold that has been lifted, or that is in nobody's way yet, leaves the count no less true.
    private static IEnumerable<Alert> PastBoundary(TrialPosition position, Standing standing, TrialData treated)
    {
        var protocol = position.Protocol;
        var inPlay = position.Plan.Action == TrialAction.Stop ? DoseSet.None : position.State.Open;
        foreach (
            int dose in HarmHolds.DosesPastBoundary(position, treated).Where(dose => dose <= inPlay.Highest).ToArray()
        )
        {
            if (standing.Holds.Any(hold => hold.Cause == HoldCause.PastBoundary && hold.Amount == protocol.Doses[dose]))
                continue;
            string ahead = standing.WouldBeHeld.Contains(dose)
                ? " Any place at it or above will be held for the committee."
                : "";
            string text = $"Safety: {HarmHolds.PastBoundaryInWords(dose, treated, protocol)}.{ahead}";
            yield return Alert.ToKnow(
                AlertKind.PastBoundary,
                text,
                $"{treated[dose].Toxicities} at {protocol.Amount(dose)}"
            );
        }
    }

    private static IEnumerable<Alert> Sentinels(TrialPosition position)
    {
        var protocol = position.Protocol;
        var sentinels = protocol.Calendar.Sentinels;
        var everyone = position.DataOf(position.Everyone);
        var unwatched = position.Plan.NamedDoses.Where(dose =>
            sentinels.Room(everyone, dose) < position.Plan.Places[dose]
        );
        if (unwatched.IsEmpty)
            yield break;
        yield return Alert.ToNote(
            AlertKind.Sentinel,
            $"Sentinel dosing at {Levels(unwatched)}: "
                + $"the other places open once {Count(sentinels.Patients, "patient")} there "
                + $"has been assessed for toxicity, or watched for {protocol.WindowInWords(sentinels.Window)}."
        );
    }

    private static IEnumerable<Alert> BackfillWithheld(TrialPosition position, Standing standing)
    {
        var protocol = position.Protocol;
        if (Standing.Backfill(position, ruledOut: standing.Held) is not { } wanted)
            yield break;
        if (standing.Unanswered.FirstOrDefault(hold => hold.Covers(protocol).Contains(wanted)) is not { } hold)
            yield break;
        string text = $"{Capital(Level(wanted))} is not offered for backfill, because {hold.InWords}.";
        yield return Alert.ToKnow(
            AlertKind.BackfillWithheld,
            text,
            $"{protocol.Amount(wanted)} in period {position.Current.Number}"
        );
    }

    private static Alert InWords(EntryNote note, TrialPosition position) =>
        note.Rank == AlertRank.Note
            ? Alert.ToNote(AlertKind.Note, note.Text)
            : Alert.ToKnow(AlertKind.Note, note.Text, $"{position.ShowingEntry}");
}
