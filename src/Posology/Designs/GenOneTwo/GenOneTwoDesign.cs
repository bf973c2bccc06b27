using Posology.Configuration;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.GenOneTwo;

/// <summary>
/// The generalized phase 1-2 design (Thall, Zang and Yuan): utility on early outcomes, then selection on long-term
/// success.
/// </summary>
internal sealed class GenOneTwoDesign(string name, OutcomeModels models) : BuiltInDesign(name, models)
{
    public required CountRules Rules { get; init; }
    public required LongTermSuccess Success { get; init; }

    /// <summary>One for each of the <see cref="EarlyOutcomes"/>.</summary>
    public required double[] Utilities { get; init; }
    public double SuccessCutoff { get; init; }
    public int StartDose { get; init; }
    public int CohortSize { get; init; }
    public int Stage1Cohorts { get; init; }
    public int Stage2Cohorts { get; init; }
    public double Power { get; init; }
    public double CandidateShare { get; init; }
    public int PerDose { get; init; }

    public override int MostPerDose => Math.Max(PerDose, CohortSize * (Stage1Cohorts + Stage2Cohorts));
    public override int MostPatients => CohortSize * (Stage1Cohorts + Stage2Cohorts) + PerDose * Models.DoseCount;

    public static GenOneTwoDesign Read(DesignContext context, OutcomeModels models)
    {
        var table = context.Table;
        var protocol = context.Protocol;
        var cutoffs = table.Table("cutoffs");
        double[] usual = [20, 50, 100, 0, 30, 60];
        double[] utilities = table.Numbers(
            "utilities",
            Bounds.Between(0, 100),
            "Progression, stable disease and response, without toxicity and then with it",
            usual
        ) ?? usual;
        if (utilities.Length != usual.Length)
            table.Reject(
                "utilities",
                "give six: progression, stable disease and response without toxicity, then the same with it"
            );
        return new(context.Name, models)
        {
            // These priors are the margins of the Dirichlet.
            Rules = CountRules.Read(cutoffs, protocol.Limits, new(0.5, 0.5), 0.9, new(1.0 / 3, 2.0 / 3)),
            SuccessCutoff = cutoffs.Number(
                "survival",
                0.9,
                Bounds.Probability,
                "Pass over a dose when its long-term success is this surely too low"
            ),
            Success = new(
                table.Number(
                    "success_time",
                    6 / protocol.MonthsPerUnit,
                    Bounds.Positive,
                    "Long-term success is survival to this time without early progression"
                ),
                table.Number(
                    "min_success",
                    0.4,
                    Bounds.Probability,
                    "Lowest acceptable probability of long-term success"
                )
            ),
            Utilities = utilities,
            StartDose = context.ReadStartDose(table),
            CohortSize = table.Integer("cohort_size", 3, 1, 20, "Patients in a cohort"),
            Stage1Cohorts = table.Integer(
                "stage1_cohorts",
                Math.Max(5, protocol.DoseCount + 1),
                1,
                50,
                "Cohorts in stage 1; by default enough to reach the top dose"
            ),
            Stage2Cohorts = table.Integer("stage2_cohorts", 11, 1, 50, "Cohorts in stage 2"),
            Power = table.Number(
                "adaptive_power",
                0.5,
                Bounds.Between(0, 10),
                "Stage 2's chances go as mean utility to this power"
            ),
            CandidateShare = table.Number(
                "candidate_share",
                0.7,
                Bounds.Probability,
                "Doses with at least this share of the best utility go on to stage 3"
            ),
            PerDose = table.Integer("per_dose", 15, 1, 400, "Stage 3 brings each candidate up to this many patients"),
        };
    }

    public override int? Assess(Look look)
    {
        Rules.Apply(look, toxicityClosesHigherDoses: true);
        return Choose(look);
    }

    // A dose that fails the toxicity rule takes the higher ones with it, so closed doses are tested too.
    public override Objection[] Objections(SecondOpinion question) =>
        Rules.Objections(question with { State = question.State with { Closures = [] } });

