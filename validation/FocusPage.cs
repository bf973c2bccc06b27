using MathNet.Numerics.Statistics;
using Posology.Configuration;
using Posology.Files.Results;
using Posology.Models;
using Posology.Simulation;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Validation;

/// <summary>The validation page's section on Focus.</summary>
internal static class FocusPage
{
    public const string Heading = "## Focus beside DEMO";

    // The defaults were chosen on other seeds.
    private const long Seed = 11;
    private const int PaperTrials = 2000;
    private const int RobustnessTrials = 400;
    private const int DriftTrials = 6;
    private const int CloseTrials = 4;
    private const int BenchmarkPatients = 70;

    private static readonly string[] Designs = ["DEMO", "Focus"];

    public static string Write()
    {
        var paper = Paired(
            Repository.Study("examples/paper.toml").Source.With("simulation.benchmark", BenchmarkPatients)
        );
        var random = Repository.Study("examples/focus.toml");
        var onPaper = Run(paper, PaperTrials);
        var onRandom = Run(random, random.Content.Trials);
        string means = Markdown.Table(
            [
                "Scenarios",
                "Design",
                "Correct %",
                "Patients",
                "Overdosed patients",
                "Overdose selected %",
                "Months",
                "Benchmark %",
            ],
            [.. Rows(onPaper), .. Rows(onRandom)]
        );
        string byScenario = Markdown.Table(
            ["Correct % in the paper's scenario", .. paper.ScenarioNames],
            Designs.Select(design =>
                (string[])[design, .. onPaper.Of(design).Select(result => $"{result.CorrectPercent.Value:0.0}")]
            )
        );
        string spreadAndBias = Markdown.Table(
            [
                "Design",
                "Months: 10th to 90th centile",
                "Patients: 10th to 90th centile",
                "Most patients",
                "Bias of Kaplan-Meier RMST",
                "Bias of posterior RMST",
                "Bias of observed response rate",
            ],
            Designs.Select(design => Closely(random, design))
        );
        string againstJags = Markdown.Table(
            ["Data set", "Probabilities", "Toxicity and response means", "Biomarker means", "RMST"],
            PosteriorCases.NamesOf(PosteriorCases.Focus).Select(AgainstJags)
        );
        string precisions = ValidationPage.PrecisionCheck(
            random,
            [.. random.Cells.Where(cell => cell.Design.Name == "Focus")],
            trials: 1
        );
        return $"""
            {Heading}

            [Focus](focus.md) is our own design and has had no peer review. Both designs have their defaults and meet the same virtual patients,
            from seed {Seed}. Focus's defaults were chosen with the paper's ten scenarios in view, and on random scenarios other than these.
            The paper's scenarios have complete outcomes at every look, as in its Table 3, and {PaperTrials} trials each. The random ones are
            [examples/focus.toml](../examples/focus.toml), in calendar time at 3 patients a month. Standard errors are in brackets.

            {means}

            The [benchmark](method.md#the-benchmark) is for {BenchmarkPatients} patients in the paper's scenarios, and {random.Content.BenchmarkPatients} in the random ones.

            {byScenario}

            Under each truth of [examples/robustness.toml](../examples/robustness.toml), over its sixteen scenarios at {RobustnessTrials} trials each:

            {Robustness()}

            ### Where Focus does worse

            It is slower to give up where no dose is right, as the first table shows, and overdoses more patients there.
            The next is for the random scenarios, at {CloseTrials} trials each. The bias is the selected dose's estimate less its true value, over the trials that select one.
            Any design flatters the dose that it selects, so do not quote that dose's estimates as if it had been chosen in advance.

            {spreadAndBias}

            Focus gives doses to patients at different times, so it is open to drift in who enrols, and neither design adjusts for that. Here every
            100 patients enrolled multiply the odds of response by 2 and the hazard by 0.5, or the reverse. A choice is scored against the truth
            for the first patient, in the random scenarios at {DriftTrials} trials each.

            {Drift(random)}

            ### Focus's posteriors

            The largest gaps from JAGS, at full / simulation precision, on data sets of the first section and with its allowances. The probabilities include each dose's
            chance of being best. The tests also run simulation-based calibration, and hold the kernels to a plain version of the model.

            {againstJags}

            {precisions}

            """;
    }

    private static Study Paired(Settings source) =>
        Study.Create(
            source.With(
                "design",
                Designs.Select(name => Settings.Empty.With("name", name).With("kind", name.ToLowerInvariant()))
            )
        );

    private static RunResults Run(Study study, int trials)
    {
        var options = new SimulationOptions { Trials = trials, Seed = Seed };
        return new(new(study, options), study.Simulate(options), calibration: null, version: "");
    }

