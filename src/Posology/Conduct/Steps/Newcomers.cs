using Posology.Conduct.Facts;

namespace Posology.Conduct.Steps;

/// <summary>Patients who are in the snapshot but were never assigned, and so have no seat yet.</summary>
internal static class Newcomers
{
    private const int LongestWindowInDays = 3650;

    public static Participant[] Of(TrialPosition position) =>
        [.. position.Snapshot.Where(patient => !position.Seats.ContainsKey(patient.Id))];

    /// <summary>Someone reported late joined the enrolment that was open on their start date, not today's.</summary>
    public static TrialPosition SeatThoseWhoStartedEarlier(TrialPosition position)
    {
        var newcomers = Of(position);
        if (!newcomers.Any(patient => patient.Elapsed is not null))
            return position;

        double?[] timeSinceLastJoined =
        [
            .. position.Periods.Select(period => TimeSinceLastJoinedBefore(period, position)),
        ];
        DateOnly?[] openedOn = [.. position.Periods.Select(period => OpenedOn(period, position))];
        List<Seat> seats = [];
        foreach (var patient in newcomers)
        {
            int period = position.Current.Number;
            while (period > 0 && (patient.Start < openedOn[period] || patient.Elapsed > timeSinceLastJoined[period]))
                period--;
            if (period < position.Current.Number)
                seats.Add(position.Periods[period].SeatFor(patient));
        }

        return position.WithSeats(seats);
    }

    /// <summary>Someone who was placed by a start date that is now corrected is placed afresh, unless a look has since used them.</summary>
    public static TrialPosition UnseatThoseRedated(TrialPosition position, Participant[] lastSnapshot)
    {
        var redated = position.Snapshot.Where(patient =>
            position.Seats.GetValueOrDefault(patient.Id) is { AssignedDose: null }
            && lastSnapshot.Any(then =>
                then.HasId(patient.Id) && (then.Start < patient.Start || then.Start > patient.Start)
            )
            && !position.Current.Seen.Any(seen => seen.HasId(patient.Id))
        );
        return position with { Seats = position.Seats.RemoveRange(redated.Select(patient => patient.Id)) };
    }

    /// <summary>
    /// Start dates answer a doubt about order, if nothing has been done since that rests on the guess.
    /// </summary>
    public static TrialPosition PlaceAgainIfNowDated(TrialPosition position, Participant[] lastSnapshot)
    {
        if (position.Doubt is not { } doubt)
            return position;

        var doubted = doubt.Patients.ToHashSet(PatientIds.Comparer);
        Seat[] since =
        [
            .. position.Seats.Values.Where(seat => seat.Period > doubt.Period || doubted.Contains(seat.Patient)),
        ];
        bool areNewlyDated = AllHaveStarts(position.Snapshot) && !AllHaveStarts(lastSnapshot);
        bool isActedOn =
            since.Any(seat => seat.AssignedDose is not null)
            || position.Periods.Skip(doubt.Period + 1).Any(period => period.IsOverruled || period.Look is null);
        if (!areNewlyDated || isActedOn)
            return position;

        var earlier = position.Keeping(doubt.Period + 1);
        var reported = position.Snapshot.Select(patient => patient.Id);
        return earlier with
        {
            Seats = earlier.Seats.RemoveRange(
                since.Select(seat => seat.Patient).Intersect(reported, PatientIds.Comparer)
            ),
            Raised = earlier.Raised.RemoveAll(hold => hold.Cause == HoldCause.OrderUnknown),
            Doubt = null,
        };

        bool AllHaveStarts(Participant[] snapshot) =>
            snapshot.Where(patient => doubted.Contains(patient.Id)).All(patient => patient.Elapsed is not null);
    }

    /// <summary>
    /// With no --as-of, a look is dated by its file, which may end at its own cohort's first doses. Going by that date,
    /// backfill beside the cohort would pass for the de-escalation after it, and cancel it.
    /// </summary>
    private static DateOnly? OpenedOn(Period period, TrialPosition position)
    {
        bool goesDown =
            period is { Number: > 0, Look: not null, Opening.Next.Stage: 1 }
            && period.Planned.Highest < position.Periods[period.Number - 1].Planned.Highest;
        if (!goesDown || period.Seen.Max(patient => patient.Start) is not { } lastStart)
            return period.Date;

        int window = (int)
            Math.Min(position.Protocol.InDays(position.Protocol.Calendar.ToxicityWindow), LongestWindowInDays);
        bool isDateCredible = period.Date >= lastStart.AddDays(window / 2);
        return isDateCredible ? period.Date : lastStart.AddDays(window);
    }

    // A file may give each patient's time on trial but no dates. A period opened after the last member of the one before
    // began. Backfill, and a dose given by mistake, can come later than that.
    private static double? TimeSinceLastJoinedBefore(Period period, TrialPosition position) =>
        position
            .Snapshot.Where(patient =>
                position.Seats.GetValueOrDefault(patient.Id) is { Role: not (Role.Backfill or Role.OffPlan) } seat
                && seat.Period < period.Number
            )
            .Min(patient => patient.Elapsed);
}
