using System.Text;
using System.Text.Json;
using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Conduct.Steps;
using Posology.Files;
using Posology.Files.Records;
using Posology.Files.Studies;
using Posology.Models;

namespace Posology.Tests.Conduct;

/// <summary>
/// Puts commands to a trial, and says what it shows. No other file of the messy-trial test touches Posology's
/// internals. The trial is kept in memory, for speed, unless it is given a file.
/// </summary>
internal sealed class TrialDesk
{
    private const ulong Seed = 7;

    // A fit depends only on the model and the data, so the trials of one thread can share them.
    [ThreadStatic]
    private static Fits? sharedFits;

    private readonly TrialRecord? record;
    private readonly List<Request> requests = [];
    private readonly HashSet<string> awaited = [];
    private TrialHistory history;
    private Func<Request, Result>? applyBeforeLastEntry;

    public TrialDesk(StudyPlan plan, string? path = null)
    {
        Fits.ForgetPatients();
        string text = plan.ToToml();
        if (path is null)
        {
            var start = new StartRequest(text, "design", Seed, Precision.Simulation);
            var begun = TrialConduct.Begin(start, _ => StudyFile.Parse(text).RulesOf(start.Design), Fits);
            history = new([Entry(1, start, begun.Result)]);
        }
        else
        {
            record = new(path, "site");
            history = record.Start(TomlFile.FromText(text, "study"), null, Precision.Simulation, Seed);
        }

        requests.Add(history.Latest.Request);
        Shown = Show(history, earlier: null);
    }

    public Shown Shown { get; private set; }
    public Study Study => history.Study;

    /// <summary>
    /// After an update, the plan that it would have led to if the entry before it had never been made.
    /// </summary>
    public Func<Instruction>? PlanWithoutEntryBefore { get; private set; }

    private static Fits Fits => sharedFits ??= new(Precision.Simulation);

    public Shown Ask(Command command)
    {
        var unchanged = Shown with { IsNew = false, Refusal = null, Assigned = null, Looks = [] };
        try
        {
            var request = RequestOf(command);
            bool isRepeat = Repeats.IsRepeat(request, history.Position, requests);
            var position = history.Position;
            var assignment = record is null ? InMemory(request, isRepeat) : OnDisk(record, command, request);
            if (isRepeat)
                return Shown = unchanged with { Assigned = assignment };

            requests.Add(request);
            KeepTrackOfAwaited(command);
            var skipping = applyBeforeLastEntry;
            PlanWithoutEntryBefore = () => InAmounts(skipping!(request with { Reason = "Checked" }).Course!.Plan);
            applyBeforeLastEntry = next => TrialConduct.Apply(position, next, Fits).Result;
            return Shown = Show(history, Shown) with { Assigned = assignment };
        }
        catch (InvalidInputException refusal)
        {
            // Only a record on disk has the blinded way to assign, and so the blinded refusal.
            bool isBlinded = record is not null && command is Command.Assign { IsBlinded: true };
            string[] blinded = isBlinded ? [.. Shown.Blinded, refusal.Message] : Shown.Blinded;
            return unchanged with { Refusal = refusal.Message, Blinded = blinded };
        }
    }

    /// <summary>What a later command would find, from the entries as they are stored.</summary>
    public (Shown Now, Shown ReadBack) ReadBack()
    {
        string stored = JsonSerializer.Serialize(history.Entries, Json.Compact);
        var read = new TrialHistory(JsonSerializer.Deserialize<RecordEntry[]>(stored, Json.Compact)!);
        return (Show(history, Shown), Show(read, Shown));
    }

    private static RecordEntry Entry(int number, Request request, Result result) =>
        new(number, "", "site", Provenance.Version, "", "", request, result);

    private static Snapshot SnapshotOf(Command.Update update) =>
        new(Encoding.UTF8.GetBytes(update.Cut.ToCsv()), "export.csv", update.Cut.Date, update.Proceed);

    private Request RequestOf(Command command)
    {
        var request = command switch
        {
            Command.Update update => SnapshotReading.Request(SnapshotOf(update), history, update.Reason).Item1,
            Command.Assign assign => new AssignRequest(assign.Patient) { Stratum = assign.Stratum },
            Command.Override change => new OverrideRequest(
                DepartureOf(change).InLevels(),
                change.Withdraw is null ? [] : [change.Withdraw]
            ),
            Command.Amend amend => new AmendRequest(amend.Plan.ToToml()),
            Command.Answer answer => new AnswerRequest(answer.Closes ? Answer.Close : Answer.Continue),
            Command.Rename rename => new RenameRequest(rename.From, rename.To),
            Command.Pause => new PauseRequest(),
            _ => new ResumeRequest(),
        };
        return request with { Reason = command.Reason };
    }

    private Departure DepartureOf(Command.Override change)
    {
        return new()
        {
            CloseDoseIndexes = IndexOf(change.Close) is { } close ? [close] : [],
            ReopenDoseIndexes = IndexOf(change.Reopen) is { } reopen ? [reopen] : [],
            TreatDoseIndex = IndexOf(change.Treat),
            CohortSize = change.Patients,
            SelectDoseIndex = IndexOf(change.Select),
            Stop = change.Stop,
            WithdrawPatients = change.Withdraw is null ? [] : [change.Withdraw],
        };

        int? IndexOf(double? dose) => dose is null ? null : Study.Doses.ToList().IndexOf(dose.Value);
    }

