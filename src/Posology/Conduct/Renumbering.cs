using Posology.Conduct.Facts;
using Posology.Designs;
using Posology.Trials;

namespace Posology.Conduct;

/// <summary>Carries a position over to a longer list of doses, in which every old dose still stands.</summary>
internal sealed class Renumbering(Protocol before, BuiltInDesign amended)
{
    private readonly Protocol after = amended.Models.Protocol;

    public DoseSet Added => after.AllDoses - Doses(before.AllDoses);

    public bool MovesLevels => NewDose(before.DoseCount - 1) != before.DoseCount - 1;

    public TrialPosition Apply(TrialPosition position)
    {
        if (Added.IsEmpty)
            return position;
        var renumbered = position with
        {
            Plan = Decision(position.Plan),
            Snapshot = Array.ConvertAll(position.Snapshot, Patient),
            Undosed = Array.ConvertAll(position.Undosed, Patient),
            Periods = position.Periods.ConvertAll(Period),
            Withdrawals = position.Withdrawals.ConvertAll(Seat),
            AddedDoses = position.AddedDoses.AddRange(Added.ToArray().Select(dose => after.Doses[dose])),
            AddedDoseEntry = position.Entry,
            IsRenumbered = position.IsRenumbered || MovesLevels,
        };
        return renumbered.WithSeats(position.Seats.Values.Select(Seat));
    }

    private int NewDose(int dose) => after.Doses.IndexOf(before.Doses[dose]);

    private int? NewDose(int? dose) => dose is { } known ? NewDose(known) : null;

    private DoseSet Doses(DoseSet doses) => DoseSet.Of(doses.ToArray().Select(NewDose));

    private T[] ByDose<T>(T[] values)
    {
        var spread = new T[values.Length == 0 ? 0 : after.DoseCount];
        for (int dose = 0; dose < values.Length; dose++)
            spread[NewDose(dose)] = values[dose];
        return spread;
    }

    private Seat Seat(Seat seat) => seat with { AssignedDose = NewDose(seat.AssignedDose) };

    private Participant Patient(Participant patient)
    {
        if (patient.OffListDose is not { } amount)
            return patient.AtDose(NewDose(patient.Dose));
        return after.DoseOf(amount) is { } dose ? patient.AtDose(dose) : patient;
    }

    private Period Period(Period period)
    {
        var opening = Decision(period.Opening);
        return period with
        {
            Opening = opening,
            Look = period.Look is { } look ? look with { Before = State(look.Before), Decision = opening } : null,
            Seen = Array.ConvertAll(period.Seen, Patient),
            Planned = Doses(period.Planned),
            Backfilled = Doses(period.Backfilled),
        };
    }

    private Plan Decision(Plan decision) =>
        decision with
        {
            Dose = NewDose(decision.Dose),
            Places = ByDose(decision.Places),
            Probabilities = ByDose(decision.Probabilities),
            Checks = [.. decision.Checks.Select(check => check with { DoseIndex = NewDose(check.DoseIndex) })],
            Reasons =
            [
                .. decision.Reasons.Select(reason => MovesLevels ? $"As levels were then numbered: {reason}" : reason),
            ],
            Next = State(decision.Next),

            // They were worked out without the new doses.
            Chances = null,
        };

    private TrialState State(TrialState old)
    {
        var enrolment = old.Enrolment;
        var state = old with
        {
            CurrentDoseIndex = NewDose(old.CurrentDoseIndex),
            SelectedDoseIndex = NewDose(old.SelectedDoseIndex),
            Admitted = Doses(old.Admitted),
            Closures = [.. old.Closures.Select(Closure)],
            Enrolment = new(
                ByDose(enrolment.Ceilings),
                enrolment.Total,
                enrolment.Weights is { } weights ? ByDose(weights) : null
            ),
            AtStageStart = ByDose(old.AtStageStart),
            CohortPatients = old.CohortPatients is { } planned ? ByDose(planned) : null,
        };

        // Named arms change only by a decision that says so. Other chosen doses gain a new one if it is no step upward.
        if (amended.HasNamedArms(old))
            return state;
        var admitted = amended.AdmitsEveryDose(old) ? Added : Added & DoseSet.Below(state.Open.Highest);
        return state with { Admitted = state.Admitted | admitted };
    }

    // A dose added above one that is too toxic is too toxic as well.
    private Closure Closure(Closure closure)
    {
        var doses = Doses(closure.Doses);
        bool isForToxicity = closure.Rule is Rule.Elimination or Rule.MarginalToxicity or Rule.Toxicity;
        return closure with { Doses = isForToxicity ? doses | (Added - DoseSet.Below(doses.Lowest)) : doses };
    }
}
