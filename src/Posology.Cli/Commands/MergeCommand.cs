using System.CommandLine;
using Posology.Files.Results;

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
            string target = parsed.GetRequiredValue(folder);
            terminal.BeginWriting();
            var run = terminal.WithProgress(monitor =>
                StudyRun.Merge(parsed.GetRequiredValue(shards), target, parsed.GetValue(threads), monitor)
            );
            return RunSummary.Show(run, target, terminal);
        });
        return command;
    }
}
