using Posology.Files.Results;
using Posology.Models;
using Posology.Simulation;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Validation;

/// <summary>Writes docs/validation.md. Every figure on the page is computed here.</summary>
internal sealed class ValidationPage(Action<string> progress)
{
    private readonly Study paper = Repository.Study("examples/paper.toml");

    public (string Page, string Cells) Write()
    {
        var results = Simulate(paper).Where(result => result.Design != "focus").ToList();
        var comparisons = Comparisons(results);
        string[] sections =
        [
            Introduction(),
            Posteriors(),
            RobustPage.Write(),
            FocusPage.Write(),
            PracticePage.Write(),
            Characteristics(comparisons),
            Calibrated(results),
            Robustness(),
            CalendarTime(),
        ];
        string page = string.Join("\n\n", sections.Select(section => section.TrimEnd())) + "\n";
        return (page, CellsPage.Write(comparisons));
    }

    private static string Introduction() =>
        """
            # Validation

            Our figures beside every reference that we have, mismatches included. `dotnet run --project validation` rewrites this
            page. With `-- robust`, `-- focus` or `-- practice` it rewrites that section alone. `validation/data/README.md` credits the references.
            """;

    private string Posteriors()
    {
        string[] allowed = ["**Allowed**", .. Pairs(Gaps.Allowed(Precision.Full), Gaps.Allowed(Precision.Simulation))];
        string gaps = Markdown.Table(
            ["Data set", "Probabilities", "Toxicity and response means", "Biomarker means", "RMST"],
            [allowed, .. PosteriorCases.Names.Select(Row)]
        );
        Cell[] ofDemo = [.. paper.Cells.Where(cell => cell.Design.Name is "standard" or "published")];
        string precisions = PrecisionCheck(paper, ofDemo, trials: 50);
        return $"""
            ## Posteriors against JAGS

            The largest gap over the doses of each synthetic data set, at full / simulation precision. The references have Monte Carlo
            error of their own, up to about 0.01 on a probability. The tests also run simulation-based calibration on every model.

            {gaps}

            {precisions}
            """;

        static string[] Row(string name)
        {
            var full = PosteriorCases.GapsOf(name, Precision.Full);
            return [name, .. Pairs(full, PosteriorCases.GapsOf(name, Precision.Simulation))];
        }
    }

    private static string Characteristics(List<(string Name, TableComparison Table)> tables)
    {
        var collapse = tables
            .Single(entry => entry.Name.Contains("2/3/0.3", StringComparison.Ordinal))
            .Table.Cells.Single(cell => cell is { Scenario: "9", Level: "3" });
        string gaps = Markdown.Table(
            [
                "Comparison",
                "Selection: largest gap",
                "Selection: mean gap",
                "Patients at a dose: largest gap",
                "Total patients: largest gap",
            ],
            tables.Select(entry => Row(entry.Name, entry.Table))
        );
        return $"""
            ## Operating characteristics

            Ours are from {TableComparison.Trials} trials a scenario with seed 1. The paper's are from 1,000, so a selection near 50% differs by up to
            about 4 points from chance alone. [Cell by cell](validation-cells.md) has every figure.

            {gaps}

            A dash means that the source gives no figure. The shortlist 2/3/0.3 often leaves out scenario 9's optimal dose: the supplement
            selects it in {collapse.Selected:0.0}% of trials, and we in {collapse.OurSelected:0.0}%.

            ### What does not match, and why

            - **DFCE.** Its `standard` rules follow the paper's two sentences: BOIN's MTD, then DEMO's monitoring. They put too few patients
              on toxic doses. Its `published` rules take the MTD from the marginal toxicity model and have no stage 2. We chose that
              reading, from about ten, because it fits Table 3 best, so its agreement is a fit and not a check.
            - **U-BOIN in Table 3.** The paper says equal randomisation, but its figures fit pick-the-winner with untried doses allowed,
              which is the `published` preset. Scenario 9 fits no variant and may come from other true rates. Scenario 10 fits roughly.
            - **Gen 1-2.** The manuscript gives long-term success but not the hazards behind it, and its script and text differ, so this is a loose check.
            - **Not compared.** The paper's Table 1 is one random trial without its data.
            """;

        static string[] Row(string name, TableComparison table) =>
            [
                name,
                $"{table.LargestSelectionGap:0.0}",
                $"{table.MeanSelectionGap:0.00}",
                OrDash(table.LargestDoseGap),
                OrDash(table.LargestTotalGap),
            ];
    }

