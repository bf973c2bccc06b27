using System.CommandLine;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Studies;

namespace Posology.Cli.Commands;

internal static class MergeCommand
{
    public static Command Create(Terminal terminal)
    {
        var shards = new Argument<string[]>("dir")
        {
            Description = "Every shard's folder",
            Arity = ArgumentArity.OneOrMore,
        };
        var folder = new Option<string>("--out")
        {
            Description = "Folder for the results",
            Required = true,
            HelpName = "dir",
        };
        var threads = RunOptions.Threads();
        var command = new Command(
            "merge",
            Common.Describe(
                "Join a run's shards into the results that a single run would give.",
                "merge part-1 part-2 --out results"
            )
        )
        {
            shards,
            folder,
            threads,
        };
        command.SetAction(parsed =>
        {
            var merged = PartialRun.Merge(parsed.GetRequiredValue(shards));
            var plan = new SimulationPlan(
                StudyFile.Parse(merged.Request.Study),
                merged.Request.Options() with
                {
                    Threads = parsed.GetValue(threads),
                }
            );
            string target = parsed.GetRequiredValue(folder);
            var run = terminal.WithProgress(progress =>
                new Runner(plan.Study, merged.Request, target, plan.Threads)
                {
                    Progress = progress,
                    Cancellation = terminal.Cancellation,
                }.Run(merged)
            );
            return RunOptions.Show(run, target, terminal);
        });
        return command;
    }
}
