using System.Collections.Concurrent;
using System.Text.Json;
using Posology.Calibration;
using Posology.Configuration;
using Posology.Designs;
using Posology.Files.Studies;
using Posology.Files.Writing;
using Posology.Simulation;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Results;

/// <summary>A finished simulation or calibration, as its folder holds it.</summary>
public sealed class RunResults
{
    /// <summary>The study that a calibration writes in its folder, if it finds a winner.</summary>
    public const string CalibratedFileName = "calibrated.toml";

    internal const string FileName = "run.json";

    /// <summary>Over all scenarios together. It keeps the benchmark to a few seconds.</summary>
    private const int MostBenchmarkPatients = 5_000_000;

    private readonly ILookup<string, OperatingCharacteristics> byDesign;
    private readonly Dictionary<(string, Scenario), OperatingCharacteristics> byCell;
    private readonly ConcurrentDictionary<Scenario, Estimate> benchmarks = [];

    internal RunResults(
        SimulationPlan plan,
        IReadOnlyList<OperatingCharacteristics> results,
        CalibrationOutcome? calibration,
        string version
    )
    {
        Plan = plan;
        Results = results;
        Calibration = calibration;
        Version = version;
        Search = calibration is null ? null : new(calibration);
        byDesign = results.ToLookup(result => result.Design);
        byCell = results.ToDictionary(result => (result.Design, result.Cell.Scenario));
    }

    /// <summary>What was simulated. After a calibration, its designs are the winner and the starting design.</summary>
    public Study Study => Plan.Study;

    /// <summary>Each design in each scenario. After a calibration, on patients that the search never saw.</summary>
    public IReadOnlyList<OperatingCharacteristics> Results { get; }

    /// <summary>Null unless it was a calibration.</summary>
    public CalibrationSearch? Search { get; }

    /// <summary>The version of Posology that made it.</summary>
    public string Version { get; }

    /// <summary>Whether that is the version now running.</summary>
    public bool IsFromThisVersion => Version == Provenance.Version;

    internal SimulationPlan Plan { get; }
    internal CalibrationOutcome? Calibration { get; }
    internal RunRequest Request => RunRequest.Of(RunKind.Simulate, Plan);

    /// <summary>The designs' labels, in order.</summary>
    internal IReadOnlyList<string> Designs => [.. Results.Select(result => result.Design).Distinct()];

    /// <summary>The outcomes that any of its designs decides on.</summary>
    internal Outcomes Used =>
        Results
            .Select(result => result.Cell.Design)
            .OfType<BuiltInDesign>()
            .Aggregate(Outcomes.None, (all, design) => all | design.EveryOutcome);

    /// <summary>Each result but the first of its scenario, with that first one.</summary>
    internal IEnumerable<(OperatingCharacteristics Own, OperatingCharacteristics Reference)> Pairs =>
        from own in Results.Where(result => result.Design != Results[0].Design)
        join reference in Of(Results[0].Design) on own.Scenario equals reference.Scenario
        select (own, reference);

    internal IReadOnlyList<OperatingCharacteristics> Of(string design) => [.. byDesign[design]];

    /// <summary>A design's scenarios as they are reported.</summary>
    internal List<ScenarioGroup> Groups(string design, bool withMean) =>
        ScenarioGroup.Of(ScenariosOf(design), withMean);

    /// <summary>All of a design's written scenarios, or all of its random ones.</summary>
    internal ScenarioGroup Whole(string design, bool isRandom) =>
        new("", [.. ScenariosOf(design).Where(scenario => scenario.IsRandom == isRandom)]);

    internal IEnumerable<Scenario> ScenariosOf(string design) =>
        byDesign[design].Select(result => result.Cell.Scenario);

    internal Estimate Mean(string design, ScenarioGroup group, Func<OperatingCharacteristics, Estimate> figure) =>
        group.Mean(scenario => figure(byCell[(design, scenario)]));

