using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Conduct.Storage;
using Posology.Configuration;
using Posology.Files.Records;
using Posology.Reports.Documents;
using Posology.Trials;

namespace Posology.Reports.Sections;

/// <summary>A real trial's entries in words. Each keeps the level numbers of its own day.</summary>
internal static class TrialLog
{
    private const int HashShown = 12;

    public static IEnumerable<Block> Blocks(TrialHistory history) =>
        [
            new Table(
                "The record, oldest first",
                ["Entry", "Time (UTC) and author", "What happened", "Version, data hash, entry hash"],
                [.. history.Entries.Select(entry => Row(history, entry))],
                TextColumns: 4
            ),
            new Paragraph(Seal(history.Latest), Tone.Note),
        ];

    public static string Seal(RecordEntry entry) =>
        $"Entry {entry.Number} has the hash {entry.Hash}. Copy it into the minutes: "
        + "it vouches for every entry up to it.";

    /// <param name="corrected">What verification found that would now be decided otherwise.</param>
    public static string Verdict(IReadOnlyCollection<string> corrected) =>
        corrected.Count == 0
            ? "Verified: the chain is intact, and every entry replays."
            : "Verified: the chain is intact. "
                + $"Every entry replays, but for {corrected.Count} that corrected rules would now decide otherwise.";

    /// <summary>What was asked and what was decided.</summary>
    public static string Describe(TrialHistory history, RecordEntry entry)
    {
        var raised = entry.Result.Course?.Raised.Where(hold => hold.Entry == entry.Number) ?? [];
        string holds = string.Concat(raised.Select(hold => $" Safety hold: {hold.Why}."));
        if (entry.Request.IsByEnroller())
            return Summary(history, entry) + holds;
        string decision = DecisionWords.Headline(
            entry.Result.Decision.ToPlan(),
            history.PositionAfter(entry),
            held: DoseSet.None
        );
        return $"{Summary(history, entry)}{holds} Decision: {decision}";
    }

    /// <summary>What was asked, and why.</summary>
    public static string Summary(TrialHistory history, RecordEntry entry)
    {
        var protocol = history.PositionAfter(entry).Protocol;
        string what = entry.Request switch
        {
            StartRequest start => $"Started with design {start.Design}.",
            UpdateRequest update => Snapshot(update, entry.Result),
            AssignRequest assign => Assignment(assign, entry.Result, protocol),
            RepeatRequest repeat =>
                $"{repeat.Patient} was entered again in the blinded view, and {(entry.Result.AssignedLevel is null ? "no dose was" : "their dose was")} shown.",
            OverrideRequest request => $"Committee override: {Names.List(Steps(request))}.",
            AnswerRequest { Answer: Answer.Continue } => "The committee lifted the holds.",
            AnswerRequest => "The committee closed the held doses.",
            RemapRequest => string.Join(' ', ["New mapping of patient files.", .. entry.Result.Changes]),
            PauseRequest => "Enrolment paused.",
            ResumeRequest => "Enrolment resumed.",
            RenameRequest rename => $"Renamed {rename.From} to {rename.To}.",
            _ => string.Join(' ', ["Amendment.", .. entry.Result.Changes]),
        };
        return entry.Request.Reason is { } reason ? $"{what} Reason: {reason.TrimEnd('.')}." : what;
    }

    private static Entry[] Row(TrialHistory history, RecordEntry entry) =>
        [
            $"{entry.Number}",
            $"{entry.Time.Replace('T', ' ').TrimEnd('Z')} {entry.Author}",
            Describe(history, entry),
            $"{entry.Version} {entry.DataHash[..HashShown]} {entry.Hash[..HashShown]}",
        ];

    private static string Assignment(AssignRequest assign, Result result, Protocol protocol)
    {
        string stratum = assign.Stratum is null ? "" : $", of stratum {assign.Stratum},";
        string dose = protocol.Describe(result.AssignedLevel.GetValueOrDefault() - 1);
        return $"Assigned {assign.Patient}{stratum} to {dose}.";
    }

    private static string Snapshot(UpdateRequest update, Result result)
    {
        string date = update.AsOf is { } asOf ? $", as of {Date(asOf)}" : "";
        string leave = update.Proceed ? ", with leave to proceed" : "";
        string snapshot = $"Snapshot {update.Source} with {Count(update.Patients.Length, "patient")}{date}{leave}.";
        var corrections = Recorded.ChangesIn(result).Where(change => change.IsCorrection).Select(change => change.Text);
        return string.Join(' ', [snapshot, .. corrections]);
    }

    private static IEnumerable<string> Steps(OverrideRequest request)
    {
        var change = request.Change;
        foreach (int level in change.Close)
            yield return $"close level {level}";
        foreach (int level in change.Reopen)
            yield return $"reopen level {level}";
        foreach (string patient in request.Withdrawn)
            yield return $"withdraw {patient}";
        if (change.Treat is { } treated)
            yield return $"treat {Count(change.Patients, "patient")} at level {treated}";
        if (change.Select is { } selected)
            yield return $"select level {selected}";
        if (change.Stop)
            yield return "stop the trial";
    }
}
