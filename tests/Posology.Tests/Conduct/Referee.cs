namespace Posology.Tests.Conduct;

/// <summary>A breach of one of the referee's rules.</summary>
internal sealed record Complaint(string Rule, string Text);

/// <summary>A reason why nobody may be given a dose, or any dose above it, until the committee has answered.</summary>
/// <param name="Rule">The referee's rule.</param>
/// <param name="From">The lowest dose that it forbids.</param>
/// <param name="Why">The evidence.</param>
internal sealed record Objection(string Rule, double From, string Why)
{
    /// <summary>Whether it must be shown as a hold even while no place is open.</summary>
    public bool IsUrgent { get; init; }
}

/// <summary>
/// Judges a trial from what it was told and what it showed. It keeps its own books, and shares no code with the safety
/// gate or the designs. Where the manual leaves room for two readings, it allows both.
/// </summary>
/// <param name="study">The study in force, for the two models that are too large to write out again.</param>
internal sealed class Referee(StudyPlan plan, Shown opening, Func<Study> study)
{
    private readonly Books books = new(plan, opening);
    private readonly AlertRules alertRules = new();
    private readonly ConsistencyRules consistencyRules = new();
    private readonly OwnRules ownRules = new(study);

    /// <param name="planWithoutEntryBefore">The plan if the entry before this one had never been made.</param>
    public List<Complaint> Judge(Command command, Shown shown, Func<Instruction>? planWithoutEntryBefore)
    {
        List<Complaint> complaints = [.. EnrolmentRules.OnCommand(command, shown, books), .. AlertRules.Blinded(shown)];
        if (!shown.IsNew)
            return complaints;

        books.Enter(command, shown);
        complaints.AddRange([
            .. Doses(shown),
            .. EnrolmentRules.OnPlaces(shown, books),
            .. LookRules.Of(command, shown, books),
            .. CautionRules.Of(command, shown, books),
            .. alertRules.Of(command, shown, books),
            .. consistencyRules.Of(command, shown, books, planWithoutEntryBefore),
        ]);
        books.Minutes.NoteHolds(shown);
        if (shown.Decision.Backfill is { } backfill)
            books.Offered.Add(backfill);
        books.Before = shown;
        return complaints;
    }

    /// <summary>The situations that the trial is in, by which a test can tell that it was messy enough.</summary>
    public IEnumerable<string> Situations(Command command, Shown shown)
    {
        bool hasArms = shown.Decision.Stage >= books.Plan.FirstStageWithArms;
        (string Name, bool IsMet)[] situations =
        [
            ("backfill", shown.Decision.Backfill is not null),
            ("titration", shown.Decision.IsTitration),
            ("expansion", hasArms && books.Plan.IsPhaseOne),
            ("stage 2", shown.Decision.Stage == 2),
            ("stage 3", shown.Decision.Stage == 3),
            ("selection", shown.Decision.Selected is not null),
            ("committee's cohort among arms", hasArms && books.Current.Look is null),
            ("amendment after stage 1", command is Command.Amend && shown is { IsNew: true, Decision.Stage: > 1 }),
            ("listed but undosed", books.Listed.Length > 0),
            ("repeated assignment", shown is { IsNew: false, Assigned: not null }),
            ("skipped update compared", consistencyRules.HasCompared),
        ];
        return situations.Where(situation => situation.IsMet).Select(situation => situation.Name);
    }

    private IEnumerable<Complaint> Doses(Shown shown)
    {
        // A dose is named if it has a place, is selected, or may still be given to someone who is waiting for it.
        var decision = shown.Decision;
        List<(double Dose, string For)> named =
        [
            .. books.Plan.Doses.Where(dose => decision.PlacesAt(dose) > 0).Select(dose => (dose, "a place")),
            .. books.Plan.Doses.Where(dose => decision.Selected == dose).Select(dose => (dose, "selection")),
            .. books.Awaited.Intersect(shown.Confirmed).Select(patient => (books.Assigned[patient].Dose, patient)),
        ];
        foreach (var (dose, purpose) in named)
        {
            if (decision.Closed.Contains(dose) || decision.Action == TrialAction.Stop)
                yield return new(
                    "closed dose",
                    $"{dose} is named for {purpose}, but is closed or the trial has stopped."
                );
            if (shown.IsHeld(dose))
                yield return new("held dose", $"{dose} is named for {purpose}, but is held.");
        }

        double[] doses = [.. named.Select(name => name.Dose).Distinct().Order()];
        double[] underWay = shown.Plan.Ends ? [] : [.. shown.Plan.Enrolling.Except(decision.Closed)];
        foreach (
            var objection in SafetyRules
                .Objections(doses, shown, books)
                .Concat(ownRules.Objections(doses, shown, books))
        )
        {
            if (named.Find(name => name.Dose >= objection.From) is (var dose, { } purpose))
                yield return new(objection.Rule, $"{dose} is named for {purpose}, but {objection.Why}.");
            // The committee must hear of a danger to the patients on treatment now, and not at the next look.
            else if (objection.IsUrgent && underWay.Any(dose => dose >= objection.From && !shown.IsHeld(dose)))
                yield return new(
                    "waiting delays no hold",
                    $"There is no hold, but {objection.Why} ({objection.Rule})."
                );
        }
    }
}
