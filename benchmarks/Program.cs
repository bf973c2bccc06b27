using System.Globalization;
using System.Runtime.Intrinsics.X86;
using Posology.Benchmarks;

// Times the real tool, as a user runs it, beside the JAGS fits that one simulated trial would need. Run it from the
// repository's root.
const string Paper = "examples/paper.toml";
const int Scenarios = 10;
const int Trials = 5000;
string scratch = Directory.CreateTempSubdirectory("posology-benchmark").FullName;

if (args is ["threads"])
{
    // A shared machine's speed drifts, so this is repeated. Two separate processes show the most that its cores can
    // give.
    for (int repeat = 0; repeat < 3; repeat++)
    {
        var one = Timed(threads: 1);
        var two = Timed(threads: 2);
        double apart = (
            await Task.WhenAll(Enumerable.Range(0, 2).Select(folder => Task.Run(() => Timed(threads: 1, folder))))
        ).Average();
        Console.WriteLine(
            $"Two threads do {one / two:0.00} times the work of one, and two processes {2 * one / apart:0.00} times."
        );
    }

    Directory.Delete(scratch, recursive: true);
    return;
}

if (args is ["export"])
{
    ReadExport();
    Directory.Delete(scratch, recursive: true);
    return;
}

if (args is ["keeping"])
{
    await UploadAndReport();
    Directory.Delete(scratch, recursive: true);
    return;
}

if (args is ["boin"])
{
    Boin();
    Directory.Delete(scratch, recursive: true);
    return;
}

// One timing of the baseline can be out by a third, so it is timed before each row, and its median is used.
List<double> baselines = [];
List<(string Name, Measurement Run, double PerTrial)> rows = [];
Simulate("`standard`, one thread", Trials, threads: 1);
Simulate("`standard`, two threads", Trials);
Simulate("`published`, two threads", Trials, design: "published");
Simulate("Focus, two threads", Trials, design: "focus");
Simulate("`standard`, ten times the trials", 10 * Trials);
if (Avx512F.IsSupported)
    Simulate("`standard`, AVX2 only", Trials, without: "DOTNET_EnableAVX512");
Simulate("`standard`, no vector instructions", 20, without: "DOTNET_EnableHWIntrinsic");

double? baseline = baselines.Count == 0 ? null : baselines.Order().ElementAt((baselines.Count - 1) / 2);
Console.WriteLine(
    baseline is null
        ? "The baseline was skipped: it needs R with rjags."
        : $"Baseline: {baseline:0.0} s of CPU a trial, from {baselines.Min():0.0} to {baselines.Max():0.0}."
);
Console.WriteLine(
    "\n| Run | Elapsed (s) | CPU a trial (ms) | Times below the baseline | Memory (MB) |\n|---|---|---|---|---|"
);
foreach (var (name, run, perTrial) in rows)
    Console.WriteLine(
        $"| {name} | {run.Seconds:0.0} | {1000 * perTrial:0.00} | {baseline / perTrial:N0} | {run.Megabytes:0} |"
    );

string grid = Path.Combine(scratch, "grid.toml");
File.WriteAllText(
    grid,
    File.ReadAllText(Paper)
        + """

        [calibration]
        scenarios = ["1", "2", "6", "7"]
        [calibration.search]
        cutoffs = { toxicity = [0.5, 0.6, 0.7], response = [0.6, 0.7, 0.8], survival = [0.7, 0.8, 0.9] }
        shortlist.kappa = [0.2, 0.3, 0.4]
        """
);
var calibration = Tool("calibrate", grid, "--trials", "1000", "--out", scratch);
Console.WriteLine(
    $"The authors' grid takes {calibration.Seconds:0.0} s, {calibration.CpuSeconds:0.0} s of CPU "
        + $"({calibration.CpuSeconds / baseline:0.00} baseline trials) and {calibration.Megabytes:0} MB."
);
Console.WriteLine($"Checking a study takes {Tool("check", Paper).Seconds:0.00} s.");
Console.WriteLine(
    "Analysing 99 patients takes "
        + $"{Tool("analyze", "examples/dreamm.toml", "examples/dreamm-synthetic-patients.csv").Seconds:0.00} s."
);
Boin();
ReadExport();
await UploadAndReport();
foreach (int patients in new[] { 120, 1200 })
{
    Console.WriteLine($"A trial's final update on {patients} patients takes {FinalUpdate(patients, false):0.00} s.");
    Console.WriteLine($"With no response for a tenth of them it takes {FinalUpdate(patients, true):0.00} s.");
}
Directory.Delete(scratch, recursive: true);

Measurement Run(string[] arguments, string? without = null, bool sampled = true) =>
    Measurement.Of(
        "dotnet",
        [Path.Combine(AppContext.BaseDirectory, "Posology.Cli.dll"), .. arguments],
        without,
        sampled
    ) ?? throw new InvalidOperationException($"posology {arguments[0]} failed.");

Measurement Tool(params string[] arguments) => Run(arguments);

