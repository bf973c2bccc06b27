using Posology.Models;

namespace Posology.Tests.Conduct;

/// <summary>
/// What each design's own safety rule forbids on all of today's data. A design applies its rule only at its looks, and
/// only to the patients that it planned, so the trial must ask again before it names any dose.
/// </summary>
/// <param name="study">The study in force.</param>
internal sealed class OwnRules(Func<Study> study)
{
    // Posology samples these posteriors, so a dose is objected to only when it fails by over five Monte Carlo errors.
    private const double BlrmMargin = 0.03;
    private const double ModelMargin = 0.1;

    private (object? Cases, StudyPlan? Plan, double[] Chances) lastAnalysis;

    /// <param name="named">The doses that are about to be given or selected, lowest first.</param>
    public IEnumerable<Objection> Objections(double[] named, Shown shown, Books books)
    {
        var plan = books.Plan;
        int stage = shown.Decision.Stage;
        if (named.Length == 0)
            return [];
        if (stage == 1 && Tables.IsTableDesign(plan))
            return shown.Plan.Ends ? [] : TableRule(books);

        // A model pools the doses, so an answer covers the toxicities of the whole trial.
        int toxicities = plan.Doses.Sum(dose => books.CountAt(dose).Toxicities);
        if (toxicities == 0 || books.Minutes.AllowsToxicitiesInAll("own-rule", toxicities))
            return [];
        if (plan.Method == "blrm" && (stage == 1 || plan.IsPhaseOne))
            return OverdoseControl(books);

        // The other rules belong to looks. Between looks they speak only when a new toxicity has made a dose fail
        // however the pending patients turn out.
        if (!books.HasUnseenToxicity || shown.Plan.Ends)
            return [];
        Count[] atBest = [.. plan.Doses.Select(dose => books.CountAt(dose).AtBest(StillToCome(dose, shown, books)))];
        return (plan.Kind, stage) switch
        {
            (_, 1) when plan.Method is "crm" or "tite-crm" => Crm(plan, atBest),
            ("u-boin", 2) => BetaTest(named, plan, atBest, prior: 1, cutoff: 0.95),
            ("gen-1-2", _) => BetaTest(named, plan, atBest, prior: 0.5, cutoff: 0.9),
            ("demo" or "dfce", 2) => Failing("marginal toxicity rule", plan, Curves.MarginalOverdose(plan, atBest)),
            ("demo" or "dfce", 3) or ("focus", 2) => Failing("joint toxicity rule", plan, JointOverdose(books)),
            _ => [],
        };
    }

    private static int StillToCome(double dose, Shown shown, Books books) =>
        books.AwaitedAt(dose) + (shown.Plan.Stage == 1 ? shown.Plan.Places.GetValueOrDefault(dose) : 0);

    // No cohort goes higher than the one before while a lower dose's own count says to go down. Under 3+3 one toxicity
    // in fewer than six is enough, since that dose has not been passed.
    private static IEnumerable<Objection> TableRule(Books books)
    {
        var plan = books.Plan;
        if (books.Intakes is not [.., { CohortDose: { } before }, { CohortDose: { } cohort }] || cohort <= before)
            yield break;
        foreach (double dose in plan.Doses.Where(dose => dose < cohort))
        {
            var count = plan.Method == "tite-boin" ? books.CountAt(dose).AtBest() : books.CountAt(dose);
            bool isUnpassed = plan.Method == "3+3" && count is { Toxicities: > 0, Evaluable: < 6 };
            bool objects = isUnpassed || Tables.Move(plan, count) == Tables.Down;

            // A committee that has answered for a count past the boundary has answered for the same count here.
            string[] causes = ["own-rule", "past-boundary"];
            if (objects && !causes.Any(cause => books.Minutes.AllowsToxicities(cause, dose, count.Toxicities)))
                yield return new(
                    "table says down",
                    cohort,
                    $"the cohort before was at {before}, and {dose} has {count}"
                );
        }
    }

    // The BLRM promises every patient a chance of overdose of at most 0.25.
    private static IEnumerable<Objection> OverdoseControl(Books books) =>
        from dose in books.Plan.Doses.Zip(Curves.BlrmOverdose(books.Plan, [.. books.Plan.Doses.Select(books.CountAt)]))
        where dose.Second > 0.25 + BlrmMargin
        select new Objection("overdose control", dose.First, $"Pr(overdose) at {dose.First} is {dose.Second:0.00}");

    private static IEnumerable<Objection> Crm(StudyPlan plan, Count[] atBest)
    {
        double nearest = Curves.CrmDose(plan, atBest, pending: []);
        return [new("above the CRM's dose", Math.BitIncrement(nearest), $"at best {nearest} is nearest the target")];
    }

    // U-BOIN and Gen 1-2 test each dose on its own count. Only the named doses are tested, and the highest speaks
    // only for itself, because in U-BOIN a dose that fails does not take the higher ones with it.
    private static IEnumerable<Objection> BetaTest(
        double[] named,
        StudyPlan plan,
        Count[] atBest,
        double prior,
        double cutoff
    ) =>
        from dose in named
        let count = atBest[plan.LevelOf(dose) - 1]
        where count.Toxicities > 0 && Tables.Above(plan.Limit, count.Toxicities, count.Assessed, prior) > cutoff
        select new Objection("beta test", dose, $"at best {dose} has {count}");

    private static IEnumerable<Objection> Failing(string rule, StudyPlan plan, double[] chances) =>
        from dose in plan.Doses.Zip(chances)
        where dose.Second > plan.ToxicityCutoff + ModelMargin
        select new Objection(rule, dose.First, $"at best Pr(too toxic) at {dose.First} is {dose.Second:0.00}");

    // The one place where the referee leans on Posology. The joint model and Focus's are too large to write again
    // here, so it takes them from the public analysis, which other tests hold against plain versions.
    private double[] JointOverdose(Books books)
    {
        if (lastAnalysis.Cases == books.Cases && lastAnalysis.Plan == books.Plan)
            return lastAnalysis.Chances;
        var patients =
            from one in books.Cases.Values
            where books.Plan.Doses.Contains(one.Dose)
            select new Patient(books.Plan.LevelOf(one.Dose) - 1)
            {
                Biomarker = one.Row.Biomarker,
                Toxicity = one.IsEvaluable ? one.Toxicity ?? false : null,
                Response = one.Row.Response is "" or "NE" ? null : one.Row.Response == "PR",
                Time = one.Row.Time,
                Event = one.Row.Event,
                Lost = one.IsEvaluable ? Outcomes.None : Outcomes.Toxicity,
            };
        var awaited = books.Awaited.Select(id => new Patient(books.Plan.LevelOf(books.Assigned[id].Dose) - 1)
        {
            Toxicity = false,
        });
        var analysis = study().Analyze(patients.Concat(awaited), precision: Precision.Simulation);
        lastAnalysis = (books.Cases, books.Plan, [.. analysis.Doses.Select(dose => dose.OverdoseProbability.Value)]);
        return lastAnalysis.Chances;
    }
}
