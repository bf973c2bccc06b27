namespace Posology.Tests.Conduct;

/// <summary>What a look must rest on, and how far it may go on the patients that it saw.</summary>
internal static class LookRules
{
    public static IEnumerable<Complaint> Of(Command command, Shown shown, Books books)
    {
        List<Complaint> complaints = [.. Arms(shown, books)];
        for (int index = books.Intakes.Count - shown.Looks.Length; index < books.Intakes.Count; index++)
        {
            var (before, intake) = (books.Intakes[index - 1], books.Intakes[index]);
            complaints.AddRange(Titration(intake, books.Intakes.Take(index)));
            if (command is not Command.Update || before.CohortDose is not { } from)
                continue;
            complaints.AddRange(CohortWasReal(before, intake, from, books.Plan));
            if (intake.CohortDose is not null && !before.IsAltered && WaitedOnlyForBackfill(from, books))
                complaints.Add(
                    new("backfill delays no look", "The look was waiting only for undosed backfill patients.")
                );
            if (intake.CohortDose is { } to && to > HighestMove(before, intake, from, books))
                complaints.Add(
                    new("the design's move", $"The look goes from {from}, with {Count.At(from, intake.Seen)}, to {to}.")
                );
        }

        return complaints;
    }

    // The arms are the doses that earned an expansion. A committee's cohort or a new dose has not, and would be given
    // a whole arm of patients unasked.
    private static IEnumerable<Complaint> Arms(Shown shown, Books books)
    {
        var withArms = books
            .Intakes.SkipWhile(intake => !(intake.Opening.Stage >= books.Plan.FirstStageWithArms))
            .ToList();
        if (withArms.Count == 0 || books.Current.Look is null)
            return [];
        var arms = withArms[0].Opening.TakenForward.Concat(withArms.SelectMany(intake => intake.Reopened));
        return shown
            .Plan.Places.Keys.Except(arms)
            .Select(dose => new Complaint("arms", $"{dose} has places, but is no arm."));
    }

    // Single patients are for doses that nothing has called into question: no toxicity, and no committee's cohort.
    private static IEnumerable<Complaint> Titration(Intake intake, IEnumerable<Intake> earlier)
    {
        bool isOver =
            earlier.Any(other => other.Look is null) || intake.Seen.Any(one => one.Toxicity == true && IsListed(one));
        if (isOver && intake is { Opening.IsTitration: true, CohortDose: not null })
            yield return new("titration ends", "Titration goes on after a toxicity or a committee's cohort.");

        bool IsListed(Case one) => intake.Opening.TakenForward.Contains(one.Dose);
    }

    // A look needs a whole cohort of new patients at its dose, all assessed. The exceptions are a look that someone
    // asked for, a dose that is already eliminated, and the two methods that are made for pending patients.
    private static IEnumerable<Complaint> CohortWasReal(Intake cohort, Intake next, double dose, StudyPlan plan)
    {
        bool wasInterrupted = plan.Doses.Any(other =>
            other <= dose && Tables.MayBePastBoundary(plan, Count.At(other, next.Seen))
        );
        if (cohort.IsAltered || next.Look!.Proceeded || wasInterrupted)
            yield break;
        var count = Count.At(dose, next.Seen.ExceptBy(cohort.Seen.Select(one => one.Id), one => one.Id));
        bool isCapped = next.Opening.Stage > 1 || next.CohortDose is null;
        if (count.Evaluable < cohort.Opening.Patients && !(isCapped && !plan.IsPhaseOne))
            yield return new("a whole cohort", $"A cohort of {cohort.Opening.Patients} at {dose} ended with {count}.");
        if (count.Assessed < count.Evaluable && !plan.Method.StartsWith("tite", StringComparison.Ordinal))
            yield return new("an assessed cohort", $"The cohort at {dose} ended with {count}.");
    }

