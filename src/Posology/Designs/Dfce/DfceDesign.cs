using Posology.Designs.Demo;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Dfce;

/// <summary>Dose finding with cohort expansion: DEMO without the biomarker, expanding only the MTD and the doses just below it.</summary>
internal sealed class DfceDesign(string name, Stages stages, int expanded) : ThreeStageDesign(name, stages)
{
    public int Expanded { get; } = expanded;

    public static DfceDesign Read(DesignContext context)
    {
        bool published = context.ReadPublished();
        int expanded = context.Table.Integer("expanded_doses", 3, 1, Protocol.MostDoses, "How many doses are expanded, from the MTD down");
        return new(context.Name, Stages.Read(context, context.Table.Table("stage2"), published, usesBiomarker: false, opensUntried: false), expanded);
    }

    protected override DoseSet Admit(Look look)
    {
        int mtd = IsotonicMtd.Estimate(look.Data, look.Data.Tried & look.Open, Stages.Exploration.Boin.Target);
        if (mtd < 0) return look.Data.Tried;
        look.Explain($"The estimated MTD is level {mtd + 1}.");
        var admitted = DoseSet.Below(mtd + 1) - DoseSet.Below(mtd + 1 - Expanded);
        look.Close(look.Open - admitted, Rule.Shortlist);
        return admitted;
    }

    // Every expanded dose that is still acceptable goes on.
    protected override void Narrow(Look look, JointPosterior posterior)
    {
    }
}
