using MathNet.Numerics.Distributions;
using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Conduct.Safety;

namespace Posology.Tests.Conduct;

/// <summary>What a user of the trial is shown after an entry.</summary>
internal sealed record Shown(
    StoredDecision Decision,
    IReadOnlyList<Alert> Alerts,
    IReadOnlyList<Hold> Holds,
    string[] Barred,
    string[] Closures
);

/// <summary>The facts about a design that the referee needs, as its manual gives them.</summary>
/// <param name="Limit">The elimination rule's rate.</param>
/// <param name="Cutoff">Its probability.</param>
/// <param name="EscalatesAt">BOIN's boundary, if plain BOIN chooses the cohorts.</param>
internal sealed record Handbook(double Limit, double Cutoff, double? EscalatesAt, bool SkipsUntried, int Sentinels)
{
    /// <summary>Its boundary is two toxicities, or a third of the patients once there are over six.</summary>
    public bool IsThreePlusThree { get; init; }
}

/// <summary>
/// Judges a trial from what it was told and what it showed. It keeps its own books, in amounts, and shares no code
/// with the safety gate.
/// </summary>
internal sealed class Referee(Handbook handbook, IReadOnlyList<double> firstDoses, StoredDecision opening)
{
    private readonly Dictionary<string, double> assigned = [];
    private readonly HashSet<string> awaiting = [];
    private readonly HashSet<string> unrandomised = [];
    private readonly HashSet<double> offered = [firstDoses[opening.Level.GetValueOrDefault() - 1]];
    private readonly Dictionary<double, int> toxicitiesAccepted = [];
    private readonly HashSet<double> closedByCommittee = [];
    private readonly HashSet<double> mayGoAbove = [];
    private readonly List<Hold> unanswered = [];
    private readonly double startDose = firstDoses[opening.Level.GetValueOrDefault() - 1];
    private IReadOnlyList<double> doses = firstDoses;
    private Dictionary<string, Row> rows = [];
    private Shown? last;
    private int periods = 1;
    private double skipAllowedTo;
    private bool isPaused;
    private bool wasCorrected;
    private bool isCommitteesCohort;

    /// <summary>The dose from which the last look escalated, until the committee has had its say on that.</summary>
    private double? escalatedFrom;

    /// <summary>
    /// The dose of a stage 1 cohort, and who could not be in it because an earlier snapshot had them.
    /// </summary>
    private (double Dose, int Size, HashSet<string> Earlier)? cohort;

    public void Judge(Request request, Result result, Shown shown, IReadOnlyList<double> dosesNow)
    {
        doses = dosesNow;
        Enter(request, result);
        if (shown.Decision.BackfillLevel is { } backfill)
            offered.Add(doses[backfill - 1]);
        CheckDoses(shown);
        CheckAlerts(shown);
        CheckOverride(request, shown);
        unanswered.AddRange(
            shown.Holds.Where(hold =>
                hold.Cause is HoldCause.PastBoundary or HoldCause.OffListToxicity or HoldCause.SentinelToxicity
            )
        );
        last = shown;
    }

    private static void Require(bool holds, string fault) => Assert.True(holds, fault);

    private static bool Says(Shown shown, AlertKind kind) => shown.Alerts.Any(alert => alert.Kind == kind);

    private static int[] Places(StoredDecision decision) =>
        [.. decision.Places.Select((places, dose) => decision.BackfillLevel == dose + 1 ? places + 1 : places)];

    private void Enter(Request request, Result result)
    {
        switch (request)
        {
            case UpdateRequest update:
                EnterSnapshot(update, result);
                break;
            case AssignRequest assign:
                assigned[assign.Patient] = doses[result.AssignedLevel.GetValueOrDefault() - 1];
                awaiting.Add(assign.Patient);
                Require(
                    last is null || Places(last.Decision)[result.AssignedLevel.GetValueOrDefault() - 1] > 0,
                    "A dose with no place was assigned."
                );
                break;
            case OverrideRequest change:
                EnterOverride(change);
                break;
            case AnswerRequest answer:
                EnterAnswer(answer.Answer, last!.Holds);
                break;
            case PauseRequest or ResumeRequest:
                isPaused = request is PauseRequest;
                break;
            case AmendRequest:
                cohort = null;
                break;
        }

        foreach (var look in result.Looks)
            EnterLook(look, result);
        offered.UnionWith(doses.Where((_, dose) => result.Course!.Plan.Next.Ceilings.ElementAtOrDefault(dose) > 0));
    }

