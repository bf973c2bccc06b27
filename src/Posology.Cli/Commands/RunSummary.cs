using Posology.Files.Results;
using Posology.Reports;

namespace Posology.Cli.Commands;

/// <summary>What is printed when a run has finished.</summary>
internal static class RunSummary
{
    private const int MostShownByDose = 8;

    /// <summary>Returns the exit code.</summary>
    public static int Show(RunResults run, string folder, Terminal terminal, bool byDose = false)
    {
        bool isSimulation = run.Search is null;
        bool showsDoses = byDose || (isSimulation && run.Results.Count <= MostShownByDose);
        var tables = SimulationReport.Tables(run, showsDoses);
        terminal.Print(tables);

        // A person reads these among the tables, and a program does not.
        if (terminal.SpeaksJson)
            terminal.Warn(tables.Warnings);
        terminal.Warn(SimulationReport.Warnings(run));
        if (isSimulation && !showsDoses && !run.Results[0].IsRandomScenario)
            terminal.Note("The results at each dose are in doses.csv and the report, and --by-dose prints them.");

        bool hasNoWinner = run.Search is { Winner: null };
        string calibrated = Path.Combine(folder, RunResults.CalibratedFileName);
        if (hasNoWinner && File.Exists(calibrated))
            terminal.Warn([$"{calibrated} is from an earlier run."]);
        if (File.Exists(Path.Combine(folder, "report.docx")))
            terminal.Note($"The report in {folder} is from an earlier run.");

        string written = isSimulation || hasNoWinner ? folder : calibrated;
        terminal.Aside.Suggest($"Wrote {written}. For a document, run:", "report", folder);
        return hasNoWinner ? Tool.NotAchieved : Tool.Success;
    }
}
