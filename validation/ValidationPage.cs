using Posology.Files.Results;
using Posology.Models;
using Posology.Simulation;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Validation;

/// <summary>Writes docs/validation.md. Every figure on the page is computed here.</summary>
internal static class ValidationPage
{
    public static (string Page, string Cells) Write(Action<string> progress)
    {
        var paper = Repository.Study("examples/paper.toml");
        var results = Simulate(paper).Where(result => result.Design != "focus").ToList();
        var fromText = Simulate(
            Study.Create(paper.Source.With("design", new[] { Configuration.Settings.Empty.With("kind", "dfce") }))
        );
        var uBoin = TableComparison.Of(Design(results, "u-boin"), "table3", "u-boin");
        List<(string Name, TableComparison Table)> tables =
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
        var collapse = tables
            .Single(entry => entry.Name.Contains("2/3/0.3", StringComparison.Ordinal))
            .Table.Cells.Single(cell => cell is { Scenario: "9", Level: "3" });
        var calibrated = Simulate(Repository.Study("examples/calibrated.toml"), 5 * TableComparison.Trials, seed: 2);
        var robustness = Simulate(Repository.Study("examples/robustness.toml"), 1000);
        var calendar = Simulate(Repository.Study("examples/calendar.toml"));
        string page = $"""
            # Validation

            Our figures beside every reference that we have, mismatches included. `dotnet run --project validation` rewrites this
            page. With `-- robust`, `-- focus` or `-- practice` it rewrites that section alone. `validation/data/README.md` credits the references.

            ## Posteriors against JAGS

            The largest gap over the doses of each synthetic data set, at full / simulation precision. The references have Monte Carlo
            error of their own, up to about 0.01 on a probability. The tests also run simulation-based calibration on every model.

            {Markdown.Table(["Data set", "Probabilities", "Toxicity and response means", "Biomarker means", "RMST"],
                [["**Allowed**", .. Pairs(Gaps.Allowed(Precision.Full), Gaps.Allowed(Precision.Simulation))],
                    .. PosteriorCases.Names.Select(name => (string[])[name, .. Pairs(PosteriorCases.GapsOf(name, Precision.Full), PosteriorCases.GapsOf(name, Precision.Simulation))])])}

            {PrecisionCheck(paper, [.. paper.Cells.Where(cell => cell.Design.Name is "standard" or "published")], trials: 50)}

            {RobustPage.Write().TrimEnd()}

            {FocusPage.Write().TrimEnd()}

            {PracticePage.Write().TrimEnd()}

            ## Operating characteristics

            Ours are from {TableComparison.Trials} trials a scenario with seed 1. The paper's are from 1,000, so a selection near 50% differs by up to
            about 4 points from chance alone. [Cell by cell](validation-cells.md) has every figure.

            {Markdown.Table(["Comparison", "Selection: largest gap", "Selection: mean gap", "Patients at a dose: largest gap", "Total patients: largest gap"],
                tables.Select(entry => new[] { entry.Name, $"{entry.Table.LargestSelectionGap:0.0}", $"{entry.Table.MeanSelectionGap:0.00}", OrDash(entry.Table.LargestDoseGap), OrDash(entry.Table.LargestTotalGap) }))}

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

            ## Beating the paper

            [examples/calibrated.toml](../examples/calibrated.toml) has the winner of `posology calibrate examples/calibrate.toml`. Its figures here are from
            {5 * TableComparison.Trials} trials a scenario with seed 2, which neither the search nor its check saw. Standard errors are in brackets.

            {Markdown.Table(["Design, over the paper's ten scenarios", "Correct %", "Patients", "Overdosed patients", "Overdose selected %"],
                [["DEMO in Table 3", .. PaperMeans(paper)], .. calibrated.Concat(results).GroupBy(result => result.Design).Select(design => (string[])[$"`{design.Key}`", .. Means(design)])])}

            ## Robustness

            [examples/robustness.toml](../examples/robustness.toml), at 1,000 trials a scenario. The six other scenarios are ours, and no search has seen them.
            **The calibrated design's gain does not carry over to them**: it selects correctly less often than `standard`, and overdoses more.
            Calibrate on your own scenarios and do not borrow its settings. Both designs lose most where survival has a long tail, which a
            Weibull model cannot follow.

            {Markdown.Table(["Design and truth", "Paper's ten: correct %", "Patients", "Overdosed", "Six others: correct %", "Patients", "Overdosed"],
                robustness.GroupBy(result => result.Design).Select(design => (string[])[design.Key, .. Means(design.Take(10))[..3], .. Means(design.Skip(10))[..3]]))}

            {Markdown.Table(["Correct % under the paper's truth", .. robustness.Skip(10).Take(6).Select(result => result.Scenario)],
                robustness.Where(result => result.Design.EndsWith("[paper]", StringComparison.Ordinal)).GroupBy(result => result.Design)
                    .Select(design => (string[])[design.Key, .. design.Skip(10).Select(result => $"{result.CorrectPercent.Value:0.0}")]))}

            ## What calendar time costs

            [examples/calendar.toml](../examples/calendar.toml): the paper's ten scenarios, with toxicity known within a month and response after two.
            The last patient is followed for 12 months unless the row says otherwise. Dropout is 2% a month.

            {Markdown.Table(["Accrual", "Correct %", "Patients", "Overdosed patients", "Overdose selected %", "Months"],
                calendar.GroupBy(result => result.Design).Select(design => (string[])[design.Key, .. Means(design), $"{design.Average(result => result.MeanDuration?.Value):0.0}"]))}

            """;
        return (page, CellsPage.Write(tables));

        IReadOnlyList<OperatingCharacteristics> Simulate(
            Study study,
            int trials = TableComparison.Trials,
            long seed = 1
        )
        {
            progress($"Simulating {study.File ?? "a variant"}");
            return study.Simulate(new() { Trials = trials, Seed = seed });
        }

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
