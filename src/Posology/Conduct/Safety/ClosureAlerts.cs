using Posology.Conduct.Facts;
using Posology.Models;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct.Safety;

/// <summary>Alerts about lasting closures that the data of their own patients no longer support.</summary>
internal static class ClosureAlerts
{
    public static IEnumerable<Alert> Of(TrialPosition position, Fits fits)
    {
        var lasting = ClosureHistory.ByLooks(position).Where(origin => !position.Design.JudgesAfresh(origin.Rule));
        foreach (var (rule, doses, period) in lasting)
        {
            var patients = LookReview.PatientsOf(position, period);
            var changes = new SnapshotChanges(period.Seen, patients, position.Protocol);
            if (period.Number == 0 || !changes.All.Any(change => CouldUndoClosure(change, position)))
                continue;
            var again = LookReview.Retaken(position, period, patients, fits);
            var unsupported = doses - again.Next.ClosedBy(rule);
            if (again.Action == TrialAction.Wait || unsupported.IsEmpty)
                continue;
            yield return Alert.ToKnow(
                AlertKind.ClosureUnsupported,
                $"The {Phrases.Of(rule)} rule's closure of {Levels(unsupported)} at {ClosureHistory.NameOf(period, position)} "
                    + "no longer follows from those patients' data. Only the committee can reopen a dose.",
                unsupported.ToArray().Select(dose => $"{position.Protocol.Amount(dose)} in entry {period.Entry}")
            );
        }
    }

    // Follow-up grows with every snapshot, and is no reason to go back to a look.
    private static bool CouldUndoClosure(Change change, TrialPosition position) =>
        change.Concerns(position.Design.EveryOutcome)
        && (change.IsCorrection || change.Kind == ChangeKind.NewPatient || change.Outcome != Outcomes.Survival);
}
