using System.ComponentModel;
using System.Diagnostics;
using Posology.Configuration;
using Posology.Files;
using Posology.Files.Results;

namespace Posology.Cli;

/// <summary>Submits a run as an array of shards, and a merge that starts when they have all succeeded.</summary>
internal sealed class Slurm(RunRequest request, string folder, int shards, string[] sbatchOptions)
{
    // Everything the jobs need is copied here, so that editing the study meanwhile changes nothing.
    private readonly string work = Path.Combine(Path.GetFullPath(folder), "slurm");

    private string MergeLog => Path.Combine(work, "merge.log");

    /// <summary>The job numbers. With <paramref name="wait"/> it returns when the merge has ended, and says whether that succeeded.</summary>
    public (string Array, string Merge, bool Succeeded) Submit(bool wait)
    {
        string tool = string.Join(' ', ThisProgram().Select(Quote)),
            threads = "--threads \"${SLURM_CPUS_PER_TASK:-1}\"";
        string[] choices =
        [
            .. request.Designs.Select(name => $"--design={name}"),
            .. request.Command == RunKind.Simulate ? request.Scenarios.Select(name => $"--scenario={name}") : [],
        ];
        OutputFile.Write(Path.Combine(work, "study.toml"), request.Study);
        OutputFile.Write(
            Path.Combine(work, "shard.sh"),
            $"""
            #!/bin/sh
            exec {tool} {Names.Of(
                request.Command
            )} study.toml --trials {request.Trials} --seed {request.Seed} {threads} {string.Join(
                ' ',
                choices.Select(Quote)
            )} --shard "$SLURM_ARRAY_TASK_ID/{shards}" --out "shard-$SLURM_ARRAY_TASK_ID"

            """
        );
        OutputFile.Write(
            Path.Combine(work, "merge.sh"),
            $"""
            #!/bin/sh
            exec {tool} merge {string.Join(
                ' ',
                Enumerable.Range(1, shards).Select(index => $"shard-{index}")
            )} {threads} --out ..

            """
        );

        // An earlier run's log would pass for this one's.
        File.Delete(MergeLog);
        string array = Sbatch("shard.sh", $"--array=1-{shards}", "--output=shard-%a.log").Job;
        try
        {
            var (merge, succeeded) = Sbatch(
                "merge.sh",
                [
                    $"--dependency=afterok:{array}",
                    "--kill-on-invalid-dep=yes",
                    "--output=merge.log",
                    .. wait ? ["--wait"] : Array.Empty<string>(),
                ]
            );
            return (array, merge, succeeded && (!wait || File.Exists(MergeLog)));
        }
        catch (InvalidInputException refusal)
        {
            throw new InvalidInputException(
                $"{refusal.Message} The shards were submitted as job {array}; when they finish, run merge.sh in {work}."
            );
        }
    }

    public static string Quote(string word) => $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private static string[] ThisProgram() =>
        Environment.ProcessPath is { } host && Path.GetFileNameWithoutExtension(host) != "dotnet"
            ? [host]
            : [Environment.ProcessPath ?? "dotnet", typeof(Slurm).Assembly.Location];

    private (string Job, bool Succeeded) Sbatch(string script, params string[] options)
    {
        var start = new ProcessStartInfo(
            "sbatch",
            ["--parsable", "--job-name=posology", .. sbatchOptions, .. options, script]
        )
        {
            WorkingDirectory = work,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            using var process = Process.Start(start)!;
            var errors = process.StandardError.ReadToEndAsync();
            string job = process.StandardOutput.ReadToEnd().Trim().Split(';')[0];
            process.WaitForExit();
            return job.Length > 0 && job.All(char.IsAsciiDigit)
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
