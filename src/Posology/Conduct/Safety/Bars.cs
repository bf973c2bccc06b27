using Posology.Conduct.Facts;
using Posology.Trials;

namespace Posology.Conduct.Safety;

/// <summary>A patient who must not be given their dose, and why.</summary>
/// <param name="Patient">Their identifier.</param>
/// <param name="Why">The reason, which may name a dose.</param>
/// <param name="IsAssigned">False for someone whom only the latest file lists.</param>
internal sealed record BarredPatient(string Patient, string Why, bool IsAssigned);

/// <summary>Who is waiting for a first dose that they must not have.</summary>
internal static class Bars
{
    /// <param name="position">The position.</param>
    /// <param name="decision">The decision, after the gate.</param>
    /// <param name="held">The doses under a hold.</param>
    public static List<BarredPatient> Of(TrialPosition position, Plan decision, DoseSet held)
    {
        var assigned =
            from patient in position.Unreported
            let why = ToDose(position, position.Seats[patient], held)
                ?? BehindSentinel(position, patient)
                ?? InFile(position, position.Seats[patient])
            where why is not null
            select new BarredPatient(patient, why, IsAssigned: true);
        return [.. assigned, .. Unassigned(position, decision, held)];
    }

    /// <summary>Why the dose that was assigned in a seat may not be given today; null if it may.</summary>
    public static string? ToDose(TrialPosition position, Seat seat, DoseSet held)
    {
        int dose = seat.AssignedDose.GetValueOrDefault();
        string named = position.Protocol.Describe(dose);
        var planned = position.Current.Planned;
        if (position.HasEnded)
            return "the trial has ended";
        if (position.State.Closed.Contains(dose))
            return $"{named} is closed";
        if (held.Contains(dose))
            return $"{named} is under a safety hold";
        if (!planned.IsEmpty && dose > planned.Highest)
            return $"the trial has since gone below {named}";
        bool isOnlyBackfill = seat.Role == Role.Backfill && !planned.Contains(dose);
        if (
            isOnlyBackfill
            && position.Design.Escalation?.Backfill?.IsTooToxic(position.DataOf(position.Everyone), dose) == true
        )
            return $"toxicity has closed {named} to backfill";
        return position.Pause is null ? null : "enrolment is paused";
    }

    // Later data can show that a sentinel was not watched after all. The first to be assigned then take their places.
    private static string? BehindSentinel(TrialPosition position, string patient)
    {
        var sentinels = position.Protocol.Calendar.Sentinels;
        if (!sentinels.AreUsed)
            return null;
        int dose = position.AssignedDose(patient).GetValueOrDefault();
        var ahead = position.Awaiting.TakeWhile(other => !other.HasId(patient));
        bool hasRoom = sentinels.Room(position.DataOf([.. position.Treated, .. ahead]), dose) > 0;
        return hasRoom ? null : $"the sentinel at {position.Protocol.Describe(dose)} has not been watched long enough";
    }

    private static string? InFile(TrialPosition position, Seat seat)
    {
        if (Array.Find(position.Undosed, patient => patient.HasId(seat.Patient)) is not { } listed)
            return null;
        if (HasLeft(listed))
            return "the latest file says that they have left the trial";
        return listed.Dose == seat.AssignedDose
            ? null
            : $"the latest file lists them at {listed.DescribeDose(position.Protocol)}, which is not the dose assigned";
    }

    /// <summary>A site may list the patients whom it means to dose without assigning them. They hold no place.</summary>
    private static IEnumerable<BarredPatient> Unassigned(TrialPosition position, Plan decision, DoseSet held)
    {
        var waiting = position.Undosed.Where(patient =>
            !position.Seats.ContainsKey(patient.Id) && !HasLeft(patient) && !IsOnlyStale(patient)
        );
        return from patients in waiting.GroupBy(patient => patient.Dose)
            let why = WhyNoPlace(position, decision, patients.Key, patients.Count())
            where why is not null
            from patient in patients
            select new BarredPatient(patient.Id, why, IsAssigned: false);

        // A file may go on listing a withdrawn patient for ever. That matters only if their dose is unsafe.
        bool IsOnlyStale(Participant patient) =>
            position.Withdrawals.Exists(seat => patient.HasId(seat.Patient))
            && !(held | position.State.Closed).Contains(patient.Dose);
    }

    private static string? WhyNoPlace(TrialPosition position, Plan decision, int dose, int patients)
    {
        if (position.Current.IsRandomised && decision.PatientsToEnrol > 0)
            return "they have not been randomised";
        int places = decision.BackfillDose == dose ? 1 : decision.Places.ElementAtOrDefault(dose);
        if (places == 0)
            return "no place is open at the dose listed";
        return patients > places ? $"the dose listed has only {Phrases.Count(places, "place")} open" : null;
    }

    private static bool HasLeft(Participant listed) => listed.Data.Lost.HasFlag(Outcomes.Survival);
}
