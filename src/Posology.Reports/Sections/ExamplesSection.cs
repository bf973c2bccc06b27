using Posology.Files.Results;
using Posology.Reports.Documents;
using Posology.Simulation;
using Posology.Trials;

namespace Posology.Reports.Sections;

/// <summary>A few simulated trials of the first design, followed through each decision.</summary>
internal static class ExamplesSection
{
    private const int MostTried = 20;

    public static IEnumerable<Block> Blocks(RunResults run)
    {
        var cells = run.Of(run.Designs[0]).Select(result => result.Cell).ToList();
        var traces = Enumerable.Range(1, MostTried).Select(number => new TraceSection(cells[0], run.Plan.Seed, number));
        var finished = traces.FirstOrDefault(trace => trace.Steps[^1].Decision.Action == TrialAction.Select);
        var example = finished ?? traces.First();

        var others = cells.Skip(1).ToList();
        Cell?[] contrasts =
        [
            others.Find(cell => cell.Scenario is { Optimal.IsEmpty: false, Overdoses.IsEmpty: false }),
            others.Find(cell => cell.Scenario.Optimal.IsEmpty),
        ];
        var brief = contrasts.OfType<Cell>().Select(cell => new TraceSection(cell, run.Plan.Seed, 1)).ToList();
        if (brief.Count == 0)
            brief.Add(new(cells[^1], run.Plan.Seed, MostTried + 1));
        string toItsEnd = finished is null ? "" : " that ran to a selection, right or wrong";
        return
        [
            new Heading(2, example.Title),
            new Paragraph($"This is the first one simulated{toItsEnd}."),
            .. example.Blocks(),
            .. brief.SelectMany(trace =>
                (Block[])[new Heading(2, trace.Title), new Paragraph(trace.RightDoses), .. trace.Briefly()]
            ),
        ];
    }
}
