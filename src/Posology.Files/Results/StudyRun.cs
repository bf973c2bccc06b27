using System.Diagnostics.CodeAnalysis;
using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Studies;

namespace Posology.Files.Results;

/// <summary>
/// A simulation or calibration with every option settled, to be run into a folder: whole, or in shards. It saves
/// checkpoints there, and resumes from one that it finds.
/// </summary>
public sealed class StudyRun
{
    /// <summary>The most shards that a run can be split into.</summary>
    public const int MostShards = 1000;

    // Each takes some 30 KB while the results are written.
    private const int MostResults = 20_000;

    private readonly RunRequest request;

    private StudyRun(RunKind kind, Study study, SimulationOptions options)
    {
        ArgumentNullException.ThrowIfNull(study);
        Plan = new(study, options);
        request = RunRequest.Of(kind, Plan);

        // A folder holds the study's settings, and no code.
        foreach (string design in request.Designs)
            study.Described(design);

        // A bad search is refused now, and not by each of a cluster's jobs.
        if (kind == RunKind.Calibrate)
            _ = new CalibrationPlan(study, options);
    }

    /// <summary>The study.</summary>
    public Study Study => Plan.Study;

    /// <summary>Whether it searches a design's settings.</summary>
    public bool IsCalibration => request.Command == RunKind.Calibrate;

    /// <summary>Whether it sums over every path, and so has no trials to share out.</summary>
    public bool IsExact => Plan.IsExact;

    /// <summary>Trials in each scenario.</summary>
    public int Trials => Plan.Trials;

    /// <summary>The seed of the virtual patients.</summary>
    public long Seed => Plan.Seed;

    /// <summary>The names of the designs that it runs.</summary>
    public IReadOnlyList<string> Designs => request.Designs.AsReadOnly();

    /// <summary>The names of the scenarios.</summary>
    public IReadOnlyList<string> Scenarios => request.Scenarios.AsReadOnly();

    /// <summary>A SHA-256, in hex, of everything that fixes the results.</summary>
    public string Hash => request.Hash();

    internal SimulationPlan Plan { get; }

    /// <summary>A simulation of designs that the study's settings describe.</summary>
    /// <exception cref="InvalidInputException">An option is wrong, or the study has no scenario.</exception>
    public static StudyRun Simulation(Study study, SimulationOptions? options = null) =>
        WithinLimit(RunKind.Simulate, study, options ?? new());

    /// <summary>A calibration of the first design named, or else of the study's first.</summary>
    /// <exception cref="InvalidInputException">
    /// An option or the search is wrong, or the study has no scenario.
    /// </exception>
    public static StudyRun Calibration(Study study, SimulationOptions? options = null)
    {
        options ??= new();
        return WithinLimit(RunKind.Calibrate, study, options with { Designs = [.. options.Designs.Take(1)] });
    }

    /// <summary>The run that has been begun in a folder and not finished; null if there is none.</summary>
    [Experimental(Provisional.Id)]
    public static StudyRun? UnfinishedIn(string folder) =>
        PartialRun.ReadIfWhole(Path.Combine(folder, PartialRun.CheckpointName)) is { Shard: null } saved
            ? Again(saved.Request)
            : null;

    /// <summary>
    /// The run whose results a folder holds. It is null for a calibration of version 1.1.0 or earlier, which did not keep its study.
    /// </summary>
    /// <exception cref="InvalidInputException">The folder has no finished run, or a damaged one.</exception>
    [Experimental(Provisional.Id)]
    public static StudyRun? FinishedIn(string folder)
    {
        if (RunOrigin.Read(folder) is { } origin)
            return Again(origin.Request);
        var results = RunResults.Read(folder);
        return results.Calibration is null ? Again(results.Request) : null;
    }

    /// <summary>
    /// A sentence on how the study's file has changed since a folder's run finished; null if it has not, or cannot be found.
    /// </summary>
    public static string? ChangesSince(string folder)
    {
        if (RunOrigin.Read(folder) is not { } origin || StudyLink.Read(folder, origin.Request) is not { } file)
            return null;
        string name = Path.GetFileName(file);
        try
        {
            string? parts = Again(origin.Request).ChangesIn(TomlFile.Read(file).ToSettings());
            return parts is null ? null : $"{name} has changed since this run, in {parts}.";
        }
        catch (InvalidInputException)
        {
            return $"{name} has changed since this run, and can no longer be read.";
        }
    }

    /// <summary>Tells a run's folder which file its study is now in.</summary>
    [Experimental(Provisional.Id)]
    public static void TieToStudy(string folder, string studyPath)
    {
        if ((RunOrigin.Read(folder)?.Request ?? UnfinishedIn(folder)?.request) is { } request)
            StudyLink.Write(folder, request, studyPath);
    }

