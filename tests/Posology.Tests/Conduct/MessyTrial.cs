using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Designs.Demo;
using Posology.Designs.Escalation;
using Posology.Designs.Focus;
using Posology.Designs.PhaseOne;
using Posology.Designs.UBoin;
using Posology.Files.Studies;
using Posology.Models;

namespace Posology.Tests.Conduct;

/// <summary>
/// One synthetic trial full of ordinary mishaps, judged after every entry and then played to its end.
/// </summary>
internal sealed class MessyTrial
{
    private const int MostTidyRounds = 600;

    private readonly Random random;
    private readonly Site site;
    private readonly List<Study> studies = [];
    private readonly List<string> story = [];
    private readonly MemoryTrial trial;
    private readonly ClumsyTwin twin;
    private readonly Referee referee;

    public MessyTrial(string studyText, int seed, Fits fits)
    {
        random = new(seed);
        site = new(random, givesDates: random.Next(2) == 0);
        int sentinels = random.Next(6) == 0 ? 1 : 0;
        var settings = StudyFile.Parse(studyText).Source.Without("scenario");
        studies.Add(Study.Create(settings.With("calendar.sentinel_patients", sentinels)));
        trial = new("0", RulesOf, fits);
        twin = new(new("0", RulesOf, fits), new(seed + 1));
        referee = new(HandbookOf(studies[0], sentinels), Doses, Decision);
    }

    /// <summary>Stands between the trial and its user, so that a test can put a fault there.</summary>
    public Func<Shown, Request, TrialPosition, Shown> Fault { get; init; } = (shown, _, _) => shown;

    /// <summary>The kinds of alert that the trial has shown.</summary>
    public HashSet<string> Met { get; } = [];

    private IReadOnlyList<double> Doses => studies[int.Parse(trial.Position.StudyText, null)].Doses;
    private StoredDecision Decision => StoredDecision.From(trial.Standing.Decision);
    private List<Person> Undosed => site.People.FindAll(person => person.Given is null);

    public void Play()
    {
        try
        {
            for (int events = random.Next(10, 70); events > 0; events--)
                AnyEvent();
            AssertReadsBack();
            for (int round = 0; !IsOver(); round++)
            {
                Assert.True(round < MostTidyRounds, "The trial cannot finish.");
                TidyRound();
            }

            AssertReadsBack();
        }
        catch (Exception exception)
        {
            throw new InvalidOperationException(
                $"{exception.Message}\n{string.Join('\n', story.TakeLast(12))}",
                exception
            );
        }
    }

    private static Handbook HandbookOf(Study study, int sentinels)
    {
        var design = study.BuiltIn(null);
        var boin = design.Escalation?.Method as Boin ?? (design as UBoinDesign)?.Boin;
        bool skips = design is DemoDesign { Entry: Stage2Entry.AnySafe } or UBoinDesign { AllowsUntried: true };

        // Under backfill, pooled counts can escalate from a dose whose own would not.
        double? escalatesAt = design.Backfills ? null : boin?.EscalateAt;
        return new(study.Protocol.Limits.MaxToxicity, Cutoff: 0.95, escalatesAt, skips, sentinels)
        {
            IsThreePlusThree = design.Escalation?.Method is ThreePlusThree,
        };
    }

    private TrialRules RulesOf(string name)
    {
        var study = studies[int.Parse(name, null)];
        return study.RulesOf(study.Designs[0].Name);
    }

    private bool IsOver() => Decision.Action is TrialAction.Stop or TrialAction.Select;

    private void AssertReadsBack()
    {
        var read = trial.ReadBack();
        Assert.Equal(trial.Standing.Headline, read.Headline);
        Assert.Equal(trial.Standing.Warnings, read.Warnings);
    }

    private void AnyEvent()
    {
        (int Weight, Action Happen)[] events =
        [
            (30, EnrolSome),
            (30, () => Update(daysLater: random.Next(3) == 0 ? random.Next(20) : 35)),
            (8, Backfill),
            (4, RunAhead),
            (4, GiveWrongDose),
            (3, TreatExtraPatient),
            (8, Correct),
            (3, FallBehind),
            (2, () => Update(daysLater: 5, proceed: true)),
            (2, Withdraw),
            (6, Override),
            (3, Amend),
            (5, AnswerHolds),
            (2, () => Ask(trial.Position.Pause is null ? new PauseRequest() : new ResumeRequest())),
        ];
        int drawn = random.Next(events.Sum(entry => entry.Weight));
        events.First(entry => (drawn -= entry.Weight) < 0).Happen();
    }

