using Posology.Conduct.Facts;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct.Safety;

/// <summary>Alerts about patients with no toxicity who were not observed to the end of the toxicity window.</summary>
internal static class WindowAlerts
{
    public static IEnumerable<Alert> Of(TrialPosition position)
    {
        var protocol = position.Protocol;
        var withoutToxicity = Array.FindAll(position.Treated, patient => patient.Toxicity != true);

        var incomplete = Array.FindAll(withoutToxicity, patient =>
            !patient.Fate.IsInDoubt && protocol.Evaluability.IsInsideWindow(patient.Fate.ObservedUntil)
        );
        string window = $"the toxicity window of {Rounded(protocol.InDays(protocol.Calendar.ToxicityWindow), 3)} days";

        (Participant[] Patients, string Text)[] groups =
        [
            (
                Array.FindAll(incomplete, patient => patient.Toxicity == false),
                $"Counted as free of toxicity, though they did not complete {window}: {{0}}. To have one replaced, enter NE for their toxicity."
            ),
            (
                Array.FindAll(incomplete, patient => patient.IsToxicityPending),
                $"Toxicity is still pending, though they will not complete {window}: {{0}}. Enter Yes, No or NE."
            ),
            (
                Array.FindAll(incomplete, patient => !patient.IsEvaluable),
                $"Not evaluable, and so replaced, since they did not complete {window}: {{0}}."
            ),
            (
                Array.FindAll(withoutToxicity, patient =>
                    patient.Fate.Doubt is FateDoubt.UndatedDeath or FateDoubt.UndatedLeaving
                ),
                $"These may not have completed {window}: {{0}}. Give the date, in a death_date or left_date column."
            ),
            (
                Array.FindAll(withoutToxicity, patient => patient.Fate.Doubt == FateDoubt.EarlyEvent),
                $"The survival event came inside {window}, and the data do not show that they were observed to its end: {{0}}. "
                    + "A death there must go to the committee. Give start dates and a death_date column, or set endpoints.event."
            ),
        ];
        return from each in groups
            where each.Patients.Length > 0
            let names = All(each.Patients.Select(patient => Describe(patient, protocol)))
            select Alert.ToKnow(
                AlertKind.IncompleteWindow,
                string.Format(null, each.Text, names),
                each.Patients.Select(patient => Fact(patient, position))
            );
    }

    private static string Describe(Participant patient, Protocol protocol)
    {
        var fate = patient.Fate;
        string what = fate.Doubt switch
        {
            FateDoubt.UndatedDeath => "died, with no date",
            FateDoubt.UndatedLeaving => "left, with no date",
            FateDoubt.EarlyEvent => protocol.DayOf(patient.Data.Time.GetValueOrDefault()),
            _ =>
                $"{(fate.ObservedUntil == fate.DiedAfter ? "died" : "left")} on {protocol.DayOf(fate.ObservedUntil.GetValueOrDefault())}",
        };
        return $"{patient.Id} ({what}, {Level(patient.Dose)})";
    }

    // One who counts is news again at the first look that counts them, and at the last.
    private static string Fact(Participant patient, TrialPosition position)
    {
        bool isCounted =
            patient.Toxicity == false
            && position.SeenAtLastLook.Any(seen =>
                seen.HasId(patient.Id) && seen.Toxicity == false && seen.Fate == patient.Fate
            );
        string use = position.HasEnded ? "at the end" : "at a look";
        return $"{patient.Id}: doubt {patient.Fate.Doubt}, evaluable {patient.IsEvaluable}, pending {patient.IsToxicityPending}, counted {(isCounted ? use : "nowhere")}";
    }
}