    public override bool JudgesAfresh(Rule rule) => rule is Rule.Toxicity or Rule.Response;

    public override bool AdmitsEveryDose(TrialState state) => state.Stage < 3;

    public override Enrolment? LastEnrolment(TrialState state, TrialData data) =>
        state.Stage == 3 ? Enrolment.UpTo(PerDose, state.Open, data.DoseCount) : null;

    protected override Decision Evaluate(Look look)
    {
        int stage = look.State.Stage;
        if (stage == 0)
            return look.Treat(StartDose, CohortSize);
        var needed = Outcomes.Toxicity | Outcomes.Response | (stage == 3 ? Outcomes.Survival : 0);
        if (look.WaitFor(needed) is { } wait)
            return wait;
        return stage == 3 ? Finish(look) : NextCohort(look);
    }

    private Decision NextCohort(Look look)
    {
        var data = look.Data;
        var before = look.State;
        int current = before.CurrentDoseIndex;
        Rules.Apply(look, toxicityClosesHigherDoses: true);
        bool isEscalating = before.Stage == 1 && before.Step < Stage1Cohorts;
        bool isAtFrontier = current == data.Tried.Highest && !before.ClosedBy(Rule.Committee).Contains(current);
        if (isEscalating && isAtFrontier && look.Open.Contains(current + 1))
        {
            look.Explain($"Level {current + 1} is the highest tried and is safe, so the next is explored.");
            return look.Treat(current + 1, CohortSize);
        }

        var acceptable = look.Open & data.Tried;
        if (acceptable.IsEmpty)
            return look.StopForWantOfTriedDoses();
        int best = acceptable.Best(Utility);
        look.Explain($"Level {best + 1} has the highest mean utility of the acceptable doses, {Utility(best):0.0}.");
        if (isEscalating)
            return look.Treat(best, CohortSize);
        if (before.Stage == 1)
            look.BeginStage();
        if (look.State.Step < Stage2Cohorts)
            return look.EnrolByChance(acceptable, CohortSize, _ => MostPerDose, Chance);

        var candidates = acceptable.Where(dose => Utility(dose) >= CandidateShare * Utility(best));
        look.Close(look.Open - candidates, Rule.Shortlist);
        look.State = look.State with { Admitted = candidates };
        look.BeginStage();
        return look.Enrol(Enrolment.UpTo(PerDose, candidates, data.DoseCount));

        double Utility(int dose) => MeanUtility(data, dose);

        double Chance(int dose) => Math.Pow(Utility(dose) / 100, Power);
    }

    private double MeanUtility(TrialData data, int dose)
    {
        double[] cells = EarlyOutcomes.Posterior(data, dose);
        double total = cells.Zip(Utilities, (count, utility) => count * utility).Sum();
        return Math.Round(total / cells.Sum(), 9);
    }

    // The final look rechecks safety but not response.
    private Decision Finish(Look look)
    {
        var ineffective = look.State.ClosedBy(Rule.Response);
        Rules.Apply(look, toxicityClosesHigherDoses: true);
        look.CloseOnly(ineffective, Rule.Response);
        return Choose(look) is { } dose ? look.Select(dose) : look.StopForWantOfDoses();
    }

    private int? Choose(Look look)
    {
        var success = Success.Fit(look, look.Open);
        look.Scores = Array.ConvertAll(success, summary => summary?.Mean);
        var shortLived = look.Check(Rule.Survival, SuccessCutoff, dose => success[dose]?.BeyondLimit);
        var unfollowed = look.Open.Where(dose => success[dose] is null);
        look.Close(shortLived | unfollowed, Rule.Survival);
        if (look.Open.IsEmpty)
            return null;
        int best = look.Open.Best(dose => Mean(dose).Value);
        foreach (int dose in look.Open - DoseSet.Of(best))
            look.Compare(Mean(dose), Mean(best));
        look.Explain($"Level {best + 1} has the highest probability of long-term success, {Mean(best).Value:0.00}.");
        return best;

        Estimate Mean(int dose) => success[dose].GetValueOrDefault().Mean;
    }
}
