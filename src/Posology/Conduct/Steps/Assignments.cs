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
        if (before.RenamedFrom(patient) is { } now)
            throw new InvalidInputException(
                $"{patient} is a repeat: that patient is in the trial as {now}. "
                    + $"If this is a new patient, assign them under another identifier, and then rename them {patient}."
            );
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

    /// <summary>Logs a blinded question about a patient. It is answered only for one who may have their dose today.</summary>
    public static Progress Repeat(TrialPosition before, RepeatRequest request, Standing standing)
    {
        bool isWaiting = before.Unreported.Contains(request.Patient, PatientIds.Comparer);
        bool isSamePatient =
            isWaiting && (request.Stratum is null || request.Stratum == before.Seats[request.Patient].Stratum);
        bool mayBeDosed = isSamePatient && WhyNotConfirmed(request.Patient, before, standing) is null;
        return new(Looks.CarryOn(before.With(request)))
        {
            AssignedDose = mayBeDosed ? before.AssignedDose(request.Patient) : null,
        };
    }

    /// <summary>
    /// Why an assigned patient's dose may not be named again; null if it may. That goes for one already dosed too, since
    /// their identifier may be a slip for a new patient's.
    /// </summary>
    public static string? WhyNotConfirmed(string patient, TrialPosition position, Standing standing)
    {
        if (standing.Barred.FirstOrDefault(barred => PatientIds.Comparer.Equals(barred.Patient, patient)) is { } bar)
            return $"do not dose {bar.Patient}, who was assigned earlier: {bar.Why}.";
        bool isWaiting = position.Unreported.Contains(patient, PatientIds.Comparer);
        if (isWaiting || Bars.ToDose(position, position.Seats[patient], standing.WouldBeHeld) is not { } why)
            return null;
        return $"{patient} is a repeat: that patient has already been dosed. Do not dose anyone under this identifier: {why}. "
            + "For a new patient, check the identifier.";
    }

    // Withdrawing a patient and assigning them again must not be a way to choose their dose.
    private static int? EarlierDose(TrialPosition position, string patient, Plan decision)
    {
        string[] names = [patient, position.AfterRenames(patient)];
        var earlier = position.Withdrawals.FindLast(seat => names.Contains(seat.Patient, PatientIds.Comparer));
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
            return "no place is open: enrolment is paused until the trial is resumed.";
        if (standing.Holds is [var hold, ..])
            return $"no place is open: a safety hold awaits the committee's answer, because {hold.InWords}.";
        return "no place is open; update the record with the outcomes that it is waiting for.";
    }
}
