namespace Posology.Tests.Conduct;

/// <summary>The ways in which a real trial departs from its plan. None of them is rare in practice.</summary>
internal sealed class Mishaps(Team team, Random random)
{
    private Site Site => team.Site;
    private StudyPlan Plan => team.Plan;

    /// <summary>The highest dose now enrolling, or else the dose last given.</summary>
    private double CurrentDose =>
        team.Shown.Plan.Enrolling is [.., var top]
            ? top
            : Site.Dosed.LastOrDefault(person => Plan.LevelOf(person.Given ?? 0) > 0)?.Given ?? Plan.StartDose;

    public void Any()
    {
        (int Weight, Action Happen)[] mishaps =
        [
            (10, Correct),
            (6, ClusterOfToxicities),
            (3, RunAhead),
            (4, GiveWrongDose),
            (3, TreatExtraPatients),
            (3, FallBehind),
            (2, () => team.Update(daysLater: 5, proceed: true)),
            (4, () => team.EnrolByAssigning(random.Next(1, 3), shareDosed: 0)),
            (2, ListWithoutAssigning),
            (3, AssignAgain),
            (2, Withdraw),
            (9, Override),
            (7, Amend),
            (2, () => team.Ask(team.IsPaused ? new Command.Resume() : new Command.Pause())),
        ];
        int drawn = random.Next(mishaps.Sum(mishap => mishap.Weight));
        mishaps.First(mishap => (drawn -= mishap.Weight) < 0).Happen();
    }

    private void Correct()
    {
        var dosed = Site.Dosed;
        if (dosed.Count == 0)
            return;
        var person = dosed[^random.Next(1, 1 + Math.Min(dosed.Count, 9))];
        var alike = dosed.FindAll(other => other.Given == person.Given);
        Action correct = random.Pick<Action>(
            () => person.Toxicity = !person.Toxicity,
            () => person.Toxicity = true,
            () => person.Toxicity = true,
            () => alike.ForEach(other => other.Toxicity = true),
            () => dosed.ForEach(other => other.Toxicity = false),
            () => person.Responds = !person.Responds,
            () => (person.Toxicity, person.NoToxicity) = (false, ("NE", "NE")),
            () => person.Given = random.Pick(Plan.Doses)
        );
        correct();
        team.Update(daysLater: 1);
    }

    // Bad luck while places are still open: most of those inside their window have a toxicity, reported at once.
    private void ClusterOfToxicities()
    {
        team.EnrolByAssigning(Math.Min(3, team.Shown.Decision.Patients - 1), shareDosed: 1);
        foreach (var person in Site.Dosed.Where(person => person.OutcomesFrom > Site.Day && random.Chance(0.7)))
            (person.Toxicity, person.IsReportedAtOnce, person.ToxicityTime) = (true, true, 1);
        team.Update(daysLater: 2);
    }

    // The site skips some updates, and follows its own idea of the design.
    private void RunAhead()
    {
        double dose = CurrentDose;
        for (int cohort = random.Next(2, 4); cohort > 0; cohort--)
        {
            Person[] people = [Site.Screen(), Site.Screen(), Site.Screen()];
            Array.ForEach(people, person => Site.Dose(person, dose));
            dose = Plan.Moved(dose, Math.Max(-1, 1 - people.Count(person => person.Toxicity)));
            Site.Day += random.Next(45);
        }

        team.Update(daysLater: 1);
    }

    private void GiveWrongDose()
    {
        double dose = random.Pick(Plan.Doses);
        Site.Dose(Site.Undosed.FirstOrDefault() ?? Site.Screen(), random.Chance(0.25) ? dose + 0.7 : dose);
    }

    private void TreatExtraPatients()
    {
        double dose = Plan.Moved(CurrentDose, -random.Next(2));
        for (int extra = random.Next(1, 4); extra > 0; extra--)
            Site.Dose(Site.Screen(), dose);
    }

    // The site treats a patient, and is late with their row or their outcomes.
    private void FallBehind()
    {
        if (team.Shown.Decision.Places.Count > 0)
            Site.Dose(Site.Screen(), team.Shown.Decision.Places.Keys.Max());
        if (Site.Dosed is not [.., var person])
            return;
        person.OutcomesFrom = Math.Max(person.OutcomesFrom, Site.Day + random.Next(90));
        person.LastSeen = Site.Day;
        if (!person.WasExported)
            person.ListedFrom = Site.Day + random.Next(90);
    }

    // The site books a patient into its database, at the dose that it expects, before asking the trial.
    private void ListWithoutAssigning()
    {
        if (!Site.Columns.Dates)
            return;
        Site.Admit(Site.Screen(), Plan.Moved(CurrentDose, random.Pick(0, 0, 1)), isListed: true);
        team.Update(daysLater: 1);
    }

    // Someone checks a dose by assigning again.
    private void AssignAgain()
    {
        var assigned = Site.People.FindAll(person => person.IsAssigned);
        if (assigned.Count > 0)
            team.Assign(Site.Undosed.Find(person => person.IsAssigned) ?? assigned[^1]);
    }

    private void Withdraw()
    {
        if (Site.Undosed is [var person, ..])
            team.Withdraw(person);
    }

    private void Override()
    {
        double dose = Plan.Moved(CurrentDose, random.Pick(-1, 0, 0, 1, 1, 2));
        var cohort = new Command.Override { Treat = dose, Patients = random.Next(1, 4) };
        var change = random.Pick(
            new() { Close = dose },
            new() { Close = dose },
            new() { Reopen = dose },
            cohort,
            cohort,
            cohort with
            {
                Reopen = dose,
            },
            random.Pick<Command.Override>(new() { Select = dose }, new() { Stop = true })
        );
        var before = team.Shown.Plan;
        if (team.Ask(change).IsNew && change.Stop && before.Patients > 0)
            team.Ask(new Command.Override { Reopen = before.Places.Keys.Min() });
    }

    private void Amend()
    {
        var amended = StudyDraws.Amend(Plan, random);
        if (team.Ask(new Command.Amend(amended)).IsNew)
            team.Plan = amended;
    }
}