    /// <summary>Joins every shard of a run into the results that a single run would give.</summary>
    /// <param name="shardFolders">Each shard's folder.</param>
    /// <param name="folder">Where the results go.</param>
    /// <param name="threads">For a calibration's check of its winner; by default one for each core.</param>
    /// <param name="monitor">Progress and cancellation.</param>
    /// <exception cref="InvalidInputException">A shard is missing, repeated or another run's.</exception>
    public static RunResults Merge(
        IReadOnlyList<string> shardFolders,
        string folder,
        int? threads = null,
        RunMonitor? monitor = null
    )
    {
        ArgumentNullException.ThrowIfNull(shardFolders);
        if (shardFolders.Count == 0)
            throw new InvalidInputException("there is nothing to merge; name every shard's folder.");

        var merged = PartialRun.Merge(shardFolders);
        var options = merged.Request.Options() with { Threads = threads };
        var plan = new SimulationPlan(StudyFile.Parse(merged.Request.Study), options);
        string? studyFile = StudyLink.Read(folder, merged.Request) ?? StudyLink.Read(shardFolders[0], merged.Request);
        return RunnerOf(plan, merged.Request, folder, monitor, studyFile).Run(merged);
    }

    /// <summary>The parts of a study that differ from those that this run rests on, in words; null if none does.</summary>
    /// <param name="today">The study's settings as they are now.</param>
    [Experimental(Provisional.Id)]
    public string? ChangesIn(Settings today)
    {
        ArgumentNullException.ThrowIfNull(today);
        return SettingsChanges.InWords(SettingsChanges.Between(Basis(Study.Source), Basis(today)));

        // The run has its own trials and seed, and other designs have no bearing on it.
        Settings Basis(Settings study)
        {
            string[] unused =
            [
                "title",
                "patients",
                "strata",
                "simulation",
                "calibrated",
                IsCalibration ? "sweep" : "calibration",
            ];
            object[] designs = study.Get("design") as object[] ?? [];
            var run = designs.Where(design =>
                (design as Settings)?.Get("name") is not string name || Designs.Contains(name)
            );
            return unused.Aggregate(study.With("design", run), (rest, key) => rest.Without(key));
        }
    }

    /// <summary>For a run whose shards will be merged into a folder later: refuses now whatever that merge would refuse.</summary>
    /// <exception cref="InvalidInputException">Something is in the way, or the folder cannot be written.</exception>
    [Experimental(Provisional.Id)]
    public void Reserve(string folder) => RunnerOf(Plan, request, folder, monitor: null).Reserve();

    /// <summary>Runs it, and writes the results. If any of their files cannot be replaced, none is.</summary>
    /// <exception cref="InvalidInputException">The folder cannot be written.</exception>
    public RunResults Run(string folder, RunMonitor? monitor = null) => RunnerOf(Plan, request, folder, monitor).Run();

    /// <summary>
    /// Runs one of several equal parts into a folder of its own, unless it is finished there already.
    /// </summary>
    /// <param name="folder">The shard's folder.</param>
    /// <param name="shard">Which part, from 1.</param>
    /// <param name="shards">How many there are.</param>
    /// <param name="monitor">Progress and cancellation.</param>
    /// <exception cref="InvalidInputException">There is no such part, or the folder cannot be written.</exception>
    public void RunShard(string folder, int shard, int shards, RunMonitor? monitor = null)
    {
        if (Plan.IsExact)
            throw new InvalidInputException("an exact result has no trials to share out; run it whole.");
        if (shard < 1 || shard > shards || shards > MostShards)
            throw new InvalidInputException(
                $"shards are numbered from 1 to their count, which is at most {MostShards}."
            );
        RunnerOf(Plan, request, folder, monitor).RunShard(new(shard, shards));
    }

    /// <summary>Whether a folder has that part of this run, finished by this version.</summary>
    public bool HasFinishedShard(string folder, int shard, int shards) =>
        Runner.HasFinished(folder, request, new(shard, shards));

    // A calibration leaves the sweeps out of its results, so only the study's own limit applies to it.
    private static StudyRun WithinLimit(RunKind kind, Study study, SimulationOptions options)
    {
        ArgumentNullException.ThrowIfNull(study);
        var (most, whose) = kind == RunKind.Simulate ? (MostResults, "one run's") : (Study.MostResults, "a study's");
        return study.Content.ResultsOf(options) <= most
            ? new(kind, study, options)
            : throw study.TooManyResults(options, most, whose);
    }

    private static StudyRun Again(RunRequest request) =>
        new(request.Command, StudyFile.Parse(request.Study), request.Options());

    private static Runner RunnerOf(
        SimulationPlan plan,
        RunRequest request,
        string folder,
        RunMonitor? monitor,
        string? studyFile = null
    ) =>
        new(plan.Study, request, folder, plan.Threads)
        {
            StudyFile = studyFile ?? (File.Exists(plan.Study.File) ? plan.Study.File : null),
            Progress = monitor?.Progress,
            Notice = monitor?.Notice,
            Cancellation = monitor?.Cancellation ?? default,
        };
}
