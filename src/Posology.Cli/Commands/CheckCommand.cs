using System.CommandLine;
using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Simulation;
using Posology.Studies;
using Posology.Trials;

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
            terminal.Print([
                new Paragraph(
                    $"{study.File} is valid: {Phrases.Count(study.Doses.Count, "dose")}, {Phrases.Count(study.Designs.Count, "design")} and {Phrases.Count(study.ScenarioNames.Count, "scenario")}."
                ),
                new Table(
                    "Designs",
                    ["Name", "Most patients", "Most at a dose"],
                    [
                        .. study.Content.Designs.Select(design =>
                            new Entry[] { design.Name, $"{design.MostPatients}", $"{design.MostPerDose}" }
                        ),
                    ]
                ),
                .. study.Content.Scenarios.All(scenario => scenario.IsRandom) ? Array.Empty<Block>() : [Truths(study)],
                .. ScenarioGroup.OfRandom(study.Content.Scenarios).ToList() is [_, ..] groups
                    ? [new Paragraph($"{string.Join("; ", groups.Select(group => group.Label))}.")]
                    : Array.Empty<Block>(),
            ]);
            foreach (var setting in study.Log.Resolved.Where(_ => parsed.GetValue(settings)))
                terminal.Say(
                    $"{setting.Path} = {(setting.Value is null ? "(not set)" : TomlWriter.Inline(SettingValue.From(setting.Value)))}  # {setting.Help}"
                );
        });
        return command;
    }

    private static Table Truths(Study study) =>
        new(
            "Scenarios",
            ["Name", "MTD", "OBD", "Optimal", $"RMST by dose ({study.Protocol.TimeUnitName})"],
            [
                .. study
                    .Content.Scenarios.Where(scenario => !scenario.IsRandom)
                    .Select(scenario =>
                        new Entry[]
                        {
                            scenario.Name,
                            Phrases.Level(scenario.Mtd),
                            scenario.Gives(Outcomes.Response)
                                ? Phrases.Level(scenario.For(study.Designs[0].Aim).Obd)
                                : Phrases.Nothing,
                            scenario.Best is { } best ? Phrases.Levels(best) : Phrases.Nothing,
                            scenario.Gives(Outcomes.Survival)
                                ? string.Join(' ', scenario.Doses.Select(dose => Phrases.Fixed(dose.Rmst, 2)))
                                : Phrases.Nothing,
                        }
                    ),
            ],
            TextColumns: 5
        );
}
