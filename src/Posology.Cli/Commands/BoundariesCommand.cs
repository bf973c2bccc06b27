using System.CommandLine;
using Posology.Files;
using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Trials;

namespace Posology.Cli.Commands;

internal static class BoundariesCommand
{
    public static Command Create(Terminal terminal)
    {
        var path = Common.Study();
        var design = Common.Design();
        var everyPatient = new Option<bool>("--every-patient")
        {
            Description = "A column for each number of patients, and not only for whole cohorts",
        };
        var format = Common.Choice("--format", "How to print", "table", "csv");
        var command = new Command(
            "boundaries",
            Common.Describe("Print stage 1's decision table for clinicians.", "boundaries study.toml --every-patient")
        )
        {
            path,
            design,
            everyPatient,
            format,
        };
        command.SetAction(parsed =>
        {
            var study = Common.Load(parsed.GetRequiredValue(path), terminal);
            var blocks = BoundariesSection.Blocks(
                study.BuiltIn(parsed.GetValue(design)),
                parsed.GetValue(everyPatient)
            );
            if (parsed.GetValue(format) == "table")
                terminal.Print(Vocabulary.Of(study).Say(blocks));
            else
                terminal.Output.Write(string.Join('\n', blocks.OfType<Table>().Select(AsCsv)));
        });
        return command;
    }

    private static string AsCsv(Table table) =>
        Csv.Write(
            table.Header,
            table.Rows.Select(row => row.Select(entry => entry.Text == Phrases.Nothing ? null : entry.Text))
        );
}
