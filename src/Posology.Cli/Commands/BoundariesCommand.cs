using System.CommandLine;
using Posology.Reports;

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
            string? name = parsed.GetValue(design);
            if (parsed.GetValue(format) == "table")
                terminal.Print(StudyReport.Boundaries(study, name, parsed.GetValue(everyPatient)));
            else
                terminal.Output.Write(StudyReport.BoundariesCsv(study, name, parsed.GetValue(everyPatient)));
        });
        return command;
    }
}
