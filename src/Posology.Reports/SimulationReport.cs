using Posology.Configuration;
using Posology.Designs;
using Posology.Designs.Demo;
using Posology.Designs.Focus;
using Posology.Files.Results;
using Posology.Reports.Charts;
using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Simulation;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports;

/// <summary>A run's results as a document for a protocol.</summary>
internal static class SimulationReport
{
    public static Report Of(RunResults run)
    {
        var (study, cells) = (run.Plan.Study, run.Plan.Cells);
        List<BuiltInDesign> designs = [.. cells.Select(cell => cell.Design.Name).Distinct().Select(study.BuiltIn)];
        var traces = Enumerable.Range(1, 20).Select(number => new TraceSection(cells[0], run.Plan.Seed, number));
        var finished = traces.FirstOrDefault(trace => trace.Steps[^1].Decision.Action == TrialAction.Select);
        var example = finished ?? traces.First();
        return new(
            study.Title ?? "Simulation report",
            "Design and operating characteristics, from simulated patients",
            [
                new Heading(1, "Summary"),
                .. Summary(run),
                new Heading(1, designs.Count == 1 ? "The design" : "The designs"),
                .. designs
                    .Take(run.Calibration is null ? designs.Count : 1)
                    .SelectMany(design => Design(design, designs)),
                .. Calibration(run),
                new Heading(1, "Operating characteristics"),
                .. Sweeps(run),
                .. ResultsSection.Summaries(run),
                .. ResultsSection.Differences(run),
                new Heading(1, "Scenarios and results by dose"),
                .. Scenarios(run),
                new Heading(1, "Why trials stopped"),
                .. ResultsSection.StopReasons(run),
                new Heading(1, "An example trial"),
                new Paragraph(
                    $"{example.Title}: the first one simulated{(finished is null ? "" : " that ran to a selection, right or wrong")}."
                ),
                .. example.Blocks(),
                new Heading(1, "Reproducing these results"),
                new Table(
                    "The run",
                    ["Item", "Value"],
                    [
                        ["Software", $"Posology {run.Version}"],
                        ["Seed", $"{run.Plan.Seed}"],
                        ["Trials a scenario", run.Plan.IsExact ? "None: summed over every path" : $"{run.Plan.Trials}"],
                        ["SHA-256 of the study and options", run.Request.Hash()],
                    ],
                    TextColumns: 2
                ),
                new Paragraph(
                    "The same version, study and seed give the same figures on any number of threads. The file run.json holds the study and every resolved setting.",
                    Tone.Note
                ),
            ]
        );
    }

    /// <summary>The figures alone, as the web page shows them after a run.</summary>
    public static IEnumerable<Block> Figures(RunResults run) =>
        [
            .. Cautions.Of(run),
            .. Calibration(run),
            new Heading(1, "Operating characteristics"),
            SimulationCharts.CorrectSelection(run),
            .. ResultsSection.Summaries(run),
            .. ResultsSection.Differences(run),
            new Heading(1, "Results by dose"),
            .. Scenarios(run),
            new Heading(1, "Why trials stopped"),
            .. ResultsSection.StopReasons(run),
        ];

    private static IEnumerable<Block> Summary(RunResults run)
    {
        var protocol = run.Plan.Study.Protocol;
        var byKind = run.Of(run.Designs[0]).GroupBy(result => result.Cell.Scenario.IsRandom);
        return
        [
            new Paragraph(
                $"The trial studies {protocol.DoseCount} doses: {Names.List(protocol.Doses.Select(dose => $"{dose}"))}{(protocol.DoseUnit is null ? "" : $" {protocol.DoseUnit}")}. "
                    + $"An acceptable dose has a toxicity rate of at most {Plain(protocol.Limits.MaxToxicity)}, a response rate of at least {Plain(protocol.Limits.MinResponse)} and a restricted mean survival time (RMST) of at least "
                    + $"{Plain(protocol.Limits.MinRmst)} {protocol.TimeUnitName} over {Plain(protocol.Limits.RmstHorizon)}. Unless a scenario lists its own, the optimal dose is the acceptable one with the highest RMST, or within 1% of it."
            ),
            .. byKind.Select(results => new Paragraph(Headline([.. results], isRandom: results.Key), Tone.Lead)),
            .. Cautions.Of(run),
            SimulationCharts.CorrectSelection(run),
        ];
    }

