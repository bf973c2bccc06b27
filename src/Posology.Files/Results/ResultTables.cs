using Posology.Calibration;
using Posology.Configuration;
using Posology.Simulation;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Results;

/// <summary>A run's CSV files. Columns may be added at the end, but never moved or renamed.</summary>
internal static class ResultTables
{
    /// <summary>Every table that a run can have, and how its header has begun in every version.</summary>
    public static IReadOnlyDictionary<string, string> Openings { get; } =
        new OrderedDictionary<string, string>
        {
            ["doses.csv"] = "design,scenario,level,selected_percent,",
            ["summary.csv"] = "design,scenario,correct_percent,mean_patients,",
            ["differences.csv"] = "design,reference,scenario,correct_difference,",
            ["benchmark.csv"] = "design,scenario,correct_percent,benchmark_patients,",
            ["random-summary.csv"] = "design,scenarios,count,correct_percent,",
            ["random-scenarios.csv"] = "scenario,level,",
            ["candidates.csv"] = "candidate,",
            ["frontier.csv"] = "candidate,",
        };

    private static readonly Cost[] MeanCosts = [.. Enum.GetValues<Cost>().Where(cost => !cost.IsWorst)];

    private static readonly Column[] SummaryColumns =
    [
        new("design", result => result.Design),
        new("scenario", result => result.Scenario),
        new("correct_percent", result => Round(result.CorrectPercent.Value)),
        new("mean_patients", result => Round(result.MeanPatients.Value)),
        new("overdosed_patients", result => Round(result.OverdosedPatients.Value)),
        new("overdose_selection_percent", result => Round(result.OverdoseSelectionPercent.Value)),
        new("mean_duration", result => Round(result.MeanDuration?.Value)),
        new("correct_se", result => Round(result.CorrectPercent.Error)),
        new("mean_patients_se", result => Round(result.MeanPatients.Error)),
        new("overdosed_patients_se", result => Round(result.OverdosedPatients.Error)),
        new("trials", result => result.Trials),
        new("true_mtd", result => result.Cell.Scenario.Mtd + 1),
        new("true_obd", result => result.Cell.Scenario.Obd + 1),
        new("optimal", result => string.Join(' ', result.Cell.Scenario.Optimal.ToArray().Select(dose => dose + 1))),
        .. Enum.GetValues<StopReason>().Select(Ended),
        new("held_percent", result => Round(result.HeldPercent?.Value)),
        new("lowest_optimal_percent", result => Round(result.LowestOptimalPercent?.Value)),
        new("scored_on", result => Names.Of(result.ScoredOn)),
        new("optimal_percent", result => Round(result.OptimalPercent?.Value)),
        new("patients_p10", result => result.PatientsP10),
        new("patients_p90", result => result.PatientsP90),
        new("mean_toxicities", result => Round(result.MeanToxicities)),
    ];

    /// <summary>The tables that a run of this plan has.</summary>
    public static IEnumerable<string> NamesFor(SimulationPlan plan, bool isCalibration)
    {
        bool hasRandomScenarios = plan.Cells.Any(cell => cell.Scenario.IsRandom);
        return Openings.Keys.Where(name =>
            name switch
            {
                "benchmark.csv" => plan.Study.Content.BenchmarkPatients is not null,
                "random-summary.csv" or "random-scenarios.csv" => hasRandomScenarios,
                "candidates.csv" or "frontier.csv" => isCalibration,
                _ => true,
            }
        );
    }

    public static IEnumerable<(string Name, string Text)> All(RunResults run) =>
        NamesFor(run.Plan, run.Calibration is not null).Select(name => (name, Table(run, name)));

    public static string Table(RunResults run, string name) =>
        name switch
        {
            "doses.csv" => Csv.Write(
                ["design", "scenario", "level", "selected_percent", "mean_patients", "selected_se"],
                run.Results.SelectMany(DoseRows)
            ),
            "summary.csv" => Summary(run),
            "differences.csv" => Differences(run),
            "benchmark.csv" => Benchmark(run, run.Plan.Study.Content.BenchmarkPatients.GetValueOrDefault()),
            "random-summary.csv" => RandomSummary(run),
            "random-scenarios.csv" => RandomScenarios(run),
            "candidates.csv" => Candidates(run.Calibration!, run.Calibration!.Candidates),
            "frontier.csv" => Candidates(run.Calibration!, Frontier(run.Calibration!)),
            _ => throw new ArgumentOutOfRangeException(nameof(name)),
        };

    private static IEnumerable<CandidateFigures> Frontier(CalibrationOutcome calibration) =>
        calibration
            .Candidates.Where(candidate => candidate.OnFrontier)
            .OrderBy(candidate => candidate.Costs[Cost.MeanPatients]);

    private static decimal? Round(double? value) => Csv.Round(value, 3);

    private static IEnumerable<object?[]> DoseRows(OperatingCharacteristics result) =>
        result
            .SelectedPercent.Zip(result.MeanPatientsByDose)
            .Select((dose, index) => (Level: (object)(index + 1), Selected: dose.First, Patients: dose.Second))
            .Append((Level: "none", Selected: result.NoSelectionPercent, Patients: result.MeanPatients.Value))
            .Select(row =>
                new[]
                {
                    result.Design,
                    result.Scenario,
                    row.Level,
                    Round(row.Selected.Value),
                    Round(row.Patients),
                    Round(row.Selected.Error),
                }
            );

