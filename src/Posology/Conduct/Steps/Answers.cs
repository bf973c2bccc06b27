using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Configuration;
using Posology.Models;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct.Steps;

/// <summary>The committee's answers to holds, and its pauses.</summary>
internal static class Answers
{
    public static Progress Apply(TrialPosition before, AnswerRequest request, Standing standing, Fits fits)
    {
        if (standing.Holds.Count == 0)
        {
            string remedy = before.Pause is null ? "" : " To end the pause, resume the trial.";
            throw new InvalidInputException($"no hold awaits an answer.{remedy}");
        }

        var position = before.With(request);
        if (request.Answer == Answer.Continue)
        {
            EntryNote[] lifted =
            [
                .. standing.Holds.Select(hold => $"The committee lifted a hold, though {hold.InWords}."),
            ];
            return new(Looks.CarryOn(Lifting(position, standing.Holds))) { Notes = lifted };
        }

        var held = standing.Held - before.State.Closed;
        var settled = Overrides.Settle(before, Overrides.Close(position, held), fits);
        return settled with { Notes = [$"The committee closed {Levels(held)} in answer to a hold.", .. settled.Notes] };
    }

    /// <summary>
    /// A committee that names a dose has answered every question of where the trial goes next. It has not answered for
    /// a toxic dose, nor for skipping an untried one, which a slip of the finger could do.
    /// </summary>
    public static TrialPosition ImpliedByChoosing(TrialPosition position, int dose, Standing standing)
    {
        var passedOver = CourseHolds
            .AboveClosures(position)
            .Where(hold => hold.Covers(position.Protocol).Contains(dose));
        var reversals = standing.Unanswered.Where(hold => hold.Cause == HoldCause.LookReversed);
        var answered = Lifting(position, [.. passedOver, .. reversals]);
        return answered with { Raised = answered.Raised.RemoveAll(IsAboutWhereToGo), Doubt = null };

        static bool IsAboutWhereToGo(Hold hold) =>
            hold.Cause
                is HoldCause.UntriedBelow
                    or HoldCause.LookReversed
                    or HoldCause.OrderUnknown
                    or HoldCause.StopReversed;
    }

    public static Progress Pause(TrialPosition before, PauseRequest request)
    {
        if (before.HasEnded)
            throw new InvalidInputException("the trial has ended, so there is no enrolment to pause.");
        return new(Looks.CarryOn(before.With(request)));
    }

    public static Progress Resume(TrialPosition before, ResumeRequest request)
    {
        var position = Looks.CarryOn(before.With(request));
        return new(position) { Notes = [$"The pause has ended. {EnrolmentEffect.Of(before, position)}"] };
    }

    private static TrialPosition Lifting(TrialPosition position, IReadOnlyList<Hold> holds) =>
        position with
        {
            Raised = position.Raised.RemoveAll(raised => holds.Any(raised.IsSameMatter)),
            Answered = position.Answered.RemoveAll(earlier => holds.Any(earlier.IsSameMatter)).AddRange(holds),
        };
}
