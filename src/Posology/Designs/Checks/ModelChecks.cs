using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Checks;

/// <summary>What a design's fit is checked against.</summary>
internal sealed record Evidence(BuiltInDesign Design, TrialData Data, JointPosterior Posterior)
{
    public Protocol Protocol => Design.Models.Protocol;

    /// <summary>Null unless the design decides on DEMO's models, which alone have settings to change.</summary>
    public ModelSettings? Settings => Design is Demo.ThreeStageDesign ? Design.Models.Settings : null;

    /// <summary>Whether the dose's figures are those of a patient with the Emax curve's biomarker.</summary>
    public bool IsAtMeanBiomarker =>
        Settings is { Estimates: Estimates.AtMeanBiomarker } && Posterior.Biomarker.Length > 0;
}

/// <summary>Sets what the models fitted against what was observed. Each warning names its remedy.</summary>
internal static class ModelChecks
{
    /// <summary>The chance that one outcome's check warns, over all doses together, when its model is right.</summary>
    public const double FalseAlarms = 0.01;

    public const string Averaging = "model.estimates = \"averaged\"";
    public const string Robust = "rules = \"robust\"";

    public static IEnumerable<string> Misfits(Evidence evidence) =>
        [.. BiomarkerChecks.Misfits(evidence), .. RateChecks.Misfits(evidence), .. SurvivalChecks.Misfits(evidence)];

    /// <summary>The sentence that ends a warning, from the settings that could help.</summary>
    public static string Remedy(Evidence evidence, IReadOnlyList<string> settings)
    {
        bool isRobust = evidence.Design is Demo.ThreeStageDesign { Stages.RuleSet: RuleSet.Robust };
        string orRobust = isRobust ? "" : $"; or take {Robust}";
        if (settings.Count > 0)
            return $"In the design, set {string.Join(", or ", settings)}{orRobust}.";
        return evidence.Settings is null
            ? "Weigh the observed figures beside the fitted ones."
            : "Weigh the observed figures beside the fitted ones, or use kind = \"focus\", whose curves are freer.";
    }
}