    /// <summary>
    /// Null unless the study asks for it. It follows from the study and the seed, so it is not stored.
    /// </summary>
    internal Estimate? BenchmarkOf(OperatingCharacteristics result)
    {
        if (Plan.Study.Content.BenchmarkPatients is not { } patients)
            return null;
        int trials = Math.Clamp(MostBenchmarkPatients / patients / Plan.Study.Content.Scenarios.Count, 1, Plan.Trials);
        return benchmarks.GetOrAdd(result.Cell.Scenario, scenario =>
            Benchmark.CorrectPercent(scenario, patients, Plan.Seed, trials)
        );
    }

    /// <summary>Its CSV files, by name.</summary>
    public IReadOnlyDictionary<string, string> CsvFiles()
    {
        using var figures = new InvariantCulture();
        return new OrderedDictionary<string, string>(
            ResultTables.All(this).Select(table => KeyValuePair.Create(table.Name, table.Text))
        );
    }

    /// <summary>Whether a folder holds a finished run.</summary>
    public static bool IsIn(string folder) => File.Exists(Path.Combine(folder, FileName));

    /// <summary>Opens the folder of a finished run, of this or any earlier version.</summary>
    /// <exception cref="InvalidInputException">It has none, or a damaged one.</exception>
    public static RunResults Read(string folder)
    {
        string path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
            throw new InvalidInputException(WhyNoRun(folder), folder);

        var stored = StoredJson.Read<Stored>(path);
        if (stored.Checksum != stored.Sum())
            throw StoredJson.Damaged(path);
        Tally[] tallies =
        [
            .. stored.Tallies.Select(counts => new Tally(Tally.Upgraded(Numbers(counts), stored.Format))),
        ];
        var options = new SimulationOptions
        {
            Trials = stored.Trials,
            Seed = stored.Seed,
            Designs = stored.Designs,
            Scenarios = stored.Scenarios,
            Exact = tallies[0].IsExact,
        };
        var plan = new SimulationPlan(StudyFile.Parse(stored.Study, path), options);
        return new(plan, plan.Results(tallies), stored.Calibration, stored.Version);

        static long[] Numbers(string counts) => [.. counts.Split(' ').Select(count => long.Parse(count, null))];
    }

    internal string ToJson()
    {
        var request = Request;
        var settings = Plan
            .Study.Log.Resolved.Where(setting => setting.Read is not null)
            .ToDictionary(setting => setting.Path, setting => setting.Read);
        var stored = new Stored(
            StoredJson.Format,
            Version,
            request.Seed,
            request.Trials,
            request.Hash(),
            request.Designs,
            request.Scenarios,
            request.Study,
            settings,
            [.. Results.Select(result => string.Join(' ', result.Tally.Counts))],
            Calibration,
            ""
        );
        return JsonSerializer.Serialize(stored with { Checksum = stored.Sum() }, Json.Indented) + "\n";
    }

    private static string WhyNoRun(string folder)
    {
        if (File.Exists(Path.Combine(folder, PartialRun.ShardName)))
            return "this is one shard; merge the shards first.";
        bool wasBegun =
            new OutputFolder(folder).IsUnfinished || File.Exists(Path.Combine(folder, PartialRun.CheckpointName));
        return wasBegun
            ? "the run in this folder has not finished; run its command again to resume it."
            : $"there is no {FileName} here; give the --out folder of a finished simulate or calibrate.";
    }

    /// <summary>
    /// run.json. The settings are there to be read by people; the study and tallies are what a report is made from.
    /// </summary>
    private sealed record Stored(
        int Format,
        string Version,
        long Seed,
        int Trials,
        string Hash,
        string[] Designs,
        string[] Scenarios,
        string Study,
        Dictionary<string, object?> Settings,
        string[] Tallies,
        CalibrationOutcome? Calibration,
        string Checksum
    )
    {
        public string Sum() =>
            Provenance.Hash(
                JsonSerializer.SerializeToUtf8Bytes(this with { Settings = [], Checksum = "" }, Json.Compact)
            );
    }
}
