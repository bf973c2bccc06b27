using Posology.Conduct.Facts;
using Posology.Designs;
using Posology.Models;
using Posology.Trials;

namespace Posology.Conduct.Steps;

/// <summary>Puts a position to the design: the same function that a simulation calls.</summary>
internal static class Looks
{
    /// <summary>Takes the look if it is due, and otherwise brings the plan up to date.</summary>
    /// <param name="date">The date from which a new decision holds.</param>
    public static TrialPosition TakeIfDue(TrialPosition position, Fits fits, bool proceed, DateOnly? date)
    {
        var everyone = position.Everyone;
        var plan = Decide(position, position.Current, position.Plan.Next, everyone, fits, proceed);
        if (!plan.IsLook)
            return position.WithPlan(plan);

        // An assigned patient who is in no snapshot may never have been treated, so cannot complete a look.
        // Backfill delays no cohort.
        var unreported = position.Unreported.RemoveAll(patient => position.Seats[patient].Role == Role.Backfill);
        if (!unreported.IsEmpty && !proceed)
            return position.WithPlan(position.Plan.CarriedOn().WaitingFor(unreported));

        string[] seen = [.. everyone.Select(patient => patient.Id)];
        return position.AfterLook(new(position.Plan.Next, seen, proceed, plan) { Date = date });
    }

    /// <summary>Brings the plan up to date but takes no look, since a look needs a fresh snapshot.</summary>
    public static TrialPosition CarryOn(TrialPosition position)
    {
        var everyone = position.Everyone;
        var state = StateToday(position);
        var data = position.DataOf(everyone);
        bool waits = !position.HasEnded && position.Design.IsLookDue(state, data);
        if (waits && position.Plan.Action == TrialAction.Wait)
            return position.WithPlan(position.Plan.CarriedOn());

        var plan = Plan.From(new Decision(state, data), index => everyone[index].Id) with { Next = position.Plan.Next };
        if (!waits)
            return position.WithPlan(plan);
        var pending = everyone.Where(patient => patient.IsToxicityPending);
        return position.WithPlan(plan.WaitingFor(pending.Select(patient => patient.Id)));
    }

    /// <summary>What the design says of these patients at the end of a period, or during it.</summary>
    public static Plan Decide(
        TrialPosition position,
        Period period,
        TrialState state,
        Participant[] patients,
        Fits fits,
        bool proceed
    )
    {
        var counted = CountingOnlyMembers(position, period, state, patients);
        var decision = position.Design.Decide(position.Protocol, counted, position.DataOf(patients), fits, proceed);
        var plan = Plan.From(decision, index => patients[index].Id);
        return decision.IsLook ? plan : plan with { Next = state };
    }

    /// <summary>What it says if the period's open places are filled, and nobody still to be assessed has a toxicity.</summary>
    public static Plan DecideAtBest(
        TrialPosition position,
        Period period,
        TrialState state,
        Participant[] patients,
        Fits fits
    )
    {
        var counted = CountingOnlyMembers(position, period, state, patients);
        var atBest = SecondOpinion.AtBest(counted, position.DataOf(patients));
        var decision = position.Design.Decide(position.Protocol, counted, atBest, fits, true);
        return Plan.From(decision, index => index < patients.Length ? patients[index].Id : "a replacement");
    }

    public static TrialState StateToday(TrialPosition position) =>
        CountingOnlyMembers(position, position.Current, position.State, position.Everyone);

    /// <summary>
    /// A design that backfills keeps count of its cohorts' patients as it plans them. After an override or an amendment
    /// that count is taken afresh from the recorded roles, with the places that are still open.
    /// </summary>
    public static TrialPosition WithCohortsRecounted(TrialPosition position)
    {
        bool keepsCount = position.Design.Backfills || position.State.CohortPatients is not null;
        if (!keepsCount || position.State.Stage != 1)
            return position;
        int[] counts = StateToday(position).Enrolment.Places(position.DataOf(position.Everyone));
        foreach (var patient in position.Everyone.Where(patient => patient.IsEvaluable))
        {
            if (position.RoleOf(patient) is Role.Cohort or Role.CommitteeCohort)
                counts[patient.Dose]++;
        }

        return position.WithState(position.State with { CohortPatients = counts });
    }

    /// <summary>How many more patients the enrolment under way calls for.</summary>
    public static int PlacesLeft(TrialPosition position) =>
        StateToday(position).Enrolment.Due(position.DataOf(position.Everyone));

    /// <summary>
    /// A design counts everyone at a dose against its ceiling. This moves the ceilings by whoever else has come or gone
    /// since the period opened, so that only its own members fill its places and make up its cohort.
    /// </summary>
    private static TrialState CountingOnlyMembers(
        TrialPosition position,
        Period period,
        TrialState state,
        Participant[] patients
    )
    {
        Participant[] countedThen = [.. period.Seen.Where(patient => patient.IsEvaluable)];
        Participant[] others = [.. patients.Where(patient => !period.IsFilledBy(patient, position.Seats[patient.Id]))];

        // Someone who has since become unevaluable is replaced, as in a simulation, and so moves no ceiling.
        var wereCounted = countedThen.Select(patient => patient.Id).ToHashSet(PatientIds.Comparer);
        int[] shift = new int[position.Protocol.DoseCount];
        foreach (var patient in others.Where(patient => patient.IsEvaluable || wereCounted.Contains(patient.Id)))
            shift[patient.Dose]++;
        foreach (var patient in countedThen)
            shift[patient.Dose]--;

        var enrolment = state.Enrolment;
        int[] moved = [.. enrolment.Ceilings.Select((ceiling, dose) => ceiling > 0 ? ceiling + shift[dose] : 0)];
        var outsideCohort = position.DataOf(others)[state.CurrentDoseIndex];
        return state with
        {
            Enrolment = enrolment.Total is { } total ? enrolment with { Total = total + shift.Sum() } : new(moved),
            BeforeCohort =
                state.Stage == 1 ? (outsideCohort.Toxicities, outsideCohort.ToxicityKnown) : state.BeforeCohort,
        };
    }
}
