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

        string replaced = DecisionWords.Headline(look.Decision, position.Protocol);
        bool soundsTheSame = replaced == DecisionWords.Headline(again.Plan, position.Protocol);
        string note = "Nobody had acted on the last look, so it was taken again on the changed data.";
        return new(again) { Notes = [soundsTheSame ? note : $"{note} It no longer says: {replaced}"] };
    }

    public static bool IsUnused(TrialPosition position)
    {
        var period = position.Current;
        bool isAtData = period is { Number: > 0, Opening.Action: not TrialAction.Wait };
        return isAtData && !period.IsOverruled && position.Members.Length == 0;
    }

    private static bool HasNewEvidence(TrialPosition position)
    {
        var period = position.Current;
        var today = position.Everyone.Where(patient => position.Seats[patient.Id].Period < period.Number);
        var changes = new SnapshotChanges(period.Seen, today, position.Protocol);
        if (changes.HasCorrections || changes.Added.Count > 0 || changes.LateToxicities.Count > 0)
            return true;

        // Later stages expect outcomes to go on arriving after a look, and leave them to the next.
        bool isEscalating = position.Plan.Next is { Stage: 1, StopReason: null };
        bool selectedOnStaleData =
            position.Plan.Action == TrialAction.Select && FollowUp.ShortOfFinal(period.Seen, position).Length > 0;
        return changes.HasAny && (isEscalating || selectedOnStaleData);
    }
}
