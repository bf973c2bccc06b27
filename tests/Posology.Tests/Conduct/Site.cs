namespace Posology.Tests.Conduct;

/// <summary>A synthetic patient, as the site knows them. A "time" is in days since their first dose.</summary>
internal sealed class Person(int number)
{
    public const int Never = 100_000;

    public string Id { get; } = $"P{number}";
    public bool IsAssigned { get; set; }

    /// <summary>The amount that the trial assigned, or that the site means to give.</summary>
    public double Planned { get; set; }

    /// <summary>The amount given; null until they are dosed.</summary>
    public double? Given { get; set; }
    public int StartDay { get; set; }

    /// <summary>The day from which exports list them, and the day from which they give their outcomes.</summary>
    public int ListedFrom { get; set; } = Never;
    public int OutcomesFrom { get; set; }
    public bool WasExported { get; set; }

    /// <summary>The day after which nobody has updated their follow-up.</summary>
    public int LastSeen { get; set; } = Never;
    public bool Toxicity { get; set; }
    public int ToxicityTime { get; set; }

    /// <summary>Whether a toxicity is entered on the day, and not with the other outcomes.</summary>
    public bool IsReportedAtOnce { get; set; }

    /// <summary>What is entered while they have had no toxicity, before the other outcomes and with them.</summary>
    public (string Early, string Final) NoToxicity { get; set; }
    public bool Responds { get; set; }

    /// <summary>Until this time a responder's best response is stable disease.</summary>
    public int ResponseTime { get; set; }
    public double Biomarker { get; set; }
    public int ProgressionTime { get; set; }
    public int DeathTime { get; set; }
    public int LeavingTime { get; set; }
}

/// <summary>The people in a synthetic trial, its calendar, and the exports that its data manager makes.</summary>
internal sealed class Site(StudyPlan plan, Random random)
{
    private readonly double topDose = plan.Doses[^1];
    private readonly double topToxicity = plan.Limit * (0.3 + 1.7 * random.NextDouble());

    /// <summary>The chance of each of progression, death and leaving inside the toxicity window.</summary>
    private readonly double earlyLoss = random.Pick(0, 0.02, 0.06);

    // A study that does not say what its event is has one all the same.
    private readonly bool progressionIsEvent =
        plan.Event == SurvivalEvent.Progression || (plan.Event == SurvivalEvent.Unstated && random.Chance(0.5));

    private readonly bool entersNoEarly = random.Chance(0.25);
    private int lastNumber;

    public Columns Columns { get; set; } =
        new(Dates: random.Chance(0.6), Elapsed: random.Chance(0.5), Fates: random.Chance(0.5));

    public List<Person> People { get; } = [];
    public int Day { get; set; }
    public int Window { get; } = (int)Math.Ceiling(plan.Window);
    public List<Person> Dosed => People.FindAll(person => person.Given is not null);
    public List<Person> Undosed => People.FindAll(person => person.Given is null);

    public Person Screen() => new(++lastNumber);

    /// <summary>Keeps a patient who is waiting for a dose. Only an export with start dates can list them.</summary>
    public void Admit(Person person, double planned, bool isListed)
    {
        person.Planned = planned;
        person.ListedFrom = isListed && Columns.Dates ? Day : person.ListedFrom;
        if (!People.Contains(person))
            People.Add(person);
    }

    public void Dose(Person person, double amount)
    {
        double share = Math.Min(1.3, amount / topDose);
        person.Given = amount;
        person.StartDay = Day += random.Next(3);
        person.ListedFrom = Day;
        person.OutcomesFrom = Day + Window + random.Next(3);
        person.Biomarker = Math.Round(3 + 2 * share + 2 * random.NextDouble(), 3);
        person.Responds = random.Chance(0.3 + 0.35 * share);
        person.ResponseTime = random.Chance(0.3) ? Window + random.Next(90) : 0;
        person.ProgressionTime = EarlyOr(Window + 10 + random.Next(600));
        person.DeathTime = EarlyOr(Math.Max(Window + 10, person.ProgressionTime) + random.Next(300));
        person.LeavingTime = EarlyOr(random.Chance(0.1) ? Window + random.Next(300) : Person.Never);

        int observed = Math.Min(person.DeathTime, person.LeavingTime);
        person.Toxicity = random.Chance(topToxicity * share);
        person.ToxicityTime = Math.Min(observed, random.Next(1, Window));
        person.IsReportedAtOnce = random.Chance(0.6);

        string usual = plan.BlankToxicityIsNo && observed > Window ? "" : "No";
        person.NoToxicity =
            observed < Window
                ? (random.Pick("", "No"), random.Pick("No", "No", "NE"))
                : (entersNoEarly ? usual : "", usual);
        if (!People.Contains(person))
            People.Add(person);

        int EarlyOr(int later) => random.Chance(earlyLoss) ? random.Next(1, Window - 2) : later;
    }

    public DataCut Export()
    {
        var listed = People.FindAll(person => person.ListedFrom <= Day);
        listed.ForEach(person => person.WasExported = true);
        return new(Day, Columns, [.. listed.Select(RowOf)]);
    }

    private Row RowOf(Person person)
    {
        if (person.Given is not { } dose)
            return new(person.Id, person.Planned, StartDay: null);

        int followed = Math.Max(0, Math.Min(Day, person.LastSeen) - person.StartDay);
        bool hasDied = person.DeathTime <= Math.Min(followed, person.LeavingTime);
        bool hasLeft = !hasDied && person.LeavingTime <= followed;
        int lastContact = Math.Min(followed, Math.Min(person.DeathTime, person.LeavingTime));
        int eventTime = progressionIsEvent ? Math.Min(person.ProgressionTime, person.DeathTime) : person.DeathTime;

        bool isComplete = person.OutcomesFrom <= Day;
        bool isToxic = person.Toxicity && (isComplete || (person.IsReportedAtOnce && person.ToxicityTime <= followed));
        string noToxicity = isComplete ? person.NoToxicity.Final : person.NoToxicity.Early;
        return new(person.Id, dose, person.StartDay)
        {
            Toxicity = isToxic ? "Yes" : noToxicity,
            Response = ResponseOf(person, lastContact, isComplete),
            Biomarker = isComplete || followed >= 7 ? person.Biomarker : null,
            Time = Math.Min(lastContact, eventTime),
            Event = eventTime <= lastContact,
            FollowUpEnded = hasLeft,
            ToxicityTime = Columns.Fates && isToxic ? person.ToxicityTime : null,
            DeathTime = Columns.Fates && hasDied ? person.DeathTime : null,
            LeftTime = Columns.Fates && hasLeft ? person.LeavingTime : null,
        };
    }

    // The first scan is at the end of the toxicity window, unless the disease plainly progresses before it.
    private string ResponseOf(Person person, int lastContact, bool isComplete)
    {
        if (person.ProgressionTime <= Math.Min(Window, lastContact))
            return "PD";
        if (!isComplete)
            return "";
        if (Math.Min(person.DeathTime, person.LeavingTime) < Window)
            return "NE";
        return person.Responds && person.ResponseTime <= lastContact ? "PR" : "SD";
    }
}
