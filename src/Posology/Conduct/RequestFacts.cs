using Posology.Conduct.Facts;

namespace Posology.Conduct;

/// <summary>The facts that a request brings. Making an entry and reading it back both start from these.</summary>
internal static class RequestFacts
{
    /// <summary>The position with the facts that a request itself brings, before anything is decided on them.</summary>
    public static TrialPosition With(this TrialPosition before, Request request)
    {
        var position = before with { Entry = before.Entry + 1 };
        return request switch
        {
            UpdateRequest update => WithSnapshot(position, update),
            OverrideRequest change => WithOverride(position, change),
            AnswerRequest { Answer: Answer.Close } => position.Overruled(),
            AmendRequest amendment => WithStudy(position, amendment.Study) with { AmendmentEntry = position.Entry },
            RemapRequest remap => WithStudy(position, remap.Study),
            PauseRequest => position with { Pause = new(position.Entry, request.Reason) },
            ResumeRequest => position with { Pause = null },
            _ => position,
        };
    }

    private static TrialPosition WithSnapshot(TrialPosition position, UpdateRequest update)
    {
        // Once a patient has been dosed, only the snapshots say whether they are in the trial.
        var dosed = update.Participants(position.Protocol.Evaluability);
        var undosed = update.UndosedParticipants();
        var dosedIds = dosed.Select(patient => patient.Id).ToHashSet(PatientIds.Comparer);
        var undosedIds = undosed.Select(patient => patient.Id).ToHashSet(PatientIds.Comparer);

        // Someone once taken for dosed, and now listed with no first dose, is waiting again.
        var wasAssigned = undosed.Select(patient => patient.Id).ToLookup(id => position.AssignedDose(id) is not null);
        var waitingAgain = wasAssigned[true].Except(position.Unreported, PatientIds.Comparer);
        var unreported = position.Unreported.RemoveAll(dosedIds.Contains).AddRange(waitingAgain);
        var missed = unreported.RemoveAll(undosedIds.Contains);

        if (LosesAMember(position, dosed))
            position = position.WithReopenedPlace();
        return position with
        {
            Periods = WithDatesUpTo(position.Periods, update.IsElapsedInferred ? null : update.AsOf),
            Snapshot = dosed,
            Undosed = undosed,
            Seats = position.Seats.RemoveRange(wasAssigned[false]),
            AsOf = update.AsOf ?? position.AsOf,
            IsElapsedInferred = update.IsElapsedInferred,
            SnapshotEntry = position.Entry,
            FileWarnings = update.Warnings(),
            Receipt = update.Receipt,
            Unreported = unreported,
            MissedBySnapshot = missed,
            MissedTwice = [.. missed.Intersect(position.MissedBySnapshot)],
        };
    }

    // A date of the data that goes back corrects an earlier one, and with it the date of any look that was taken on it.
    private static ImmutableList<Period> WithDatesUpTo(ImmutableList<Period> periods, DateOnly? asOf) =>
        periods.ConvertAll(period => period.Date > asOf ? period with { Date = asOf } : period);

    /// <summary>Whether a dosed member of the enrolment under way has gone or had another dose, and is not just under a new identifier.</summary>
    private static bool LosesAMember(TrialPosition position, Participant[] dosed)
    {
        var gone = position
            .Members.Where(member => !position.Unreported.Contains(member.Id, PatientIds.Comparer))
            .Where(member => !dosed.Any(patient => patient.HasId(member.Id) && patient.HadSameDoseAs(member)));
        var standIns = dosed
            .Where(patient => !position.Seats.ContainsKey(patient.Id) && patient.OffListDose is null)
            .ToLookup(patient => (patient.Dose, patient.Start));
        return gone.CountBy(member => (member.Dose, member.Start))
            .Any(alike => alike.Value > standIns[alike.Key].Count());
    }

    private static TrialPosition WithOverride(TrialPosition position, OverrideRequest request)
    {
        string[] withdrawn = [.. position.Unreported.Intersect(request.Withdrawn, PatientIds.Comparer)];
        var without = position with
        {
            Unreported = position.Unreported.RemoveRange(withdrawn),
            MissedBySnapshot = position.MissedBySnapshot.RemoveRange(withdrawn),
            Seats = position.Seats.RemoveRange(withdrawn),
            Withdrawals = position.Withdrawals.AddRange(withdrawn.Select(patient => position.Seats[patient])),
        };
        return request.Change.ChangesNothing() ? without : without.Overruled();
    }

    private static TrialPosition WithStudy(TrialPosition position, string study)
    {
        var rules = position.ReadRules(study);
        var renumbered = new Renumbering(position.Protocol, rules.Design).Apply(position);
        var evaluability = rules.Design.Models.Protocol.Evaluability;
        bool isWindowLonger =
            rules.StatesToxicityWindow
            && (!position.Rules.StatesToxicityWindow || evaluability.Window > position.Protocol.Evaluability.Window);
        return renumbered with
        {
            StudyText = study,
            Rules = rules,
            Snapshot = Array.ConvertAll(renumbered.Snapshot, patient => AsNowRead(patient.Under(evaluability))),
        };

        // A longer window leaves some who had been cleared with time still to run, as the next snapshot will show.
        Participant AsNowRead(Participant patient) =>
            isWindowLonger
            && evaluability.IsClearedTooSoon(patient.Data, patient.Fate.ObservedUntil, !position.IsElapsedInferred)
                ? patient with
                {
                    Data = patient.Data with { Toxicity = null },
                }
                : patient;
    }
}
