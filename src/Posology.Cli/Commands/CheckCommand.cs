using System.CommandLine;
using Posology.Configuration;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Reports;
using Posology.Studies;

namespace Posology.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        var path = Common.Study();
        var settings = new Option<bool>("--settings")
        {
            Description = "List every setting with the value that it takes",
        };
        var command = new Command(
            "check",
            Common.Describe(
                "Check a study, and show each scenario's true MTD, OBD and optimal dose.",
                "check study.toml --settings"
            )
        )
        {
            path,
            settings,
        };
        command.SetAction(parsed =>
        {
            var study = Common.Load(parsed.GetRequiredValue(path), terminal);
            CheckSearch(study);
            terminal.Warn(StudyReport.Warnings(study));
            terminal.Print(StudyReport.Summary(study));
            if (parsed.GetValue(settings))
                ListSettings(study, terminal);
        });
        return command;
    }

    // With several designs, it is not yet known which of them the search is for.
    private static void CheckSearch(Study study)
    {
        bool hasSearch = study.Source.Get("calibration.search") is Settings { Keys.Count: > 0 };
        if (hasSearch && study is { ScenarioNames.Count: > 0, Designs.Count: 1 })
            _ = StudyRun.Calibration(study);
    }

    private static void ListSettings(Study study, Terminal terminal)
    {
        foreach (var setting in study.ResolvedSettings)
        {
            string value = setting.Value is { } given ? TomlFile.Literal(given) : "(not set)";
            terminal.SayWhole($"{setting.Path} = {value}  # {setting.Help}");
        }
    }
}
