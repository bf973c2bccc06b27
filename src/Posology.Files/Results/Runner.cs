using System.Diagnostics;
using Posology.Calibration;
using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Files.Writing;
using Posology.Simulation;
using Posology.Studies;

namespace Posology.Files.Results;

/// <summary>
/// Carries out a simulation or calibration into a folder, saving checkpoints there and resuming from one it finds.
/// </summary>
internal sealed class Runner(Study study, RunRequest request, string folder, int threads)
{
    private readonly string checkpoint = Path.Combine(folder, PartialRun.CheckpointName);
    private bool hasMissedCheckpoint;

    /// <summary>Told the name of the pass under way and the share of it done, on any thread.</summary>
    public Action<string, double>? Progress { get; init; }
    public Action<string>? Notice { get; init; }
    public CancellationToken Cancellation { get; init; }
    public TimeSpan CheckpointEvery { get; init; } = TimeSpan.FromSeconds(5);

    /// <param name="merged">What shards have already simulated.</param>
    public RunResults Run(PartialRun? merged = null)
    {
        var calibration = request.Command == RunKind.Calibrate ? new CalibrationPlan(study, request.Options()) : null;
        return WithLedger(shard: null, merged?.Passes, ledger =>
        {
            var outcome = calibration?.Search(ledger);
            var plan = calibration?.Confirmation(outcome?.Winner) ?? new SimulationPlan(study, request.Options());

            // A calibration's winner is checked here, whatever version made its shards.
            string version = calibration is null ? merged?.Version ?? Provenance.Version : Provenance.Version;
            var run = new RunResults(plan, plan.Run(ledger), outcome, version);
            Write(run, calibration);
            return run;
        });
    }

    /// <summary>Whether the folder has this part of this run, finished by this version.</summary>
    public static bool HasFinished(string folder, RunRequest request, Shard shard)
    {
        try
        {
            var saved = PartialRun.Read(Path.Combine(folder, PartialRun.ShardName));
            return saved.Version == Provenance.Version
                && saved.Shard == shard
                && saved.Request.Difference(request) is null;
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }

    public void RunShard(Shard shard)
    {
        if (HasFinished(folder, request, shard))
        {
            Notice?.Invoke($"Shard {shard} was finished already, and is not run again.");
            return;
        }

        var passes =
            request.Command == RunKind.Calibrate
                ? new CalibrationPlan(study, request.Options()).Calibrator.AllPasses()
                : [new SimulationPlan(study, request.Options()).Pass];
        WithLedger(shard, merged: null, ledger =>
        {
            foreach (var pass in passes)
                ledger.Complete(pass with { Trials = pass.Trials.Part(shard.Index, shard.Count) });
            OutputFile.Write(
                Path.Combine(folder, PartialRun.ShardName),
                PartialRun.Bytes(request, shard, ledger.Passes)
            );
            return shard;
        });
    }

    private void Write(RunResults run, CalibrationPlan? calibration)
    {
        string summary = Path.Combine(folder, RunResults.FileName);
        var tables = ResultTables.All(run).ToList();
        var files = new OutputSet();
        foreach (var (name, text) in tables)
            files.Add(Path.Combine(folder, name), text);

        // An earlier run's tables go with it. Its reports and calibrated study may have been edited, so they stay.
        var leftOver = File.Exists(summary) ? ResultTables.FileNames.Except(tables.Select(table => table.Name)) : [];
        foreach (string name in leftOver)
            files.Remove(Path.Combine(folder, name));
        if (calibration is not null && run.Calibration is { Winner: { } winner } found)
            files.Add(
                Path.Combine(folder, RunResults.CalibratedFileName),
                Preamble(found) + TomlWriter.Write(calibration.Calibrated(found, winner))
            );
        files.Add(summary, run.ToJson());
        files.Write();
    }

    private string Preamble(CalibrationOutcome outcome) =>
        $"# Written by posology calibrate {Provenance.Version}: the best of {outcome.Candidates.Length} candidates, "
        + $"at {request.Trials} trials a scenario from seed {request.Seed}.\n";

    private T WithLedger<T>(Shard? shard, Dictionary<string, PassProgress>? merged, Func<TrialLedger, T> work)
    {
        using var figures = new InvariantCulture();
        OutputFile.EnsureFolder(folder);
        var ledger = new TrialLedger(threads, merged ?? Resume(shard))
        {
            Progress = Progress,
            Cancellation = Cancellation,
        };
        var sinceSaved = Stopwatch.StartNew();
        ledger.Settled = () =>
        {
            if (sinceSaved.Elapsed < CheckpointEvery)
                return;
            Save(shard, ledger);
            sinceSaved.Restart();
        };
        try
        {
            var result = work(ledger);
            OutputFile.Discard(checkpoint);
            return result;
        }
        catch (Exception exception) when (exception is OperationCanceledException or InvalidInputException)
        {
            // If it is the results that could not be written, the same command then has nothing left to simulate.
            if (ledger.Passes.Count > 0)
                Save(shard, ledger);
            throw;
        }
    }

    private void Save(Shard? shard, TrialLedger ledger)
    {
        try
        {
            OutputFile.Write(
                checkpoint,
                PartialRun.Bytes(request, shard, ledger.Passes),
                isPrivate: false,
                TimeSpan.Zero
            );
        }
        catch (InvalidInputException)
        {
            if (!hasMissedCheckpoint)
                Notice?.Invoke(
                    $"warning: {checkpoint} could not be saved. "
                        + "The run goes on, but an interruption would lose more of it."
                );
            hasMissedCheckpoint = true;
        }
    }

    private Dictionary<string, PassProgress> Resume(Shard? shard)
    {
        if (!File.Exists(checkpoint))
            return [];
        try
        {
            var saved = PartialRun.Read(checkpoint);
            string? difference = saved.Shard != shard ? "shard" : saved.Request.Difference(request);
            string versions =
                saved.Version == Provenance.Version
                    ? ""
                    : $" Its trials are from Posology {saved.Version}, "
                        + "so the last digits may differ from those of a fresh run.";
            Notice?.Invoke(
                difference is null
                    ? $"Resuming from {checkpoint}.{versions}"
                    : $"Starting afresh: {checkpoint} is from a run with a different {difference}."
            );
            return difference is null ? saved.Passes : [];
        }
        catch (InvalidInputException)
        {
            Notice?.Invoke($"Starting afresh: {checkpoint} cannot be read.");
            return [];
        }
    }
}
