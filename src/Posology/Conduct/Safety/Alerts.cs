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
            .. standing.Barred.GroupBy(barred => barred.Why, barred => barred.Patient).Select(DoNotDose),
            .. Restraints(position, standing, treated),
            .. LookAlerts.Of(position, standing, reviews),
            .. PatientAlerts.Of(position),
            .. position.Notes.Select(note => new Alert(AlertKind.Note, note)),
            .. position.FileWarnings.Select(warning => new Alert(AlertKind.File, warning)),
            .. ModelDoubts(position, treated, fits).Select(doubt => new Alert(AlertKind.Model, doubt)),
        ];
        return [.. all.OrderBy(alert => alert.Kind)];
    }

    // Until the step rule has closed a dose, stage 1 decides nothing on the joint models.
    private static IEnumerable<string> ModelDoubts(TrialPosition position, TrialData treated, Fits fits)
    {
        var design = position.Design;
        var state = position.State;
        var doubts = DataChecks.Doubts(design, treated);
        bool modelsMatter = state.Stage > 1 || !state.ClosedBy(Rule.Activity).IsEmpty;
        if (!modelsMatter || !design.DecidesOnPosterior)
            return doubts;

        var evidence = new Evidence(design, treated, design.Posterior(treated, fits.Quick));
        return
        [
            .. doubts,
            .. ModelChecks.Misfits(evidence),
            .. StepChecks.GoodDosesClosed(evidence, state),
            .. SurvivalChecks.ShortFollowUp(evidence, state.SelectedDoseIndex),
        ];
    }

    private static Alert Held(Hold hold, TrialPosition position)
    {
        var doses = hold.Covers(position.Protocol) - position.State.Closed;
        string advice = hold.Cause == HoldCause.OrderUnknown ? LookAlerts.AdviceOnOrder(position) : "";
        return new(
            AlertKind.Hold,
            $"Safety hold on {Levels(doses)}: {hold.InWords}.{advice} "
                + "Record the committee's decision with trial answer or trial override."
        );
    }

    private static Alert DoNotDose(IGrouping<string, string> patients) =>
        new(
            AlertKind.DoNotDose,
            $"Do not dose {Some(patients)}, assigned earlier: {patients.Key}. "
                + "Anyone already dosed belongs in the next snapshot; withdraw anyone who will not be."
        );

    private static IEnumerable<Alert> Restraints(TrialPosition position, Standing standing, TrialData treated)
    {
        var protocol = position.Protocol;
        if (position.Pause is { } pause && !position.HasEnded)
        {
            string reason = $"{pause.Reason?.TrimEnd('.')}.";
            yield return new(
                AlertKind.Paused,
                $"Enrolment has been paused since entry {pause.Entry}, and keeps its places: {reason}"
            );
        }

        // A hold that has been lifted, or that is in nobody's way yet, leaves the count no less true.
        var past = ToxicityBoundary.Passed(ToxicityBoundary.Of(position.Design, protocol), treated);
        var inPlay = position.Plan.Action == TrialAction.Stop ? DoseSet.None : position.State.Open;
        foreach (int dose in past.Where(dose => dose <= inPlay.Highest).ToArray())
        {
            bool isHeldForIt = standing.Holds.Any(hold =>
                hold.Cause == HoldCause.PastBoundary && hold.Amount == protocol.Doses[dose]
            );
            string ahead = standing.WouldBeHeld.Contains(dose)
                ? " Any place at it or above will be held for the committee."
                : "";
            if (!isHeldForIt)
                yield return new(
                    AlertKind.PastBoundary,
                    $"Safety: {SafetyGate.PastBoundaryInWords(dose, treated, protocol)}.{ahead}"
                );
        }

        var sentinels = protocol.Calendar.Sentinels;
        var everyone = position.DataOf(position.Everyone);
        var unwatched = position.Plan.NamedDoses.Where(dose =>
            sentinels.Room(everyone, dose) < position.Plan.Places[dose]
        );
        if (!unwatched.IsEmpty)
        {
            yield return new(
                AlertKind.Sentinel,
                $"Sentinel dosing at {Levels(unwatched)}: "
                    + $"the other places open once {Count(sentinels.Patients, "patient")} there "
                    + $"has been assessed for toxicity, or watched for {protocol.InWords(sentinels.Window)}."
            );
        }
    }
}
