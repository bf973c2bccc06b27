using Posology.Configuration;
using Posology.Designs.Escalation;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.UBoin;

internal enum UBoinAllocation
{
    Winner,
    Proportional,
    Equal,
}

/// <summary>
/// U-BOIN (Zhou, Lee and Yuan, 2019): BOIN on toxicity, then allocation and selection by the utility of toxicity and
/// response.
/// </summary>
internal sealed class UBoinDesign(string name, OutcomeModels models) : BuiltInDesign(name, models)
{
    public required Boin Boin { get; init; }
    public required CountRules Rules { get; init; }
    public required Utility Utility { get; init; }
    public UBoinAllocation Allocation { get; init; }
    public bool AllowsUntried { get; init; }
    public int StartDose { get; init; }
    public int CohortSize { get; init; }

    /// <summary>s1.</summary>
    public int Stage1PerDose { get; init; }

    /// <summary>s2.</summary>
    public int PerDose { get; init; }
    public int Patients { get; init; }

    public override Elimination Elimination => field ??= new(Rules.Limits.MaxToxicity, Rules.ToxicityCutoff);
    public override bool SkipsUntriedDoses => AllowsUntried;
    public override bool UsesSurvival => false;
    public override int MostPerDose => PerDose;
    public override int MostPatients => Patients;

    public static UBoinDesign Read(DesignContext context, OutcomeModels models)
    {
        var table = context.Table;
        var limits = context.Protocol.Limits;
        bool published = context.ReadPublished();
        double usualTarget = Math.Clamp(
            Math.Round(limits.MaxToxicity - (published ? 0 : 0.05), 6),
            0.01,
            Boin.HighestTarget
        );
        var prior = table.Number(
            "test_prior",
            1,
            Bounds.Between(0.01, 10),
            "Both parameters of the beta prior behind the two tests"
        );
        var rules = CountRules.Read(table.Table("cutoffs"), limits, new(prior, prior), 0.95, new(prior, prior));
        int patients = table.Integer(
            "patients",
            published ? 120 : 54,
            1,
            DesignContext.LargestCount,
            "Most patients in the trial"
        );
        return new(context.Name, models)
        {
            Boin = new(
                table.Number(
                    "target",
                    usualTarget,
                    Bounds.Between(0.01, Boin.HighestTarget),
                    "Stage 1's target toxicity rate"
                )
            ),
            Rules = rules,
            Utility = Utility.Read(table.Table("utility"), published ? Utility.Paper : new(30, 50)),
            Allocation = table.Choice(
                "allocation",
                UBoinAllocation.Winner,
                "How stage 2 shares patients among the admissible doses"
            ),
            AllowsUntried = table.Flag(
                "untried_doses",
                published,
                "Let stage 2 allocate to untried doses, which can skip past a toxic one"
            ),
            StartDose = context.ReadStartDose(table),
            CohortSize = table.Integer("cohort_size", 3, 1, 20, "Patients in a cohort"),
            Stage1PerDose = table.Integer(
                "stage1_per_dose",
                published ? 9 : 12,
                1,
                DesignContext.LargestCount,
                "s1: stage 1 ends when a dose has this many patients"
            ),
            PerDose = table.Integer(
                "per_dose",
                published ? 30 : patients,
                1,
                DesignContext.LargestCount,
                "s2: the trial ends when a dose has this many patients"
            ),
            Patients = patients,
        };
    }

    public override int? Assess(Look look)
    {
        Rules.Apply(look, toxicityClosesHigherDoses: false);
        var admissible = look.Open & look.Data.Tried;
        return admissible.IsEmpty ? null : Best(look, admissible);
    }

    public override Objection[] Objections(SecondOpinion question) =>
        question.State.Stage == 1 ? Boin.Objections(question) : Rules.Objections(question);

    public override int? MoveForToxicity(Look look) => Boin.Next(look);

    public override bool JudgesAfresh(Rule rule) => rule is Rule.Toxicity or Rule.Response;

    public override bool AdmitsEveryDose(TrialState state) => true;

    protected override Decision Evaluate(Look look)
    {
        if (look.State.Stage == 0)
            return Cohort(look, StartDose);

        var data = look.Data;
        int fullest = look.Protocol.AllDoses.Best(dose => data[dose].Evaluable);
        bool isFinal = data.Evaluable >= Patients || data[fullest].Evaluable >= PerDose;
        bool isEscalating = look.State.Stage == 1 && data[fullest].Evaluable < Stage1PerDose && !isFinal;
        var needed = isEscalating ? Outcomes.Toxicity : Outcomes.Toxicity | Outcomes.Response;
        if (look.WaitFor(needed) is { } wait)
            return wait;

        if (look.State.Stage == 1)
            Elimination.Apply(look);
        if (isEscalating)
            return Escalate(look);
        if (look.State.Stage == 1)
            look.BeginStage();
        if (!isFinal)
            return Allocate(look);
        return Assess(look) is { } selected ? look.Select(selected) : look.StopForWantOfTriedDoses();
    }

    private Decision Escalate(Look look)
    {
        int? next = DoseMoves.Settle(look, Boin.Next(look) ?? 0, look.Open);
        return next is { } dose ? Cohort(look, dose) : look.StopForWantOfTriedDoses();
    }

    private Decision Allocate(Look look)
    {
        var data = look.Data;
        Rules.Apply(look, toxicityClosesHigherDoses: false);
        int highest = data.Tried.Highest;
        bool looksSafe = highest >= 0 && Boin.Escalates(data[highest]);
        if (looksSafe && look.Open.Contains(highest + 1))
        {
            look.Explain(
                $"The toxicity rate at level {highest + 1}, the highest tried, is at most {Boin.EscalateAt:0.000}, ",
                $"so the next level is explored."
            );
            return Cohort(look, highest + 1);
        }

        var admissible = AllowsUntried ? look.Open : look.Open & data.Tried;
        if (admissible.IsEmpty)
            return look.StopForWantOfTriedDoses();
        if (Allocation == UBoinAllocation.Winner)
            return Cohort(look, Best(look, admissible));
        return look.EnrolByChance(
            admissible,
            Math.Min(CohortSize, Patients - data.Evaluable),
            _ => PerDose,
            dose => Allocation == UBoinAllocation.Equal ? 1 : Utility.PosteriorMean(data, dose)
        );
    }

    private int Best(Look look, DoseSet admissible)
    {
        int best = admissible.Best(dose => Utility.PosteriorMean(look.Data, dose));
        look.Explain(
            $"Level {best + 1} has the highest mean utility of the admissible doses, ",
            $"{Utility.PosteriorMean(look.Data, best):0.0}."
        );
        return best;
    }

    private Decision Cohort(Look look, int dose)
    {
        int roomInTrial = Patients - look.Data.Evaluable;
        int roomAtDose = PerDose - look.Data[dose].Evaluable;
        return look.Treat(dose, Math.Min(CohortSize, Math.Min(roomInTrial, roomAtDose)));
    }
}
