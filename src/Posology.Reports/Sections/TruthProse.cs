using Posology.Simulation;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>How virtual patients are made, in words.</summary>
internal static class TruthProse
{
    public static string Of(Truth truth, Protocol protocol) =>
        $"The biomarker is {(truth.BiomarkerSkewness == 0 ? "normal" : $"shifted log-normal, with skewness {Plain(truth.BiomarkerSkewness)},")} about its dose's mean, with standard deviation {Plain(truth.BiomarkerSd)}. "
        + (
            truth.Mediation.IsNone
                ? "Within a dose it affects nothing else. "
                : $"One standard deviation of it adds {Plain(truth.Mediation.Toxicity)} to the log odds of toxicity, {Plain(truth.Mediation.Response)} to those of response and {Plain(truth.Mediation.Survival)} to the log rate of survival. "
        )
        + (
            truth.Correlation == 0
                ? "Toxicity and response are otherwise independent. "
                : $"Toxicity and response have a latent correlation of {Plain(truth.Correlation)}. "
        )
        + $"Survival is {(truth.Family == SurvivalFamily.Weibull ? "Weibull" : "log-logistic")} with shape {Plain(truth.Shape)}{(truth.CureFraction > 0 ? $" and a cured fraction of {Plain(truth.CureFraction)}" : "")}, "
        + $"censored at {Plain(truth.FollowUp)} {protocol.TimeUnitName}. Toxicity adds {Plain(truth.ToxicityEffect)} to its log rate and response adds {Plain(truth.ResponseEffect)}."
        + (
            truth.AssessedAt > 0
                ? $" A patient whose event comes within {protocol.InWords(truth.AssessedAt)} does not respond, and the stated rates allow for that."
                : ""
        )
        + Drifting(truth.Drift);

    public static string Random(int count) =>
        $"{Count(count, "scenario")} {(count == 1 ? "was" : "were")} drawn at random around the study's doses and limits, and the file random-scenarios.csv lists them. "
        + "In those, any acceptable dose whose RMST is within 5% of the highest is correct. A draw is discarded if a small change in a limit would change its correct doses.";

    public static string Calendar(Protocol protocol) =>
        protocol.Calendar is { AccrualRate: { } rate } calendar
            ? $"Times are in {protocol.TimeUnitName}. Patients arrive at random at a rate of {Plain(rate)}, and are turned away while the trial waits. The biomarker is known after {Plain(calendar.BiomarkerWindow)}, "
                + $"toxicity within {Plain(calendar.ToxicityWindow)} and response after {Plain(calendar.ResponseWindow)}. The hazard of dropping out is {Plain(calendar.DropoutRate)}. "
                + $"A look sees only what has happened by then, and the final one follows the last patient for {Plain(calendar.FinalFollowUp)}."
            : "Calendar time is not simulated: each look sees complete outcomes, including full follow-up of patients just enrolled. A real trial sees less.";

    private static string Drifting(Drift drift) =>
        drift.IsNone
            ? ""
            : $" Patients drift: every {Plain(Drift.Patients)} enrolled add {Plain(drift.Response)} to the log odds of response and {Plain(drift.Survival)} to the log rate.";
}
