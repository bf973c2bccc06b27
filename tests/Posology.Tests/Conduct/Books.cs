namespace Posology.Tests.Conduct;

/// <summary>A cohort or block, as it was announced.</summary>
/// <param name="Opening">The decision that opened it.</param>
/// <param name="Seen">The patients behind that decision, as they then were.</param>
/// <param name="Look">The look that made the decision; null for a cohort that the committee ordered.</param>
internal sealed record Intake(Instruction Opening, Case[] Seen, LookTaken? Look)
{
    /// <summary>The dose of a stage 1 cohort.</summary>
    public double? CohortDose =>
        Opening is { Stage: 1, Ends: false, Places.Count: 1 } ? Opening.Places.Keys.Single() : null;

    /// <summary>Whether the committee or an amendment has since changed what it calls for.</summary>
    public bool IsAltered { get; set; }

    /// <summary>The doses that the committee reopened during it, with no cohort.</summary>
    public List<double> Reopened { get; } = [];
}

/// <summary>What the referee knows of a trial: what the site and the committee did, and what they were shown.</summary>
internal sealed class Books(StudyPlan plan, Shown opening)
{
    private Dictionary<double, Count> counts = [];

    public StudyPlan Plan { get; private set; } = plan;

    /// <summary>What was shown before the command now being judged.</summary>
    public Shown Before { get; set; } = opening;

    /// <summary>The dosed patients of the latest export, and of the one before it.</summary>
    public Dictionary<string, Case> Cases { get; private set; } = [];
    public Dictionary<string, Case> EarlierCases { get; private set; } = [];

    /// <summary>The patients whom the latest export lists with no first dose.</summary>
    public Row[] Listed { get; private set; } = [];
    public Dictionary<string, (double Dose, bool IsBackfill)> Assigned { get; } = [];
    public HashSet<string> Withdrawn { get; } = [];

    /// <summary>The cohorts and blocks that stand, oldest first.</summary>
    public List<Intake> Intakes { get; } = [new(opening.Plan, [], opening.Looks[0])];

    /// <summary>Every dose that has ever had a place.</summary>
    public HashSet<double> Offered { get; } = [plan.StartDose];
    public Minutes Minutes { get; } = new();
    public bool IsPaused { get; private set; }

    /// <summary>Whether any export has changed a toxicity or a dose that an earlier one gave.</summary>
    public bool WasEverCorrected { get; private set; }

    public Intake Current => Intakes[^1];

    /// <summary>The assigned patients whom no export has shown as dosed.</summary>
    public IEnumerable<string> Awaited => Assigned.Keys.Where(patient => !Cases.ContainsKey(patient));

    /// <summary>Whether there has been a toxicity that the opening of the enrolment under way did not see.</summary>
    public bool HasUnseenToxicity =>
        Plan.Doses.Any(dose => CountAt(dose).Toxicities > Count.At(dose, Current.Seen).Toxicities);

    /// <summary>Whether the latest export changed a toxicity or a dose that the one before gave.</summary>
    public bool WasJustCorrected =>
        EarlierCases.Values.Any(old =>
            !Cases.TryGetValue(old.Id, out var now)
            || now.Dose != old.Dose
            || now.IsEvaluable != old.IsEvaluable
            || (old.Toxicity is not null && now.Toxicity != old.Toxicity)
        );

    public int AwaitedAt(double dose) => Awaited.Count(patient => Assigned[patient].Dose == dose);

    public Count CountAt(double dose) => counts.GetValueOrDefault(dose);

    /// <summary>A dose is tried once someone has been assessed at it, unless it never had a place.</summary>
    public bool IsTried(double dose) => CountAt(dose).Assessed > 0 && Offered.Contains(dose);

    public Case[] Today(IEnumerable<string> patients) => [.. patients.Where(Cases.ContainsKey).Select(id => Cases[id])];

    public void Enter(Command command, Shown shown)
    {
        switch (command)
        {
            case Command.Update update:
                EnterExport(update.Cut);
                break;
            case Command.Assign assign:
                Assigned[assign.Patient] = (shown.Assigned.GetValueOrDefault(), Before.Decision.Backfill is not null);
                break;
            case Command.Override { Withdraw: { } patient }:
                Assigned.Remove(patient);
                Withdrawn.Add(patient);
                break;
            case Command.Amend amend:
                Plan = amend.Plan;
                break;
            case Command.Pause or Command.Resume:
                IsPaused = command is Command.Pause;
                break;
        }

        Intakes.RemoveRange(shown.EnrolmentsKept, Intakes.Count - shown.EnrolmentsKept);
        Current.IsAltered |=
            command is Command.Amend or Command.Answer { Closes: true } or Command.Override { Withdraw: null };
        if (command is Command.Override { Reopen: { } reopened, Treat: null })
            Current.Reopened.Add(reopened);
        Intakes.AddRange(shown.Looks.Select(look => new Intake(look.Decision, Today(look.Patients), look)));
        if (command is Command.Override { Treat: not null })
            Intakes.Add(new(shown.Plan, [.. Cases.Values], Look: null));

        Offered.UnionWith(shown.Looks.SelectMany(look => look.Decision.Enrolling).Concat(shown.Plan.Enrolling));
        Minutes.Enter(command, this);
    }

    private void EnterExport(DataCut cut)
    {
        EarlierCases = Cases;
        Cases = cut
            .Rows.Where(row => row.StartDay is not null)
            .ToDictionary(row => row.Id, row => new Case(row, cut, Plan));
        Listed = [.. cut.Rows.Where(row => row.StartDay is null)];
        counts = Cases.Values.GroupBy(one => one.Dose).ToDictionary(same => same.Key, same => Count.At(same.Key, same));
        WasEverCorrected |= WasJustCorrected;
    }
}
