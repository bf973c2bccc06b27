using System.CommandLine;
using Posology.Files;
using Posology.Files.Records;
using Posology.Files.Results;
using Posology.Reports;
using Posology.Reports.Html;
using Posology.Reports.Word;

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
        var trials = new Option<int>("--trials")
        {
            Description =
                "For the bias and the curve of sample size, the most trials of each design to simulate again; 0 leaves them out",
            DefaultValueFactory = _ => SimulationReport.UsualTrials,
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
            var history = File.Exists(path) ? new TrialRecord(path).Read() : null;
            var report = history is null
                ? SimulationReport.Of(RunResults.Read(path), parsed.GetValue(trials))
                : CommitteeReport.Of(history);

            // A committee's report is named for its entry, so that a later one does not replace it.
            string name = history is null
                ? "report"
                : $"{Path.GetFileNameWithoutExtension(path)}-report-{history.Latest.Number}";
            string beside = history is null ? path : Path.GetDirectoryName(path) ?? "";
            string stem = Path.Combine(parsed.GetValue(folder) ?? beside, name);
            var files = new OutputSet(isPrivate: history is not null);
            files.Add(stem + ".html", HtmlWriter.Write(report));
            files.Add(stem + ".docx", WordWriter.Write(report));
            files.Write();
            terminal.Say($"Wrote {stem}.html and {stem}.docx.");
        });
        return command;
    }
}
