using Posology.Designs.Demo;
using Posology.Designs.Escalation;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Dfce;

internal enum MtdEstimate
{
    Isotonic,
    MarginalModel,
}

/// <summary>
/// Dose finding with cohort expansion: DEMO without the step rule, expanding only the MTD and the doses just below it.
/// </summary>
internal sealed class DfceDesign(string name, Stages stages, int expanded, MtdEstimate estimate)
    : ThreeStageDesign(name, stages)
{
    public int Expanded { get; } = expanded;
    public MtdEstimate Estimate { get; } = estimate;

    public static DfceDesign Read(DesignContext context)
    {
        var rules = context.ReadRules();
        bool published = rules == RuleSet.Published;
        int expanded = context.Table.Integer(
            "expanded_doses",
            3,
            1,
            Protocol.MostDoses,
            "How many doses are expanded, from the MTD down"
        );
        var estimate = context.Table.Choice(
            "mtd",
            published ? MtdEstimate.MarginalModel : MtdEstimate.Isotonic,
            "BOIN's isotonic estimate, or the highest tried dose that passes the marginal toxicity rule"
        );
        int usualRounds = rules switch
        {
            RuleSet.Published => 0,
            RuleSet.Robust => 2,
            _ => 3,
        };
        var stage2 = context.Table.Table("stage2");
        var stages = Stages.Read(context, stage2, rules, stepRule: false, usualRounds, opensUntried: false);
        return new(context.Name, stages, expanded, estimate);
    }

    protected override DoseSet Admit(Look look)
    {
        var candidates = look.Data.Tried & look.Open;
        int mtd =
            Estimate == MtdEstimate.Isotonic
                ? IsotonicMtd.Estimate(look.Data, candidates, Stages.Exploration.Plan.Boin.Target)
                : (candidates - Stages.Rules.MarginalToxicity(look, look.Data.Tried)).Highest;
        if (mtd < 0)
            return look.Data.Tried;
        look.Explain($"The estimated MTD is level {mtd + 1}.");
        var admitted = DoseSet.Below(mtd + 1) - DoseSet.Below(mtd + 1 - Expanded);
        look.Close(look.Open - admitted, Rule.Shortlist);
        return admitted;
    }
}
