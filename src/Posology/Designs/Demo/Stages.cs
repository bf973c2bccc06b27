using Posology.Configuration;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Demo;

/// <summary>The parts that DEMO and DFCE share.</summary>
/// <param name="Rules">The acceptability rules.</param>
/// <param name="Exploration">Stage 1.</param>
/// <param name="Monitoring">Stage 2.</param>
/// <param name="Optimisation">Stage 3.</param>
/// <param name="Selection">The final choice.</param>
/// <param name="Sizes">Caps on the trial and its stages.</param>
/// <param name="WaitsFor">What an interim look waits for. The final look waits for everything.</param>
internal sealed record Stages(
    Acceptability Rules,
    Exploration Exploration,
    Monitoring Monitoring,
    Optimisation Optimisation,
    Selection Selection,
    SizeLimits Sizes,
    Outcomes WaitsFor
)
{
    /// <summary>Where its defaults came from.</summary>
    public RuleSet RuleSet { get; private init; }

    public static Stages Read(
        DesignContext context,
        SettingsReader stage2,
        RuleSet rules,
        bool stepRule,
        int usualRounds,
        bool opensUntried
    )
    {
        var table = context.Table;
        bool biomarkerInModels = table.Flag(
            "biomarker_in_models",
            true,
            "Keep the biomarker as a covariate of toxicity, response and survival"
        );
        var cutoffs = table.Table("cutoffs");
        var activity = stepRule
            ? ActivityRule.Read(table.Table("step"), cutoffs, rules, isWanted: biomarkerInModels)
            : null;
        var probabilities = Cutoffs.Read(cutoffs, rules);
        var exploration = Exploration.Read(context, rules, stepRule);
        bool eliminatesThroughout = table.Flag(
            "eliminate_throughout",
            rules == RuleSet.Robust,
            "Apply stage 1's elimination rule at every later look too"
        );
        var stage3 = table.Table("stage3");
        var optimisation = Optimisation.Read(stage3, rules);
        if (optimisation.PerDose < exploration.PerDose)
            stage3.Reject(
                "per_dose",
                Invariant($"it must be at least stage1.per_dose, which is {exploration.PerDose}")
            );
        var monitoring = Monitoring.Read(stage2, usualRounds, opensUntried, optimisation.PerDose);
        var sizes = SizeLimits.Read(table, stage2, stage3);
        var selection = Selection.Read(table.Table("selection"), context.Protocol);
        var waitsFor = context.ReadWaits("Outcomes that an interim look waits for");
        var model = context.ReadModel(rules) with
        {
            UsesBiomarker = biomarkerInModels,
            SurvivalTime = selection.SurvivalTime,
        };
        if (model.DoseScale == DoseScale.Linear && context.Protocol.HasWideDoses)
            WarnOfWideDoses(context);
        var acceptability = new Acceptability(
            new(context.Protocol, model),
            probabilities,
            activity,
            eliminatesThroughout ? exploration.Plan.Elimination : null
        );
        exploration = exploration.WithAtMost(optimisation.PerDose);
        if (sizes.Trial is { } most)
            exploration = exploration.Within(most, table);
        return new(acceptability, exploration, monitoring, optimisation, selection, sizes, waitsFor)
        {
            RuleSet = rules,
        };
    }

    // A study that asks for the linear scale by name has considered it.
    private static void WarnOfWideDoses(DesignContext context)
    {
        if ((context.Table.Content.Find("model.dose_scale") ?? context.SharedModel["dose_scale"]) is not null)
            return;
        var doses = context.Protocol.Doses;
        context.Table.Warn(
            "model.dose_scale",
            $"the top dose is {Phrases.Rounded(doses[^1] / doses[0], 3)} times the lowest, "
                + "so models that are linear in dose cannot tell the lower doses apart; "
                + "set model.dose_scale = \"log\", or rules = \"robust\" in the design"
        );
    }
}
