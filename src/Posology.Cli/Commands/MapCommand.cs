using System.CommandLine;
using Posology.Configuration;
using Posology.Files;
using Posology.Files.Patients;
using Posology.Files.Patients.Mapping;
using Posology.Files.Records;
using Posology.Files.Studies;
using Posology.Reports;

namespace Posology.Cli.Commands;

internal static class MapCommand
{
    public static Command Create(Terminal terminal)
    {
        var source = Common.Path("study", "The study file, or a trial record");
        var patients = Common.Patients("The export");
        var target = Common.Text("--out", "file", "Write the mapping to this new file, and not to the screen");
        string help = Common.Describe(
            "Look at a data export, propose how to read it, and show what that would read.",
            "map study.toml export.csv --out mapping.toml"
        );
        var command = new Command("map", help) { source, patients, target };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(source);
            string? file = parsed.GetValue(target);
            if (Path.Exists(file))
                throw new InvalidInputException("this already exists and was left alone; choose another name.", file);

            var study = TrialRecord.IsRecord(path) ? new TrialRecord(path).Read().Study : Common.Load(path, terminal);
            terminal.Doing("Looking through the export");
            var export = Export.At(parsed.GetRequiredValue(patients));
            string mapping = PatientFile.ProposeMapping(export, study);
            terminal.Doing("Trying the mapping");
            var tried = AnalysisReport.TryMapping(export, study, mapping);
            terminal.BeginWriting();
            if (file is null)
                terminal.Output.WriteLine(mapping);
            else
                OutputFile.Create(file, mapping);

            terminal.Aside.Print(tried);
            int open = MappingInterview.QuestionsLeftIn(TomlFile.FromText(mapping, "the mapping"));
            string check =
                open == 0
                    ? $"Check {file ?? "the mapping"}"
                    : $"Answer {Common.Count(open, "question")} in {file ?? "the mapping"}";
            terminal.Note($"{check}, then copy it into the study, or give it to analyze --mapping or to trial remap.");
        });
        return command;
    }
}