void Boin()
{
    const int Many = 2_000_000;
    string[] simulate =
    [
        "simulate",
        "examples/boin.toml",
        "--design",
        "BOIN",
        "--scenario",
        "middle",
        "--out",
        scratch,
    ];
    var simulated = Tool([.. simulate, "--trials", $"{Many}", "--threads", "1"]);
    var summed = Tool([.. simulate, "--exact"]);
    Console.WriteLine($"A simulated BOIN trial takes {1e6 * simulated.CpuSeconds / Many:0.0} µs of CPU.");
    Console.WriteLine($"Summing BOIN's paths over five doses and ten cohorts takes {summed.Seconds:0.00} s.");
}

void ReadExport()
{
    var (study, folder) = LargeExport.Write(scratch);
    var run = Tool("analyze", study, folder);
    Console.WriteLine($"Analysing a 200 MB folder of ADaM data takes {run.Seconds:0.0} s and {run.Megabytes:0} MB.");
}

async Task UploadAndReport()
{
    string folder = Directory.CreateDirectory(Path.Combine(scratch, "page")).FullName;
    string study = Path.Combine(folder, "study.toml");
    File.WriteAllText(study, "doses = [10, 20, 40]\n[[design]]\nkind = \"boin\"\n");
    Tool("trial", "start", study, Path.Combine(folder, "study.trial"));
    double memory = await PageUploads.PeakMemory(Path.Combine(AppContext.BaseDirectory, "Posology.Cli.dll"), folder);
    Console.WriteLine($"Three uploads of {PageUploads.Megabytes} MB take the server to {memory:0} MB.");

    string results = Path.Combine(scratch, "paper");
    Tool("simulate", Paper, "--trials", "1000", "--out", results);
    double first = Tool("report", results).CpuSeconds;
    double again = Enumerable.Range(0, 3).Min(_ => Tool("report", results).CpuSeconds);
    double bare = Tool("report", results, "--trials", "0").CpuSeconds;
    double bareAgain = Enumerable.Range(0, 3).Min(_ => Tool("report", results, "--trials", "0").CpuSeconds);
    Console.WriteLine(
        $"The paper's report takes {first:0.0} s of CPU, then {again:0.0} s; with --trials 0, {bare:0.0} s, then {bareAgain:0.0} s."
    );
}

double Timed(int threads, int folder = 0) =>
    Run(
        [
            "simulate",
            Paper,
            "--design",
            "standard",
            "--trials",
            $"{Trials}",
            "--threads",
            $"{threads}",
            "--out",
            Path.Combine(scratch, $"{folder}"),
        ],
        sampled: false
    ).Seconds;

void Simulate(string name, int trials, int threads = 2, string design = "standard", string? without = null)
{
    if (Measurement.Of("Rscript", ["benchmarks/baseline.R"]) is { } jags)
        baselines.Add(double.Parse(jags.Output, CultureInfo.InvariantCulture));
    var run = Run(
        ["simulate", Paper, "--design", design, "--trials", $"{trials}", "--threads", $"{threads}", "--out", scratch],
        without
    );
    rows.Add((name, run, run.CpuSeconds / (Scenarios * trials)));
}

// The look that fits every model, in a trial whose five doses all run to the end.
double FinalUpdate(int patients, bool pending)
{
    string folder = Path.Combine(scratch, $"{patients}-{pending}");
    string study = Path.Combine(folder, "study.toml");
    string record = Path.Combine(folder, "study.trial");
    Directory.CreateDirectory(folder);
    File.WriteAllText(
        study,
        $$"""
        doses = [1, 2, 3, 4, 5]
        [[design]]
        cutoffs = { biomarker = 1, toxicity = 1, response = 1, survival = 1 }
        shortlist.best = 5
        stage3.per_dose = {{patients / 5}}
        [[scenario]]
        biomarker_mean = [3, 4, 5, 5.5, 6]
        toxicity = [0.01, 0.02, 0.03, 0.04, 0.05]
        response = [0.3, 0.35, 0.4, 0.45, 0.5]
        rmst = [4, 4.5, 5, 6, 5]
        """
    );
    Tool("simulate", study, "--trace", "1", "--out", folder);
    Tool("trial", "start", study, record);
    string[] snapshots = [.. Directory.GetFiles(folder, "snapshot-*.csv").Order(StringComparer.Ordinal)];
    string[] lines = File.ReadAllLines(snapshots[^1]);
    if (lines.Length != patients + 1)
        throw new InvalidOperationException("The benchmark's trial did not reach its full size.");
    if (pending)
        File.WriteAllLines(snapshots[^1], lines.Select((line, row) => row % 10 == 9 ? WithNoResponse(line) : line));
    return snapshots.Select(snapshot => Tool("trial", "update", record, snapshot).Seconds).ToList()[^1];
}

static string WithNoResponse(string line)
{
    const int ResponseColumn = 4;
    string[] cells = line.Split(',');
    cells[ResponseColumn] = "NE";
    return string.Join(',', cells);
}
