namespace Posology.Tests.Conduct;

/// <summary>Who may be given a place: assignments, strata, pauses, sentinels, backfill and undosed patients.</summary>
internal static class EnrolmentRules
{
    /// <summary>Judges the reply to a command, against the books as they stood before it.</summary>
    public static IEnumerable<Complaint> OnCommand(Command command, Shown shown, Books books)
    {
        // The site's exports are all sound, and only someone who is waiting for a dose is ever withdrawn.
        bool isSound =
            command is Command.Update { Reason: not null } or Command.Override { Withdraw: not null } or Command.Amend;
        if (isSound && shown.Refusal is not null)
            yield return new("no needless refusal", shown.Refusal);
        if (command is not Command.Assign assign || shown.Assigned is not { } dose)
            yield break;

        var before = books.Before;
        if (books.Assigned.TryGetValue(assign.Patient, out var earlier))
        {
            // Asking again must not be a way to get another dose, nor to be told that a barred dose is fine.
            if (dose != earlier.Dose || before.Decision.Closed.Contains(dose) || before.IsHeld(dose))
                yield return new("a repeat", $"{assign.Patient} was assigned {earlier.Dose}, and {dose} is confirmed.");
            yield break;
        }

        if (before.Decision.PlacesAt(dose) == 0)
            yield return new("an open place", $"{dose} was assigned, but had no place.");

        // Being let off the stratum would tell the enroller that the rest of the block is at one dose.
        bool isRandomised = before.Decision is { Stage: > 1, Backfill: null } && books.Current.Look is not null;
        if (books.Plan.HasStrata && isRandomised && assign.Stratum is null)
            yield return new("strata", $"{assign.Patient} was assigned after stage 1 with no stratum.");
    }

    public static IEnumerable<Complaint> OnPlaces(Shown shown, Books books)
    {
        bool isOpen = shown.Decision is not { Places.Count: 0, Backfill: null };
        if (books.IsPaused && (isOpen || books.Awaited.Intersect(shown.Confirmed).Any()))
            return [new("a pause", "Someone may be dosed during a pause.")];
        return [.. Sentinels(shown.Decision, books), .. Backfill(shown, books), .. Undosed(shown, books)];
    }

    // Until enough patients have been watched at a dose, only that many may have it. Nobody is watched after they have
    // died or left, so another takes their place, even if they count as free of toxicity. A simulated trial takes an early
    // survival event for an assessment.
    private static IEnumerable<Complaint> Sentinels(Instruction decision, Books books)
    {
        var plan = books.Plan;
        foreach (double dose in plan.Doses.Where(dose => plan.Sentinels > 0 && decision.PlacesAt(dose) > 0))
        {
            var there = books.Cases.Values.Where(one => one.Dose == dose && one.IsEvaluable).ToList();
            var lost = there.FindAll(one =>
                one is { IsIncomplete: true, Toxicity: false } && one.DaysAtRisk < plan.SentinelWindow
            );
            int watched = there
                .Except(lost.Where(one => !one.Row.Event))
                .Count(one => one.Toxicity is not null || one.DaysAtRisk >= plan.SentinelWindow);
            int exposed =
                there.Count - lost.Count + books.Awaited.Count(patient => books.Assigned[patient].Dose == dose);
            if (watched < plan.Sentinels && exposed + decision.PlacesAt(dose) > plan.Sentinels)
                yield return new("sentinels", $"{dose} has places, but only {watched} there have been watched.");
        }
    }

    // BF-BOIN closes a dose to backfill, with all above it, while the table says down both for its own count and for
    // that pooled with the next dose's. That also bars a backfill patient who is still waiting for the dose, unless
    // the design has since sent a cohort there.
    private static IEnumerable<Complaint> Backfill(Shown shown, Books books)
    {
        var plan = books.Plan;
        string[] waiting = [.. books.Awaited.Where(patient => books.Assigned[patient].IsBackfill)];
        var named = waiting.Intersect(shown.Confirmed).Select(patient => books.Assigned[patient].Dose);
        double highest = named.Except(shown.Plan.Enrolling).Append(shown.Decision.Backfill ?? 0).Max();
        foreach (var (dose, next) in plan.Doses.Zip(plan.Doses.Skip(1)).Where(pair => pair.First <= highest))
        {
            var count = books.CountAt(dose);
            if (
                Tables.Move(plan, count) == Tables.Down
                && Tables.Move(plan, count + books.CountAt(next)) == Tables.Down
            )
                yield return new("closed to backfill", $"{highest} is named for backfill, but {dose} has {count}.");
        }

        if (
            shown.Decision.Backfill is { } offered
            && (!books.IsTried(offered) || books.CountAt(offered).Evaluable >= plan.BackfillCap)
        )
            yield return new("closed to backfill", $"{offered} is offered for backfill, but is untried or full.");
    }

    // The site will dose anyone on its list unless it is told not to, by name.
    private static IEnumerable<Complaint> Undosed(Shown shown, Books books)
    {
        foreach (string patient in books.Awaited.Except(shown.Confirmed))
        {
            if (!shown.SaysDoNotDose(patient) || !shown.Blinded.Any(line => Shown.Names(line, patient)))
                yield return new("do not dose", $"{patient}'s dose is not confirmed, but the site is not told.");
        }

        // Whoever withdrew a patient knows not to dose them.
        var unassigned = books
            .Listed.ExceptBy(books.Withdrawn, row => row.Id)
            .Where(row => !books.Assigned.ContainsKey(row.Id) && !shown.SaysDoNotDose(row.Id));
        foreach (var (dose, patients) in unassigned.CountBy(row => row.Dose))
        {
            if (patients > shown.Decision.PlacesAt(dose) || shown.Decision.Action == TrialAction.Randomise)
                yield return new(
                    "listed with no place",
                    $"{patients} are listed for {dose}, with no place and no warning."
                );
        }
    }
}
