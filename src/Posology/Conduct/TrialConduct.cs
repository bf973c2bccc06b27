using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Conduct.Steps;
using Posology.Configuration;
using Posology.Models;
using Posology.Trials;

namespace Posology.Conduct;

/// <summary>What comes of one request: the facts to record, and where they leave the trial.</summary>
internal sealed record Outcome(Result Result, TrialPosition Position, Standing Standing);

/// <summary>
/// A live trial as functions of its recorded facts. They read no clock and no file, so verifying a record is calling
/// them again.
/// </summary>
internal static class TrialConduct
{
    public static Outcome Begin(StartRequest start, Func<string, TrialRules> readRules, Fits fits)
    {
        var design = readRules(start.Study).Design;
        var protocol = design.Models.Protocol;
        var first = design.Decide(protocol, TrialState.Start, protocol.Accept([]), fits);
        var look = new StoredLook(StoredState.From(TrialState.Start), [], false, StoredDecision.From(first, _ => ""));
        var position = Recorded.Beginning(start, look, readRules);
        var standing = Standing.Of(position, fits);
        var course = new Course(look.Decision, 0, [], [], [], [], null, []);
        return new(new(standing.Decision, [look], null, [], standing.Warnings) { Course = course }, position, standing);
    }

    /// <exception cref="InvalidInputException">The request cannot be carried out.</exception>
    public static Outcome Apply(TrialPosition before, Request request, Fits fits)
    {
        var progress = request switch
        {
            UpdateRequest update => Updates.Apply(before, update, fits),
            AssignRequest assign => Assignments.Apply(before, assign, Standing.Of(before, fits)),
            OverrideRequest change => Overrides.Apply(before, change, fits),
            AmendRequest amendment => Amendments.Apply(before, amendment),
            RemapRequest remap => Amendments.Remap(before, remap),
            AnswerRequest answer => Answers.Apply(before, answer, Standing.Of(before, fits), fits),
            PauseRequest pause => Answers.Pause(before, pause),
            ResumeRequest resume => Answers.Resume(before, resume),
            RenameRequest rename => Renames.Apply(before, rename, fits),
            _ => throw new InvalidInputException("a trial can be started only once."),
        };

        // The gate judges the position as it will be read back, and every request passes through it here.
        var course = CourseOf(before, progress);
        var ungated = new Result(
            course.Plan,
            LooksTaken(progress.Position),
            progress.AssignedLevel,
            progress.Changes,
            []
        );
        var position = before.After(request, ungated with { Course = course });
        var standing = Standing.Of(position, fits);
        position = position.WithBackfill(standing.Decision.BackfillLevel) with
        {
            Raised = WithNewHolds(position, standing),
        };

        var recorded = course with { Raised = [.. position.Raised] };
        var result = ungated with { Decision = standing.Decision, Warnings = standing.Warnings, Course = recorded };
        return new(result, position, standing);
    }

    private static StoredLook[] LooksTaken(TrialPosition position) =>
        [
            .. position
                .Periods.Where(period => period.Entry == position.Entry)
                .Select(period => period.Look)
                .OfType<StoredLook>(),
        ];

    private static Course CourseOf(TrialPosition before, Progress progress)
    {
        var after = progress.Position;
        var movedSeats = after.Seats.Values.Where(seat => seat != before.Seats.GetValueOrDefault(seat.Patient));

        // A doubt about order concerns one decision, and passes when a later entry makes the next.
        bool hasMovedOn = after.Current.Entry == after.Entry && after.Current.Number > before.Current.Number;
        bool isOldDoubt = after.Doubt?.Period == before.Doubt?.Period;
        return new(
            after.Plan,
            after.Periods.Count(period => period.Entry < after.Entry),
            [.. movedSeats.OrderBy(seat => seat.Period).ThenBy(seat => seat.Patient, StoredPatient.Ids)],
            [.. after.Renames.Skip(before.Renames.Count)],
            [.. after.Raised],
            [.. after.Answered],
            hasMovedOn && isOldDoubt ? null : after.Doubt,
            [.. progress.Notes.Select(note => $"Entry {after.Entry}: {note}")]
        );
    }

    private static ImmutableList<Hold> WithNewHolds(TrialPosition position, Standing standing)
    {
        var others = position.Raised.RemoveAll(raised => standing.Holds.Any(raised.IsSameMatter));
        return others.AddRange(standing.Holds.Select(hold => hold with { Entry = hold.Entry ?? position.Entry }));
    }
}
