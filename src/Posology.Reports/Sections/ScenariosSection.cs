using Posology.Files.Results;
using Posology.Reports.Charts;
using Posology.Reports.Documents;
using Posology.Simulation;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>The scenarios, what they cover, and the results at each of their doses.</summary>
internal static class ScenariosSection
{
    private static readonly (string Name, Func<Scenario, bool> Holds)[] Kinds =
    [
        ("the top dose is right", scenario => scenario.Optimal.Contains(scenario.Doses.Length - 1)),
        ("a dose below the highest tolerable one is right", scenario =>
            !scenario.Optimal.IsEmpty && scenario.Optimal.Lowest < scenario.Mtd
        ),
        ("some doses are too toxic, but one is right", scenario =>
            !scenario.Overdoses.IsEmpty && !scenario.Optimal.IsEmpty
        ),
        ("the drug is tolerable but does not work", scenario => scenario.Optimal.IsEmpty && scenario.Mtd is not null),
        ("every dose is too toxic", scenario => scenario.Mtd is null),
    ];

    public static IEnumerable<Block> Blocks(RunResults run)
    {
        var first = run.Results[0].Cell.Scenario;
        yield return new Paragraph(
            Sentences(first.IsRandom ? null : TruthProse.Of(first), TruthProse.Calendar(first.Protocol, run.Used))
        );
        if (run.Whole(run.Designs[0], isRandom: true).Scenarios.Count is > 0 and var drawn)
            yield return new Paragraph(TruthProse.Random(drawn));
        yield return Coverage([.. run.ScenariosOf(run.Designs[0])]);
        if (first.IsRandom)
            yield break;

        yield return new Paragraph(
            Sentences(
                "The MTD is the highest dose within the toxicity limit.",
                first.Gives(Outcomes.Response)
                    ? "The OBD is the dose with the highest utility of toxicity and response within both their limits."
                    : null,
                "Correct choices are in bold."
            ),
            Tone.Note
        );
        foreach (var block in ResultsSection.Scenarios(run).SelectMany(results => One(results, first)))
            yield return block;
    }

    private static IEnumerable<Block> One(IGrouping<string, OperatingCharacteristics> results, Scenario first)
    {
        var scenario = results.First().Cell.Scenario;
        string truth = TruthProse.Of(scenario);
        string about = Sentences(scenario.Rationale, truth == TruthProse.Of(first) ? null : truth);
        Block?[] blocks =
        [
            new Heading(2, $"Scenario {scenario.Name}"),
            about.Length == 0 ? null : new Paragraph(about),
            ScenarioCharts.Truth(scenario),
            ResultsSection.ByDose(results),
            ScenarioCharts.Selections([.. results]),
        ];
        return blocks.OfType<Block>();
    }

    // A design that seeks the MTD cannot meet the two kinds that turn on benefit.
    private static Table Coverage(Scenario[] scenarios)
    {
        bool seeksMtd = scenarios[0].Aim.Dose == Designs.RightDose.Mtd;
        var kinds = seeksMtd ? [Kinds[0], Kinds[2], Kinds[4]] : Kinds;
        return new(
            "What the scenarios cover",
            ["A truth in which", "Scenarios"],
            [.. kinds.Select(Row)],
            TextColumns: 2
        );

        Entry[] Row((string Name, Func<Scenario, bool> Holds) kind)
        {
            var found = Array.FindAll(scenarios, scenario => kind.Holds(scenario));
            int random = found.Count(scenario => scenario.IsRandom);
            var written = found.Where(scenario => !scenario.IsRandom).Select(scenario => scenario.Name);
            string names = Some(random == 0 ? written : written.Append($"{random} random"));
            return
            [
                kind.Name,
                found.Length == 0 ? new Entry("None: the results say nothing of this", Marked: true) : names,
            ];
        }
    }
}
