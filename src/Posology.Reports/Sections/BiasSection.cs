using Posology.Designs;
using Posology.Files.Results;
using Posology.Reports.Documents;
using Posology.Simulation;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>How far the estimates at the selected dose can be trusted.</summary>
internal static class BiasSection
{
    private const int MostDesigns = 8;

    // Fewer selections than this say little of a bias.
    private const int FewestSelections = 10;

    public static IEnumerable<Block> Blocks(RunResults run, FurtherTrials further)
    {
        if (further.Trials == 0)
            return [];
        var designs = run.Designs.Where(design => run.Of(design)[0].Cell.Design is BuiltInDesign).ToList();
        return
        [
            new Heading(1, "Estimates at the selected dose"),
            new Paragraph(
                Sentences(
                    "A dose is selected partly because its patients did well, so its estimates flatter it.",
                    "The bias is the mean of the estimate less the truth, over the trials that select a dose. "
                        + "The coverage is how often the 95% interval holds the truth.",
                    "The estimates are the design's own, or where it has no model, the isotonic toxicity rate, "
                        + "the dose's own responses and its Kaplan-Meier curve.",
                    "They come from playing the first trials of the run again. "
                        + $"A dash means fewer than {FewestSelections} selections.",
                    designs.Count > MostDesigns ? $"The first {MostDesigns} designs are shown." : null
                )
            ),
            .. designs.Take(MostDesigns).Select(design => Table(run, design, further)),
        ];
    }

    private static Table Table(RunResults run, string label, FurtherTrials further)
    {
        var design = (BuiltInDesign)run.Of(label)[0].Cell.Design;
        var groups = Groups(run.Of(label));
        var biases = further.Once($"bias of {label}", () =>
            Replay(run, label, groups.ConvertAll(group => group.Cells), further)
        );

        List<(string Name, Func<SelectionBias, Accuracy?> Of, int Digits)> measures =
        [
            ("Toxicity rate", bias => bias.Toxicity, 3),
        ];
        if (design.UsesResponse)
            measures.Add(("Response rate", bias => bias.Response, 3));
        if (design.UsesSurvival)
            measures.Add(($"RMST ({design.Models.Protocol.TimeUnitName})", bias => bias.Rmst, 2));

        int[] digits = [0, .. measures.SelectMany(measure => new[] { measure.Digits, 1 })];
        Estimate?[][] figures = [.. biases.Select(Figures)];
        var rows = groups.Zip(figures, (group, row) =>
            (Entry[])[group.Label, .. row.Zip(digits, (figure, places) => Fixed(figure?.Value, places))]
        );
        var header = measures.SelectMany(measure =>
            new[] { $"{measure.Name}, bias", $"{measure.Name.Split(" (")[0]}, coverage %" }
        );
        var errors = ErrorRow(figures, digits).Select(row => (Entry[])[row[0], "", .. row[2..]]);
        return new($"Bias and coverage under {label}", ["Scenario", "Selections", .. header], [.. rows, .. errors]);

        Estimate?[] Figures(SelectionBias bias)
        {
            var accuracies = measures.Select(measure => bias.Selections < FewestSelections ? null : measure.Of(bias));
            return
            [
                new(bias.Selections, 0),
                .. accuracies.SelectMany(accuracy => new[] { accuracy?.Bias, accuracy?.CoveragePercent }),
            ];
        }
    }

    /// <summary>Each written scenario alone, and the random ones together.</summary>
    private static List<(string Label, Cell[] Cells)> Groups(IEnumerable<OperatingCharacteristics> results) =>
        [
            .. results
                .GroupBy(result => result.Cell.Scenario.IsRandom ? null : result.Scenario, result => result.Cell)
                .Select(cells => (cells.Key ?? "Random scenarios", cells.ToArray())),
        ];

    private static SelectionBias[] Replay(RunResults run, string label, List<Cell[]> groups, FurtherTrials further)
    {
        int perGroup = Math.Max(1, further.Trials / groups.Count);
        return [.. groups.Select(OfGroup)];

        SelectionBias OfGroup(Cell[] cells, int index)
        {
            int each = Math.Clamp(perGroup / cells.Length, 1, run.Plan.Trials);
            return SelectionBias.Of(
                [.. cells.Take(perGroup)],
                run.Plan.Seed,
                each,
                run.Plan.Threads,
                share => further.Monitor.Progress?.Invoke($"the estimates of {label}", (index + share) / groups.Count),
                further.Monitor.Cancellation
            );
        }
    }
}
