using System.CommandLine;
using Posology.Configuration;
using Posology.Files.Patients;
using Posology.Files.Patients.Mapping;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Models;
using Posology.Reports.Sections;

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
        };
        command.Aliases.Add("analyse");
        command.SetAction(parsed =>
        {
            var study = Common.Load(parsed.GetRequiredValue(studyPath), terminal);
            if (parsed.GetValue(mappingPath) is { } mapping)
                study = MappingFile.Apply(study, StudyFile.ReadText(mapping), mapping);

            var design = study.BuiltIn(parsed.GetValue(designName));
            string path = parsed.GetRequiredValue(patientsPath);
            var table = new ExportReader(Export.At(path), study, design).Read(Common.Date(parsed.GetValue(asOf)));
            terminal.Warn(table.Warnings);
            if (table.Patients.Count == 0)
                throw new InvalidInputException("there are no patients under the header.", path);

            var analysis = study.Analyze(
                table.Patients,
                design.Name,
                Names.Parse<Precision>(parsed.GetRequiredValue(precision))
            );
            var receipt = ReceiptSection.Blocks(table.Receipt, study.Protocol);
            var words = Vocabulary.Of(study);
            terminal.Warn(analysis.Warnings.Select(words.Say));
            switch (parsed.GetValue(format))
            {
                case "csv":
                    terminal.Aside.Print(receipt);
                    terminal.Output.Write(AnalysisExport.ToCsv(analysis));
                    break;
                case "json":
                    terminal.Output.Write(AnalysisExport.ToJson(analysis, design.Name, table));
                    break;
                default:
                    terminal.Print([
                        .. words.Say(AnalysisSection.Tables(design, analysis, table.Patients)),
                        .. receipt,
                    ]);
                    break;
            }
        });
        return command;
    }
}
