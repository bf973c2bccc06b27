using Posology.Reports.Documents;
using Posology.Simulation;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>How virtual patients are made, in words.</summary>
internal static class TruthProse
{
    public static string Of(Scenario scenario)
    {
        var truth = scenario.Truth;
        string joint =
            truth.Correlation == 0
                ? "are otherwise independent"
                : $"have a latent correlation of {Plain(truth.Correlation)}";
        return Sentences(
            scenario.Gives(Outcomes.Biomarker) ? Biomarker(truth) : null,
            scenario.Gives(Outcomes.Response)
                ? $"Toxicity and response {joint}."
                : "Each patient has a toxicity at their dose's true rate.",
            scenario.Gives(Outcomes.Survival) ? Survival(truth, scenario.Protocol) : null,
            scenario.Gives(Outcomes.Survival) ? EarlyEvent(scenario.Protocol.Evaluability) : null,
            truth.Drift.IsNone
                ? null
                : $"Patients drift: every {Plain(Drift.Patients)} enrolled multiply the odds of response by "
                    + $"{Ratio(truth.Drift.Response)} and {Risk(truth)} by {Ratio(truth.Drift.Survival)}."
        );
    }

    /// <summary>A note if any written scenario leaves toxicity's effect on survival at the paper's.</summary>
    public static IEnumerable<Paragraph> UsualEffect(IEnumerable<Scenario> scenarios)
    {
        var written = scenarios.Where(scenario => !scenario.IsRandom);
        if (written.Any(scenario => scenario is { Truth.HasUsualToxicityEffect: true, Best: not null }))
            yield return new(
                "By default, as in the DEMO paper, a virtual patient with a toxicity has a hazard ratio of 20. "
                    + "That is far more than most trials see. "
                    + "Set truth.toxicity_hazard_ratio, to 1.5 say.",
                Tone.Note
            );
    }

    public static string Random(int count) =>
        Sentences(
            $"{Count(count, "scenario")} {(count == 1 ? "was" : "were")} drawn at random around the study's doses and "
                + "limits, and the file random-scenarios.csv lists them.",
            "In those, any acceptable dose whose RMST is within 5% of the highest is optimal.",
            "A draw is discarded if a small change in a limit would change its optimal doses."
        );

    /// <param name="used">The outcomes that the designs use.</param>
    public static string Calendar(Protocol protocol, Outcomes used)
    {
        if (protocol.Calendar is not { AccrualRate: { } rate } calendar)
            return "Calendar time is not simulated: "
                + "each look sees complete outcomes, even of patients just enrolled. A real trial sees less.";

        string how = calendar.Arrivals == Arrivals.Poisson ? "as a Poisson process" : "with uniform gaps";
        string unit = protocol.TimeUnitName[..^1];
        return Sentences(
            $"Patients arrive {how}, {Rounded(rate, 3)} a {unit} on average, "
                + "and are turned away when the trial has no place for them.",
            used.HasFlag(Outcomes.Biomarker)
                ? $"The biomarker is known after {protocol.WindowInWords(calendar.BiomarkerWindow)}."
                : null,
            $"Toxicity is known within {protocol.WindowInWords(calendar.ToxicityWindow)}.",
            used.HasFlag(Outcomes.Response)
                ? $"Response is known after {protocol.WindowInWords(calendar.ResponseWindow)}."
                : null,
            calendar.DropoutRate > 0
                ? $"The hazard of dropping out is {Rounded(calendar.DropoutRate, 3)} a {unit}."
                : "Nobody drops out.",
            "A look sees only what has happened by then.",
            used.HasFlag(Outcomes.Survival)
                ? $"A final look at survival follows the last patient for {protocol.InWords(calendar.FinalFollowUp)}."
                : null
        );
    }

    private static string EarlyEvent(Evaluability rules) =>
        rules switch
        {
            { Replaces: false } =>
                "An event inside the toxicity window ends that assessment, and the patient still counts.",
            { EventEndsObservation: true } =>
                "A patient whose event comes inside the toxicity window, with no toxicity, is replaced.",
            _ =>
                "The event is a progression, so a patient who has it is still observed to the end of the toxicity window.",
        };

    private static string Ratio(double effect) => Rounded(Math.Exp(effect), 3);

    private static string Risk(Truth truth) =>
        truth.Family == SurvivalFamily.Weibull ? "the hazard" : "the odds of the event";

    private static string Biomarker(Truth truth)
    {
        string law =
            truth.BiomarkerSkewness == 0
                ? "normal"
                : $"shifted log-normal, with skewness {Plain(truth.BiomarkerSkewness)},";
        var (toxicity, response, survival) = truth.Mediation;
        return Sentences(
            $"The biomarker is {law} about its dose's mean, with standard deviation {Plain(truth.BiomarkerSd)}.",
            truth.Mediation.IsNone
                ? "Within a dose it affects nothing else."
                : $"One standard deviation more activity multiplies the odds of toxicity by {Ratio(toxicity)}, "
                    + $"those of response by {Ratio(response)} and {Risk(truth)} by {Ratio(survival)}."
        );
    }

    private static string Survival(Truth truth, Protocol protocol)
    {
        bool isWeibull = truth.Family == SurvivalFamily.Weibull;
        string cured = truth.CureFraction > 0 ? $" and a cured fraction of {Plain(truth.CureFraction)}" : "";

        string family = isWeibull ? "Weibull" : "log-logistic";
        return Sentences(
            $"Survival is {family} with shape {Plain(truth.Shape)}{cured}, "
                + $"censored at {protocol.InWords(truth.FollowUp)}.",
            $"A toxicity multiplies {Risk(truth)} by {Ratio(truth.ToxicityEffect)}, "
                + $"and a response by {Ratio(truth.ResponseEffect)}.",
            truth.HasUsualToxicityEffect
                ? "The first is the DEMO paper's figure, and far more than most trials see."
                : null,
            truth.AssessedAt > 0
                ? $"A patient whose event comes within {protocol.InWords(truth.AssessedAt)} does not respond, "
                    + "and the stated rates allow for that."
                : null
        );
    }
}
