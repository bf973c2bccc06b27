using System.CommandLine;
using System.Globalization;
using Posology.Configuration;
using Posology.Files.Results;
using Posology.Reports;
using Posology.Studies;

namespace Posology.Cli.Commands;

/// <summary>
/// What simulate and calibrate share: their options, and carrying out a run here, as one shard, or on Slurm.
/// </summary>
internal sealed class RunOptions(string usualFolder)
{
    private const int UsualShards = 8;

    private readonly Option<int?> trials = new("--trials")
    {
        Description = "Simulated trials a scenario; by default the study's, or 1000",
        HelpName = "n",
    };
    private readonly Option<long?> seed = new("--seed")
    {
        Description = "Seed of the virtual patients; by default the study's, or 1",
        HelpName = "s",
    };
    private readonly Option<int?> benchmark = new("--benchmark")
    {
        Description =
            "Also show how often N patients would give the right dose if their outcomes were known at every dose",
        HelpName = "n",
    };
    private readonly Option<int?> threads = Threads();
    private readonly Option<string?> shard = new("--shard")
    {
        Description = "Run only part I of N, counted from 1, for a later merge",
        HelpName = "i/n",
    };
    private readonly Option<bool> slurm = new("--slurm")
    {
        Description = "Submit the run to Slurm as a job array with a dependent merge",
    };
    private readonly Option<int?> shards = new("--shards")
    {
        Description = $"With --slurm, the size of the array; by default {UsualShards}",
        HelpName = "n",
    };
    private readonly Option<string[]> sbatch = new("--sbatch")
    {
        Description = "With --slurm, an option for sbatch, as in --sbatch=--partition=long; may be repeated",
        HelpName = "option",
    };
    private readonly Option<bool> wait = new("--wait")
    {
        Description = "With --slurm, return only when the merge has ended",
    };

    private readonly Option<bool> byDose = Common.Flag(
        "--by-dose",
        "Print each scenario's doses and why trials stopped, even if there are many"
    );
    private readonly Argument<string> studyPath = Common.Study();

    public Option<string?> Folder { get; } =
        new("--out")
        {
            Description = $"Folder for the results; by default {usualFolder}",
            HelpName = "dir",
            CustomParser = Common.FolderIn,
        };

    public static Option<int?> Threads() =>
        new("--threads")
        {
            Description = "Threads to use; by default one for each core. It changes no result",
            HelpName = "t",
        };

    public Command AddTo(Command command)
    {
        Option[] options = [trials, seed, benchmark, threads, Folder, byDose, shard, slurm, shards, sbatch, wait];
        command.Add(studyPath);
        foreach (var option in options)
            command.Add(option);
        return command;
    }

    // The benchmark goes into the study, so that shards, run.json and the report all know of it.
    public Study Study(ParseResult parsed, Terminal terminal)
    {
        var study = Common.Load(parsed.GetRequiredValue(studyPath), terminal);
        return parsed.GetValue(benchmark) is { } patients ? study.With("simulation.benchmark", patients) : study;
    }

    public SimulationOptions Chosen(ParseResult parsed) =>
        new()
        {
            Trials = parsed.GetValue(trials),
            Seed = parsed.GetValue(seed),
            Threads = parsed.GetValue(threads),
        };

    public int Run(StudyRun run, ParseResult parsed, Terminal terminal)
    {
        string folder = parsed.GetValue(Folder) ?? usualFolder;
        var part = ReadShard(parsed.GetValue(shard));
        RefuseClashes(run, isShard: part is not null, parsed);
        terminal.Warn(StudyReport.Warnings(run));
        terminal.BeginWriting();
        if (parsed.GetValue(slurm))
            return Submit(run, folder, parsed, terminal);
        if (part is var (index, count))
            return RunShard(run, folder, index, count, terminal);

        var results = terminal.WithProgress(monitor => run.Run(folder, monitor));
        return RunSummary.Show(results, folder, terminal, parsed.GetValue(byDose));
    }

    private static (int Index, int Count)? ReadShard(string? text)
    {
        if (text is null)
            return null;
        int[] numbers = Array.ConvertAll(text.Split('/'), WholeOrZero);
        if (numbers is [>= 1 and var index, <= StudyRun.MostShards and var count] && index <= count)
            return (index, count);
        throw new InvalidInputException(
            $"--shard takes I/N, with I from 1 to N and N at most {StudyRun.MostShards}, as in 2/8; "
                + $"'{text}' is not that."
        );

        static int WholeOrZero(string part) =>
            int.TryParse(part, CultureInfo.InvariantCulture, out int number) ? number : 0;
    }

    private void RefuseClashes(StudyRun run, bool isShard, ParseResult parsed)
    {
        bool isOnSlurm = parsed.GetValue(slurm);
        bool hasSlurmOptions =
            parsed.GetValue(shards) is not null || parsed.GetValue(sbatch) is [_, ..] || parsed.GetValue(wait);
        if (run.IsExact && (isShard || isOnSlurm))
            throw new InvalidInputException(
                "an exact result has no trials to share out; leave out --shard and --slurm."
            );
        if (isShard && isOnSlurm)
            throw new InvalidInputException("give --slurm or --shard, not both.");
        if (hasSlurmOptions && !isOnSlurm)
            throw new InvalidInputException("--shards, --sbatch and --wait go with --slurm.");
    }

    private int RunShard(StudyRun run, string folder, int index, int count, Terminal terminal)
    {
        int exit = terminal.WithProgress(monitor =>
        {
            run.RunShard(folder, index, count, monitor);
            return Tool.Success;
        });
        string done = $"Wrote shard {index}/{count} to {folder}. When all are done, run:";
        terminal.Aside.Suggest(done, "merge", "FOLDER...", "--out", usualFolder);
        return exit;
    }

    private int Submit(StudyRun run, string folder, ParseResult parsed, Terminal terminal)
    {
        int count = parsed.GetValue(shards) ?? Math.Min(UsualShards, run.Trials);
        if (count is < 1 or > StudyRun.MostShards)
            throw new InvalidInputException($"--shards must be from 1 to {StudyRun.MostShards}.");

        var cluster = new Slurm(run, folder, count, parsed.GetValue(sbatch) ?? []);
        bool succeeded = cluster.Submit(parsed.GetValue(wait), Announce, terminal.Cancellation);
        if (!parsed.GetValue(wait))
            return Tool.Success;
        if (succeeded)
            return RunSummary.Show(RunResults.Read(folder), folder, terminal, parsed.GetValue(byDose));
        if (terminal.Cancellation.IsCancellationRequested)
        {
            terminal.Note("Interrupted. The jobs go on; scancel stops them.");
            return Tool.Interrupted;
        }

        terminal.Fail("the run did not succeed; see the logs.");
        return Tool.NotAchieved;

        // The numbers come before any wait, so that a dropped session still has them.
        void Announce(SlurmJobs jobs)
        {
            string array = jobs.Array is null ? "" : $"job {jobs.Array} ({Common.Count(jobs.Shards, "shard")}) and ";
            string finished =
                jobs.Shards < count ? $" {count - jobs.Shards} of the {count} shards had finished already." : "";
            string places = $"Results go to {folder}, and logs to {cluster.Work}.";
            terminal.Say($"Submitted {array}job {jobs.Merge} (the merge).{finished} {places}");
            terminal.Output.Flush();
            terminal.Doing("Waiting for the merge");
        }
    }
}
