using Posology.Cli.Commands;
using Posology.Cli.Web.Editing;
using Posology.Configuration;
using Posology.Files.Results;
using Posology.Files.Studies;

namespace Posology.Cli.Web;

internal enum RunStage
{
    Running,
    Stopped,
    Finished,
    Damaged,
}

/// <summary>What one of a study's run folders holds.</summary>
/// <param name="Run">What was asked for; null if the folder does not say.</param>
internal sealed record RunState(string Name, RunStage Stage, StudyRun? Run)
{
    public DateTime Written { get; private init; }

    /// <summary>How the study differs today, in a sentence; null if it does not.</summary>
    public string? Changes { get; private init; }

    public string Settings =>
        Run is null
            ? "Its settings are not known."
            : $"{(Run.IsCalibration ? "Calibration" : "Simulation")} of {string.Join(", ", Run.Designs)}: "
                + $"{Common.Count(Run.Trials, "trial")} for each scenario, from seed {Run.Seed}.";

    /// <summary>Null if no run was ever begun there, or its folder has gone.</summary>
    public static RunState? Of(string name, WorkingFolder folder, StudyShelf studies, Jobs jobs)
    {
        string path = folder.RunPath(name);
        RunState? state;
        try
        {
            if (jobs.Running?.Name == name)
                state = new(name, RunStage.Running, StudyRun.UnfinishedIn(path));
            else if (RunResults.IsIn(path))
                state = new(name, RunStage.Finished, StudyRun.FinishedIn(path));
            else
                state = StudyRun.UnfinishedIn(path) is { } stopped ? new(name, RunStage.Stopped, stopped) : null;
        }
        catch (InvalidInputException)
        {
            state = new(name, RunStage.Damaged, null);
        }

        return state is null ? null : state with { Written = WrittenIn(path), Changes = state.ChangesIn(studies) };
    }

    private static DateTime WrittenIn(string path) =>
        Array.Find([Path.Combine(path, "run.json"), Path.Combine(path, "checkpoint.json")], File.Exists) is { } file
            ? File.GetLastWriteTime(file)
            : DateTime.Now;

    private string? ChangesIn(StudyShelf studies)
    {
        if (Run is null)
            return Stage == RunStage.Finished
                ? "An earlier version made this run, and did not record enough to tell whether the study has changed since."
                : null;
        try
        {
            var study = studies.Open(WorkingFolder.StudyOf(Name));
            string?[] texts = [study.Draft.Text, study.HasClash ? study.OnDisk : null];
            string? parts = texts
                .OfType<string>()
                .Select(text => Run.ChangesIn(TomlFile.FromText(text, study.Name).ToSettings()))
                .FirstOrDefault(found => found is not null);
            return parts is null ? null : $"The study has changed since this run, in {parts}.";
        }
        catch (InvalidInputException)
        {
            return "The study has been deleted since this run, or can no longer be read.";
        }
    }
}
