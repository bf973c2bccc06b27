using Posology.Configuration;
using Posology.Files.Records;
using Posology.Studies;

namespace Posology.Cli.Web;

/// <summary>The doses that a study's own trials have closed, which an analysis must not name as the best.</summary>
internal sealed class TrialClosures
{
    public const string NoTrial = "no trial";
    public const string EveryTrial = "any trial of this study";

    private readonly Study study;
    private readonly List<(string Record, int[] Closed)> own = [];
    private readonly List<string> notUsed = [];

    public TrialClosures(WorkingFolder folder, Study study)
    {
        this.study = study;
        foreach (string record in folder.Records)
        {
            try
            {
                Add(record, new TrialRecord(folder.RecordPath(record)).Read());
            }
            catch (Exception exception) when (exception is InvalidInputException or BrokenRecordException)
            {
                notUsed.Add(
                    $"The record {record} cannot be read. If it is a trial of this study, the doses that it has closed are not left out."
                );
            }
        }
    }

    /// <summary>The records of the study's trials.</summary>
    public string[] Records => [.. own.Select(trial => trial.Record)];

    /// <summary>The closed doses, and a sentence for each trial that they come from or might have.</summary>
    /// <param name="chosen">A record, <see cref="NoTrial"/>, or else all of them.</param>
    public (int[] Closed, string[] Notices) In(string? chosen)
    {
        if (chosen == NoTrial)
            return ([], []);
        var trials = own.FindAll(trial => chosen is null or EveryTrial || trial.Record == chosen);
        if (trials.Count == 0 && chosen is not (null or EveryTrial))
            throw new InvalidInputException($"{chosen} cannot be read, or is not a trial of this study.");
        var notices = trials
            .Where(trial => trial.Closed.Length > 0)
            .Select(trial =>
                $"The trial {trial.Record} has closed {InWords(trial.Closed)}, which cannot be the best dose."
            );
        return ([.. trials.SelectMany(trial => trial.Closed).Distinct().Order()], [.. notices, .. notUsed]);
    }

    private string InWords(int[] doses) => string.Join(", ", doses.Select(study.DescribeDose));

    // An amendment may have added doses to a trial, so they are matched by their amounts.
    private void Add(string record, TrialHistory history)
    {
        var amounts = history.Status.ClosedDoseIndexes.Select(dose => history.Study.Doses[dose]).ToHashSet();
        int[] closed = [.. Enumerable.Range(0, study.Doses.Count).Where(dose => amounts.Contains(study.Doses[dose]))];
        if (history.IsOf(study))
            own.Add((record, closed));
        else if (
            closed.Length > 0
            && history.Study.Title == study.Title
            && !study.Doses.Except(history.Study.Doses).Any()
        )
            notUsed.Add(
                $"The trial {record} has closed {InWords(closed)}. Its design or limits are not this study's, so those doses are not left out."
            );
    }
}
