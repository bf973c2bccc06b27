using Posology.Calibration;
using Posology.Configuration;
using Posology.Designs;
using Posology.Models;
using Posology.Simulation;
using Posology.Trials;

namespace Posology.Studies;

/// <summary>
/// Everything in a study's settings, read in one pass. It is whole only if the pass logged no problem.
/// </summary>
internal sealed class StudyContent
{
    public const int Format = 1;
    public const long LargestSeed = 1L << 53;
    private const int MostDesigns = 100;
    private const int MostScenarios = 1000;
    private const int MostSweeps = 6;
    private const int MostStrata = 50;

    public StudyContent(SettingsReader study)
    {
        if (study.Number("format", Format, Bounds.Whole(1, int.MaxValue), "Version of the study format") > Format)
            study.Reject(
                "format",
                Invariant($"this study was written for a later Posology, and this one reads format {Format}; ")
                    + "install the newer release"
            );
        Title = study.Text("title", null, "Title of the study");
        Protocol = Protocol.Read(study);
        var utility = Utility.Read(study.Table("utility"), Utility.Paper);
        Strata = study.Texts(
            "strata",
            [],
            "Groups of patients within which a live trial's randomisation is balanced",
            []
        ) ?? [];
        if (Strata.Count > MostStrata || Strata.Distinct().Count() < Strata.Count)
            study.Reject("strata", Invariant($"list at most {MostStrata}, each once"));
        var run = study.Table("simulation");
        Trials = run.Integer("trials", 1000, 1, TrialRange.MostTrials, "Simulated trials for each design and scenario");
        Seed = (long)run.Number("seed", 1, Bounds.Whole(0, LargestSeed), "Seed of the virtual patients");

        BenchmarkPatients = (int?)
            run.OptionalNumber(
                "benchmark",
                Bounds.Whole(1, 1000),
                "Show the complete-information benchmark for this many patients"
            );

        var model = study.Table("model");
        var truth = study.Table("truth");
        Kinds = new(
            Protocol,
            model.Content,
            new(Protocol, ModelSettings.Read(model, Protocol, RuleSet.Standard)),
            utility
        );
        var sharedTruth = Truth.Read(truth, Protocol);
        var designTables = study.Tables("design", MostDesigns);
        var scenarioTables = study.Tables("scenario", MostScenarios);
        Designs = Distinct(designTables, [.. designTables.Select(Kinds.Read)], design => design.Name);
        bool hasBiomarkerPriors = Designs.Any(design => design.HasBiomarkerPriors);
        Protocol = Protocol with { Biomarker = Protocol.Biomarker with { HasPriors = hasBiomarkerPriors } };
        Random = new(Protocol, sharedTruth, truth.Content, utility);
        var used = Designs.Aggregate(Outcomes.None, (all, design) => all | design.EveryOutcome);

        var written = Distinct(
            scenarioTables,
            [
                .. scenarioTables.Select(
                    (table, k) => new ScenarioReader(table, Protocol, Designs).Read(k, truth.Content, utility)
                ),
            ],
            scenario => scenario.Name
        );

        var drawn = Random.Read(study);
        if (written.Find(scenario => drawn.Any(other => other.Name == scenario.Name)) is { } clash)
            study.Reject(
                "random_scenarios",
                $"one of these is named '{clash.Name}'; give your own scenario another name"
            );
        Scenarios = [.. written, .. drawn];
        RejectEndlessReplacement(study);

        Goal = CalibrationGoal.Read(study.Table("calibration"), Scenarios);
        PastSearch = PastSearch.Read(study);
        Layout = new PatientLayout(study.Table("patients"), Protocol.DoseCount).Needing(used);
        StatesToxicityWindow = study.Content.Find("calendar.toxicity_window") is not null;

        string[] designNames = [.. Designs.Select(design => design.Name)];
        Sweeps = [.. study.Tables("sweep", MostSweeps).Select(table => Sweep.Read(table, designNames)).OfType<Sweep>()];
        if (Sweeps.Aggregate(1.0, (product, sweep) => product * sweep.Values.Length) > Sweep.MostCombinations)
            study.Reject(
                "sweep",
                Invariant($"the sweeps make more than {Sweep.MostCombinations} combinations; shorten their lists")
            );
    }

    public string? Title { get; }
    public Protocol Protocol { get; }
    public IReadOnlyList<string> Strata { get; }
    public int Trials { get; }
    public long Seed { get; }
    public int? BenchmarkPatients { get; }
    public DesignKinds Kinds { get; }
    public IReadOnlyList<BuiltInDesign> Designs { get; }
    public IReadOnlyList<Scenario> Scenarios { get; }
    public RandomScenarios Random { get; }
    public IReadOnlyList<Sweep> Sweeps { get; }
    public CalibrationGoal Goal { get; }
    public PastSearch? PastSearch { get; }
    public PatientLayout Layout { get; }

    /// <summary>Whether the window is the protocol's own, and not just the default.</summary>
    public bool StatesToxicityWindow { get; }

    /// <summary>How many results a simulation would have: each design, under each swept value, in each scenario.</summary>
    public double ResultsOf(SimulationOptions options)
    {
        var designs = Designs.Where(design => options.Designs.Count == 0 || options.Designs.Contains(design.Name));
        double variants = designs.Sum(design =>
            Sweeps
                .Where(sweep => sweep.Varies(design.Name))
                .Aggregate(1.0, (product, sweep) => product * sweep.Values.Length)
        );
        return variants * (options.Scenarios.Count == 0 ? Scenarios.Count : options.Scenarios.Count);
    }

    private static List<T> Distinct<T>(IReadOnlyList<SettingsReader> tables, T?[] items, Func<T, string> name)
        where T : class
    {
        var seen = new HashSet<string>();
        foreach (var (table, item) in tables.Zip(items))
            if (item is not null && !seen.Add(name(item)))
                table.Reject("name", $"'{name(item)}' is used twice; give each a name of its own");
        return [.. items.OfType<T>()];
    }

    // Where hardly anyone lives through the window, replacing the rest would go on for thousands of patients.
    private void RejectEndlessReplacement(SettingsReader study)
    {
        const double FewestCompleting = 0.1;
        double window = Protocol.Calendar.ToxicityWindow;
        var endless = Scenarios.FirstOrDefault(scenario =>
            scenario.ReplacesEarlyDeaths && scenario.Doses.Any(dose => dose.Survival(window) < FewestCompleting)
        );
        if (endless is null)
            return;
        study.Reject(
            "endpoints",
            $"in scenario '{endless.Name}', over nine in ten patients at some dose have the survival event inside the "
                + "toxicity window, and incomplete_window would replace them all; "
                + "check the window, or set endpoints.event = \"progression\" if the event is not a death"
        );
    }
}
