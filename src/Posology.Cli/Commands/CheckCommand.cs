using System.CommandLine;
using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Reports.Sections;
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
            if (study.Content is { Goal.Search.Count: > 0, Scenarios.Count: > 0, Designs.Count: 1 })
                _ = new CalibrationPlan(study, new());
            terminal.Warn(Cautions.Before(study));
            terminal.Print(Vocabulary.Of(study).Say(StudySection.Blocks(study)));
            foreach (var setting in study.Log.Resolved.Where(_ => parsed.GetValue(settings)))
            {
                string value = setting.Value is null
                    ? "(not set)"
                    : TomlWriter.Inline(SettingValue.From(setting.Value));
                terminal.SayWhole($"{setting.Path} = {value}  # {setting.Help}");
            }
        });
        return command;
    }
}
