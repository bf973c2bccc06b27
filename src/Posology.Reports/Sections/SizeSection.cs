using Posology.Designs;
using Posology.Files.Results;
using Posology.Reports.Charts;
using Posology.Reports.Documents;
using Posology.Simulation;
using Posology.Studies;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>How many patients a trial takes and how long it lasts, and what another size would buy.</summary>
internal static class SizeSection
{
    private const int MostCurves = 4;

    /// <summary>None for results that version 1.0.0 stored, which kept no spread.</summary>
    public static IEnumerable<Table> Spreads(RunResults run) =>
        run.Results[0].MeanToxicities is null ? [] : run.Designs.Select(design => Spread(run, design));

    public static IEnumerable<Block> Curves(RunResults run, IEnumerable<BuiltInDesign> designs, FurtherTrials further)
    {
        int trials = further.Trials;
        var inRun = run.Results.Select(result => result.Scenario).ToHashSet();
        var all = run.Plan.Study.Content.Scenarios.Where(scenario => inRun.Contains(scenario.Name)).ToList();
        var scenarios = all.Where(scenario => scenario.IsRandom == all[0].IsRandom).Take(trials).ToList();
        if (scenarios.Count == 0)
            return [];

        int each = Math.Min(run.Plan.Trials, trials / scenarios.Count);
        SizeCurve[] curves =
        [
            .. designs
                .Take(MostCurves)
                .Select(design =>
                    further.Once($"sizes of {design.Name}", () =>
                        SizeCurve.Of(run.Plan, design, scenarios, each, Ledger())
                    )
                ),
        ];
        var rows = from curve in curves from point in curve.Points select Row(curve.Design, point);
        return
        [
            SimulationCharts.Sizes(curves),
            new Table(
                "Accuracy at other sizes: "
                    + $"means over {Count(scenarios.Count, "scenario")}, at {Count(each, "trial")} each",
                ["Design", "Most patients", "Mean patients", "Correct %"],
                [.. rows]
            ),
            new Paragraph(
                "Only the settings named are changed, and nothing is calibrated again. "
                    + "Every size meets the same virtual patients, "
                    + "so the curve's shape is surer than its height.",
                Tone.Note
            ),
        ];

        TrialLedger Ledger() =>
            new(run.Plan.Threads, [])
            {
                Progress = further.Monitor.Progress,
                Cancellation = further.Monitor.Cancellation,
            };

        static Entry[] Row(string design, SizePoint point) =>
            [
                point.Change.Length == 0
                    ? new Entry($"{design}, as it stands", Marked: true)
                    : $"{design}, with {point.Change}",
                $"{point.MostPatients}",
                Fixed(point.MeanPatients, 1),
                WithError(point.CorrectPercent),
            ];
    }

    private static Table Spread(RunResults run, string design)
    {
        var first = run.Of(design)[0];
        var protocol = first.Cell.Scenario.Protocol;
        var groups = run.Groups(design, withMean: false)
            .ConvertAll(group => (group.Label, Tally: Pooled(run, design, group)));
        int stages = Enumerable
            .Range(1, Tally.Stages)
            .Last(stage => stage == 1 || groups.Any(group => group.Tally.MeanPatientsIn(stage) > 0));
        List<(string Name, Func<Tally, string> Cell)> columns =
        [
            ("Mean patients", tally => Fixed(tally.Mean(Measure.Patients).Value, 1)),
            ("10th to 90th centile", tally => Between(tally.SizeAt(0.1), tally.SizeAt(0.9))),
        ];
        foreach (int stage in Enumerable.Range(1, stages > 1 ? stages : 0))
            columns.Add(($"In stage {stage}", tally => Fixed(tally.MeanPatientsIn(stage), 1)));
        columns.Add(("Mean toxicities", tally => Fixed(tally.MeanToxicities, 1)));
        if (first.MeanDuration is not null)
        {
            columns.Add(
                ($"Mean {protocol.TimeUnitName}", tally =>
                    Fixed(tally.Mean(Measure.Duration).Value / Tally.TicksPerMonth / protocol.MonthsPerUnit, 1)
                )
            );
            columns.Add(
                ("Their 10th to 90th centile", tally =>
                    Between(InUnit(tally.MonthsAt(0.1)), InUnit(tally.MonthsAt(0.9)))
                )
            );
        }

        string most = first.Cell.Design is BuiltInDesign builtIn
            ? $", which has at most {Count(builtIn.MostPatients, "evaluable patient")}"
            : "";
        string andDuration = protocol.Calendar.AccrualRate is null ? "" : " and duration";
        return new(
            $"Size{andDuration} under {design}{most}",
            ["Scenario", .. columns.Select(column => column.Name)],
            [.. groups.Select(group => (Entry[])[group.Label, .. columns.Select(column => column.Cell(group.Tally))])]
        );

        // Durations are kept to the nearest month.
        double? InUnit(double? months) =>
            months is { } known ? Math.Round(known / protocol.MonthsPerUnit, protocol.MonthsPerUnit > 1 ? 1 : 0) : null;

        static string Between(double? low, double? high) =>
            low is null ? Nothing : $"{low} to {(high is null ? "more" : high)}";
    }

    private static Tally Pooled(RunResults run, string design, ScenarioGroup group)
    {
        var scenarios = group.Scenarios.ToHashSet();
        var pool = run.Of(design)[0].Tally.Blank();
        foreach (var result in run.Of(design).Where(result => scenarios.Contains(result.Cell.Scenario)))
            pool.Add(result.Tally);
        return pool;
    }
}
