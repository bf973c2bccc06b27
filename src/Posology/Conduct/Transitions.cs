using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Trials;

namespace Posology.Conduct;

/// <summary>The few ways in which a position changes. Making an entry and reading it back both use these.</summary>
internal static class Transitions
{
    extension(TrialPosition position)
    {
        public TrialPosition WithSeats(IEnumerable<Seat> seats) =>
            position with
            {
                Seats = position.Seats.SetItems(seats.Select(seat => KeyValuePair.Create(seat.Patient, seat))),
            };

        /// <summary>Seats patients who were never assigned in the enrolment under way.</summary>
        public TrialPosition Seating(IEnumerable<Participant> patients) =>
            position.WithSeats(patients.Select(position.Current.SeatFor));

        public TrialPosition WithAssignment(AssignRequest request, int dose, Role role)
        {
            string patient = request.Patient;
            var seated = position.WithSeats([
                new(patient, position.Current.Number, dose, role) { Stratum = request.Stratum },
            ]);

            // The dose at which a file listed them beforehand no longer says anything.
            return seated with
            {
                Unreported = position.Unreported.Add(patient),
                Undosed = Array.FindAll(position.Undosed, listed => !listed.HasId(patient)),
                Draws = position.Draws + 1,
            };
        }

        public TrialPosition WithPlan(Plan plan)
        {
            var current = position.Current;
            var widened = current with
            {
                Planned = current.Planned | DoseSet.WithAny(plan.Next.Enrolment.Ceilings),
                IsRandomised = current.IsRandomised || plan.Action == TrialAction.Randomise,
            };
            return position with { Plan = plan, Periods = position.Periods.SetItem(current.Number, widened) };
        }

        /// <summary>Notes that the trial was told it could backfill at this dose, if it was.</summary>
        public TrialPosition WithBackfill(int? dose)
        {
            if (dose is null)
                return position;
            var current = position.Current with { Backfilled = position.Current.Backfilled | DoseSet.Of(dose.Value) };
            return position with { Periods = position.Periods.SetItem(current.Number, current) };
        }

        /// <summary>Changes the state alone. The plan's places are out of date until the caller renews them.</summary>
        public TrialPosition WithState(TrialState state) => position.WithPlan(position.Plan with { Next = state });

        public TrialPosition AfterLook(TakenLook look)
        {
            var ids = look.Patients.ToHashSet(PatientIds.Comparer);
            Participant[] seen = [.. position.Everyone.Where(patient => ids.Contains(patient.Id))];
            return position.Opening(new(position.Periods.Count, position.Entry, look, look.Decision, seen, look.Date));
        }

        public TrialPosition AfterCommitteeCohort(Plan cohort, int placesDisplaced)
        {
            var period = new Period(
                position.Periods.Count,
                position.Entry,
                null,
                cohort,
                position.Everyone,
                position.AsOf
            );
            return position.Opening(period with { PlacesDisplaced = placesDisplaced });
        }

        public TrialPosition WithReopenedPlace()
        {
            var current = position.Current with { HasReopenedPlace = true };
            return position with { Periods = position.Periods.SetItem(current.Number, current) };
        }

        /// <summary>Undoes the later periods, with the holds that questioned their looks.</summary>
        public TrialPosition Keeping(int periods)
        {
            if (periods >= position.Periods.Count)
                return position;

            var undone = position.Periods[periods];
            var laterSeats = position.Seats.Values.Where(seat => seat.Period >= periods);
            var shorter = position with
            {
                Periods = position.Periods.GetRange(0, periods),
                Plan = position.Plan with { Next = undone.Look?.Before ?? position.Plan.Next },
                Raised = position.Raised.RemoveAll(hold => hold.Period >= periods),
                Answered = position.Answered.RemoveAll(hold => hold.Period >= periods),
            };
            return shorter.WithReopenedPlace().Reseating(laterSeats.Select(seat => seat with { Period = periods - 1 }));
        }

        /// <summary>Gives these seats the roles of joining their periods, for when a period or a dose was not what it seemed.</summary>
        public TrialPosition Reseating(IEnumerable<Seat> seats)
        {
            var doses = position.Snapshot.ToDictionary(
                patient => patient.Id,
                patient => (int?)patient.Dose,
                PatientIds.Comparer
            );
            return position.WithSeats(seats.Select(WithRole));

            Seat WithRole(Seat seat) =>
                (seat.AssignedDose ?? doses.GetValueOrDefault(seat.Patient)) is { } dose
                    ? seat with
                    {
                        Role = position.Periods[seat.Period].RoleAt(dose),
                    }
                    : seat;
        }

        public TrialPosition Overruled()
        {
            var overruled = position.Current with { IsOverruled = true };
            return position with { Periods = position.Periods.SetItem(overruled.Number, overruled) };
        }

        /// <summary>Gives a patient another identifier throughout. If the snapshot has both, they become one.</summary>
        public TrialPosition Renamed(Rename rename)
        {
            var seat = position.Seats[rename.From] with { Patient = rename.To };
            bool joinsReportedPatient = Array.Exists(position.Snapshot, patient => patient.HasId(rename.To));
            var unreported = joinsReportedPatient
                ? position.Unreported.Remove(rename.From, PatientIds.Comparer)
                : position.Unreported.ConvertAll(NewId);
            Awaited[] awaited = [.. position.Plan.Awaited.Select(wait => wait with { Patient = NewId(wait.Patient) })];
            return position with
            {
                Snapshot = InAll(position.Snapshot),
                Undosed = InAll(position.Undosed),
                Seats = position.Seats.Remove(rename.From).SetItem(rename.To, seat),
                Unreported = unreported,
                MissedBySnapshot = [.. position.MissedBySnapshot.Select(NewId).Intersect(unreported)],
                Withdrawals = position.Withdrawals.ConvertAll(old => old with { Patient = NewId(old.Patient) }),
                Periods = position.Periods.ConvertAll(period => period with { Seen = InAll(period.Seen) }),
                Plan = position.Plan with { Awaited = awaited },
                Doubt = position.Doubt is { } doubt
                    ? doubt with
                    {
                        Patients = [.. doubt.Patients.Select(NewId)],
                    }
                    : null,
                Raised = position.Raised.ConvertAll(InHold),
                Answered = position.Answered.ConvertAll(InHold),
                Renames = position.Renames.Add(rename),
            };

            Hold InHold(Hold hold) => hold.Patient is { } patient ? hold with { Patient = NewId(patient) } : hold;

            string NewId(string id) => PatientIds.Comparer.Equals(id, rename.From) ? rename.To : id;

            Participant[] InAll(Participant[] patients) =>
                [
                    .. patients
                        .Select(patient => patient with { Id = NewId(patient.Id) })
                        .DistinctBy(patient => patient.Id, PatientIds.Comparer),
                ];
        }

        private TrialPosition Opening(Period period)
        {
            var opened = position with { Periods = position.Periods.Add(period) };
            return opened.WithPlan(period.Opening);
        }
    }
}