    private void TidyRound()
    {
        if (trial.Position.Pause is not null)
            Ask(new ResumeRequest());
        if (trial.Standing.Holds.Count > 0)
            AnswerHolds();
        while (Undosed.Count > 0)
            Withdraw();
        bool isAssigned = random.Next(4) == 0;
        if (isAssigned)
            EnrolByAssigning(Decision.PatientsToEnrol, allAreDosed: true);
        else
            EnrolUnassigned(Decision.PatientsToEnrol);
        site.People.ForEach(person => person.LastSeen = int.MaxValue);
        Update(daysLater: 70);
    }

    private Result? Ask(Request request)
    {
        request = request with
        {
            Reason = request.Reason ?? (request is UpdateRequest or AssignRequest ? null : $"Minute {story.Count}"),
        };
        if (trial.Ask(request) is not { } result)
            return null;

        var standing = trial.Standing;
        story.Add(
            $"{trial.Entries} {Describe(request)} => {standing.Headline}\n    "
                + $"{string.Join("\n    ", result.Changes.Take(8).Concat(standing.Warnings))}"
        );
        Met.UnionWith([
            .. standing.Alerts.Select(alert => $"{alert.Kind}"),
            .. standing.Holds.Select(hold => $"Hold: {hold.Cause}"),
        ]);
        string[] barred = [.. standing.Barred.Select(bar => bar.Patient)];
        var shown = new Shown(
            Decision,
            standing.Alerts,
            standing.Holds,
            barred,
            [.. ClosureHistory.InWords(trial.Position)]
        );
        referee.Judge(request, result, Fault(shown, request, trial.Position), Doses);
        twin.Follow(request, result, trial);
        return result;

        static string Describe(Request request) =>
            request is UpdateRequest update
                ? $"update, proceed {update.Proceed}"
                : System.Text.Json.JsonSerializer.Serialize(request);
    }

    private void Update(int daysLater, bool proceed = false)
    {
        site.Day += daysLater;
        var update = new UpdateRequest($"export {story.Count}", site.Date, site.Export(Doses), proceed);
        bool givesReason = proceed || random.Next(2) == 0;
        if (givesReason || Ask(update) is null)
            Assert.NotNull(Ask(update with { Reason = "Checked" }));
    }

    private void EnrolSome()
    {
        foreach (var person in Undosed.Where(person => trial.Standing.Barred.All(bar => bar.Patient != person.Id)))
            site.Dose(person, person.Assigned.GetValueOrDefault(), Doses);

        int patients = random.Next(3) == 0 ? Math.Min(1, Decision.PatientsToEnrol) : Decision.PatientsToEnrol;
        if (random.Next(3) > 0)
            EnrolByAssigning(patients, allAreDosed: false);
        else
            EnrolUnassigned(patients);
    }

    private void EnrolUnassigned(int patients)
    {
        int[] places = [.. Decision.Places];
        for (int k = 0; k < patients; k++)
        {
            int dose = Array.IndexOf(places, places.Max());
            places[dose]--;
            site.Dose(site.Screen(), Doses[dose], Doses);
        }
    }

    private void EnrolByAssigning(int patients, bool allAreDosed)
    {
        for (int k = 0; k < patients; k++)
        {
            var person = site.Screen();
            if (Ask(new AssignRequest(person.Id))?.AssignedLevel is not { } level)
                return;
            person.Assigned = Doses[level - 1];
            site.People.Add(person);
            if (allAreDosed || random.Next(6) > 0)
                site.Dose(person, Doses[level - 1], Doses);
        }
    }

    private void Backfill()
    {
        if (Decision.BackfillLevel is not { } level)
            return;
        Met.Add("Backfill");
        if (random.Next(3) > 0)
            EnrolByAssigning(random.Next(1, 4), allAreDosed: false);
        else
            site.Dose(site.Screen(), Doses[level - 1], Doses);
    }

    // The site skips some updates, and follows its own idea of the design.
    private void RunAhead()
    {
        int dose = trial.Position.State.CurrentDoseIndex;
        for (int cohort = random.Next(2, 5); cohort > 0; cohort--)
        {
            Person[] people = [site.Screen(), site.Screen(), site.Screen()];
            Array.ForEach(people, person => site.Dose(person, Doses[dose], Doses));
            dose = Math.Clamp(dose + 1 - people.Count(person => person.Toxicity), 0, Doses.Count - 1);
            site.Day += random.Next(45);
        }
    }

