using System.CommandLine;
using Posology.Configuration;
using Posology.Files;
using Posology.Files.Patients;
using Posology.Files.Studies;
using Posology.Reports;

namespace Posology.Cli.Commands;

internal static class InitCommand
{
    public static Command Create(Terminal terminal)
    {
        var folder = new Argument<string>("dir") { Description = "Where to write", DefaultValueFactory = _ => "." };
        var template = Common.Choice("--template", "The study to start from", Templates.Names);
        var command = new Command(
            "init",
            Common.Describe(
                "Write a study to adapt, and synthetic patients to try it on.",
                "init my-trial --template dreamm"
            )
        )
        {
            folder,
            template,
        };
        command.SetAction(parsed =>
        {
            string text = Templates.Text(parsed.GetRequiredValue(template));
            string target = parsed.GetRequiredValue(folder);
            string studyPath = Path.Combine(target, "study.toml");
            string patientsPath = Path.Combine(target, "synthetic-patients.csv");
            if (Array.Find([studyPath, patientsPath], Path.Exists) is { } taken)
                throw new InvalidInputException(
                    "this already exists and was left alone; choose another folder.",
                    taken
                );

            var study = StudyFile.Parse(text);
            var patients = TrialTrace.All(study, trial: 1)[0].Snapshots[^1];
            terminal.BeginWriting();
            OutputFile.Create(studyPath, text);
            OutputFile.Create(patientsPath, PatientFile.ToCsv(patients, study));
            terminal.Suggest($"Wrote {studyPath} and {patientsPath}. Edit the study, then run:", "simulate", studyPath);
        });
        return command;
    }
}
