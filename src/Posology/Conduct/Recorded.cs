using Posology.Conduct.Facts;
using Posology.Trials;

namespace Posology.Conduct;

/// <summary>
/// Reads entries back into a position. It decides nothing, so a record means the same in every release.
/// </summary>
internal static class Recorded
{
    public static TrialPosition Beginning(StartRequest start, StoredLook opening, Func<string, TrialRules> readRules)
    {
        var empty = new TrialPosition
        {
            Start = start,
            ReadRules = readRules,
            StudyText = start.Study,
            Rules = readRules(start.Study),
            Plan = opening.Decision,
            Entry = 1,
        };
        return empty.AfterLook(opening);
    }

    public static TrialPosition After(this TrialPosition before, Request request, Result result)
    {
        var position = before.With(request);
        var course = result.Course ?? FirstFormat.CourseOf(position, request, result);
        position = course.Renames.Aggregate(position, (renamed, rename) => renamed.Renamed(rename));
        if (request is AssignRequest assign)
            position = position.WithAssignment(assign, result.AssignedLevel.GetValueOrDefault());

        position = position.Keeping(course.PeriodsKept).WithSeats(course.Seats);
        if (request is OverrideRequest { Change.Treat: not null })
            position = position.AfterCommitteeCohort(course.Plan, before.Plan.PatientsToEnrol);
        position = result.Looks.Aggregate(position, (earlier, look) => earlier.AfterLook(look));
        return position.WithPlan(course.Plan).WithBackfill(result.Decision.BackfillLevel) with
        {
            Raised = [.. course.Raised],
            Answered = [.. course.Answered],
            Doubt = course.Doubt,
            Notes = request is AssignRequest ? before.Notes : course.Notes,
            Corrections =
                request is UpdateRequest ? SnapshotChanges.CorrectionsAmong(result.Changes) : before.Corrections,
            CommitteeClosures = ClosuresAfter(position, request, course.Plan),
        };
    }

    /// <summary>The position with the facts that a request itself brings, before anything is decided on them.</summary>
    public static TrialPosition With(this TrialPosition before, Request request)
    {
        var position = before with { Entry = before.Entry + 1 };
        return request switch
        {
            UpdateRequest update => WithSnapshot(position, update),
            OverrideRequest change => WithOverride(position, change),
            AnswerRequest { Answer: Answer.Close } => position.Overruled(),
            AmendRequest amendment => WithStudy(position, amendment.Study),
            RemapRequest remap => WithStudy(position, remap.Study),
            PauseRequest => position with { Pause = new(position.Entry, request.Reason) },
            ResumeRequest => position with { Pause = null },
            _ => position,
        };
    }

    private static TrialPosition WithSnapshot(TrialPosition position, UpdateRequest update)
    {
        // Once a patient is in a snapshot, only the snapshots say whether they are in the trial.
        var reported = update.Patients.Select(patient => patient.Id).ToHashSet(StoredPatient.Ids);
        var missed = position.Unreported.RemoveAll(reported.Contains);
        return position with
        {
            Snapshot = update.Patients,
            AsOf = update.AsOf ?? position.AsOf,
            FileWarnings = update.FileWarnings,
            Receipt = update.Receipt,
            Unreported = missed,
            MissedBySnapshot = missed,
        };
    }

    private static TrialPosition WithOverride(TrialPosition position, OverrideRequest request)
    {
        string[] withdrawn = [.. position.Unreported.Intersect(request.Withdrawn, StoredPatient.Ids)];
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
        return renumbered with { StudyText = study, Rules = rules };
    }

    private static ImmutableDictionary<double, Minute> ClosuresAfter(
        TrialPosition position,
        Request request,
        StoredDecision plan
    )
    {
        var closed = plan
            .Next.ToState()
            .ClosedBy(Rule.Committee)
            .ToArray()
            .Select(dose => position.Protocol.Doses[dose]);
        var now = new Minute(position.Entry, request.Reason);
        return closed.ToImmutableDictionary(
            amount => amount,
            amount => position.CommitteeClosures.GetValueOrDefault(amount, now)
        );
    }
}
