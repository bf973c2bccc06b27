using System.Diagnostics;
using Posology.Calibration;
using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Simulation;
using Posology.Studies;

namespace Posology.Files.Results;

/// <summary>Carries out a simulation or calibration into a folder, saving checkpoints there and resuming from one it finds.</summary>
internal sealed class Runner(Study study, RunRequest request, string folder, int threads)
{
    public const string CalibratedName = "calibrated.toml";
    private static readonly TimeSpan CheckpointEvery = TimeSpan.FromSeconds(5);

    private readonly string checkpoint = Path.Combine(folder, PartialRun.CheckpointName);

    /// <summary>Told the name of the pass under way and the share of it done, on any thread.</summary>
    public Action<string, double>? Progress { get; init; }
    public Action<string>? Notice { get; init; }
    public CancellationToken Cancellation { get; init; }

    /// <param name="merged">What shards have already simulated.</param>
    public RunResults Run(PartialRun? merged = null)
    {
        var calibration = request.Command == RunKind.Calibrate ? new CalibrationPlan(study, request.Options()) : null;
        var run = WithLedger(shard: null, merged?.Passes, ledger =>
        {
            var outcome = calibration?.Search(ledger);
            var plan = calibration?.Confirmation(outcome?.Winner) ?? new SimulationPlan(study, request.Options());
            return new RunResults(plan, plan.Run(ledger), outcome, merged?.Version ?? Provenance.Version);
        });

        // run.json goes last: once it is this run's, so is everything else.
        foreach (var (name, text) in ResultTables.All(run))
            OutputFile.Write(Path.Combine(folder, name), text);
        if (calibration is not null && run.Calibration is { Winner: { } winner } found)
            OutputFile.Write(
                Path.Combine(folder, CalibratedName),
                Preamble(found) + TomlWriter.Write(calibration.Calibrated(found, winner))
            );
        OutputFile.Write(Path.Combine(folder, RunResults.FileName), run.ToJson());
        File.Delete(checkpoint);
        return run;
    }

    public void RunShard(Shard shard)
    {
        var passes =
            request.Command == RunKind.Calibrate
                ? new CalibrationPlan(study, request.Options()).Calibrator.AllPasses()
                : [new SimulationPlan(study, request.Options()).Pass];
        var done = WithLedger(shard, merged: null, ledger =>
        {
            foreach (var pass in passes)
                ledger.Complete(pass with { Trials = pass.Trials.Part(shard.Index, shard.Count) });
            return ledger.Passes;
        });
        PartialRun.Write(Path.Combine(folder, PartialRun.ShardName), request, shard, done);
        File.Delete(checkpoint);
    }

    private string Preamble(CalibrationOutcome outcome) =>
        Invariant(
            $"# Written by posology calibrate {Provenance.Version}: the best of {outcome.Candidates.Length} candidates, at {request.Trials} trials a scenario from seed {request.Seed}.\n"
        );

    private T WithLedger<T>(Shard? shard, Dictionary<string, PassProgress>? merged, Func<TrialLedger, T> work)
    {
        OutputFile.EnsureFolder(folder);
        var ledger = new TrialLedger(threads, merged ?? Resume(shard))
        {
            Progress = Progress,
            Cancellation = Cancellation,
        };
        var sinceSaved = Stopwatch.StartNew();
        ledger.Settled = () =>
        {
            if (sinceSaved.Elapsed > CheckpointEvery)
                Save();
        };
        try
        {
            return work(ledger);
        }
        catch (OperationCanceledException)
        {
            Save();
            throw;
        }

        void Save()
        {
            PartialRun.Write(checkpoint, request, shard, ledger.Passes);
            sinceSaved.Restart();
        }
    }

    private Dictionary<string, PassProgress> Resume(Shard? shard)
    {
        if (!File.Exists(checkpoint))
            return [];
        try
        {
            var saved = PartialRun.Read(checkpoint);
            string? difference =
                saved.Version != Provenance.Version ? "version of Posology"
                : saved.Shard != shard ? "shard"
                : saved.Request.Difference(request);
            Notice?.Invoke(
                difference is null
                    ? $"Resuming from {checkpoint}."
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