    private static Block[] Calibration(RunResults run) =>
        run.Calibration is { } outcome
            ?
            [
                new Heading(1, "Calibration"),
                .. CalibrationSection.Blocks(run, outcome),
                SimulationCharts.Frontier(outcome),
            ]
            : [];

    private static string Headline(OperatingCharacteristics[] results, bool isRandom)
    {
        var worst = results.MinBy(result => result.CorrectPercent.Value)!;
        string weakest =
            results.Length > 1 && !isRandom
                ? $" It does worst in scenario {worst.Scenario}, at {Fixed(worst.CorrectPercent.Value, 1)}%."
                : "";
        return $"Over {Count(results.Length, isRandom ? "random scenario" : "scenario")}, design {worst.Design} makes the correct choice in "
            + $"{Mean(result => result.CorrectPercent)}% of trials, with {Mean(result => result.MeanPatients)} patients on average, "
            + $"of whom {Mean(result => result.OverdosedPatients)} are overdosed.{weakest}";

        string Mean(Func<OperatingCharacteristics, Estimate> figure) =>
            Fixed(results.Average(result => figure(result).Value), 1);
    }

    private static IEnumerable<Block> Design(BuiltInDesign design, List<BuiltInDesign> all) =>
        [
            new Heading(2, $"Design {design.Name}"),
            .. DesignProse.Blocks(design),
            .. BoundariesSection.Blocks(design),
            .. DosePathsSection.FromStart(design, DosePathsSection.UsualCohorts),
            .. Priors(design, all),
        ];

    private static IEnumerable<Block> Priors(BuiltInDesign design, List<BuiltInDesign> all)
    {
        if (ModelsOf(design) is not { } models)
            return [];
        var first = all.First(other => ModelsOf(other) == models);
        if (first != design)
            return [new Paragraph($"Its models and priors are those of design {first.Name}.")];
        return design is FocusDesign focus ? FocusProse.Priors(focus) : PriorsSection.Blocks(design.Models);

        static object? ModelsOf(BuiltInDesign design) =>
            design switch
            {
                FocusDesign focus => focus.Curves.Identity,
                ThreeStageDesign => design.Models.Identity,
                _ => null,
            };
    }

    private static IEnumerable<Block> Sweeps(RunResults run) =>
        run.Plan.Study.Content.Sweeps.Select(sweep => new Table(
            $"Sweep of {sweep.Setting}. A design's name is followed by its label in brackets.",
            ["Label", "Value"],
            [.. sweep.Labels.Zip(sweep.Values, (label, value) => new Entry[] { label, SettingsText.Brief(value) })],
            TextColumns: 2
        ));

    private static IEnumerable<Block> Scenarios(RunResults run)
    {
        var first = run.Results[0].Cell.Scenario;
        string truth = first.IsRandom ? "" : $"{TruthProse.Of(first)} ";
        yield return new Paragraph(truth + TruthProse.Calendar(first.Protocol, run.Used));
        if (run.Whole(run.Designs[0], isRandom: true).Scenarios.Count is > 0 and var drawn)
            yield return new Paragraph(TruthProse.Random(drawn));
        yield return new Paragraph(
            "The MTD is the highest dose within the toxicity limit. The OBD is the dose with the highest utility of toxicity and response within both their limits. Correct choices are in bold.",
            Tone.Note
        );
        foreach (var results in ResultsSection.Scenarios(run))
        {
            var scenario = results.First().Cell.Scenario;
            yield return new Heading(2, $"Scenario {scenario.Name}");
            if (TruthProse.Of(scenario) != TruthProse.Of(first))
                yield return new Paragraph(TruthProse.Of(scenario));
            yield return SimulationCharts.Truth(scenario);
            yield return ResultsSection.ByDose(results);
        }
    }
}