    private static string Summary(RunResults run) =>
        Csv.Write(
            SummaryColumns.Select(column => column.Name),
            run.Results.Select(result => SummaryColumns.Select(column => column.Value(result)))
        );

    private static string Benchmark(RunResults run, int patients) =>
        Csv.Write(
            ["design", "scenario", "correct_percent", "benchmark_patients", "benchmark_percent", "benchmark_se"],
            from result in run.Results
            let benchmark = run.BenchmarkOf(result).GetValueOrDefault()
            select new object?[]
            {
                result.Design,
                result.Scenario,
                Round(result.CorrectPercent.Value),
                patients,
                Round(benchmark.Value),
                Round(benchmark.Error),
            }
        );

    private static string RandomSummary(RunResults run)
    {
        string[] header =
        [
            "design",
            "scenarios",
            "count",
            "correct_percent",
            "mean_patients",
            "overdosed_patients",
            "overdose_selection_percent",
            "mean_duration",
            "correct_se",
        ];
        return Csv.Write(
            header,
            run.Designs.SelectMany(design =>
                ScenarioGroup
                    .OfRandom(run.ScenariosOf(design))
                    .Select((group, index) => Row(design, group, isAll: index == 0))
            )
        );

        object?[] Row(string design, ScenarioGroup group, bool isAll)
        {
            string which = group.Scenarios[0].Optimal.IsEmpty ? "no right dose" : "a right dose";
            var correct = run.Mean(design, group, result => result.CorrectPercent);
            bool hasDuration = run.Of(design)[0].MeanDuration is not null;
            return
            [
                design,
                isAll ? "all" : which,
                group.Scenarios.Count,
                Round(correct.Value),
                Mean(result => result.MeanPatients),
                Mean(result => result.OverdosedPatients),
                Mean(result => result.OverdoseSelectionPercent),
                hasDuration ? Mean(result => result.MeanDuration.GetValueOrDefault()) : null,
                Round(correct.Error),
            ];

            decimal? Mean(Func<OperatingCharacteristics, Estimate> figure) =>
                Round(run.Mean(design, group, figure).Value);
        }
    }

    private static string RandomScenarios(RunResults run) =>
        Csv.Write(
            [
                "scenario",
                "level",
                "biomarker_mean",
                "toxicity",
                "response",
                "rmst",
                "optimal",
                "shape",
                "toxicity_effect",
                "response_effect",
            ],
            from scenario in run.Whole(run.Designs[0], isRandom: true).Scenarios
            from dose in scenario.Doses.Index()
            select new object?[]
            {
                scenario.Name,
                dose.Index + 1,
                dose.Item.BiomarkerMean,
                Round(dose.Item.Toxicity),
                Round(dose.Item.Response),
                Round(dose.Item.Rmst),
                scenario.Optimal.Contains(dose.Index) ? 1 : 0,
                Round(scenario.Truth.Shape),
                Round(scenario.Truth.ToxicityEffect),
                Round(scenario.Truth.ResponseEffect),
            }
        );

    private static Column Ended(StopReason reason) =>
        new($"ended_{Names.Of(reason).Replace('-', '_')}_percent", result => Round(result.StoppedPercent(reason)));

    private static string Differences(RunResults run) =>
        Csv.Write(
            [
                "design",
                "reference",
                "scenario",
                "correct_difference",
                "correct_se",
                "patients_difference",
                "patients_se",
                "overdosed_difference",
                "overdosed_se",
            ],
            run.Pairs.Select(pair =>
                (IEnumerable<object?>)
                    [
                        pair.Own.Design,
                        pair.Reference.Design,
                        pair.Own.Scenario,
                        .. new[] { Measure.Correct, Measure.Patients, Measure.Overdosed }
                            .Select(measure => pair.Own.Difference(measure, pair.Reference))
                            .SelectMany(gap => new[] { Round(gap.Value), Round(gap.Error) }),
                    ]
            )
        );

    private static string Candidates(CalibrationOutcome calibration, IEnumerable<CandidateFigures> candidates) =>
        Csv.Write(
            [
                "candidate",
                .. calibration.Settings,
                "trials",
                "objective",
                "correct_percent",
                .. MeanCosts.Select(cost => cost.Key),
                "meets_limits",
                "on_frontier",
                "winner",
                .. MeanCosts.Select(cost => cost.AtWorst.Key),
            ],
            candidates.Select(candidate =>
                (IEnumerable<object?>)
                    [
                        candidate.Number,
                        .. candidate.Values,
                        candidate.Trials,
                        Csv.Round(Math.Abs(candidate.Score), 4),
                        Round(candidate.CorrectPercent),
                        .. MeanCosts.Select(cost => CostOf(candidate, cost)),
                        candidate.MeetsLimits ? 1 : 0,
                        candidate.OnFrontier ? 1 : 0,
                        candidate.Number == calibration.Winner ? 1 : 0,
                        .. MeanCosts.Select(cost => CostOf(candidate, cost.AtWorst)),
                    ]
            )
        );

    private static decimal? CostOf(CandidateFigures candidate, Cost cost) =>
        candidate.Costs.TryGetValue(cost, out double value) ? Round(value) : null;

    private sealed record Column(string Name, Func<OperatingCharacteristics, object?> Value);
}
