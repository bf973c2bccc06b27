using Posology.Reports.Documents;
using Posology.Simulation;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Reports.Sections;

/// <summary>A study before any trial: its designs' sizes, and what is true in each scenario.</summary>
internal static class StudySection
{
    public static IEnumerable<Block> Blocks(Study study)
    {
        var scenarios = study.Content.Scenarios;
        Scenario[] written = [.. scenarios.Where(scenario => !scenario.IsRandom)];
        string contents =
            $"{Count(study.Doses.Count, "dose")}, "
            + $"{Count(study.Designs.Count, "design")} and {Count(scenarios.Count, "scenario")}";
        var sizes = study.Content.Designs.Select(design =>
            new Entry[] { design.Name, $"{design.MostPatients}", $"{design.MostPerDose}" }
        );
        List<Block> blocks =
        [
            new Paragraph($"{study.File ?? "The study"} is valid: {contents}."),
            new Table("Designs", ["Name", "Most patients", "Most at a dose"], [.. sizes]),
        ];
        if (written.Length > 0)
            blocks.Add(RightDoses(study, written));
        blocks.AddRange(written.Where(scenario => scenario.Gives(Outcomes.Survival)).Select(Truth));
        if (written.Length < scenarios.Count)
            blocks.Add(
                new Paragraph($"{string.Join("; ", ScenarioGroup.OfRandom(scenarios).Select(group => group.Label))}.")
            );
        return [.. blocks, .. TruthProse.UsualEffect(written)];
    }

    private static Table Truth(Scenario scenario) =>
        new($"Scenario {scenario.Name}", Words.DoseHeader(scenario.Protocol, ""), [.. DoseRows.Truth(scenario)]);

    private static Table RightDoses(Study study, Scenario[] scenarios)
    {
        string[] header = ["Name", "MTD", "OBD", "Optimal", $"RMST by dose ({study.Protocol.TimeUnitName})"];
        return new("Scenarios", header, [.. scenarios.Select(Row)], TextColumns: header.Length);

        Entry[] Row(Scenario scenario) =>
            [
                scenario.Name,
                Level(scenario.Mtd),
                scenario.Gives(Outcomes.Response) ? Level(scenario.For(study.Designs[0].Aim).Obd) : Nothing,
                scenario.Best is { } best ? Levels(best) : Nothing,
                scenario.Gives(Outcomes.Survival)
                    ? string.Join(' ', scenario.Doses.Select(dose => Fixed(dose.Rmst, 2)))
                    : Nothing,
            ];
    }
}
