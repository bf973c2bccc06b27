using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Conduct.Steps;
using Posology.Conduct.Storage;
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
        var result = Recording.Opening(new(TrialState.Start, [], Proceeded: false, Plan.From(first, _ => "")));
        return ThroughGate(result, Recorded.Beginning(start, result.Looks[0], readRules), fits);
    }

    /// <exception cref="InvalidInputException">The request cannot be carried out.</exception>
    public static Outcome Apply(TrialPosition before, Request request, Fits fits)
    {
        var progress = request switch
        {
            UpdateRequest update => Updates.Apply(before, update, fits),
            AssignRequest assign => Assignments.Apply(before, assign, Standing.Of(before, fits)),
            RepeatRequest repeat => Assignments.Repeat(before, repeat, Standing.Of(before, fits)),
            OverrideRequest change => Overrides.Apply(before, change, Standing.Of(before, fits), fits),
            AmendRequest amendment => Amendments.Apply(before, amendment),
            RemapRequest remap => Amendments.Remap(before, remap),
            AnswerRequest answer => Answers.Apply(before, answer, Standing.Of(before, fits), fits),
            PauseRequest pause => Answers.Pause(before, pause),
            ResumeRequest resume => Answers.Resume(before, resume),
            RenameRequest rename => Renames.Apply(before, rename, fits),
            _ => throw new InvalidInputException("a trial can be started only once."),
        };

        var result = Recording.Of(before, progress);
        return ThroughGate(result, before.After(request, result), fits);
    }

    /// <param name="result">What the entry will store.</param>
    /// <param name="position">The position as it will be read back, so that the gate judges what later commands see.</param>
    /// <param name="fits">The source of posteriors.</param>
    private static Outcome ThroughGate(Result result, TrialPosition position, Fits fits)
    {
        var standing = Standing.Of(position, fits);
        var gated = position.WithBackfill(standing.Decision.BackfillDose) with
        {
            Raised = WithNewHolds(position, standing),
        };
        if (gated.ShowingEntry == gated.Entry)
            gated = gated with
            {
                NewlyShown = [.. standing.Alerts.SelectMany(alert => alert.Facts).Except(gated.ShownBefore)],
            };
        return new(Recording.Gated(result, gated, standing), gated, standing);
    }

    private static ImmutableList<Hold> WithNewHolds(TrialPosition position, Standing standing)
    {
        var others = position.Raised.RemoveAll(raised => standing.Holds.Any(raised.IsSameMatter));
        return others.AddRange(standing.Holds.Select(hold => hold with { Entry = hold.Entry ?? position.Entry }));
    }
}
