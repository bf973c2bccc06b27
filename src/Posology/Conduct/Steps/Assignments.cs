using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Configuration;
using Posology.Numerics;
using Posology.Trials;

namespace Posology.Conduct.Steps;

/// <summary>Gives a patient one of the places that the safety gate leaves open.</summary>
internal static class Assignments
{
    public static Progress Apply(TrialPosition before, AssignRequest request, Standing standing)
    {
        string patient = request.Patient;
        if (Array.Find(before.Snapshot, other => other.HasId(patient)) is { } treated)
            throw new InvalidInputException(
                $"{treated.Id} is already in the data, at {treated.DescribeDose(before.Protocol)}; "
                    + "check the identifier."
            );
        if (before.Seats.ContainsKey(patient))
            throw new InvalidInputException($"{patient} was in an earlier snapshot; check the identifier.");
        if (standing.Decision is { PatientsToEnrol: 0, BackfillDose: null })
            throw new InvalidInputException(WhyNoPlace(before, standing));
        // The last places of a block may all be at one dose. Asking no stratum for those would give that away.
        bool isBackfill = standing.Decision.BackfillDose is not null;
        bool isOfBlock = before.Current.IsRandomised || before.Current is { Look: not null, Opening.Next.Stage: > 1 };
        Strata.Check(request.Stratum, before.Rules.Strata, isNeeded: isOfBlock && !isBackfill);
        int dose = standing.Decision.BackfillDose
            ?? EarlierDose(before, patient, standing.Decision)
            ?? Draw(before, standing.Decision, request.Stratum);
        var assigned = before
            .With(request)
            .WithAssignment(request, dose, isBackfill ? Role.Backfill : before.Current.RoleAt(dose));
        return new(Looks.CarryOn(assigned)) { AssignedDose = dose };
    }

    /// <summary>Asking again confirms a dose, so the gate must still allow it.</summary>
    public static void RefuseIfBarred(string patient, Standing standing)
    {
        if (standing.Barred.FirstOrDefault(barred => PatientIds.Comparer.Equals(barred.Patient, patient)) is { } bar)
            throw new InvalidInputException($"do not dose {bar.Patient}, who was assigned earlier: {bar.Why}.");
    }

    // Withdrawing a patient and assigning them again must not be a way to choose their dose.
    private static int? EarlierDose(TrialPosition position, string patient, Plan decision)
    {
        var earlier = position.Withdrawals.FindLast(seat => PatientIds.Comparer.Equals(seat.Patient, patient));
        return earlier?.AssignedDose is { } dose && decision.Places[dose] > 0 ? dose : null;
    }

    private static int Draw(TrialPosition position, Plan decision, string? stratum)
    {
        var random = new RandomStream(position.Start.Seed).For(position.Draws);
        double uniform = random.Uniform();
        bool balances = stratum is not null && random.Uniform() < Strata.Balancing;
        int[] places = balances ? Strata.MostOwed(position, decision.Places, stratum) : decision.Places;
        return position.State.Enrolment.Draw(places, uniform);
    }

    private static string WhyNoPlace(TrialPosition position, Standing standing)
    {
        if (position.HasEnded)
            return "the trial has ended, so nobody can be assigned.";
        if (position.Pause is not null)
            return "no place is open: enrolment is paused until trial resume.";
        if (standing.Holds is [var hold, ..])
            return $"no place is open: a safety hold awaits the committee's answer, because {hold.InWords}.";
        return "no place is open; update the record with the outcomes that it is waiting for.";
    }
}
