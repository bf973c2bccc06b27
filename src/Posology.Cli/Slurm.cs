using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;
using Posology.Configuration;
using Posology.Files;
using Posology.Files.Results;
using Posology.Files.Studies;

namespace Posology.Cli;

/// <param name="Array">Null if every shard had finished.</param>
/// <param name="Shards">How many were submitted.</param>
internal sealed record SlurmJobs(string? Array, int Shards, string Merge);

/// <summary>Submits a run as an array of shards, and a merge that starts when they have all succeeded.</summary>
internal sealed partial class Slurm(StudyRun run, string folder, int shards, string[] sbatchOptions)
{
    private const string Threads = "--threads \"${SLURM_CPUS_PER_TASK:-1}\"";

    /// <summary>
    /// Holds all that the jobs read. It is named for its content, so neither an edit of the study nor another
    /// submission can change that, and the same submission finds its shards again.
    /// </summary>
    public string Work { get; } = Path.Combine(folder, "slurm", $"{run.Hash[..12]}-{shards}");

    private static string Tool => string.Join(' ', ThisProgram().Select(Quote));

    /// <summary>The job's number, which a site's banner may stand before or after; null if there is none.</summary>
    public static string? JobIn(string output) => JobLine().Matches(output).LastOrDefault()?.Groups[1].Value;

    /// <param name="wait">Return only when the merge has ended.</param>
    /// <param name="submitted">Told the jobs' numbers as soon as Slurm has given them.</param>
    /// <param name="cancellation">Ends the wait, and not the jobs.</param>
    /// <returns>If the merge was waited for, whether it succeeded.</returns>
    public bool Submit(bool wait, Action<SlurmJobs> submitted, CancellationToken cancellation)
    {
        run.Reserve(folder);
        WriteScripts();
        int[] unfinished = [.. Enumerable.Range(1, shards).Where(index => !IsFinished(index))];
        string tasks = unfinished.Length == shards ? $"1-{shards}" : string.Join(',', unfinished);
        string? array =
            unfinished.Length == 0
                ? null
                : Sbatch(
                    "shard.sh",
                    [$"--array={tasks}", "--output=shard-%a.log"],
                    _ => { },
                    CancellationToken.None
                ).Job;

        List<string> options = ["--output=merge-%j.log"];
        if (array is not null)
            options.AddRange($"--dependency=afterok:{array}", "--kill-on-invalid-dep=yes");
        if (wait)
            options.Add("--wait");
        try
        {
            var (merge, succeeded) = Sbatch(
                "merge.sh",
                [.. options],
                job => submitted(new(array, unfinished.Length, job)),
                cancellation
            );

            // A merge that was cancelled before it began has no log.
            return succeeded && File.Exists(Path.Combine(Work, $"merge-{merge}.log"));
        }
        catch (InvalidInputException refusal) when (array is not null)
        {
            throw new InvalidInputException(
                $"{refusal.Message} The shards were submitted as job {array}; when they finish, run merge.sh in {Work}."
            );
        }
    }

    public static string Quote(string word) => $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private static string[] ThisProgram() =>
        Environment.ProcessPath is { } host && Path.GetFileNameWithoutExtension(host) != "dotnet"
            ? [host]
            : [Environment.ProcessPath ?? "dotnet", typeof(Slurm).Assembly.Location];

    [GeneratedRegex(@"^(?:Submitted batch job )?([0-9]+)(?:;\S+)?[ \r]*$", RegexOptions.Multiline)]
    private static partial Regex JobLine();

    private bool IsFinished(int index) => run.HasFinishedShard(Path.Combine(Work, $"shard-{index}"), index, shards);

    private void WriteScripts()
    {
        var scenarios = run.IsCalibration ? [] : run.Scenarios;
        var choices = run
            .Designs.Select(name => $"--design={name}")
            .Concat(scenarios.Select(name => $"--scenario={name}"));
        string command = run.IsCalibration ? "calibrate" : "simulate";
        string whole = $"{command} study.toml --trials {run.Trials} --seed {run.Seed}";
        string part = $"--shard \"$SLURM_ARRAY_TASK_ID/{shards}\" --out \"shard-$SLURM_ARRAY_TASK_ID\"";
        string all = string.Join(' ', Enumerable.Range(1, shards).Select(index => $"shard-{index}"));
        string study = TomlFile.FromSettings(run.Study.Source).Text;
        OutputFile.Replace(Path.Combine(Work, "study.toml"), study, "this submission's study", _ => false);
        WriteScript("shard.sh", $"{whole} {Threads} {string.Join(' ', choices.Select(Quote))} {part}");
        WriteScript("merge.sh", $"merge {all} {Threads} --out ../..");

        // The same submission may come from a Posology that has since moved.
        void WriteScript(string name, string arguments) =>
            OutputFile.Replace(
                Path.Combine(Work, name),
                $"#!/bin/sh\nexec {Tool} {arguments}\n",
                "this submission's script",
                path =>
                    File.ReadAllLines(path) is ["#!/bin/sh", var only]
                    && only.StartsWith("exec '", StringComparison.Ordinal)
                    && only.EndsWith(arguments, StringComparison.Ordinal)
            );
    }

    private (string Job, bool Succeeded) Sbatch(
        string script,
        string[] options,
        Action<string> submitted,
        CancellationToken cancellation
    )
    {
        var start = new ProcessStartInfo(
            "sbatch",
            ["--parsable", "--job-name=posology", .. sbatchOptions, .. options, script]
        )
        {
            WorkingDirectory = Work,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            using var process = Process.Start(start)!;
            var errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
            string? job = null;
            while (job is null && process.StandardOutput.ReadLine() is { } line)
                job = JobIn(line);
            if (job is not null)
                submitted(job);

            using var stopping = cancellation.Register(process.Kill);
            process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return job is not null
                ? (job, process.ExitCode == 0)
                : throw new InvalidInputException($"Slurm refused {script}: {errors.Result.Trim().TrimEnd('.')}.");
        }
        catch (Win32Exception)
        {
            throw new InvalidInputException(
                "sbatch was not found; run this on a cluster's login node, or leave out --slurm."
            );
        }
    }
}
