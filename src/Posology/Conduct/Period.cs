using Posology.Conduct.Facts;
using Posology.Trials;

namespace Posology.Conduct;

/// <summary>One enrolment: a cohort or a block, from the decision that opened it until the next.</summary>
/// <param name="Number">From 0.</param>
/// <param name="Entry">The entry that opened it.</param>
/// <param name="Look">The look that opened it; null if the committee did.</param>
/// <param name="Opening">The decision that opened it.</param>
/// <param name="Seen">Those who had joined before it, as they were known then.</param>
/// <param name="Date">The date from which it was open, where the data say.</param>
internal sealed record Period(int Number, int Entry, TakenLook? Look, Plan Opening, Participant[] Seen, DateOnly? Date)
{
    /// <summary>The doses that it has enrolled at, including any closed since.</summary>
    public DoseSet Planned { get; init; }

    /// <summary>The doses that it has opened to backfill.</summary>
    public DoseSet Backfilled { get; init; }

    /// <summary>
    /// Whether the committee has since changed the trial's course, so that its look cannot be retaken.
    /// </summary>
    public bool IsOverruled { get; init; }

    /// <summary>
    /// Whether a place in it was once filled by someone who has left no trace there. That is so when their row is removed or
    /// given another dose, and when the look that ended it is undone.
    /// </summary>
    public bool HasReopenedPlace { get; init; }

    /// <summary>For a cohort that the committee ordered, the places that it displaced.</summary>
    public int PlacesDisplaced { get; init; }

    /// <summary>Whether it has ever had places at several doses.</summary>
    public bool IsRandomised { get; init; }

    /// <summary>
    /// Whether a patient takes one of its places: they joined in it, and had the dose meant for them.
    /// </summary>
    public bool IsFilledBy(Participant patient, Seat seat)
    {
        bool hadAssignedDose = seat.AssignedDose is null || seat.AssignedDose == patient.Dose;
        bool joinedForAPlace = seat.Period == Number && seat.Role is not (Role.Backfill or Role.OffPlan);
        return joinedForAPlace && Planned.Contains(patient.Dose) && hadAssignedDose;
    }

    /// <summary>The role of a patient who joins now at this dose.</summary>
    public Role RoleAt(int dose)
    {
        if (!Planned.Contains(dose))
            return Backfilled.Contains(dose) ? Role.Backfill : Role.OffPlan;
        if (Look is null)
            return Role.CommitteeCohort;
        return Opening.Next.Stage > 1 ? Role.Expansion : Role.Cohort;
    }

    /// <summary>The seat of a patient who joins it without having been assigned.</summary>
    public Seat SeatFor(Participant patient) => new(patient.Id, Number, null, RoleAt(patient.Dose));
}