    private string Calibrated(List<OperatingCharacteristics> others)
    {
        const int Trials = 5 * TableComparison.Trials;
        var calibrated = Simulate(Repository.Study("examples/calibrated.toml"), Trials, seed: 2);
        var designs = calibrated.Concat(others).GroupBy(result => result.Design);
        var rows = designs.Select(design => (string[])[$"`{design.Key}`", .. Means(design)]);
        string means = Markdown.Table(
            [
                "Design, over the paper's ten scenarios",
                "Correct %",
                "Patients",
                "Overdosed patients",
                "Overdose selected %",
            ],
            [
                ["DEMO in Table 3", .. PaperMeans(paper)],
                .. rows,
            ]
        );
        return $"""
            ## Beating the paper

            [examples/calibrated.toml](../examples/calibrated.toml) has the winner of `posology calibrate examples/calibrate.toml`. Its figures here are from
            {Trials} trials a scenario with seed 2, which neither the search nor its check saw. Standard errors are in brackets.

            {means}
            """;
    }

    private string Robustness()
    {
        const int InPaper = 10;
        var designs = Simulate(Repository.Study("examples/robustness.toml"), 1000)
            .GroupBy(result => result.Design)
            .ToList();
        string means = Markdown.Table(
            [
                "Design and truth",
                "Paper's ten: correct %",
                "Patients",
                "Overdosed",
                "Six others: correct %",
                "Patients",
                "Overdosed",
            ],
            designs.Select(MeansRow)
        );
        var underPapersTruth = designs.Where(design => design.Key.EndsWith("[paper]", StringComparison.Ordinal));
        var others = designs[0].Skip(InPaper).Select(result => result.Scenario);
        string byScenario = Markdown.Table(
            ["Correct % under the paper's truth", .. others],
            underPapersTruth.Select(CorrectRow)
        );
        return $"""
            ## Robustness

            [examples/robustness.toml](../examples/robustness.toml), at 1,000 trials a scenario. The six other scenarios are ours, and no search has seen them.
            **The calibrated design's gain does not carry over to them**: it selects correctly less often than `standard`, and overdoses more.
            Calibrate on your own scenarios and do not borrow its settings. Both designs lose most where survival has a long tail, which a
            Weibull model cannot follow.

            {means}

            {byScenario}
            """;

        static string[] MeansRow(IGrouping<string, OperatingCharacteristics> design) =>
            [design.Key, .. Means(design.Take(InPaper))[..3], .. Means(design.Skip(InPaper))[..3]];

        static string[] CorrectRow(IGrouping<string, OperatingCharacteristics> design) =>
            [design.Key, .. design.Skip(InPaper).Select(result => $"{result.CorrectPercent.Value:0.0}")];
    }

    private string CalendarTime()
    {
        var designs = Simulate(Repository.Study("examples/calendar.toml")).GroupBy(result => result.Design);
        string means = Markdown.Table(
            ["Accrual", "Correct %", "Patients", "Overdosed patients", "Overdose selected %", "Months"],
            designs.Select(Row)
        );
        return $"""
            ## What calendar time costs

            [examples/calendar.toml](../examples/calendar.toml): the paper's ten scenarios, with toxicity known within a month and response after two.
            The last patient is followed for 12 months unless the row says otherwise. Dropout is 2% a month.

            {means}
            """;

        static string[] Row(IGrouping<string, OperatingCharacteristics> design) =>
            [design.Key, .. Means(design), $"{design.Average(result => result.MeanDuration?.Value):0.0}"];
    }

    private IReadOnlyList<OperatingCharacteristics> Simulate(
        Study study,
        int trials = TableComparison.Trials,
        long seed = 1
    )
    {
        progress($"Simulating {study.File ?? "a variant"}");
        return study.Simulate(new() { Trials = trials, Seed = seed });
    }

    private List<(string Name, TableComparison Table)> Comparisons(List<OperatingCharacteristics> results)
    {
        var fromText = Simulate(
            Study.Create(paper.Source.With("design", new[] { Configuration.Settings.Empty.With("kind", "dfce") }))
        );
        var uBoin = TableComparison.Of(Design(results, "u-boin"), "table3", "u-boin");
        return
        [
            ("DEMO, `published`, against Table 3", TableComparison.Of(Design(results, "published"), "table3", "demo")),
            (
                "DEMO, `standard`, against an independent prototype",
                TableComparison.Of(Design(results, "standard"), "standard-crosscheck")
            ),
            ("DFCE, `published`, against Table 3", TableComparison.Of(Design(results, "dfce"), "table3", "dfce")),
            ("DFCE, `standard`, against Table 3", TableComparison.Of(fromText, "table3", "dfce")),
            ("U-BOIN, `published`, against Table 3, scenarios 1 to 8", uBoin.Without("9", "10")),
            (
                "U-BOIN, `published`, against Table 3, scenarios 9 and 10",
                uBoin.Without("1", "2", "3", "4", "5", "6", "7", "8")
            ),
            ("U-BOIN, `standard`, against its own article", Published("u-boin-article")),
            ("Gen 1-2 against its manuscript", Published("gen-1-2-manuscript")),
            .. Sensitivity("prior-sensitivity", "Prior setting"),
            .. Sensitivity("shortlist-sensitivity", "Shortlist"),
        ];

        TableComparison Published(string name) =>
            TableComparison.Of(Simulate(Repository.Study($"validation/data/published/{name}.toml")), name);

        IEnumerable<(string, TableComparison)> Sensitivity(string name, string title)
        {
            var study = Repository.Study($"examples/{name}.toml");
            var swept = Simulate(study);
            return study
                .Content.Sweeps[0]
                .Labels.Select(label =>
                    (
                        $"{title} {label} against the supplement",
                        TableComparison.Of(Design(swept, $"published [{label}]"), name, label)
                    )
                );
        }
    }

