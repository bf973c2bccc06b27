using System.Text.Json;
using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Conduct.Safety;

namespace Posology.Files.Records;

/// <summary>A record for other programs to read. The seed is never in it.</summary>
internal static class RecordJson
{
    public static string Log(TrialHistory history)
    {
        var entries = history.Entries.Select(entry => entry.WithoutSeed());
        return JsonSerializer.Serialize(new { Format = Json.PrintedFormat, Entries = entries }, Json.Indented);
    }

    public static string Status(TrialHistory history)
    {
        var standing = history.Standing;
        var position = history.Position;
        var printed = new
        {
            Format = Json.PrintedFormat,
            Entry = history.Latest.Number,
            Summary = standing.Headline,
            Decision = StoredDecision.From(standing.Decision),
            LastLook = StoredLook.From(position.LastLook),
            Changes = history.IsRepeat ? [] : history.Latest.Result.Changes,
            position.Receipt,
            ClosedLevels = StoredState.LevelsOf(position.State.Closed),
            Closures = ClosureHistory.InWords(position),
            Paused = position.Pause is not null,
            Holds = standing.Holds.Select(hold => new { hold.Cause, Levels = LevelsOf(hold) }),
            WarningKinds = standing.Alerts.Select(alert => alert.Kind),
            WarningRanks = standing.Alerts.Select(alert => alert.Rank),
            standing.Warnings,
        };
        return JsonSerializer.Serialize(printed, Json.Indented);

        int[] LevelsOf(Hold hold) => StoredState.LevelsOf(hold.Covers(position.Protocol));
    }
}
