using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Models;
using Posology.Trials;

namespace Posology.Conduct.Steps;

/// <summary>A look that nobody has acted on is taken again when its data change. Any other look stands.</summary>
internal static class Retakes
{
    /// <param name="position">The position, in which no newcomer had a planned dose.</param>
    /// <param name="reason">The reason that the entry gives, if any.</param>
    public static Progress LookAgainIfCalledFor(TrialPosition position, Fits fits, bool proceed, string? reason)
    {
        position = position.Seating(Newcomers.Of(position));
        var period = position.Current;
        if (period.Look is not { } look || !IsUnused(position) || !HasNewEvidence(position))
            return new(Looks.TakeIfDue(position, fits, proceed, position.AsOf));

        var earlier = position.Keeping(period.Number);
        var again = Looks.TakeIfDue(earlier, fits, proceed || look.Proceeded, period.Date);
        if (again.Periods.Count == position.Periods.Count && Agreement.Between(again.Plan, look.Decision))
            return new(again with { Raised = position.Raised, Answered = position.Answered });

        again = Looks.TakeIfDue(earlier, fits, proceed || look.Proceeded, position.AsOf);
        bool undoesStop = look.Decision.Action == TrialAction.Stop && again.Plan.Action != TrialAction.Stop;
        if (undoesStop && reason is null)
        {
            const string Why = "the design had stopped the trial, and changed data have undone that";

            again = again with { Raised = again.Raised.Add(Hold.ForReversedStop(position.Entry, Why)) };
        }

        // The look is no longer due. The one before it is now the last, and may itself be one that nobody acted on.
        if (again.Periods.Count < position.Periods.Count)
            again = LookAgainIfCalledFor(again, fits, proceed: false, reason).Position;

        string replaced = DecisionWords.Headline(look.Decision, position.Protocol);
        bool soundsTheSame = replaced == DecisionWords.Headline(again.Plan, position.Protocol);
        string note = "Nobody had acted on the last look, so it was taken again on the changed data.";

        // A block's new shares need nobody's attention. Another cohort's dose, a closure or an ending does.
        bool changesCohort = look.Decision.Next.Stage == 1 && again.Plan.NamedDoses != look.Decision.NamedDoses;
        bool changesCourse =
            again.HasEnded || position.HasEnded || !(again.State.Closed - position.State.Closed).IsEmpty;
        var rank = changesCohort || changesCourse ? AlertRank.Know : AlertRank.Note;
        return new(again) { Notes = [new(soundsTheSame ? note : $"{note} It no longer says: {replaced}", rank)] };
    }

    public static bool IsUnused(TrialPosition position)
    {
        var period = position.Current;
        bool isAtData = period is { Number: > 0, Opening.Action: not TrialAction.Wait };

        // An amendment leaves the enrolment under way as it is, and a look among other doses might not.
        bool hasOtherDoses = position.AddedDoseEntry > period.Entry;
        return isAtData && !period.IsOverruled && !hasOtherDoses && position.Members.Length == 0;
    }

    private static bool HasNewEvidence(TrialPosition position)
    {
        var period = position.Current;
        var today = Array.FindAll(position.Everyone, patient => position.Seats[patient.Id].Period < period.Number);
        var changes = new SnapshotChanges(period.Seen, today, position.Protocol);
        var used = position.Design.EveryOutcome;
        if (
            changes.Corrections.Any(change => change.Concerns(used))
            || changes.Added.Count > 0
            || changes.LateToxicities.Count > 0
        )
            return true;

        // A verdict stands, whatever comes in after it, unless it was given before the follow-up that the study asks for.
        bool hasNews = changes.All.Any(change => change.Concerns(used));
        if (position.HasEnded)
            return hasNews
                && position.Plan.Action == TrialAction.Select
                && FollowUp.ShortOfFinal(period.Seen, position).Length > 0;

        // A pending patient counts for more with each day, in the designs that do not wait for them.
        bool isLater = today.Any(patient =>
            patient.IsToxicityPending
            && period.Seen.Any(then => then.HasId(patient.Id) && then.Data.TimeAtRisk != patient.Data.TimeAtRisk)
        );

        // An amendment applies from the next look, so news alone does not bring it forward.
        bool isAmendedSince = position.AmendmentEntry > period.Entry;
        return (hasNews || isLater) && !isAmendedSince && !WasBehindSentinels(position);
    }

    // A simulated trial keeps such a decision until its sentinels have been watched, so a real one does too.
    private static bool WasBehindSentinels(TrialPosition position)
    {
        var seen = position.DataOf(position.Current.Seen);
        return position
            .Current.Opening.NamedDoses.Where(dose => position.Protocol.Calendar.Sentinels.Room(seen, dose) > 0)
            .IsEmpty;
    }
}
