using System.CommandLine;
using Posology.Files.Records;
using Posology.Files.Results;
using Posology.Reports;

namespace Posology.Cli.Commands;

internal static class ReportCommand
{
    public static Command Create(Terminal terminal)
    {
        var source = Common.Path(
            "source",
            "A results folder, for the protocol's report; or a trial record, for the committee's"
        );
        var folder = new Option<string?>("--out")
        {
            Description = "Where to write; by default in the results folder, or beside the record",
            HelpName = "dir",
        };
        var trials = new Option<int?>("--trials")
        {
            Description =
                "For the bias and the curve of sample size, the most trials of each design to simulate again; "
                + "by default 1000, and 0 leaves them out",
            HelpName = "n",
        };
        var command = new Command(
            "report",
            Common.Describe("Write a report as HTML and as a Word file.", "report results", "report study.trial")
        )
        {
            source,
            folder,
            trials,
        };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(source);
            string? target = parsed.GetValue(folder);
            string stem = File.Exists(path)
                ? ForCommittee(path, target, terminal)
                : ForProtocol(path, target, parsed.GetValue(trials), terminal);
            terminal.Say($"Wrote {stem}.html and {stem}.docx.");
        });
        return command;
    }

    private static string ForProtocol(string results, string? folder, int? trials, Terminal terminal)
    {
        string stem = Path.Combine(folder ?? results, "report");
        terminal.Doing("Making the report");
        var report = terminal.WithProgress(monitor => SimulationReport.OfFolder(results, trials, monitor));
        if (StudyRun.ChangesSince(results) is { } changes)
            terminal.Warn([$"{changes} The report is of the study as it was, and says so."]);
        terminal.BeginWriting();
        report.Save(stem);
        return stem;
    }

    // It is named for its entry, so that a later one does not replace it.
    private static string ForCommittee(string record, string? folder, Terminal terminal)
    {
        var history = new TrialRecord(record).Read();
        string name = $"{Path.GetFileNameWithoutExtension(record)}-report-{history.LastEntry.Number}";
        string stem = Path.Combine(folder ?? Path.GetDirectoryName(record) ?? "", name);
        terminal.Doing("Making the report");
        var report = CommitteeReport.Of(history);
        terminal.BeginWriting();
        report.Save(stem);
        return stem;
    }
}