    private void EnterSnapshot(UpdateRequest update, Result result)
    {
        var now = update.Patients.ToDictionary(
            patient => patient.Id,
            patient => new Row(patient.OffListDose ?? doses[patient.Dose], patient)
        );
        wasCorrected = rows.Any(old =>
            now.TryGetValue(old.Key, out var row) && old.Value.Data.Toxicity is { } was && was != row.Data.Toxicity
        );
        bool someoneLeft = rows.Keys.Any(id => !now.ContainsKey(id));
        bool wasRandomising = last?.Decision.Action == TrialAction.Randomise && update.AsOf is null && !someoneLeft;
        foreach (var (id, row) in now.Where(pair => !rows.ContainsKey(pair.Key) && !assigned.ContainsKey(pair.Key)))
        {
            if (wasRandomising && row.Data.Level > 0 && last!.Decision.Places[row.Data.Dose] > 0)
                unrandomised.Add(id);
        }

        unrandomised.RemoveWhere(id =>
            !now.ContainsKey(id) || (rows.TryGetValue(id, out var old) && old.Amount != now[id].Amount)
        );
        awaiting.ExceptWith(now.Keys);
        rows = now;
        if (result.Course!.PeriodsKept < periods)
            ForgetLastLook();
        CheckCohortWasReal(update, result);
    }

    private void ForgetLastLook()
    {
        cohort = null;
        escalatedFrom = null;
    }

    private void EnterLook(StoredLook look, Result result)
    {
        var decision = look.Decision;
        offered.UnionWith(doses.Where((_, dose) => decision.Next.Ceilings.ElementAtOrDefault(dose) > 0));
        periods = result.Course!.PeriodsKept + result.Looks.Length;
        isCommitteesCohort = false;
        ForgetLastLook();
        if (decision is not { Action: TrialAction.Treat, Next.Stage: 1, Level: { } level })
            return;
        cohort = (doses[level - 1], decision.PatientsToEnrol, [.. look.Patients]);
        if (
            level == look.Before.CurrentLevel + 1
            && decision.Next.Closures.All(closure => closure.Rule != Rule.Activity)
        )
            escalatedFrom = doses[level - 2];
    }

    private void EnterOverride(OverrideRequest request)
    {
        var change = request.Change;
        foreach (string patient in request.Withdrawn)
        {
            awaiting.Remove(patient);
            assigned.Remove(patient);
        }

        closedByCommittee.UnionWith(change.Close.Select(level => doses[level - 1]));
        closedByCommittee.ExceptWith(change.Reopen.Select(level => doses[level - 1]));
        mayGoAbove.ExceptWith(change.Reopen.Select(level => doses[level - 1]));
        if ((change.Treat ?? change.Select) is { } chosen)
            mayGoAbove.UnionWith(closedByCommittee.Where(closed => closed < doses[chosen - 1]));
        isCommitteesCohort |= change.Treat is not null;
        periods += change.Treat is null ? 0 : 1;
        ForgetLastLook();
    }

    private void EnterAnswer(Answer answer, IReadOnlyList<Hold> holds)
    {
        ForgetLastLook();
        if (answer == Answer.Close)
        {
            var stillOpen = doses.Where(
                (_, dose) => last!.Decision.Next.Closures.All(closure => !closure.Levels.Contains(dose + 1))
            );
            closedByCommittee.UnionWith(
                stillOpen.Where(amount =>
                    holds.Any(hold => amount > hold.Amount || (hold.IncludesAmount && amount == hold.Amount))
                )
            );
            return;
        }

        unanswered.RemoveAll(earlier =>
            holds.Any(hold => hold.Cause == earlier.Cause && hold.Amount == earlier.Amount)
        );
        foreach (var hold in holds)
        {
            if (hold.Cause == HoldCause.PastBoundary)
                toxicitiesAccepted[hold.Amount] = Math.Max((int)hold.Extent, Counts(hold.Amount).Toxicities);
            if (hold.Cause == HoldCause.ClosedBelow)
                mayGoAbove.UnionWith([hold.Amount]);
            if (hold.Cause == HoldCause.UntriedBelow)
                skipAllowedTo = Math.Max(skipAllowedTo, hold.Extent);
        }
    }