    private double? InMemory(Request request, bool isRepeat)
    {
        // Only a record on disk answers a repeat for a patient who has been treated.
        if (isRepeat)
            return request is AssignRequest again && awaited.Contains(again.Patient)
                ? history.AssignmentOf(again.Patient)?.Dose
                : null;

        var outcome = TrialConduct.Apply(history.Position, request, Fits);
        history.Add(Entry(history.Entries.Count + 1, request, outcome.Result), outcome);
        return outcome.Result.AssignedLevel is { } level ? Study.Doses[level - 1] : null;
    }

    private double? OnDisk(TrialRecord file, Command command, Request request)
    {
        string reason = request.Reason ?? "";
        if (command is Command.Assign assign)
        {
            double dose = assign.IsBlinded
                ? file.AssignBlinded(assign.Patient, assign.Stratum).Dose
                : file.Assign(assign.Patient, assign.Stratum).Dose;
            history = file.Read();
            return dose;
        }

        history = command switch
        {
            Command.Update update => file.Update(SnapshotOf(update), update.Reason),
            Command.Override change => file.Override(DepartureOf(change), reason),
            Command.Amend amend => file.Amend(TomlFile.FromText(amend.Plan.ToToml(), "study"), reason),
            Command.Answer answer => answer.Closes ? file.CloseHeldDoses(reason) : file.LiftHolds(reason),
            Command.Rename rename => file.Rename(rename.From, rename.To, reason),
            Command.Pause => file.Pause(reason),
            _ => file.Resume(reason),
        };
        return null;
    }

    private void KeepTrackOfAwaited(Command command)
    {
        if (command is Command.Assign assign)
            awaited.Add(assign.Patient);
        if (command is Command.Update update)
            awaited.ExceptWith(update.Cut.Rows.Where(row => row.StartDay is not null).Select(row => row.Id));
    }

    private Shown Show(TrialHistory of, Shown? earlier)
    {
        var result = of.Latest.Result;
        var status = of.Status;
        var blinded = of.Blinded;
        var decision = InAmounts(result.Decision);

        // The JSON is slow to make, so it is read only when it can have something new to say.
        bool isAsBefore = decision.Closed.Length == 0 || (of.Latest.Request is AssignRequest && earlier is not null);
        using var json = status.IsHeld || !isAsBefore ? JsonDocument.Parse(of.ToJson()) : null;
        return new()
        {
            Headline = status.Headline,
            Decision = decision,
            Plan = InAmounts(result.Course!.Plan),
            Holds = [.. Items("holds").Select(HoldOf)],
            Alerts = [.. status.Alerts.Select(alert => new AlertShown(alert.Kind, Names.Of(alert.Rank), alert.Text))],
            Closures = json is null ? earlier?.Closures ?? [] : [.. Items("closures").Select(line => $"{line}")],
            Confirmed = [.. awaited.Where(patient => of.AssignmentOf(patient) is not null)],
            Blinded = [blinded.Summary, .. blinded.Warnings],
            IsNew = true,
            EnrolmentsKept = result.Course.PeriodsKept,
            Looks =
            [
                .. result.Looks.Select(look => new LookTaken(InAmounts(look.Decision), look.Patients, look.Proceeded)),
            ],
        };

        IEnumerable<JsonElement> Items(string name) =>
            json?.RootElement.GetProperty(name).EnumerateArray().ToArray() ?? [];

        HoldShown HoldOf(JsonElement hold) =>
            new(
                $"{hold.GetProperty("cause")}",
                Amounts(hold.GetProperty("levels").EnumerateArray().Select(level => level.GetInt32()))
            );
    }

    private Instruction InAmounts(StoredDecision decision)
    {
        var doses = Study.Doses;
        var state = decision.Next;
        var places = doses.Zip(decision.Places).Where(pair => pair.Second > 0).ToDictionary();
        return new(decision.Action, state.Stage, decision.PatientsToEnrol, places)
        {
            Selected = decision is { Action: TrialAction.Select, Level: { } level } ? doses[level - 1] : null,
            Backfill = decision.BackfillLevel is { } backfill ? doses[backfill - 1] : null,
            Awaited = [.. decision.Awaited.Select(wait => wait.Patient)],
            Closed = Amounts(state.Closures.SelectMany(closure => closure.Levels).Distinct().Order()),
            Eliminated = Amounts(ClosedBy(Rule.Elimination)),
            TakenForward = Amounts(state.Admitted.Except(ClosedBy(Rule.Shortlist))),
            Enrolling = [.. doses.Where((_, dose) => state.Ceilings.ElementAtOrDefault(dose) > 0)],
            IsTitration = state.Phase == EscalationPhase.Titration,
        };

        IEnumerable<int> ClosedBy(Rule rule) =>
            state.Closures.Where(closure => closure.Rule == rule).SelectMany(closure => closure.Levels);
    }

    private double[] Amounts(IEnumerable<int> levels) => [.. levels.Select(level => Study.Doses[level - 1])];
}
