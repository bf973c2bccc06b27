using System.Collections.Concurrent;
using System.Text.Json;
using Posology.Calibration;
using Posology.Configuration;
using Posology.Designs;
using Posology.Files.Studies;
using Posology.Simulation;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Results;

/// <summary>A finished run. After a calibration the plan is that of the winner's check on fresh patients.</summary>
internal sealed record RunResults(
    SimulationPlan Plan,
    IReadOnlyList<OperatingCharacteristics> Results,
    CalibrationOutcome? Calibration,
    string Version
)
{
    public const string FileName = "run.json";

    /// <summary>Over all scenarios together. It keeps the benchmark to a few seconds.</summary>
    private const int MostBenchmarkPatients = 5_000_000;

    private readonly ILookup<string, OperatingCharacteristics> byDesign = Results.ToLookup(result => result.Design);
    private readonly Dictionary<(string, Scenario), OperatingCharacteristics> byCell = Results.ToDictionary(result =>
        (result.Design, result.Cell.Scenario)
    );
    private readonly ConcurrentDictionary<Scenario, Estimate> benchmarks = [];

    public RunRequest Request => RunRequest.Of(RunKind.Simulate, Plan);

    /// <summary>The designs' labels, in order.</summary>
    public IReadOnlyList<string> Designs => [.. Results.Select(result => result.Design).Distinct()];

    /// <summary>The outcomes that any of its designs decides on.</summary>
    public Outcomes Used =>
        Results
            .Select(result => result.Cell.Design)
            .OfType<BuiltInDesign>()
            .Aggregate(Outcomes.None, (all, design) => all | design.EveryOutcome);

    /// <summary>Each result but the first of its scenario, with that first one.</summary>
    public IEnumerable<(OperatingCharacteristics Own, OperatingCharacteristics Reference)> Pairs =>
        from own in Results.Where(result => result.Design != Results[0].Design)
        join reference in Of(Results[0].Design) on own.Scenario equals reference.Scenario
        select (own, reference);

    public IReadOnlyList<OperatingCharacteristics> Of(string design) => [.. byDesign[design]];

    /// <summary>A design's scenarios as they are reported.</summary>
    public List<ScenarioGroup> Groups(string design, bool withMean) => ScenarioGroup.Of(ScenariosOf(design), withMean);

    /// <summary>All of a design's written scenarios, or all of its random ones.</summary>
    public ScenarioGroup Whole(string design, bool isRandom) =>
        new("", [.. ScenariosOf(design).Where(scenario => scenario.IsRandom == isRandom)]);

    public IEnumerable<Scenario> ScenariosOf(string design) => byDesign[design].Select(result => result.Cell.Scenario);

    public Estimate Mean(string design, ScenarioGroup group, Func<OperatingCharacteristics, Estimate> figure) =>
        group.Mean(scenario => figure(byCell[(design, scenario)]));

    /// <summary>Null unless the study asks for it. It follows from the study and the seed, so it is not stored.</summary>
    public Estimate? BenchmarkOf(OperatingCharacteristics result)
    {
        if (Plan.Study.Content.BenchmarkPatients is not { } patients)
            return null;
        int trials = Math.Clamp(MostBenchmarkPatients / patients / Plan.Study.Content.Scenarios.Count, 1, Plan.Trials);
        return benchmarks.GetOrAdd(result.Cell.Scenario, scenario =>
            Benchmark.CorrectPercent(scenario, patients, Plan.Seed, trials)
        );
    }

    public static RunResults Read(string folder)
    {
        string path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            throw new InvalidInputException(
                File.Exists(Path.Combine(folder, PartialRun.ShardName))
                    ? "this is one shard; merge the shards first."
                    : $"there is no {FileName} here; give the --out folder of a finished simulate or calibrate.",
                folder
            );
        }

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

    public string ToJson()
    {
        var request = Request;
        var settings = Plan
            .Study.Log.Resolved.Where(setting => setting.Value is not null)
            .ToDictionary(setting => setting.Path, setting => setting.Value);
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

    /// <summary>run.json. The settings are there to be read by people; the study and tallies are what a report is made from.</summary>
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
