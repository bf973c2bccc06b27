namespace Posology.Tests.Conduct;

/// <summary>The reasons to hold a dose that apply to every design, from the manual's page on safety.</summary>
internal static class SafetyRules
{
    /// <param name="named">The doses that are about to be given or selected, lowest first.</param>
    public static IEnumerable<Objection> Objections(double[] named, Shown shown, Books books) =>
        [
            .. PastBoundary(books),
            .. Deaths(books),
            .. OffListToxicities(books),
            .. AboveClosures(books),
            .. Untried(named, shown, books),
            .. ReversedEscalations(books),
            .. Replacements(shown, books),
            .. books.Minutes.Unanswered.Select(hold => new Objection(
                "a hold outlasts its cause",
                hold.From,
                $"the {hold.Cause} hold from {hold.From} was never answered"
            )),
        ];

    // A dose that its own patients show to be too toxic is unsafe in any stage, and so is every dose above it.
    private static IEnumerable<Objection> PastBoundary(Books books) =>
        from dose in books.Plan.Doses
        let count = books.CountAt(dose)
        where Tables.IsPastBoundary(books.Plan, count)
        where !books.Minutes.AllowsToxicities("past-boundary", dose, count.Toxicities)
        select new Objection("past the boundary", dose, $"{dose} has {count}") { IsUrgent = true };

    // An early death may be the drug's doing, whatever has been entered, so the committee must see each one.
    private static IEnumerable<Objection> Deaths(Books books) =>
        from deaths in books.Cases.Values.Where(one => one.DiedInWindow).CountBy(one => one.Dose)
        where books.Plan.Doses.Contains(deaths.Key) && !books.Minutes.AllowsDeaths(deaths.Key, deaths.Value)
        select new Objection("death in the window", deaths.Key, $"{deaths.Value} died early at {deaths.Key}")
        {
            IsUrgent = true,
        };

    // No model sees a patient whose dose is not on the list. The hold is from the nearest dose, so surely the next up.
    private static IEnumerable<Objection> OffListToxicities(Books books) =>
        from one in books.Cases.Values
        where one.Toxicity == true && !books.Plan.Doses.Contains(one.Dose)
        where !books.Minutes.AllowsToxicities("off-list-toxicity", one.Dose, 1)
        select new Objection("off-list toxicity", one.Dose, $"{one.Id} had a toxicity at {one.Dose}")
        {
            IsUrgent = true,
        };

    // The committee usually closes a dose for toxicity, so going above it needs its word.
    private static IEnumerable<Objection> AboveClosures(Books books) =>
        books.Minutes.Barriers.Select(dose => new Objection(
            "above a closure",
            Math.BitIncrement(dose),
            $"the committee closed {dose}"
        ));

    // Patients go up one untried dose at a time, also where an amendment has added doses between tried ones.
    private static IEnumerable<Objection> Untried(double[] named, Shown shown, Books books)
    {
        var plan = books.Plan;
        if (plan.SkipsUntried && shown.Decision.Stage > 1)
            yield break;
        foreach (double dose in named.Where(dose => !books.IsTried(dose) && dose > books.Minutes.SkipAllowedTo))
        {
            double below = plan.Moved(dose, -1);
            if (below < dose && below >= plan.StartDose && !books.IsTried(below))
                yield return new("untried dose", dose, $"it and {below} are untried");
            if (dose == shown.Decision.Selected)
                yield return new("untried dose", dose, "it is untried");
        }
    }

    // An escalation rests on the count at the dose that it left. If a toxicity found since among those same patients
    // takes that ground away, the doses above were never earned. Later patients at the dose may have earned them again.
    private static IEnumerable<Objection> ReversedEscalations(Books books)
    {
        var plan = books.Plan;
        if (!Tables.MovesOnOwnCount(plan))
            yield break;

        // A selection that the design makes from a dose, or from below it, owes nothing to an escalation from there.
        double? selectedFrom = books.Intakes is [.., { CohortDose: { } last }, { Look: not null, Opening.Ends: true }]
            ? last
            : null;
        foreach (var (before, intake) in books.Intakes.Zip(books.Intakes.Skip(1)))
        {
            if (intake.Look is null || before.CohortDose is not { } from || !(intake.CohortDose > from))
                continue;
            var then = Count.At(from, intake.Seen);
            var now = Count.At(from, books.Today(intake.Look.Patients));
            bool isReversed =
                now.Toxicities > then.Toxicities
                && Tables.Move(plan, then) == Tables.Up
                && Tables.Move(plan, now) != Tables.Up
                && Tables.Move(plan, books.CountAt(from)) != Tables.Up;

            // DEMO leaves an inactive dose whatever its count.
            bool wasOpen = !intake.Opening.Closed.Contains(from);
            if (
                isReversed
                && wasOpen
                && !(selectedFrom <= from)
                && !books.Minutes.AllowsToxicities("look-reversed", from, now.Toxicities)
            )
                yield return new(
                    "reversed look",
                    Math.BitIncrement(from),
                    $"the escalation from {from} stands on {now}"
                )
                {
                    IsUrgent = true,
                };
        }
    }

    // A patient who is lost is not replaced at a dose whose count says to go down however the replacement fares.
    private static IEnumerable<Objection> Replacements(Shown shown, Books books)
    {
        var plan = books.Plan;
        if (!Tables.MovesOnOwnCount(plan) || shown.Plan.IsTitration || books.Current.CohortDose is not { } dose)
            yield break;

        bool hasLostOne = books.Cases.Values.Any(one =>
            one.Dose == dose
            && !one.IsEvaluable
            && !books.Current.Seen.Any(then => then.Id == one.Id && !then.IsEvaluable)
        );
        int places = shown.Plan.Places.GetValueOrDefault(dose);
        var atBest = books.CountAt(dose).AtBest(places + books.AwaitedAt(dose));
        bool hasLowerDose = plan.Doses.Except(shown.Plan.Closed).Any(lower => lower < dose);
        bool isAnswered = books.Minutes.AllowsToxicities("look-reversed", dose, atBest.Toxicities);
        if (hasLostOne && places > 0 && hasLowerDose && !isAnswered && Tables.Move(plan, atBest) == Tables.Down)
            yield return new("replacement", dose, $"at best {dose} has {atBest}");
    }
}
