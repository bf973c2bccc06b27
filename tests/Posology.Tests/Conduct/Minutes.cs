namespace Posology.Tests.Conduct;

/// <summary>
/// What the committee has closed and what it has allowed. An answer covers the evidence of its day, so the minutes
/// keep how many toxicities and deaths there had then been.
/// </summary>
internal sealed class Minutes
{
    /// <summary>Better data do not lift these holds. Only the committee does.</summary>
    private static readonly string[] LastingCauses =
    [
        "past-boundary",
        "off-list-toxicity",
        "sentinel-toxicity",
        "death-in-window",
    ];

    private readonly List<(string Cause, Evidence Then)> allowances = [];
    private readonly HashSet<double> closed = [];
    private readonly HashSet<double> passedOver = [];

    // The most that any export has shown. A hold that outlasts a correction is answered as it was raised.
    private Evidence worst = new([], [], 0);

    /// <summary>The lasting holds that await an answer, each by its cause and lowest dose.</summary>
    public HashSet<(string Cause, double From)> Unanswered { get; } = [];

    /// <summary>The doses that the committee has closed, and has not agreed to go above.</summary>
    public IEnumerable<double> Barriers => closed.Except(passedOver);

    /// <summary>The highest dose to which the committee has agreed to skip.</summary>
    public double SkipAllowedTo { get; private set; }

    public bool AllowsToxicities(string cause, double dose, int toxicities) =>
        Under(cause).Any(then => then.Toxicities.GetValueOrDefault(dose) >= toxicities);

    public bool AllowsToxicitiesInAll(string cause, int toxicities) =>
        Under(cause).Any(then => then.InAll >= toxicities);

    public bool AllowsDeaths(double dose, int deaths) =>
        Under("death-in-window").Any(then => then.Deaths.GetValueOrDefault(dose) >= deaths);

    public void Enter(Command command, Books books)
    {
        if (command is Command.Update)
            worst = worst.With([.. books.Cases.Values]);
        if (command is Command.Override change)
            EnterOverride(change);
        if (command is Command.Answer { Closes: true })
            closed.UnionWith(books.Before.Holds.SelectMany(hold => hold.Doses).Except(books.Before.Decision.Closed));
        if (command is Command.Answer { Closes: false })
            EnterLifting(books);
    }

    public void NoteHolds(Shown shown) =>
        Unanswered.UnionWith(
            shown.Holds.Where(hold => LastingCauses.Contains(hold.Cause)).Select(hold => (hold.Cause, hold.Doses[0]))
        );

    private IEnumerable<Evidence> Under(string cause) =>
        allowances.Where(allowance => allowance.Cause == cause).Select(allowance => allowance.Then);

    private void EnterOverride(Command.Override change)
    {
        if (change.Close is { } close)
            closed.Add(close);
        if (change.Reopen is { } reopen)
        {
            closed.Remove(reopen);
            passedOver.Remove(reopen);
        }

        // Naming a dose settles where the trial goes. It does not answer for toxicity, nor for skipping a dose.
        if ((change.Treat ?? change.Select) is { } named)
        {
            passedOver.UnionWith(closed.Where(dose => dose < named));
            allowances.Add(("look-reversed", worst));
        }
    }

    private void EnterLifting(Books books)
    {
        var before = books.Before;
        foreach (var hold in before.Holds)
        {
            allowances.Add((hold.Cause, worst));
            Unanswered.Remove((hold.Cause, hold.Doses[0]));
            if (hold.Cause == "closed-below")
                passedOver.Add(books.Plan.Moved(hold.Doses[0], -1));
            if (hold.Cause == "untried-below")
            {
                var named = before.Plan.Enrolling.Concat(books.Awaited.Select(patient => books.Assigned[patient].Dose));
                SkipAllowedTo = named.Append(before.Plan.Selected ?? 0).Append(SkipAllowedTo).Max();
            }
        }
    }

    private sealed record Evidence(Dictionary<double, int> Toxicities, Dictionary<double, int> Deaths, int InAll)
    {
        public Evidence With(Case[] cases) =>
            new(
                Most(Toxicities, cases.Where(one => one.Toxicity == true)),
                Most(Deaths, cases.Where(one => one.DiedInWindow)),
                Math.Max(InAll, cases.Count(one => one.Toxicity == true))
            );

        private static Dictionary<double, int> Most(Dictionary<double, int> earlier, IEnumerable<Case> cases)
        {
            var most = new Dictionary<double, int>(earlier);
            foreach (var (dose, count) in cases.CountBy(one => one.Dose))
                most[dose] = Math.Max(count, most.GetValueOrDefault(dose));
            return most;
        }
    }
}
