using System.CommandLine;
using Posology.Configuration;
using Posology.Designs;
using Posology.Files;
using Posology.Files.Records;
using Posology.Reports.Documents;
using Posology.Reports.Html;
using Posology.Reports.Sections;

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
            DefaultValueFactory = _ => DosePathsSection.UsualCohorts,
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
            int ahead = parsed.GetValue(cohorts);
            var history = RecordStore.IsDatabase(path) ? new TrialRecord(path).Read() : null;
            if (history is not null && parsed.GetValue(designName) is not null)
                throw new InvalidInputException("a trial has one design; leave out --design.");
            var design = history?.Position.Design ?? Common.Load(path, terminal).BuiltIn(parsed.GetValue(designName));
            RefuseIfTooMany(design, ahead);

            var paths = history is null ? DosePaths.FromStart(design, ahead) : DosePathsSection.Of(history, ahead);
            if (paths is null)
                throw new InvalidInputException(
                    "there are paths only while a cohort of stage 1 is under way and nothing is held; see trial status.",
                    path
                );
            var words = Vocabulary.Of(design.Models.Protocol);
            string caption = $"Dose paths of design {design.Name}, on {words.Say("toxicity")} alone";
            terminal.Print([
                DosePathsSection.Listed(paths, caption) with
                {
                    Header = [words.Say("Toxicities so far"), "Next"],
                },
            ]);
            if (parsed.GetValue(chart) is not { } file)
                return;

            var report = new Report(
                "Dose paths",
                $"Design {design.Name}",
                words.Say([DosePathsSection.Chart(paths, design)])
            );
            OutputFile.Write(
                file,
                System.Text.Encoding.UTF8.GetBytes(HtmlWriter.Write(report)),
                isPrivate: history is not null
            );
            terminal.Note($"Wrote {file}.");
        });
        return command;
    }

    private static void RefuseIfTooMany(BuiltInDesign design, int cohorts)
    {
        if (cohorts is < 1 or > DosePathsSection.MostCohorts)
            throw new InvalidInputException($"--cohorts must be from 1 to {DosePathsSection.MostCohorts}.");
        int branches = 1 + (DosePaths.FromStart(design, cohorts: 1)?.Branches[0].Prospect.Unknown ?? 0);
        if (Math.Pow(Math.Max(branches, 1 + design.Escalation?.CohortSize ?? 0), cohorts) > DosePathsSection.MostLeaves)
            throw new InvalidInputException(
                $"that would be over {DosePathsSection.MostLeaves} paths; ask for fewer cohorts."
            );
    }
}
