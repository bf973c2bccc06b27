using Posology.Conduct.Facts;
using Posology.Trials;

namespace Posology.Conduct;

/// <summary>
/// How patients differ from an earlier sight of them. A new result or longer follow-up is news; any other change is a
/// correction.
/// </summary>
internal sealed class SnapshotChanges
{
    private const string Corrected = "Corrected: ";
    private const string Dropped = "Removed: ";

    private readonly Protocol protocol;
    private readonly List<string> corrections = [];
    private readonly List<string> news = [];
    private readonly List<string> lateToxicities = [];
    private readonly List<StoredPatient> added = [];
    private readonly HashSet<string> wentBack = [];
    private readonly HashSet<string> wentOn = [];

    public SnapshotChanges(IEnumerable<StoredPatient> before, IEnumerable<StoredPatient> after, Protocol protocol)
    {
        this.protocol = protocol;
        var known = before.ToDictionary(patient => patient.Id, StoredPatient.Ids);
        foreach (var now in after)
        {
            if (known.Remove(now.Id, out var was))
                Compare(was, now);
            else
                added.Add(now);
        }

        Removed = [.. known.Values];
    }

    public IReadOnlyList<StoredPatient> Removed { get; }
    public IReadOnlyList<StoredPatient> Added => added;

    /// <summary>Patients whose toxicity was pending and has turned out to be one.</summary>
    public IReadOnlyList<string> LateToxicities => lateToxicities;
    public int FollowedLonger { get; private set; }

    /// <summary>Whether some biomarker, toxicity or response has come in, or will now never come.</summary>
    public bool HasNewResults { get; private set; }
    public bool HasCorrections => corrections.Count + Removed.Count > 0;
    public bool HasAny => HasCorrections || added.Count + news.Count + FollowedLonger > 0;

    /// <summary>
    /// Patients of whom less is known than before, if there are so many that this looks like an old file.
    /// </summary>
    public IReadOnlyCollection<string> WentBackInTime
    {
        get
        {
            bool isMoreThanOneSlip = wentBack.Count >= 2;
            bool outweighsNews = wentBack.Count > wentOn.Count + added.Count;
            return isMoreThanOneSlip && outweighsNews ? wentBack : [];
        }
    }

    public string[] CorrectionLines => [.. corrections, .. Removed.Select(patient => $"{Dropped}{patient.Id}.")];

    public string[] Lines
    {
        get
        {
            List<string> lines = [.. CorrectionLines];
            lines.AddRange(added.Select(patient => $"New: {patient.Id} at {patient.DescribeDose(protocol)}."));
            lines.AddRange(news);
            if (FollowedLonger > 0)
                lines.Add($"Longer follow-up for {Phrases.Count(FollowedLonger, "patient")}.");
            return [.. lines];
        }
    }

    public static string[] CorrectionsAmong(string[] lines) =>
        Array.FindAll(lines, line =>
            line.StartsWith(Corrected, StringComparison.Ordinal) || line.StartsWith(Dropped, StringComparison.Ordinal)
        );

    // Null while the outcome is pending. Ten digits hide the noise of a value that has been through a spreadsheet.
    private static string? Show(StoredPatient patient, Outcomes outcome) =>
        outcome switch
        {
            Outcomes.Biomarker when patient.Biomarker is { } value => Invariant($"{value:G10}"),
            Outcomes.Toxicity when patient.Toxicity is { } toxic => toxic ? "yes" : "no",
            Outcomes.Response when patient.Response == true => "yes",
            Outcomes.Response when patient.Response == false => patient.Progressed ? "no (progression)" : "no",
            Outcomes.Survival when patient.Time is { } time => Invariant(
                $"{(patient.Event ? "event" : "censored")} at {time:G10}"
            ),
            _ => patient.Lost.HasFlag(outcome) ? "not evaluable" : null,
        };

    private void Compare(StoredPatient was, StoredPatient now)
    {
        if (was.Level != now.Level || was.OffListDose != now.OffListDose)
            corrections.Add(
                $"{Corrected}{now.Id}'s dose, from {was.DescribeDose(protocol)} to {now.DescribeDose(protocol)}."
            );
        if (was.Toxicity is null && now.Toxicity == true)
            lateToxicities.Add(now.Id);
        CompareEarlyOutcome(was, now, Outcomes.Biomarker);
        CompareEarlyOutcome(was, now, Outcomes.Toxicity);
        CompareEarlyOutcome(was, now, Outcomes.Response);
        CompareSurvival(was, now);
    }

    private void CompareEarlyOutcome(StoredPatient was, StoredPatient now, Outcomes outcome)
    {
        string? then = Show(was, outcome);
        string? today = Show(now, outcome);
        HasNewResults |= then is null && today is not null;
        Note(now.Id, outcome, then, today);
    }

    private void CompareSurvival(StoredPatient was, StoredPatient now)
    {
        if (was.Time == now.Time && was.Event == now.Event && was.Lost == now.Lost)
            return;
        if (now.Time < was.Time && !now.Event)
            wentBack.Add(now.Id);

        bool carriesOn = !was.Event && now.Time >= was.Time;
        if (carriesOn && !now.Event && now.Time > was.Time)
        {
            FollowedLonger++;
            wentOn.Add(now.Id);
        }
        else if (!carriesOn || now.Event)
        {
            string? then = carriesOn ? null : Show(was, Outcomes.Survival);
            Note(now.Id, Outcomes.Survival, then, Show(now, Outcomes.Survival));
        }
    }

    private void Note(string id, Outcomes outcome, string? then, string? today)
    {
        if (then == today)
            return;
        if (then is null)
        {
            news.Add($"Result: {id}'s {Phrases.Of(outcome)} is {today}.");
            wentOn.Add(id);
            return;
        }

        corrections.Add($"{Corrected}{id}'s {Phrases.Of(outcome)}, from {then} to {today ?? "pending"}.");
        if (today is null)
            wentBack.Add(id);
    }
}
