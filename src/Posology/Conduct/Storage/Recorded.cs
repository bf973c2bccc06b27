using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Trials;

namespace Posology.Conduct.Storage;

/// <summary>
/// Reads entries back into a position. It decides nothing, so a record means the same in every release.
/// </summary>
internal static class Recorded
{
    public static TrialPosition Beginning(StartRequest start, StoredLook stored, Func<string, TrialRules> readRules)
    {
        var opening = stored.ToLook();
        var empty = new TrialPosition
        {
            Start = start,
            ReadRules = readRules,
            StudyText = start.Study,
            Rules = readRules(start.Study),
            Plan = opening.Decision,
            Entry = 1,
            ShowingEntry = 1,
        };
        return empty.AfterLook(opening);
    }

    public static TrialPosition After(this TrialPosition before, Request request, Result result)
    {
        var position = before.With(request);
        var course = result.Course ?? FirstFormat.CourseOf(position, request, result);
        var plan = course.Plan.ToPlan();
        position = course.Renames.Aggregate(position, (renamed, rename) =>
            renamed.Renamed(new(rename.From, rename.To))
        );

        // An assigned patient's role comes with the entry's seats.
        if (request is AssignRequest assign)
            position = position.WithAssignment(assign, result.AssignedLevel.GetValueOrDefault() - 1, Role.OffPlan);

        position = position.Keeping(course.PeriodsKept).WithSeats(course.Seats.Select(seat => seat.ToSeat()));
        if (request is OverrideRequest { Change.Treat: not null })
            position = position.AfterCommitteeCohort(plan, before.Plan.PatientsToEnrol);
        position = result.Looks.Aggregate(position, (earlier, look) => earlier.AfterLook(look.ToLook()));

        position = position.WithPlan(plan).WithBackfill(result.Decision.BackfillLevel - 1);
        if (course.Format < Course.Latest)
            position = SecondFormat.WithCommitteesCohortKeptApart(SecondFormat.WithRoles(position));

        if (!request.IsByEnroller())
            position = WithAlertsShown(position, course);

        Func<StoredHold, Hold> read = course.Format < Course.Latest ? SecondFormat.HoldOf : hold => hold.ToHold();
        return position with
        {
            Raised = [.. course.Raised.Select(read)],
            Answered = [.. course.Answered.Select(read)],
            Doubt = course.Doubt?.ToDoubt(),

            Corrections =
                request is UpdateRequest
                    ? Array.FindAll(ChangesIn(result), change => change.IsCorrection)
                    : before.Corrections,
            CommitteeClosures = ClosuresAfter(position, request, plan),
        };
    }

    /// <summary>How an entry's data or study differed from the last.</summary>
    public static Change[] ChangesIn(Result result) =>
        result.Course?.Changes is { } meanings
            ?
            [
                .. meanings.Zip(result.Changes, (meant, text) =>
                    new Change(meant.Kind, meant.Subject, text) { Outcome = meant.Outcome }
                ),
            ]
            : Array.ConvertAll(result.Changes, SecondFormat.ChangeOf);

    private static TrialPosition WithAlertsShown(TrialPosition position, Course course) =>
        position with
        {
            Notes =
            [
                .. course.Notes.Select(
                    (text, index) => new EntryNote(text, course.NoteRanks?[index] ?? AlertRank.Know)
                ),
            ],
            ShowingEntry = position.Entry,
            ShownBefore = position.ShownBefore.Union(position.NewlyShown),
            NewlyShown = [.. (course.Shown ?? []).Select(fact => new AlertFact(fact.Kind, fact.Key))],
        };

    private static ImmutableDictionary<double, Minute> ClosuresAfter(TrialPosition position, Request request, Plan plan)
    {
        var closed = plan.Next.ClosedBy(Rule.Committee).ToArray().Select(dose => position.Protocol.Doses[dose]);
        var now = new Minute(position.Entry, request.Reason);
        return closed.ToImmutableDictionary(
            amount => amount,
            amount => position.CommitteeClosures.GetValueOrDefault(amount, now)
        );
    }
}
