using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Conduct.Steps;

namespace Posology.Conduct.Storage;

/// <summary>Turns what came of a request into the result that the record keeps.</summary>
internal static class Recording
{
    /// <summary>The first entry, before the safety gate has seen it.</summary>
    public static Result Opening(TakenLook look)
    {
        var stored = StoredLook.From(look);
        return new(stored.Decision, [stored], null, [], [])
        {
            Course = new(stored.Decision, 0, [], [], [], [], null, []) { Format = Course.Latest, Changes = [] },
        };
    }

    /// <summary>A later entry, before the safety gate has seen it.</summary>
    public static Result Of(TrialPosition before, Progress progress)
    {
        var after = progress.Position;
        var looks = after
            .Periods.Where(period => period.Entry == after.Entry)
            .Select(period => period.Look)
            .OfType<TakenLook>();
        var course = CourseOf(before, progress);
        string[] changes = [.. progress.Changes.Select(change => change.Text)];
        return new(course.Plan, [.. looks.Select(StoredLook.From)], progress.AssignedDose + 1, changes, [])
        {
            Course = course,
        };
    }

    /// <summary>The same result, with what the safety gate made of it.</summary>
    public static Result Gated(Result result, TrialPosition position, Standing standing) =>
        result with
        {
            Decision = StoredDecision.From(standing.Decision),
            Warnings = standing.Warnings,
            Course = result.Course! with
            {
                Raised = [.. position.Raised.Select(StoredHold.From)],
                Shown =
                    position.ShowingEntry == position.Entry
                        ? [.. position.NewlyShown.Select(fact => new StoredFact(fact.Kind, fact.Key))]
                        : [],
            },
        };

    private static Course CourseOf(TrialPosition before, Progress progress)
    {
        var after = progress.Position;
        var movedSeats = after
            .Seats.Values.Where(seat => seat != before.Seats.GetValueOrDefault(seat.Patient))
            .OrderBy(seat => seat.Period)
            .ThenBy(seat => seat.Patient, PatientIds.Comparer);

        // A doubt about order concerns one decision, and passes when a later entry makes the next.
        bool hasMovedOn = after.Current.Entry == after.Entry && after.Current.Number > before.Current.Number;
        bool isOldDoubt = after.Doubt?.Period == before.Doubt?.Period;
        return new(
            StoredDecision.From(after.Plan),
            after.Periods.Count(period => period.Entry < after.Entry),
            [.. movedSeats.Select(StoredSeat.From)],
            [.. after.Renames.Skip(before.Renames.Count).Select(rename => new StoredRename(rename.From, rename.To))],
            [.. after.Raised.Select(StoredHold.From)],
            [.. after.Answered.Select(StoredHold.From)],
            StoredDoubt.From(hasMovedOn && isOldDoubt ? null : after.Doubt),
            [.. progress.Notes.Select(note => $"Entry {after.Entry}: {note.Text}")]
        )
        {
            Format = Course.Latest,
            NoteRanks = [.. progress.Notes.Select(note => note.Rank)],
            Changes =
            [
                .. progress.Changes.Select(change => new StoredChange(change.Kind, change.Subject, change.Outcome)),
            ],
        };
    }
}