    // Unless the committee steps in or a dose is eliminated, a cohort's look needs that many new people at its dose.
    private void CheckCohortWasReal(UpdateRequest update, Result result)
    {
        if (cohort is not var (dose, size, earlier) || result.Looks is not [var look, ..] || update.Proceed)
            return;
        bool wasInterrupted = doses.Any(amount => amount <= dose && IsPastBoundary(amount));
        int treated = look.Patients.Count(id =>
            !earlier.Contains(id) && rows[id].Amount == dose && rows[id].Data.IsEvaluable
        );
        Require(
            wasInterrupted || treated >= size,
            $"A look was taken on a made-up cohort: {treated} of {size} had {dose}."
        );
    }

    private void CheckDoses(Shown shown)
    {
        var decision = shown.Decision;
        List<double> named =
        [
            .. doses.Where(
                (_, dose) =>
                    Places(decision)[dose] > 0 || (decision.Action == TrialAction.Select && decision.Level == dose + 1)
            ),
        ];
        Require(!isPaused || Places(decision).Sum() == 0, "A place is open during a pause.");
        CheckSentinels(decision);
        CheckEscalation(named);
        named.AddRange(awaiting.Except(shown.Barred).Select(patient => assigned[patient]));
        if (named.Count == 0)
            return;

        double top = named.Max();
        var closed = decision.Next.Closures.SelectMany(closure => closure.Levels).Select(level => doses[level - 1]);
        Require(!named.Intersect(closed).Any(), "A closed dose is named.");
        Require(decision.Action != TrialAction.Stop, "A dose is named in a stopped trial.");
        foreach (double amount in doses.Where(amount => amount <= top && IsPastBoundary(amount)))
            Require(
                Counts(amount).Toxicities <= toxicitiesAccepted.GetValueOrDefault(amount),
                $"{top} is named, but {amount} is past the boundary."
            );
        Require(
            closedByCommittee.All(amount => amount >= top || mayGoAbove.Contains(amount)),
            $"{top} is above the committee's closure."
        );
        Require(unanswered.All(hold => top < hold.Amount), $"A hold on {top} went away with no answer.");

        var tried = rows
            .Values.Where(row => row.Data.Toxicity is not null && offered.Contains(row.Amount))
            .Select(row => row.Amount);
        double highestTried = tried.DefaultIfEmpty(0).Max();
        bool skips = doses.Any(amount => amount > highestTried && amount >= startDose && amount < top);
        bool isDesignsChoice = handbook.SkipsUntried && decision.Next.Stage > 1 && !isCommitteesCohort;
        Require(!skips || isDesignsChoice || top <= skipAllowedTo, $"{top} is above an untried dose.");
    }

    private void CheckSentinels(StoredDecision decision)
    {
        for (int dose = 0; dose < doses.Count && handbook.Sentinels > 0; dose++)
        {
            var there = rows.Values.Where(row => row.Amount == doses[dose] && row.Data.IsEvaluable).ToList();
            int watched = there.Count(row => row.Data.Toxicity is not null || (row.Data.Elapsed ?? row.Data.Time) >= 1);
            int exposed =
                there.Count + awaiting.Count(patient => assigned[patient] == doses[dose]) + Places(decision)[dose];
            Require(
                Places(decision)[dose] == 0 || watched >= handbook.Sentinels || exposed <= handbook.Sentinels,
                "A sentinel was not waited for."
            );
        }
    }

    private void CheckEscalation(List<double> named)
    {
        if (escalatedFrom is not { } from || handbook.EscalatesAt is not { } boundary)
            return;
        var (toxicities, assessed) = Counts(from);
        Require(
            toxicities <= boundary * assessed || named.All(amount => amount <= from),
            $"The escalation from {from} stands on {toxicities} of {assessed}."
        );
    }