    // Backfill comes on top of the cohorts, and delays none. The end of an escalation does wait for everyone, so a wait
    // is known to have been needless only when another cohort follows it.
    private static bool WaitedOnlyForBackfill(double cohortDose, Books books) =>
        !books.WasJustCorrected
        && books.Before.Plan.Awaited is [_, ..] awaited
        && awaited.All(patient =>
            books.Assigned.GetValueOrDefault(patient) is (var dose, IsBackfill: true)
            && dose != cohortDose
            && !books.EarlierCases.ContainsKey(patient)
        );

    private static double HighestMove(Intake before, Intake intake, double from, Books books)
    {
        var plan = books.Plan;
        double byMethod = plan.Method switch
        {
            "crm" or "tite-crm" => Math.Min(CrmDose(intake.Seen, plan), plan.Moved(from, Tables.Up)),
            "gen-1-2" => plan.Doses[^1],
            "blrm" => plan.Moved(from, Tables.Up),
            _ => plan.Moved(from, TableMove(intake.Seen, from, books)),
        };

        // A titration goes up while nobody has had a toxicity, and then stays to fill its cohort.
        bool isClean = plan.Doses.All(dose => Count.At(dose, intake.Seen).Toxicities == 0);
        double byTitration = before.Opening.IsTitration ? plan.Moved(from, isClean ? Tables.Up : Tables.Stay) : 0;

        // If the dose wanted and all below it are closed, as inactive doses are, the cohort has the lowest open one.
        double lowestOpen = plan.Doses.Except(intake.Opening.Closed).Min();
        return Math.Max(byMethod, Math.Max(byTitration, lowestOpen));
    }

    private static double CrmDose(Case[] seen, StudyPlan plan)
    {
        var pending = seen.Where(one => plan.Method == "tite-crm" && one.IsPending && plan.Doses.Contains(one.Dose));
        return Curves.CrmDose(
            plan,
            [.. plan.Doses.Select(dose => Count.At(dose, seen))],
            [.. pending.Select(one => (one.Dose, ShareFollowed(one, plan)))]
        );
    }

    private static double ShareFollowed(Case one, StudyPlan plan) => Math.Min(1, one.DaysAtRisk / plan.Window);

    private static int TableMove(Case[] seen, double from, Books books)
    {
        var plan = books.Plan;
        var count = Count.At(from, seen);
        int move = Tables.Move(plan, count);
        if (plan.Method == "tite-boin")
            return Tables.TiteMove(
                plan,
                count,
                seen.Where(one => one.Dose == from && one.IsPending).Sum(one => ShareFollowed(one, plan))
            );

        // BOIN12 may try the dose above a middling one, until it has six patients and again from nine.
        if (plan.Method == "boin12")
            return move == Tables.Stay && count is { Assessed: > 0 and (< 6 or >= 9) } ? Tables.Up : move;
        return plan.HasBackfill ? PooledMove(seen, from, move, books) : move;
    }

    // BF-BOIN: the highest backfilled dose that contradicts the move is pooled up to the current dose, and the pool
    // decides. A patient who was never assigned may or may not have been backfill, so both readings are allowed.
    private static int PooledMove(Case[] seen, double from, int move, Books books)
    {
        var plan = books.Plan;
        int highest = Tables.Down;
        var pool = Count.At(from, seen);
        foreach (double dose in plan.Doses.Where(dose => dose < from).Reverse())
        {
            pool += Count.At(dose, seen);
            int own = Tables.Move(plan, Count.At(dose, seen));
            if (own == Tables.Up || (own == Tables.Stay && move != Tables.Up))
                continue;
            highest = Math.Max(highest, Tables.Move(plan, pool));
            if (
                seen.Any(one =>
                    one.Dose == dose && one.IsEvaluable && books.Assigned.GetValueOrDefault(one.Id) == (dose, true)
                )
            )
                return highest;
        }

        return Math.Max(highest, move);
    }
}
