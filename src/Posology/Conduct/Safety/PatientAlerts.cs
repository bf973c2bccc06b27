using Posology.Conduct.Facts;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct.Safety;

/// <summary>Alerts about patients whose treatment or data depart from the plan.</summary>
internal static class PatientAlerts
{
    /// <summary>No toxicity window is shorter, whatever the study says or leaves unsaid.</summary>
    private const int ShortestWindowInDays = 7;

    public static IEnumerable<Alert> Of(TrialPosition position) =>
        [.. Doses(position), .. StartedEarly(position), .. Randomisation(position), .. OverdueData(position)];

    private static IEnumerable<Alert> Doses(TrialPosition position)
    {
        var protocol = position.Protocol;
        var offList = Array.FindAll(position.Snapshot, patient => patient.OffListDose is not null);
        if (offList.Length > 0)
        {
            var each = offList.Select(patient =>
                $"{patient.Id} ({patient.DescribeDose(protocol)}, {ToxicityOf(patient)})"
            );
            yield return Alert.ToKnow(
                AlertKind.OffListDose,
                $"{Some(each)} had an off-list dose. "
                    + "They are in no model and fill no place, but a toxicity holds enrolment.",
                offList.Select(patient => $"{patient.Id}, {ToxicityOf(patient)}")
            );
        }

        var misdosed = Array.FindAll(position.Snapshot, patient =>
            position.AssignedDose(patient.Id) is { } dose && dose != patient.Dose
        );
        if (misdosed.Length > 0)
        {
            var each = misdosed.Select(patient =>
                $"{patient.Id} was assigned "
                + $"{protocol.Describe(position.AssignedDose(patient.Id).GetValueOrDefault())} "
                + $"but treated at {patient.DescribeDose(protocol)}"
            );
            yield return Alert.ToKnow(
                AlertKind.WrongDose,
                $"{Some(each)}. They fill no place, and their data count at the dose they had.",
                misdosed.Select(patient => $"{patient.Id} at {AmountOf(patient, protocol)}")
            );
        }

        var unplanned = Array.FindAll(position.Treated, patient =>
            position.AssignedDose(patient.Id) is null && !position.WasPlanned(patient)
        );
        if (unplanned.Length > 0)
        {
            var each = unplanned.Select(patient => $"{patient.Id} ({Level(patient.Dose)})");
            yield return Alert.ToKnow(
                AlertKind.UnplannedDose,
                $"{Some(each)} had a dose that was not planned. "
                    + "Their data count at the dose they had, but they fill no planned place.",
                unplanned.Select(patient => $"{patient.Id} at {AmountOf(patient, protocol)}")
            );
        }
    }

    private static IEnumerable<Alert> StartedEarly(TrialPosition position)
    {
        string[] early = [.. position.Treated.Where(IsEarly).Select(patient => patient.Id)];
        if (early.Length > 0)
        {
            yield return Alert.ToKnow(
                AlertKind.StartedEarly,
                $"{Some(early)} had a higher dose within a week of the last patient cleared before them, "
                    + "so before any look could have opened it. "
                    + "They count as its cohort; check the dates and doses.",
                early
            );
        }

        bool IsEarly(Participant patient)
        {
            var seat = position.Seats[patient.Id];
            var period = position.Periods[seat.Period];
            bool wasAssigned = seat.AssignedDose is not null;
            bool followsALook = period is { Number: > 0, Look: not null };
            if (patient.Start is null || wasAssigned || !followsALook)
                return false;
            bool isEscalation =
                period.IsFilledBy(patient, seat) && patient.Dose > position.Periods[seat.Period - 1].Planned.Highest;
            var lastCleared = period.Seen.Where(other => other.Toxicity == false).Max(other => other.Start);
            return isEscalation && patient.Start < lastCleared?.AddDays(ShortestWindowInDays);
        }
    }

    private static IEnumerable<Alert> Randomisation(TrialPosition position)
    {
        var undrawn = position
            .Treated.Where(patient => position.WasPlanned(patient))
            .Select(patient => position.Seats[patient.Id])
            .Where(seat => seat.AssignedDose is null && position.Periods[seat.Period].IsRandomised)
            .OrderByDescending(seat => seat.Period)
            .Select(seat => seat.Patient)
            .ToList();
        if (undrawn.Count > 0)
            yield return Alert.ToKnow(
                AlertKind.NeverRandomised,
                $"Treated in a randomised stage, but never randomised by this record: {Some(undrawn)}.",
                undrawn
            );

        var again = position.Withdrawals.Where(seat => position.AssignedDose(seat.Patient) is not null).ToList();
        if (again.Count > 0)
        {
            var each = again
                .DistinctBy(seat => seat.Patient, PatientIds.Comparer)
                .Select(first =>
                    $"{first.Patient} ({Level(first.AssignedDose)} before, "
                    + $"{Level(position.AssignedDose(first.Patient))} now)"
                );
            yield return Alert.ToKnow(
                AlertKind.AssignedAgain,
                $"Withdrawn and then assigned again: {Some(each)}.",
                again.Select((seat, index) => $"{seat.Patient}, {index}")
            );
        }
    }

    private static IEnumerable<Alert> OverdueData(TrialPosition position)
    {
        var protocol = position.Protocol;

        // It is usual for a patient to be assigned before one snapshot and dosed after it.
        if (position.MissedBySnapshot is { Count: > 0 } absent)
        {
            yield return Alert.ToKnow(
                AlertKind.NotReported,
                $"Assigned but not in the latest snapshot, and so counted as pending: {Some(absent)}. "
                    + "If the data give one another identifier, record a rename.",
                position.MissedTwice
            );
        }

        if (position.Undosed.Length > 0)
        {
            yield return Alert.ToNote(
                AlertKind.NotReported,
                $"Listed with no date of first dose, and so not counted as dosed: {Some(IdsOf(position.Undosed))}. "
                    + "Withdraw any assigned patient who will not be dosed."
            );
        }

        if (FollowUp.OverdueToxicity(position.Snapshot, protocol) is { Length: > 0 } overdue)
            yield return Alert.ToKnow(
                AlertKind.StaleFollowUp,
                $"Toxicity is still pending after twice its window for {Some(IdsOf(overdue))}.",
                IdsOf(overdue).Select(id => $"toxicity of {id}")
            );

        if (position.Design.UsesSurvival && FollowUp.Stale(position.Treated, protocol) is { Length: > 0 } stale)
        {
            string lag = protocol.InWords(FollowUp.LongestLag(protocol));
            yield return Alert.ToKnow(
                AlertKind.StaleFollowUp,
                $"Survival follow-up is stale for {Some(IdsOf(stale))}: "
                    + $"the last contact was over {lag} before the date of the data.",
                stale.Select(patient => Invariant($"{patient.Id} last seen at {patient.Data.Time}"))
            );
        }
    }

    private static IEnumerable<string> IdsOf(Participant[] patients) => patients.Select(patient => patient.Id);

    private static string AmountOf(Participant patient, Protocol protocol) =>
        Invariant($"{patient.OffListDose ?? protocol.Doses[patient.Dose]}");

    private static string ToxicityOf(Participant patient) =>
        patient.Toxicity switch
        {
            true => "with toxicity",
            false => "no toxicity",
            _ => "toxicity unknown",
        };
}
