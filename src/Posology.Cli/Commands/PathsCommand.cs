using System.CommandLine;
using Posology.Configuration;
using Posology.Files.Records;
using Posology.Reports;

namespace Posology.Cli.Commands;

internal static class PathsCommand
{
    public static Command Create(Terminal terminal)
    {
        var source = Common.Path("source", "A study file, for the first cohorts; or a trial record, for the next ones");
        var designName = Common.Design();
        var cohorts = new Option<int>("--cohorts")
        {
            Description = "How many cohorts ahead",
            HelpName = "n",
            DefaultValueFactory = _ => 2,
        };
        var chart = Common.Text("--out", "file", "Also write the tree as a chart, in an HTML file");
        string help = Common.Describe(
            "Show the next cohorts' possible toxicities, and the decisions that follow.",
            "paths study.toml --cohorts 3 --out paths.html"
        );
        var command = new Command("paths", help) { source, designName, cohorts, chart };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(source);
            var tree = Tree(path, parsed.GetValue(designName), parsed.GetValue(cohorts), terminal)
                ?? throw new InvalidInputException(
                    "there are paths only while a cohort of stage 1 is under way and nothing is held; "
                        + "see trial status.",
                    path
                );
            string? file = parsed.GetValue(chart);
            if (file is not null)
            {
                var drawn = tree.Chart();
                terminal.BeginWriting();
                drawn.SaveHtml(file);
            }

            terminal.Print(tree.Table());
            if (file is not null)
                terminal.Note($"Wrote {file}.");
        });
        return command;
    }

    private static DosePathTree? Tree(string path, string? design, int cohorts, Terminal terminal)
    {
        if (!TrialRecord.IsRecord(path))
            return DosePathTree.FromStart(Common.Load(path, terminal), design, cohorts);
        if (design is not null)
            throw new InvalidInputException("a trial has one design; leave out --design.");
        return DosePathTree.FromNow(new TrialRecord(path).Read(), cohorts);
    }
}
