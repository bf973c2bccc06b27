using System.CommandLine;
using Posology.Files.Patients;
using Posology.Files.Results;
using Posology.Reports;

namespace Posology.Cli.Commands;

internal static class AnalyzeCommand
{
    public static Command Create(Terminal terminal)
    {
        var studyPath = Common.Study();
        var patientsPath = Common.Patients("The patients");
        var mappingPath = Common.Text(
            "--mapping",
            "file",
            "Read the patients by this file's [patients] table, and not the study's"
        );
        var asOf = Common.AsOf();
        var designName = Common.Design();
        var format = Common.Choice("--format", "How to print", "table", "csv", "json");
        var precision = Common.Precision();
        var dataFrame = Common.DataFrame();
        string help = Common.Describe(
            "Fit the models to a file of patients, and say which rules each dose fails.",
            "analyze study.toml patients.csv --format csv"
        );
        var command = new Command("analyze", help)
        {
            studyPath,
            patientsPath,
            mappingPath,
            asOf,
            designName,
            format,
            precision,
            dataFrame,
        };
        command.Aliases.Add("analyse");
        command.SetAction(parsed =>
        {
            var study = Common.Load(parsed.GetRequiredValue(studyPath), terminal);
            if (parsed.GetValue(mappingPath) is { } mapping)
                study = PatientFile.WithMapping(study, Common.Mapping(mapping, terminal));

            string? design = parsed.GetValue(designName);
            terminal.Doing("Reading the patients");
            var export = Common.ExportAt(parsed.GetRequiredValue(patientsPath), parsed.GetValue(dataFrame));
            var patients = PatientFile.Read(export, study, design, Common.Date(parsed.GetValue(asOf)));
            terminal.Warn(patients.Warnings);

            var closeness = Common.PrecisionNamed(parsed.GetRequiredValue(precision));
            terminal.Doing("Fitting the models");
            var analysis = new PatientAnalysis(study, patients, design, closeness);
            terminal.Warn(AnalysisReport.Warnings(analysis));
            Print(analysis, parsed.GetRequiredValue(format), terminal);
        });
        return command;
    }

    private static void Print(PatientAnalysis analysis, string format, Terminal terminal)
    {
        switch (format)
        {
            case "csv":
                terminal.Aside.Print(AnalysisReport.Receipt(analysis));
                terminal.Output.Write(analysis.ToCsv());
                break;
            case "json":
                terminal.Output.Write(analysis.ToJson());
                break;
            default:
                terminal.Print(AnalysisReport.Tables(analysis));
                terminal.Print(AnalysisReport.Receipt(analysis));
                break;
        }
    }
}
