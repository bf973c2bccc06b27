using Posology.Configuration;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Demo;

internal enum StepData
{
    AllDoses,

    /// <summary>From the end of stage 1, those that pass the marginal toxicity rule.</summary>
    SafeDoses,

    /// <summary>
    /// In every stage, those that no toxicity rule has closed, up to the highest seen to be within the limit.
    /// </summary>
    ToleratedDoses,
}

/// <summary>Closes the doses below the step in the biomarker.</summary>
/// <param name="Cutoff">c_B.</param>
/// <param name="NoStepModel">With it, the lowest step above the cutoff is taken; without it, the most probable.</param>
/// <param name="FittedOn">Whose biomarkers count.</param>
/// <param name="Permanent">Whether an inactive dose stays closed.</param>
/// <param name="InStage3">Whether the rule is still applied in stage 3.</param>
/// <param name="SparesResponders">
/// Whether doses below the step count as active while their patients respond enough.
/// </param>
internal sealed record ActivityRule(
    double Cutoff,
    bool NoStepModel,
    StepData FittedOn,
    bool Permanent,
    bool InStage3,
    bool SparesResponders
)
{
    /// <summary>No probability exceeds 1.</summary>
    public bool CanClose => Cutoff < 1;

    /// <summary>Whether closing a dose for toxicity can move the step, which must then be judged last.</summary>
    public bool FollowsToxicity => FittedOn == StepData.ToleratedDoses;

    /// <param name="isWanted">False if the rule is off unless the study gives it a cutoff.</param>
    public static ActivityRule Read(SettingsReader table, SettingsReader cutoffs, RuleSet rules, bool isWanted)
    {
        const string CutoffHelp = "c_B: close the doses below a step that is this probable; 1 turns the rule off";
        double usualCutoff = rules == RuleSet.Robust ? 0.3 : 0.5;
        var usualData = rules switch
        {
            RuleSet.Published => StepData.SafeDoses,
            RuleSet.Robust => StepData.ToleratedDoses,
            _ => StepData.AllDoses,
        };
        return new(
            cutoffs.Number("biomarker", isWanted ? usualCutoff : 1, Bounds.Probability, CutoffHelp),
            table.Flag("no_step_model", rules != RuleSet.Published, "Include the model in which the biomarker is flat"),
            table.Choice("fitted_on", usualData, "Whose biomarkers the step is fitted on"),
            table.Flag("permanent", rules == RuleSet.Standard, "A dose found inactive stays closed"),
            table.Flag("in_stage3", rules != RuleSet.Published, "Go on applying the step rule in stage 3"),
            table.Flag(
                "spare_responders",
                rules == RuleSet.Robust,
                "Keep doses below the step open while their observed response rate meets the limit"
            )
        );
    }

    public void Apply(Look look, OutcomeModels models, bool duringEscalation = false)
    {
        var step = StepModel.Fit(models, look.Data, FittedDoses(look, duringEscalation), NoStepModel);
        look.StepProbabilities = step.Probabilities;
        int lowestActive = LowestActive(look, step);
        var spared = SparesResponders ? Spared(look, lowestActive, Permanent) : DoseSet.None;
        var inactive = look.Check(Rule.Activity, Cutoff, dose =>
            spared.Contains(dose) ? null : Evidence(step, lowestActive, dose)
        );
        if (Permanent || duringEscalation)
            look.Close(inactive, Rule.Activity);
        else
            look.CloseOnly(inactive, Rule.Activity);
    }

    /// <summary>
    /// The doses up to the step, from the lowest at which they respond enough, both there and taken together.
    /// </summary>
    private static DoseSet Spared(Look look, int lowestActive, bool permanent)
    {
        double limit = look.Protocol.Limits.MinResponse;
        var closedForGood = permanent ? look.State.ClosedBy(Rule.Activity) : DoseSet.None;
        foreach (int lowest in DoseSet.Below(lowestActive) - closedForGood)
        {
            var doses = DoseSet.Below(lowestActive) - DoseSet.Below(lowest);
            int responses = doses.ToArray().Sum(dose => look.Data[dose].Responses);
            int known = doses.ToArray().Sum(dose => look.Data[dose].ResponseKnown);
            bool respondsItself = look.Data[lowest].Responses > 0 && look.Data[lowest].ResponseRate >= limit;
            if (!respondsItself || (double)responses / known < limit)
                continue;

            look.Explain(
                $"The biomarker steps up at level {lowestActive + 1}. From level {lowest + 1} to below that step, ",
                $"{responses} of {known} have responded, so those doses count as active."
            );
            return doses;
        }

        return DoseSet.None;
    }

    private static DoseSet Tolerated(Look look)
    {
        double limit = look.Protocol.Limits.MaxToxicity;
        var safe = look.Data.Assessed - look.State.ClosedForToxicity;
        var withinLimit = safe.Where(dose => look.Data[dose].ToxicityRate <= limit);
        return DoseSet.Below(withinLimit.Highest + 1);
    }

    private DoseSet FittedDoses(Look look, bool duringEscalation) =>
        FittedOn switch
        {
            StepData.ToleratedDoses => Tolerated(look),
            StepData.SafeDoses when !duringEscalation => look.Protocol.AllDoses
                - look.State.ClosedBy(Rule.MarginalToxicity),
            _ => look.Protocol.AllDoses,
        };

    private int LowestActive(Look look, StepPosterior step)
    {
        var likely = look.Protocol.AllDoses.Where(dose => step.Probabilities[dose] > Cutoff);
        if (!NoStepModel)
            likely = likely.Top(1, dose => step.Probabilities[dose]);

        // The closed form lets the biomarker step down as well, and that must never close a dose.
        likely &= step.Upward | DoseSet.Of(0);
        return likely.IsEmpty ? 0 : likely.Lowest;
    }

    /// <summary>
    /// The step that closes a dose, or else the likeliest one above it; null if that one was passed over.
    /// </summary>
    private Estimate? Evidence(StepPosterior step, int lowestActive, int dose)
    {
        if (dose < lowestActive)
            return new(step.Probabilities[lowestActive], 0);
        double likeliest = 0;
        foreach (int above in step.Upward - DoseSet.Below(dose + 1))
            likeliest = Math.Max(likeliest, step.Probabilities[above]);
        return likeliest > Cutoff ? null : new(likeliest, 0);
    }
}
