namespace Posology.Tests.Conduct;

/// <summary>
/// A trial that held or stopped everything would pass every other rule. These catch a hold or a stop that plainly has
/// no ground. They do not try to judge a close one.
/// </summary>
internal static class CautionRules
{
    public static IEnumerable<Complaint> Of(Command command, Shown shown, Books books)
    {
        foreach (var hold in shown.Holds)
        {
            bool isOld =
                books.Before.Holds.Any(old => old.Cause == hold.Cause)
                || books.Minutes.Unanswered.Contains((hold.Cause, hold.Doses[0]));
            // A hold outlasts a correction. So it is back when its dose is reopened, or a retaken look names that dose again.
            bool namesDoseAgain = command is Command.Override { Reopen: not null } || books.Before.Decision.Ends;
            bool mayBeBack = namesDoseAgain && books.WasEverCorrected;
            if (!isOld && !mayBeBack && !HasGround(hold, command, books))
                yield return new("no needless hold", $"Nothing calls for the {hold.Cause} hold from {hold.Doses[0]}.");

            // A committee that names a dose has said where the trial goes.
            bool isAboutWhereToGo = hold.Cause is "look-reversed" or "stop-reversed" or "order-unknown";
            if (isAboutWhereToGo && command is Command.Override change && (change.Treat ?? change.Select) is not null)
                yield return new("naming a dose answers", $"The {hold.Cause} hold is still in force.");
        }

        if (shown.Looks is [.., { Decision.Action: TrialAction.Stop }] && GoodDose(books) is { } dose)
            yield return new("no needless stop", $"The trial stops, but {dose} is open with {books.CountAt(dose)}.");
    }

    // A cohort with a place to refill is held if its toxicities are sure to send the trial lower.
    private static bool IsReplacingAfterToxicity(HoldShown hold, Books books)
    {
        var cases = books.Cases.Values;
        bool hasToxicity = cases.Any(one => one.Toxicity == true && hold.Doses.Contains(one.Dose));
        bool saysUp =
            books.Plan.IsPhaseOne
            && Tables.MovesOnOwnCount(books.Plan)
            && books.Current.CohortDose is { } dose
            && Tables.Move(books.Plan, books.CountAt(dose).AtBest(books.AwaitedAt(dose))) == Tables.Up;
        return hasToxicity && !saysUp && cases.Any(one => IsLost(one) || IsMisdosed(one));

        bool IsLost(Case one) => !one.IsEvaluable && hold.Doses.Contains(one.Dose);

        bool IsMisdosed(Case one) =>
            books.Assigned.TryGetValue(one.Id, out var place)
                ? place.Dose != one.Dose
                : !books.Offered.Contains(one.Dose) || JoinedAtAnotherDose(one);

        bool JoinedAtAnotherDose(Case one) =>
            one.Dose != books.Current.CohortDose && !books.Current.Seen.Any(then => then.Id == one.Id);
    }

    private static bool HasGround(HoldShown hold, Command command, Books books)
    {
        var cases = books.Cases.Values;
        double dose = hold.Doses[0];
        return hold.Cause switch
        {
            "past-boundary" => Tables.MayBePastBoundary(books.Plan, books.CountAt(dose)),
            "death-in-window" => cases.Any(one => one.DiedInWindow),
            "sentinel-toxicity" => books.Plan.Sentinels > 0 && books.CountAt(dose).Toxicities > 0,
            "own-rule" or "off-list-toxicity" => cases.Any(one => one.Toxicity == true),

            // Longer follow-up and a response that improves are what every look expects, and reverse none.
            "look-reversed" when IsReplacingAfterToxicity(hold, books) => true,
            "look-reversed" => command is not Command.Update
                || books.WasEverCorrected
                || books.Intakes.Skip(1).Any(HasBadNews)
                || books.Intakes.Any(MissedAToxicity),
            _ => true,
        };

        // A look can miss someone who had not been reported yet, or who turns up with a first dose from before it.
        bool MissedAToxicity(Intake intake) =>
            intake.Look is { Patients.Length: > 0 } look
            && cases.Any(one =>
                one.Toxicity == true
                && !intake.Seen.Any(seen => seen.Id == one.Id)
                && books.Today(look.Patients).Any(known => known.Row.StartDay >= one.Row.StartDay)
            );

        bool HasBadNews(Intake intake) =>
            (intake == books.Current && books.HasUnseenToxicity)
            || intake.Seen.Any(then =>
                books.Cases.TryGetValue(then.Id, out var now)
                && ((now.Toxicity == true && then.Toxicity != true) || now.CorrectsResponseOf(then))
            );
    }

    // An escalation that goes by counts has no reason to give up while its lowest open dose was given as planned,
    // has a count that says to go up, and for BOIN12 is not futile. 3+3 may need six patients there.
    private static double? GoodDose(Books books)
    {
        var plan = books.Plan;
        if (
            !plan.IsPhaseOne
            || !Tables.IsTableDesign(plan)
            || books.Intakes is not [.., { CohortDose: { } from }, var stop]
        )
            return null;
        double dose = plan.Doses.Except(stop.Opening.Closed).FirstOrDefault();
        var there = stop.Seen.Where(one => one.Dose == dose).ToList();
        var count = Count.At(dose, there);
        bool wasPlanned = there.Any(one =>
            one.Toxicity is not null && books.Assigned.GetValueOrDefault(one.Id).Dose == dose
        );
        int scanned = there.Count(one => one.Row.Response is "PR" or "SD" or "PD");
        bool isFutile =
            Tables.Above(StudyPlan.MinResponse, there.Count(one => one.Row.Response == "PR"), scanned, prior: 1) < 0.1;
        bool isGood = wasPlanned && Tables.Move(plan, count) == Tables.Up && !(plan.Method == "boin12" && isFutile);
        return isGood && dose <= from && stop.Opening.Stage == 1 ? dose : null;
    }
}
