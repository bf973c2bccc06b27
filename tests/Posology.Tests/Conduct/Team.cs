namespace Posology.Tests.Conduct;

/// <summary>The site and the committee of a synthetic trial, doing what it tells them.</summary>
/// <param name="ask">Puts a command to the trial.</param>
/// <param name="status">What the trial shows now.</param>
internal sealed class Team(StudyPlan plan, Random random, Func<Command, Shown> ask, Func<Shown> status)
{
    private readonly double shareAssigned = random.Pick(0.2, 0.7, 1);

    public StudyPlan Plan { get; set; } = plan;
    public Site Site { get; } = new(plan, random);
    public Shown Shown => status();
    public bool IsPaused { get; private set; }

    public Shown Ask(Command command)
    {
        var shown = ask(command);
        if (shown.IsNew && command is Command.Pause or Command.Resume)
            IsPaused = command is Command.Pause;
        return shown;
    }

    /// <summary>One thing that happens in a well-run trial. Time passes in uneven steps.</summary>
    public void OrdinaryStep()
    {
        if (IsPaused)
            Ask(new Command.Resume());
        else if (Shown.Holds.Length > 0 && random.Chance(0.6))
            MeetOnHolds();
        else if (Site.Undosed.Count > 0 && random.Chance(0.4))
            SettleUndosed();
        else if (Shown.Decision.Patients > 0 && random.Chance(0.85))
            Enrol(random.Chance(0.75) ? Shown.Decision.Patients : random.Next(1, 1 + Shown.Decision.Patients));
        else if (Shown.Decision.Backfill is not null && random.Chance(0.7))
            Backfill();
        else
            Update(random.Chance(0.4) ? random.Next(1, Site.Window) : Site.Window + 3);
    }

    /// <summary>Clears whatever is in the trial's way, fills its places and hands in complete data.</summary>
    public void TidyRound()
    {
        if (IsPaused)
            Ask(new Command.Resume());
        if (Shown.Holds.Length > 0)
            AnswerHolds();
        SettleUndosed();
        EnrolUnassigned(Shown.Decision.Patients);
        Site.People.ForEach(person => person.LastSeen = Person.Never);
        Update(daysLater: 70);
    }

    public void Update(int daysLater, bool proceed = false)
    {
        Site.Day += daysLater;
        var cut = Site.Export();
        if (cut.Rows.Length == 0)
            return;
        HandIn(new(cut, proceed));

        // Some weeks nobody enters anything, and the same rows come again under a later date.
        if (cut.Columns.Dates && random.Chance(0.1))
            HandIn(new(cut with { Day = Site.Day += random.Next(1, Site.Window) }, Proceed: false));
    }

    /// <summary>The enroller sometimes forgets the stratum, and gives it when asked.</summary>
    public double? Assign(Person person)
    {
        string? stratum = Plan.HasStrata ? StudyPlan.Strata[person.Id[^1] % 2] : null;
        var assign = new Command.Assign(person.Id, stratum, IsBlinded: random.Chance(0.5));
        bool forgets = stratum is not null && random.Chance(0.3);
        return (forgets ? Ask(assign with { Stratum = null }).Assigned : null) ?? Ask(assign).Assigned;
    }

    public void EnrolByAssigning(int patients, double shareDosed)
    {
        for (int k = 0; k < patients; k++)
        {
            var person = Site.Screen();
            if (Assign(person) is not { } dose)
                return;
            person.IsAssigned = true;
            Site.Admit(person, dose, isListed: random.Chance(0.5));
            if (random.Chance(shareDosed))
                Site.Dose(person, dose);
        }
    }

    public void Withdraw(Person person)
    {
        // A patient whom the trial will not let go is dosed, so that the trial can go on.
        if (person.IsAssigned && Ask(new Command.Override { Withdraw = person.Id }).Refusal is not null)
            Site.Dose(person, person.Planned);
        else
            Site.People.Remove(person);
    }

    private void HandIn(Command.Update update)
    {
        bool givesReason = update.Proceed || random.Chance(0.3);
        if (givesReason || Ask(update).Refusal is not null)
            Ask(update with { Reason = "Checked" });
    }

    // An enroller may try to assign before the committee has met. It mostly answers, and sometimes names a dose.
    private void MeetOnHolds()
    {
        if (random.Chance(0.3))
            EnrolByAssigning(1, shareDosed: 1);
        if (Shown.Holds is not [{ Doses: [var held, ..] }, ..] || random.Chance(0.85))
            AnswerHolds();
        else
            Ask(random.Pick<Command.Override>(new() { Treat = held }, new() { Select = held }));
    }

    private void AnswerHolds() => Ask(new Command.Answer(Closes: random.Chance(0.25)));

    // The next update comes soon, as in a weekly round, so that it finds outcomes pending.
    private void Enrol(int patients)
    {
        if (random.Chance(shareAssigned))
            EnrolByAssigning(patients, shareDosed: 0.9);
        else
            EnrolUnassigned(patients);
        Update(random.Chance(Plan.HasBackfill ? 0.7 : 0.4) ? random.Next(Site.Window) : Site.Window + 3);
    }

    private void EnrolUnassigned(int patients)
    {
        var places = new Dictionary<double, int>(Shown.Decision.Places);
        for (int k = 0; k < patients; k++)
        {
            double dose = places.MaxBy(pair => pair.Value).Key;
            places[dose]--;
            Site.Dose(Site.Screen(), dose);
        }
    }

    private void Backfill()
    {
        if (random.Chance(shareAssigned))
            EnrolByAssigning(random.Next(1, 4), shareDosed: 0.75);
        else
            Site.Dose(Site.Screen(), Shown.Decision.Backfill.GetValueOrDefault());
        Update(random.Next(1, Site.Window));
    }

    private void SettleUndosed()
    {
        foreach (var person in Site.Undosed)
        {
            if (!person.IsAssigned && random.Chance(0.5) && Assign(person) is { } dose)
                (person.IsAssigned, person.Planned) = (true, dose);
            if (Shown.SaysDoNotDose(person.Id))
                Withdraw(person);
            else
                Site.Dose(person, person.Planned);
        }
    }
}