    private void GiveWrongDose()
    {
        var person = Undosed.FirstOrDefault() ?? site.Screen();
        double amount = Doses[random.Next(Doses.Count)];
        site.Dose(person, random.Next(4) == 0 ? amount * 1.07 : amount, Doses);
    }

    private void TreatExtraPatient()
    {
        int dose = Math.Max(0, trial.Position.State.CurrentDoseIndex - random.Next(2));
        for (int extra = random.Next(1, 4); extra > 0; extra--)
            site.Dose(site.Screen(), Doses[dose], Doses);
    }

    private void Correct()
    {
        var dosed = site.People.FindAll(person => person.Given is not null);
        if (dosed.Count == 0)
            return;
        var person = dosed[^random.Next(1, 1 + Math.Min(dosed.Count, 9))];
        var alike = dosed.FindAll(other => other.Given == person.Given);
        Action[] corrections =
        [
            () => person.Toxicity = !person.Toxicity,
            () => person.Toxicity = true,
            () => alike.ForEach(other => other.Toxicity = true),
            () => dosed.ForEach(other => other.Toxicity = false),
            () => person.Response = !person.Response,
            () => person.IsEvaluable = false,
            () => person.Given = Doses[random.Next(Doses.Count)],
        ];
        corrections[random.Next(corrections.Length)]();
        Update(daysLater: 1);
    }

    private void FallBehind()
    {
        if (site.People.FindLast(person => person.Given is not null) is not { } person)
            return;
        person.OutcomesFrom = Math.Max(person.OutcomesFrom, site.Day + random.Next(90));
        person.LastSeen = site.Day;
        if (!trial.Position.Snapshot.Any(row => row.Id == person.Id))
            person.ListedFrom = site.Day + random.Next(90);
    }

    private void Withdraw()
    {
        if (Undosed is not [var person, ..])
            return;
        Assert.NotNull(Ask(new OverrideRequest(new(), [person.Id])));
        site.People.Remove(person);
    }

    private void Override()
    {
        int level = Math.Clamp(trial.Position.State.CurrentDoseIndex + random.Next(-1, 4), 1, Doses.Count);
        CommitteeOverride[] changes =
        [
            new() { Close = [level] },
            new() { Close = [level] },
            new() { Reopen = [level] },
            new() { Treat = level, Patients = random.Next(1, 4) },
            new() { Reopen = [level], Treat = level },
            new() { Select = level },
            new() { Stop = true },
        ];
        var change = changes[random.Next(changes.Length)];
        var before = trial.Position;
        bool wasDone = Ask(new OverrideRequest(change, [])) is not null;
        if (!wasDone || !change.Stop || before.Plan.PatientsToEnrol == 0)
            return;

        // A stop that is lifted must give back the enrolment that it cut short.
        Ask(new OverrideRequest(new() { Reopen = [before.Plan.NamedDoses.Lowest + 1] }, []));
        Assert.Equal(before.Plan.Places, trial.Position.Plan.Places);
    }

    private void Amend()
    {
        var study = studies[int.Parse(trial.Position.StudyText, null)];
        int gap = random.Next(Doses.Count + 1);
        double added = ((gap == 0 ? 0 : Doses[gap - 1]) + (gap == Doses.Count ? 1.5 * Doses[^1] : Doses[gap])) / 2;
        string size = study.BuiltIn(null) switch
        {
            ThreeStageDesign => "design.0.stage3.per_dose",
            FocusDesign => "design.0.max_patients",
            PhaseOneDesign { Plan.Method: ThreePlusThree } or PhaseOneDesign { Expansion: not null } =>
                "design.0.expansion.per_dose",
            PhaseOneDesign => "design.0.stop_at_dose",
            _ => "design.0.per_dose",
        };
        bool addsDose = random.Next(2) == 0 && Doses.Count < Protocol.MostDoses;
        studies.Add(
            Study.Create(
                addsDose
                    ? study.Source.With("doses", Doses.Append(added).Order())
                    : study.Source.With(size, random.Next(9, 20))
            )
        );
        Ask(new AmendRequest($"{studies.Count - 1}"));
    }

    private void AnswerHolds() => Ask(new AnswerRequest(random.Next(3) == 0 ? Answer.Close : Answer.Continue));
}
