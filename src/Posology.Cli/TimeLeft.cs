using System.Diagnostics;

namespace Posology.Cli;

/// <summary>
/// Puts a run's progress into words. The time left is that of the pass under way, at the pace since it began here.
/// </summary>
internal sealed class TimeLeft
{
    private static readonly TimeSpan EnoughToJudge = TimeSpan.FromSeconds(2);

    private readonly Lock guard = new();
    private readonly Stopwatch sinceBegun = new();
    private string? pass;
    private double firstShare;

    public static string InWords(TimeSpan time) =>
        time.TotalSeconds switch
        {
            < 90 => $"{Math.Max(1, time.TotalSeconds):0} s",
            < 90 * 60 => $"{time.TotalMinutes:0} min",
            _ => $"{time.TotalHours:0.0} h",
        };

    public string Describe(string name, double share)
    {
        lock (guard)
        {
            // A resumed pass does not start from nothing.
            if (name != pass)
            {
                pass = name;
                firstShare = share;
                sinceBegun.Restart();
            }

            string done = $"Simulating {name}: {100 * share:0}%";
            if (sinceBegun.Elapsed < EnoughToJudge || share <= firstShare)
                return done;
            double seconds = sinceBegun.Elapsed.TotalSeconds * (1 - share) / (share - firstShare);
            return $"{done}, about {InWords(TimeSpan.FromSeconds(Math.Clamp(seconds, 0, 1e9)))} left";
        }
    }
}
