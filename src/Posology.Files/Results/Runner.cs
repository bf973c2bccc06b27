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
    /// <summary>The file that the study came from, if the caller knows it.</summary>
    public string? StudyFile { get; init; }

    /// <summary>Told the name of the pass under way and the share of it done, on any thread.</summary>
    public Action<string, double>? Progress { get; init; }
    public Action<string>? Notice { get; init; }
    public CancellationToken Cancellation { get; init; }
    public TimeSpan CheckpointEvery { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>For a calibration, a plan with the same tables as the check of its winner.</summary>
    private SimulationPlan Planned =>
        field ??=
            request.Command == RunKind.Calibrate
                ? new CalibrationPlan(study, request.Options()).Confirmation(winner: null)
                : new(study, request.Options());

    private ResultFolder Results => field ??= new(folder, StudyFile ?? StudyLink.Read(folder, request));

    /// <summary>Refuses now what the run would be refused when it came to write, and notes which study it is of.</summary>
    public void Reserve() => Reserve(FileNames());

    /// <param name="merged">What shards have already simulated.</param>
    public RunResults Run(PartialRun? merged = null)
    {
        var calibration = request.Command == RunKind.Calibrate ? new CalibrationPlan(study, request.Options()) : null;
        return WithLedger(FileNames(), shard: null, merged?.Passes, ledger =>
        {
            var outcome = calibration?.Search(ledger);
            var plan = calibration?.Confirmation(outcome?.Winner) ?? Planned;

            // A calibration's winner is checked here, whatever version made its shards.
            string version = calibration is null ? merged?.Version ?? Provenance.Version : Provenance.Version;
            var run = new RunResults(plan, plan.Run(ledger), outcome, version);
            Write(run, calibration);
            return run;
        });
    }

    /// <summary>Whether the folder has this part of this run, finished by this version.</summary>
    public static bool HasFinished(string folder, RunRequest request, Shard shard) =>
        PartialRun.ReadIfWhole(Path.Combine(folder, PartialRun.ShardName)) is { } saved
        && saved.Version == Provenance.Version
        && saved.Shard == shard
        && saved.Request.Difference(request) is null;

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
        WithLedger([PartialRun.ShardName], shard, merged: null, ledger =>
        {
            foreach (var pass in passes)
                ledger.Complete(pass with { Trials = pass.Trials.Part(shard.Index, shard.Count) });
            byte[] finished = PartialRun.Bytes(request, shard, ledger.Passes);
            new OutputSet()
                .Add(Results.Files.PathOf(PartialRun.ShardName), finished, Results.KindOf(PartialRun.ShardName))
                .Write();
            return shard;
        });
    }

    private string[] FileNames()
    {
        bool isCalibration = request.Command == RunKind.Calibrate;
        string[] calibrated = isCalibration ? [RunResults.CalibratedFileName] : [];
        return [.. ResultTables.NamesFor(Planned, isCalibration), .. calibrated, RunResults.FileName];
    }

    private void Reserve(string[] names)
    {
        Results.Check(names);
        if (StudyFile is not null)
            StudyLink.Write(folder, request, StudyFile);
    }

    private void Write(RunResults run, CalibrationPlan? calibration)
    {
        List<(string Name, string Text)> files = [.. ResultTables.All(run)];
        if (calibration is not null && run.Calibration is { Winner: { } winner } found)
            files.Add(
                (
                    RunResults.CalibratedFileName,
                    Preamble(found) + TomlWriter.Write(calibration.Calibrated(found, winner))
                )
            );
        string summary = run.ToJson();
        files.Add((RunResults.FileName, summary));

        // An earlier run's other tables go with it. Its reports and calibrated study may be in use, so they stay.
        Results.Files.Replace(
            files,
            outdated: ResultTables.Openings.Keys,
            staying: [RunResults.CalibratedFileName],
            Results.KindOf
        );
        new RunOrigin(Provenance.Hash(summary), request).WriteIn(folder);
    }

    private string Preamble(CalibrationOutcome outcome) =>
        $"{ResultFolder.CalibratedPreamble} {Provenance.Version}: the best of {outcome.Candidates.Length} candidates, "
        + $"at {request.Trials} trials a scenario from seed {request.Seed}.\n";

    private void RefuseIfAnotherShard(Shard shard)
    {
        string path = Results.Files.PathOf(PartialRun.ShardName);
        if (PartialRun.ReadIfWhole(path) is not { } saved)
            return;
        string? difference = saved.Request.Difference(request);
        if (saved.Shard == shard && difference is null)
            return;
        string ofRun = difference is null ? "" : $" of a run with a different {difference}";
        throw new InvalidInputException(
            $"this is shard {saved.Shard}{ofRun}, so it was left alone; give each shard a folder of its own.",
            path
        );
    }

    /// <param name="names">The files that the work will write.</param>
    private T WithLedger<T>(
        string[] names,
        Shard? shard,
        Dictionary<string, PassProgress>? merged,
        Func<TrialLedger, T> work
    )
    {
        using var figures = new InvariantCulture();
        using var alone = Results.Files.Lock();
        if (shard is { } part)
            RefuseIfAnotherShard(part);
        Reserve(names);

        var checkpoints = new Checkpoints(Results, request, shard, Notice);
        var resumed = checkpoints.Resume();
        var ledger = new TrialLedger(threads, merged ?? resumed) { Progress = Progress, Cancellation = Cancellation };

        // Even with no trial done, it says which run the folder is for.
        checkpoints.Save(ledger.Passes);
        var sinceSaved = Stopwatch.StartNew();
        ledger.Settled = () =>
        {
            if (sinceSaved.Elapsed < CheckpointEvery)
                return;
            checkpoints.Save(ledger.Passes);
            sinceSaved.Restart();
        };
        try
        {
            var result = work(ledger);
            checkpoints.Discard();
            return result;
        }
        catch (InvalidInputException) when (ledger.Passes.Count == 0)
        {
            checkpoints.Discard();
            throw;
        }
        catch (Exception exception) when (exception is OperationCanceledException or InvalidInputException)
        {
            // If it is the results that could not be written, the same command then has nothing left to simulate.
            checkpoints.Save(ledger.Passes);
            throw;
        }
    }
}
