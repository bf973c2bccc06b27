using System.CommandLine;
using Posology.Configuration;
using Posology.Files;
using Posology.Files.Patients;
using Posology.Files.Results;
using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Simulation;
using Posology.Studies;

namespace Posology.Cli.Commands;

internal static class SimulateCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new RunOptions(RunKind.Simulate, "results");
        var designs = new Option<string[]>("--design")
        {
            Description = "Run only this design; may be repeated",
            HelpName = "name",
        };
        var scenarios = new Option<string[]>("--scenario")
        {
            Description = "Run only this scenario; may be repeated",
            HelpName = "name",
        };
        var trace = new Option<int?>("--trace")
        {
            Description = "Show trial N look by look and run nothing else. With --out, write its data snapshots there",
            HelpName = "n",
        };
        var exact = Common.Flag(
            "--exact",
            "Sum over every path, for 3+3 and the interval designs, and simulate nothing"
        );
        var command = options.AddTo(
            new(
                "simulate",
                Common.Describe(
                    "Simulate a study's designs in its scenarios.",
                    "simulate study.toml --trials 2000 --out results",
                    "simulate study.toml --scenario peak --trace 1"
                )
            )
            {
                designs,
                scenarios,
                trace,
                exact,
            }
        );
        command.SetAction(parsed =>
        {
            string[] named = parsed.GetValue(designs) ?? [];
            string[] chosen = parsed.GetValue(scenarios) ?? [];
            var plan = options.Plan(parsed, terminal, named, chosen, parsed.GetValue(exact));
            if (parsed.GetValue(trace) is not { } number)
                return options.Run(plan, parsed, terminal);

            // Unless they are named, only the first design and the first scenario are traced.
            var cells = plan.Cells.Where(cell =>
                (named.Length > 0 || cell.Label == plan.Cells[0].Label)
                && (chosen.Length > 0 || cell.Scenario.Name == plan.Cells[0].Scenario.Name)
            );
            Trace(plan, [.. cells], number, parsed.GetValue(options.Folder), terminal);
            return Tool.Success;
        });
        return command;
    }

    private static void Trace(SimulationPlan plan, List<Cell> cells, int number, string? folder, Terminal terminal)
    {
        if (number is < 1 or > TrialRange.MostTrials)
            throw new InvalidInputException($"--trace takes a trial's number, from 1 to {TrialRange.MostTrials}.");
        if (folder is not null && cells.Count > 1)
            throw new InvalidInputException("snapshots are written for one trial; name one design and one scenario.");
        foreach (var trace in cells.Select(cell => new TraceSection(cell, plan.Seed, number)))
        {
            terminal.Print(Vocabulary.Of(plan.Study).Say([new Heading(1, trace.Title), .. trace.Blocks()]));
            if (folder is null)
                continue;
            foreach (var (index, step) in trace.Steps.Index().Skip(1))
                OutputFile.Write(
                    Path.Combine(folder, $"snapshot-{index:000}.csv"),
                    SnapshotWriter.Write(step.Patients, plan.Study)
                );
            if (File.Exists(Path.Combine(folder, $"snapshot-{trace.Steps.Count:000}.csv")))
                terminal.Warn([$"the snapshots in {folder} from number {trace.Steps.Count} on are another trial's."]);
            terminal.Note($"Wrote {trace.Steps.Count - 1} snapshots of synthetic patients to {folder}.");
        }
    }
}