    private static IEnumerable<string[]> Rows(RunResults run)
    {
        var scenarios = run.Plan.Study.Content.Scenarios;
        var groups = scenarios[0].IsRandom ? ScenarioGroup.OfRandom(scenarios) : [new("The paper's ten", scenarios)];
        return groups.SelectMany(group => Designs.Select(design => Row(group, design)));

        string[] Row(ScenarioGroup group, string design)
        {
            Func<OperatingCharacteristics, Estimate?>[] figures =
            [
                result => result.CorrectPercent,
                result => result.MeanPatients,
                result => result.OverdosedPatients,
                result => result.OverdoseSelectionPercent,
                result => result.MeanDuration,
                run.BenchmarkOf,
            ];
            return [group.Label, design, .. figures.Select(Mean)];

            string Mean(Func<OperatingCharacteristics, Estimate?> figure) =>
                figure(run.Results[0]) is null
                    ? "–"
                    : Markdown.WithError(run.Mean(design, group, result => figure(result).GetValueOrDefault()));
        }
    }

    private static string Robustness()
    {
        var study = Paired(Repository.Study("examples/robustness.toml").Source);
        var run = Run(study, RobustnessTrials);
        string[] truths = study.Content.Sweeps[0].Labels;
        return Markdown.Table(
            ["Correct % / patients", .. truths],
            Designs.Select(design => (string[])[design, .. truths.Select(truth => Cell($"{design} [{truth}]"))])
        );

        string Cell(string label) =>
            $"{run.Of(label).Average(result => result.CorrectPercent.Value):0.0} / "
            + $"{run.Of(label).Average(result => result.MeanPatients.Value):0}";
    }

    private static string[] Closely(Study study, string name)
    {
        var design = study.BuiltIn(name);
        var jobs = study.Content.Scenarios.SelectMany(scenario =>
            Enumerable.Range(0, CloseTrials).Select(trial => (scenario, trial))
        );
        using var simulators = new ThreadLocal<TrialSimulator>(() => new());
        var trials = jobs.AsParallel().AsOrdered().Select(job => Follow(job.scenario, job.trial)).ToList();
        double[][] biases = [.. trials.Select(trial => trial.Biases).OfType<double[]>()];
        return
        [
            name,
            Spread(trials.Select(trial => trial.Months)),
            Spread(trials.Select(trial => trial.Patients)),
            $"{trials.Max(trial => trial.Patients)}",
            $"{biases.Average(bias => bias[0]):+0.00;−0.00}",
            $"{biases.Average(bias => bias[1]):+0.00;−0.00}",
            $"{biases.Average(bias => bias[2]):+0.000;−0.000}",
        ];

        static string Spread(IEnumerable<double> values) => $"{values.Quantile(0.1):0} to {values.Quantile(0.9):0}";

        (double Months, double Patients, double[]? Biases) Follow(Scenario scenario, int trial)
        {
            List<TrialStep> steps = [];
            var simulator = simulators.Value!;
            simulator.Fits.ForgetPatients();
            var result = simulator.Run(design, new(scenario, Seed, trial), steps);
            var patients = steps[^1].Patients;
            if (result.Final.SelectedDoseIndex is not { } dose)
                return (result.Duration, patients.Length, null);

            var data = study.Protocol.Accept(patients);
            var truth = scenario.Doses[dose];
            double observed = KaplanMeier.Of(patients, dose)!.Rmst(study.Protocol.Limits.RmstHorizon);
            double fitted = design.Posterior(data, simulator.Fits).Rmst[dose].GetValueOrDefault().Mean.Value;
            double responses = (double)data[dose].Responses / data[dose].ResponseKnown;
            return (
                result.Duration,
                patients.Length,
                [observed - truth.Rmst, fitted - truth.Rmst, responses - truth.Response]
            );
        }
    }

    private static string Drift(Study study)
    {
        (string Name, double Change)[] drifts =
        [
            ("No drift", 0),
            ("Patients improve", Math.Log(2)),
            ("Patients worsen", -Math.Log(2)),
        ];
        var runs = Array.ConvertAll(drifts, drift =>
            Run(
                Study.Create(
                    study.Source.With("truth.drift.response", drift.Change).With("truth.drift.survival", -drift.Change)
                ),
                DriftTrials
            )
        );
        return Markdown.Table(
            ["Correct %: with a right dose / with none", .. drifts.Select(drift => drift.Name)],
            Designs.Select(design =>
                (string[])
                    [
                        design,
                        .. runs.Select(run =>
                            $"{Correct(run, design, hasNone: false):0.0} / {Correct(run, design, hasNone: true):0.0}"
                        ),
                    ]
            )
        );

        static double Correct(RunResults run, string design, bool hasNone) =>
            run.Of(design)
                .Where(result => result.Cell.Scenario.Optimal.IsEmpty == hasNone)
                .Average(result => result.CorrectPercent.Value);
    }

    private static string[] AgainstJags(string name) =>
        [
            name,
            .. ValidationPage.Pairs(
                PosteriorCases.FocusGaps(name, Precision.Full),
                PosteriorCases.FocusGaps(name, Precision.Simulation)
            ),
        ];
}
