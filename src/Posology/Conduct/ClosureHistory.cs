using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct;

/// <summary>Doses that are closed today, and the look that closed them.</summary>
internal sealed record ClosureOrigin(Rule Rule, DoseSet Doses, Period Period);

/// <summary>Who closed each closed dose, when and why.</summary>
internal static class ClosureHistory
{
    /// <summary>The closures that looks made, in the order in which they made them.</summary>
    public static List<ClosureOrigin> ByLooks(TrialPosition position)
    {
        List<ClosureOrigin> origins = [];
        var unexplained = position.State.WithClosed(Rule.Committee, DoseSet.None);
        foreach (var period in position.Periods.Reverse())
        {
            if (period.Look is not { } look)
                continue;
            foreach (var (rule, closed) in look.Decision.Next.Closures.Reverse())
            {
                var doses = (closed - look.Before.ClosedBy(rule)) & unexplained.ClosedBy(rule);
                if (doses.IsEmpty)
                    continue;
                origins.Insert(0, new(rule, doses, period));
                unexplained = unexplained.WithClosed(rule, unexplained.ClosedBy(rule) - doses);
            }
        }

        return origins;
    }

    /// <summary>A sentence for each closure that shut a dose still open at the time.</summary>
    public static IEnumerable<string> InWords(TrialPosition position)
    {
        var explained = DoseSet.None;
        foreach (var (rule, doses, period) in ByLooks(position))
        {
            if ((doses - explained).IsEmpty)
                continue;
            explained |= doses;
            string why =
                rule == Rule.Shortlist
                    ? ", as not taken forward"
                    : $" by the {Of(rule)} rule{DecisionWords.Evidence(period.Opening, rule, doses)}";
            yield return $"{Capital(NameOf(period, position))} closed {Levels(doses)}{why}.";
        }

        var byEntry = position.CommitteeClosures.GroupBy(
            closure => closure.Value,
            closure => position.Protocol.Doses.IndexOf(closure.Key)
        );
        foreach (var doses in byEntry.OrderBy(doses => doses.Key.Entry))
            yield return $"The committee closed {Levels(DoseSet.Of(doses))} in entry {doses.Key.Entry}: "
                + $"{doses.Key.Reason?.TrimEnd('.')}.";
    }

    /// <summary>"look 3 (entry 7, 9 patients)".</summary>
    public static string NameOf(Period period, TrialPosition position) =>
        $"look {position.LookNumber(period)} (entry {period.Entry}, {Count(period.Seen.Length, "patient")})";
}