    private static IEnumerable<OperatingCharacteristics> Design(
        IEnumerable<OperatingCharacteristics> results,
        string name
    ) => results.Where(result => result.Design == name);

    public static string[] Pairs(Gaps full, Gaps simulation) =>
        [
            $"{full.Probability:0.000} / {simulation.Probability:0.000}",
            $"{full.Rate:0.000} / {simulation.Rate:0.000}",
            $"{full.Biomarker:0.000} / {simulation.Biomarker:0.000}",
            $"{full.Rmst:0.000} / {simulation.Rmst:0.000}",
        ];

    private static string[] Means(IEnumerable<OperatingCharacteristics> results) =>
        [
            .. new Func<OperatingCharacteristics, Estimate>[]
            {
                result => result.CorrectPercent,
                result => result.MeanPatients,
                result => result.OverdosedPatients,
                result => result.OverdoseSelectionPercent,
            }
                .Select(figure => Estimate.Average(results.Select(figure)))
                .Select(mean => $"{mean.Value:0.0} ({mean.Error:0.0})"),
        ];

    private static string[] PaperMeans(Study paper)
    {
        var cells = (
            from cell in TableComparison
                .Of(paper.Simulate(new() { Trials = 1, Designs = ["published"] }), "table3", "demo")
                .Cells
            join scenario in paper.Content.Scenarios on cell.Scenario equals scenario.Name
            select (cell, scenario, dose: cell.Level == "none" ? null : (int?)Repository.Number(cell.Level) - 1)
        ).ToList();
        var overdoses = cells.Where(entry => entry.scenario.Overdoses.Contains(entry.dose ?? -1)).ToList();
        double?[] sums =
        [
            cells.Where(entry => entry.scenario.IsCorrect(entry.dose)).Sum(entry => entry.cell.Selected),
            cells.Where(entry => entry.dose is null).Sum(entry => entry.cell.Patients),
            overdoses.Sum(entry => entry.cell.Patients),
            overdoses.Sum(entry => entry.cell.Selected),
        ];
        return [.. sums.Select(sum => $"{sum / paper.ScenarioNames.Count:0.0#}")];
    }

    /// <summary>The two precisions on data as they arise in simulated trials, at every stage.</summary>
    public static string PrecisionCheck(Study study, Cell[] cells, int trials)
    {
        var gaps = (
            from entry in cells.Index()
            from trial in Enumerable.Range(0, trials)
            select (cell: entry.Item, trial, look: trials == 1 ? entry.Index : trial)
        )
            .AsParallel()
            .Select(job =>
            {
                List<TrialStep> steps = [];
                new TrialSimulator().Run(job.cell.Design, new(job.cell.Scenario, seed: 1, job.trial), steps);
                var patients = steps[1 + job.look % (steps.Count - 1)].Patients;
                return Gaps.Between(
                    AnalysisExport.ToCsv(study.Analyze(patients, job.cell.Label)),
                    AnalysisExport.ToCsv(study.Analyze(patients, job.cell.Label, Precision.Simulation))
                );
            })
            .ToList();
        var worst = gaps.Aggregate((first, second) => first.Max(second));
        return $"On {gaps.Count} data sets taken from every stage of simulated trials, "
            + "simulation precision is within its allowance of full precision on "
            + $"{gaps.Count(gap => gap.IsWithin(Gaps.Allowed(Precision.Simulation)))}.\n"
            + $"The largest gaps are {worst.Probability:0.000}, {worst.Rate:0.000}, "
            + $"{worst.Biomarker:0.000} and {worst.Rmst:0.000}.";
    }

    public static string OrDash(double? figure) => figure is null ? "–" : $"{figure:0.0}";
}
