using System.CommandLine;
using System.Globalization;
using Posology.Configuration;
using Posology.Files.Results;
using Posology.Reports;
using Posology.Reports.Sections;
using Posology.Studies;

namespace Posology.Cli.Commands;

/// <summary>What simulate and calibrate share: their options, and carrying out a run here, as one shard, or on Slurm.</summary>
internal sealed class RunOptions(RunKind kind, string usualFolder)
{
    private const int UsualShards = 8;
    private const int MostShownByDose = 8;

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

    public Option<bool> ByDose { get; } =
        Common.Flag("--by-dose", "Print each scenario's doses and why trials stopped, even if there are many");
    public Argument<string> Study { get; } = Common.Study();
    public Option<string?> Folder { get; } =
        new("--out") { Description = $"Folder for the results; by default {usualFolder}", HelpName = "dir" };

    public static Option<int?> Threads() =>
        new("--threads")
        {
            Description = "Threads to use; by default one for each core. It changes no result",
            HelpName = "t",
        };

    /// <summary>Shows a finished run, and returns the exit code.</summary>
    public static int Show(RunResults run, string folder, Terminal terminal, bool byDose = false)
    {
        bool areFew = run.Calibration is null && run.Results.Count <= MostShownByDose;
        terminal.Print(SimulationReport.Tables(run, byDose || areFew));
        terminal.Warn(ResultChecks.Of(run.Results).Select(Vocabulary.Of(run.Plan.Study).Say));
        bool hasWritten = !run.Results[0].Cell.Scenario.IsRandom;
        if (hasWritten && run.Calibration is null && !byDose && !areFew)
            terminal.Note("The results at each dose are in doses.csv and the report, and --by-dose prints them.");

        string calibrated = Path.Combine(folder, Runner.CalibratedName);
        if (run.Calibration is { Winner: null } && File.Exists(calibrated))
            terminal.Warn([$"{calibrated} is from an earlier run."]);
        if (File.Exists(Path.Combine(folder, "report.docx")))
            terminal.Note($"The report in {folder} is from an earlier run.");
        string written = run.Calibration?.Winner is null ? folder : calibrated;
        terminal.Aside.Suggest($"Wrote {written}. For a document, run:", "report", folder);
        return run.Calibration is { Winner: null } ? Tool.NotAchieved : Tool.Success;
    }

    public Command AddTo(Command command)
    {
        command.Add(Study);
        foreach (
            var option in new Option[]
            {
                trials,
                seed,
                benchmark,
                threads,
                Folder,
                ByDose,
                shard,
                slurm,
                shards,
                sbatch,
                wait,
            }
        )
            command.Add(option);
        return command;
    }

    public SimulationPlan Plan(
        ParseResult parsed,
        Terminal terminal,
        string[] designs,
        string[] scenarios,
        bool exact = false
    ) =>
        new(
            WithBenchmark(Common.Load(parsed.GetRequiredValue(Study), terminal), parsed),
            new()
            {
                Trials = parsed.GetValue(trials),
                Seed = parsed.GetValue(seed),
                Threads = parsed.GetValue(threads),
                Designs = designs,
                Scenarios = scenarios,
                Exact = exact,
            }
        );

    public int Run(SimulationPlan plan, ParseResult parsed, Terminal terminal)
    {
        var request = RunRequest.Of(kind, plan);
        string folder = parsed.GetValue(Folder) ?? usualFolder;
        var part = ReadShard(parsed.GetValue(shard));
        if (plan.IsExact && (part is not null || parsed.GetValue(slurm)))
            throw new InvalidInputException(
                "an exact result has no trials to share out; leave out --shard and --slurm."
            );
        terminal.Warn(Cautions.Before(plan));
        if (parsed.GetValue(slurm))
            return part is null
                ? Submit(plan, request, folder, parsed, terminal)
                : throw new InvalidInputException("give --slurm or --shard, not both.");
        if (parsed.GetValue(shards) is not null || parsed.GetValue(sbatch) is [_, ..] || parsed.GetValue(wait))
            throw new InvalidInputException("--shards, --sbatch and --wait go with --slurm.");

        var run = terminal.WithProgress(progress =>
        {
            var runner = new Runner(plan.Study, request, folder, plan.Threads)
            {
                Progress = progress,
                Notice = terminal.Note,
                Cancellation = terminal.Cancellation,
            };
            if (part is null)
                return runner.Run();
            runner.RunShard(part.Value);
            return null;
        });
        if (run is not null)
            return Show(run, folder, terminal, parsed.GetValue(ByDose));
        terminal.Aside.Suggest(
            $"Wrote shard {part} to {folder}. When all are done, run:",
            "merge",
            "FOLDER...",
            "--out",
            usualFolder
        );
        return Tool.Success;
    }

    // It goes into the study, so that shards, run.json and the report all know of it.
    private Studies.Study WithBenchmark(Studies.Study study, ParseResult parsed)
    {
        if (parsed.GetValue(benchmark) is not { } patients)
            return study;
        return Studies.Study.Create(study.Source.With("simulation.benchmark", patients), study.File);
    }

    private static Shard? ReadShard(string? text)
    {
        if (text is null)
            return null;
        int[] numbers =
        [
            .. text.Split('/')
                .Select(part => int.TryParse(part, CultureInfo.InvariantCulture, out int number) ? number : 0),
        ];
        if (numbers is [>= 1 and var index, <= Shard.Most and var count] && index <= count)
            return new(index, count);
        throw new InvalidInputException(
            $"--shard takes I/N, with I from 1 to N and N at most {Shard.Most}, as in 2/8; '{text}' is not that."
        );
    }

    private int Submit(SimulationPlan plan, RunRequest request, string folder, ParseResult parsed, Terminal terminal)
    {
        int count = parsed.GetValue(shards) ?? Math.Min(UsualShards, plan.Trials);
        if (count is < 1 or > Shard.Most)
            throw new InvalidInputException($"--shards must be from 1 to {Shard.Most}.");

        // A bad search should be refused here, and not by every job.
        if (kind == RunKind.Calibrate)
            _ = new CalibrationPlan(plan.Study, request.Options());
        var cluster = new Slurm(request, folder, count, parsed.GetValue(sbatch) ?? []);
        var jobs = cluster.Submit(parsed.GetValue(wait));
        string array = jobs.Array is null
            ? ""
            : $"job {jobs.Array} ({Trials.Phrases.Count(jobs.Shards, "shard")}) and ";
        string finished =
            jobs.Shards < count ? $" {count - jobs.Shards} of the {count} shards had finished already." : "";
        terminal.Say(
            $"Submitted {array}job {jobs.Merge} (the merge).{finished} Results go to {folder}, and logs to {cluster.Work}."
        );
        if (!parsed.GetValue(wait))
            return Tool.Success;
        if (jobs.Succeeded)
            return Show(RunResults.Read(folder), folder, terminal, parsed.GetValue(ByDose));
        terminal.Note("error: the run did not succeed; see the logs.");
        return Tool.NotAchieved;
    }
}