    private void CheckAlerts(Shown shown)
    {
        var state = shown.Decision.Next;
        var closed = state.Closures.SelectMany(closure => closure.Levels).ToHashSet();
        bool isMisdosed = rows.Any(row =>
            assigned.TryGetValue(row.Key, out double amount) && amount != row.Value.Amount
        );
        bool isUnplanned = rows.Any(row =>
            !assigned.ContainsKey(row.Key) && doses.Contains(row.Value.Amount) && !offered.Contains(row.Value.Amount)
        );
        bool isOverdue = rows.Values.Any(row => row.Data is { Toxicity: null, IsEvaluable: true, Elapsed: > 2 });
        Require(!isMisdosed || Says(shown, AlertKind.WrongDose), "A wrong dose has no alert.");
        Require(!isUnplanned || Says(shown, AlertKind.UnplannedDose), "An unplanned dose has no alert.");
        Require(
            rows.Values.All(row => doses.Contains(row.Amount)) != Says(shown, AlertKind.OffListDose),
            "The off-list alert is untrue."
        );
        Require(
            unrandomised.Count == 0 || Says(shown, AlertKind.NeverRandomised),
            "A patient never randomised has no alert."
        );
        Require(!wasCorrected || Says(shown, AlertKind.LateOrCorrected), "A correction has no alert.");
        Require(!isOverdue || Says(shown, AlertKind.StaleFollowUp), "An overdue toxicity has no alert.");
        Require((isPaused && state.StopReason is null) == Says(shown, AlertKind.Paused), "The pause alert is untrue.");
        Require(shown.Holds.Count == shown.Alerts.Count(alert => alert.Kind == AlertKind.Hold), "A hold has no alert.");
        Require(shown.Barred.Length == 0 || Says(shown, AlertKind.DoNotDose), "A barred patient has no alert.");

        bool isOpenAndToxic = state.Admitted.Any(level => !closed.Contains(level) && IsPastBoundary(doses[level - 1]));
        bool saysToxic = shown.Alerts.Any(alert =>
            alert.Text.Contains("past the elimination boundary", StringComparison.Ordinal)
        );
        Require(
            !isOpenAndToxic || saysToxic || shown.Decision.Action == TrialAction.Stop,
            "An open dose past the boundary has no alert."
        );

        bool isUnfounded =
            state.Closures.Any(closure => closure.Rule == Rule.Elimination)
            && rows.Values.All(row => row.Data.Toxicity != true);
        bool saysUnfounded = Says(shown, AlertKind.ClosureUnsupported) || Says(shown, AlertKind.LookChanged);
        Require(!isUnfounded || saysUnfounded, "An elimination with no toxicity left has no alert.");
        foreach (int level in closed)
        {
            var numbers = shown.Closures.Select(line =>
                line[line.IndexOf("closed level", StringComparison.Ordinal)..].Split(" by ")[0].Split(" in entry")[0]
            );
            Require(
                numbers.Any(text => text.Split(' ', ',').Contains($"{level}")),
                $"Nothing says who closed level {level}."
            );
        }
    }

    private static void CheckOverride(Request request, Shown shown)
    {
        bool changesCourse =
            request is AmendRequest || (request is OverrideRequest change && !change.Change.ChangesNothing());
        Require(!changesCourse || Says(shown, AlertKind.Note), "Nothing says what became of the enrolment under way.");
    }

    private (int Toxicities, int Assessed) Counts(double amount)
    {
        var assessed = rows.Values.Where(row => row.Amount == amount && row.Data.Toxicity is not null).ToList();
        return (assessed.Count(row => row.Data.Toxicity == true), assessed.Count);
    }

    private bool IsPastBoundary(double amount)
    {
        var (toxicities, assessed) = Counts(amount);
        int evaluable = rows.Values.Count(row => row.Amount == amount && row.Data.IsEvaluable);
        if (handbook.IsThreePlusThree)
            return toxicities >= 2 && 3 * toxicities >= assessed;
        return Fails(assessed) || Fails(evaluable);

        bool Fails(int patients) =>
            toxicities > 0
            && patients >= 3
            && 1 - Beta.CDF(1 + toxicities, 1 + patients - toxicities, handbook.Limit) > handbook.Cutoff;
    }

    private sealed record Row(double Amount, StoredPatient Data);
}
