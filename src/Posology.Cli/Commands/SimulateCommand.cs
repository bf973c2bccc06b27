using System.CommandLine;
using Posology.Configuration;
using Posology.Files.Results;
using Posology.Reports;
using Posology.Studies;

namespace Posology.Cli.Commands;

internal static class SimulateCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new RunOptions("results");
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
        string help = Common.Describe(
            "Simulate a study's designs in its scenarios.",
            "simulate study.toml --trials 2000 --out results",
            "simulate study.toml --scenario peak --trace 1"
        );
        var command = options.AddTo(new("simulate", help) { designs, scenarios, trace, exact });
        command.SetAction(parsed =>
        {
            var study = options.Study(parsed, terminal);
            var chosen = options.Chosen(parsed) with
            {
                Designs = parsed.GetValue(designs) ?? [],
                Scenarios = parsed.GetValue(scenarios) ?? [],
                Exact = parsed.GetValue(exact),
            };
            if (parsed.GetValue(trace) is not { } trial)
                return options.Run(StudyRun.Simulation(study, chosen), parsed, terminal);
            Trace(study, chosen, trial, parsed.GetValue(options.Folder), terminal);
            return Tool.Success;
        });
        return command;
    }

    private static void Trace(Study study, SimulationOptions chosen, int trial, string? folder, Terminal terminal)
    {
        // Unless they are named, only the first design and the first scenario are traced.
        var all = TrialTrace.All(study, trial, chosen);
        var traces = all.Where(trace => chosen.Designs.Count > 0 || trace.Design == all[0].Design)
            .Where(trace => chosen.Scenarios.Count > 0 || trace.Scenario == all[0].Scenario)
            .ToList();
        if (folder is not null && traces.Count > 1)
            throw new InvalidInputException("snapshots are written for one trial; name one design and one scenario.");

        if (folder is not null)
            terminal.BeginWriting();
        var others = folder is null ? [] : traces[0].SaveSnapshots(folder);
        foreach (var trace in traces)
            terminal.Print(trace.Whole());
        terminal.Warn(others.Select(name => $"{name} in {folder} is not this trial's, and was left alone."));
        if (folder is not null)
            terminal.Note($"Wrote {traces[0].Snapshots.Count} snapshots of synthetic patients to {folder}.");
    }
}
