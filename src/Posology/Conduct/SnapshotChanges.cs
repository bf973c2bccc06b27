using Posology.Conduct.Facts;
using Posology.Trials;

namespace Posology.Conduct;

/// <summary>
/// How patients differ from an earlier sight of them. A new result, a better best response or longer follow-up is news; any other change is a
/// correction.
/// </summary>
internal sealed class SnapshotChanges
{
    private readonly Protocol protocol;
    private readonly List<Change> corrections = [];
    private readonly List<Change> news = [];
    private readonly List<string> lateToxicities = [];
    private readonly List<Participant> added = [];
    private readonly HashSet<string> wentBack = [];
    private readonly HashSet<string> wentOn = [];

    public SnapshotChanges(IEnumerable<Participant> before, IEnumerable<Participant> after, Protocol protocol)
    {
        this.protocol = protocol;
        var known = before.ToDictionary(patient => patient.Id, PatientIds.Comparer);
        foreach (var now in after)
        {
            if (known.Remove(now.Id, out var was))
                Compare(was, now);
            else
                added.Add(now);
        }

        Removed = [.. known.Values];
    }

    public IReadOnlyList<Participant> Removed { get; }
    public IReadOnlyList<Participant> Added => added;

    /// <summary>Patients whose toxicity was pending and has turned out to be one.</summary>
    public IReadOnlyList<string> LateToxicities => lateToxicities;
    public int FollowedLonger { get; private set; }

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

    /// <summary>Those of a dose or a toxicity come first.</summary>
    public Change[] Corrections =>
        field ??= [
            .. corrections.OrderBy(change => !change.Concerns(Outcomes.Toxicity)),
            .. Removed.Select(patient => new Change(ChangeKind.Removed, patient.Id, $"Removed: {patient.Id}.")),
        ];

    /// <summary>Corrections first.</summary>
    public Change[] All
    {
        get
        {
            List<Change> all = [.. Corrections, .. added.Select(NewPatient), .. news];
            if (FollowedLonger > 0)
                all.Add(
                    new(
                        ChangeKind.LongerFollowUp,
                        "",
                        $"Longer follow-up for {Phrases.Count(FollowedLonger, "patient")}."
                    )
                    {
                        Outcome = Outcomes.Survival,
                    }
                );
            return [.. all];
        }
    }

    // Null while the outcome is pending. Ten digits hide the noise of a value that has been through a spreadsheet.
    private static string? Show(Participant patient, Outcomes outcome) =>
        outcome switch
        {
            Outcomes.Biomarker when patient.Data.Biomarker is { } value => Invariant($"{value:G10}"),
            Outcomes.Toxicity when patient.Toxicity is { } toxic => toxic ? "yes" : "no",
            Outcomes.Response when patient.Data.Response == true => "yes",
            Outcomes.Response when patient.Data.Response == false => patient.Data.Progressed
                ? "no (progression)"
                : "no",
            Outcomes.Survival when patient.Data.Time is { } time => Invariant(
                $"{(patient.Data.Event ? "event" : "censored")} at {time:G10}"
            ),
            _ => patient.Data.Lost.HasFlag(outcome) ? "not evaluable" : null,
        };

    private Change NewPatient(Participant patient) =>
        new(ChangeKind.NewPatient, patient.Id, $"New: {patient.Id} at {patient.DescribeDose(protocol)}.");

    private void Compare(Participant was, Participant now)
    {
        if (!was.HadSameDoseAs(now))
            corrections.Add(
                new(
                    ChangeKind.Corrected,
                    now.Id,
                    $"Corrected: {now.Id}'s dose, from {was.DescribeDose(protocol)} to {now.DescribeDose(protocol)}."
                )
            );
        if (was.Toxicity is null && now.Toxicity == true)
            lateToxicities.Add(now.Id);
        CompareEarlyOutcome(was, now, Outcomes.Biomarker);
        CompareEarlyOutcome(was, now, Outcomes.Toxicity);
        CompareEarlyOutcome(was, now, Outcomes.Response);
        CompareSurvival(was, now);
        CompareFirstDose(was, now);
        CompareEndOfObservation(was, now);
    }

    // A pending patient's weight in a time-to-event design rests on this date. Anyone else's survival time does.
    private void CompareFirstDose(Participant was, Participant now)
    {
        if (was.Start is not { } then || now.Start is not { } today || then == today)
            return;
        string text = $"Corrected: {now.Id}'s first dose, from {Phrases.Date(then)} to {Phrases.Date(today)}.";
        corrections.Add(
            new(ChangeKind.Corrected, now.Id, text)
            {
                Outcome = was.IsToxicityPending ? Outcomes.Toxicity : Outcomes.Survival,
            }
        );
    }

    // Only an end inside the toxicity window bears on a decision. Any later one shows in the survival data.
    private void CompareEndOfObservation(Participant was, Participant now)
    {
        string id = now.Id;
        string? before = Day(was.Fate.ObservedUntil);
        string? after = Day(now.Fate.ObservedUntil);
        if (before == after)
            return;

        // An end that is reported late takes back days for which a pending patient had been counted as watched.
        bool wasOvercounted =
            was.IsToxicityPending && now.Fate.ObservedUntil < was.Data.TimeAtRisk - protocol.FromDays(0.5);
        if (before is null && !wasOvercounted)
        {
            news.Add(
                new(ChangeKind.NewResult, id, $"Result: {id} was observed only until {after}.")
                {
                    Outcome = Outcomes.Toxicity,
                }
            );
            return;
        }

        string text =
            $"Corrected: {id}'s last day of observation, from {before ?? "none"} to {after ?? "none inside the toxicity window"}.";
        corrections.Add(new(ChangeKind.Corrected, id, text) { Outcome = Outcomes.Toxicity });

        string? Day(double? time) =>
            protocol.Evaluability.IsInsideWindow(time) ? protocol.DayOf(time.GetValueOrDefault()) : null;
    }

    private void CompareEarlyOutcome(Participant was, Participant now, Outcomes outcome)
    {
        string? then = Show(was, outcome);
        string? today = Show(now, outcome);

        // A best response can only improve with time. After a progression it cannot.
        bool hasResponded =
            outcome == Outcomes.Response
            && was.Data is { Response: false, Progressed: false }
            && now.Data.Response == true;
        if (hasResponded)
            then = null;
        Note(now.Id, outcome, then, today);
    }

    private void CompareSurvival(Participant was, Participant now)
    {
        if (was.Data.Time == now.Data.Time && was.Data.Event == now.Data.Event && was.Data.Lost == now.Data.Lost)
            return;
        if (now.Data.Time < was.Data.Time && !now.Data.Event)
            wentBack.Add(now.Id);

        bool carriesOn = !was.Data.Event && now.Data.Time >= was.Data.Time;
        if (carriesOn && !now.Data.Event && now.Data.Time > was.Data.Time)
        {
            FollowedLonger++;
            wentOn.Add(now.Id);
        }
        else if (!carriesOn || now.Data.Event)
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
            news.Add(
                new(ChangeKind.NewResult, id, $"Result: {id}'s {Phrases.Of(outcome)} is {today}.") { Outcome = outcome }
            );
            wentOn.Add(id);
            return;
        }

        string text = $"Corrected: {id}'s {Phrases.Of(outcome)}, from {then} to {today ?? "pending"}.";
        corrections.Add(new(ChangeKind.Corrected, id, text) { Outcome = outcome });
        if (today is null)
            wentBack.Add(id);
    }
}
