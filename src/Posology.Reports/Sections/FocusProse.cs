using Posology.Configuration;
using Posology.Designs.Focus;
using Posology.Models;
using Posology.Models.Focus;
using Posology.Reports.Documents;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>Focus in the prose of a protocol.</summary>
internal static class FocusProse
{
    public static IEnumerable<string> Paragraphs(FocusDesign design) =>
        [
            "This is Focus, a design of Posology's own that has had no peer review. "
                + "After dose escalation it sends patients to the doses "
                + "most likely to be best, and stops once one is likely enough. "
                + $"It enrols at most {Count(design.MostPatients, "evaluable patient")}.",
            Definitions(design),
            ThreeStageProse.Exploration(design.Exploration, design.Models.Protocol),
            Blocks(design),
            Ending(design),
            Selection(design),
            Waits(design),
        ];

    public static (string, string[])[] Stages(FocusDesign design) =>
        [
            (
                "Stage 1: escalate",
                [
                    Capital(design.Exploration.Plan.Method.Name),
                    $"Up to {Count(design.Exploration.Plan.Cohorts, "cohort")} of {design.Exploration.Plan.CohortSize}",
                ]
            ),
            (
                "Stage 2: focus",
                [
                    $"Blocks of {design.Sharing.BlockSize}, by each dose's chance of being best",
                    $"Up to {design.MostPatients} patients in all",
                ]
            ),
            ("Stage 3: follow up", ["No new patients"]),
            ("Select", ["The dose likeliest to be a right choice"]),
        ];

    public static IEnumerable<Block> Priors(FocusDesign design, FurtherTrials further)
    {
        var protocol = design.Models.Protocol;
        var priors = design.Curves.Priors;
        string marker = design.UsesBiomarker
            ? "b is the dose's smoothed mean biomarker, "
                + "centred and divided by the larger of its range and its standard deviation within a dose."
            : "b is x − 0.5, since no biomarker is used.";
        yield return new Paragraph(
            $"x is a dose's position from 0 to 1: the mean of its positions by amount and by level. {marker} "
                + "w is a random walk over the doses, centred on zero. T and R mark toxicity and response. "
                + "Normal priors are given by mean and variance."
        );
        yield return new Table(
            "Models and priors",
            ["Model", "Form", "Priors"],
            [
                [
                    "Toxicity",
                    "logit p = α0 + α1 x + w. A dose is judged by the highest p at or below it.",
                    Curve(priors.Toxicity, "α"),
                ],
                ["Response", "logit p = β0 + β1 b + w", Curve(priors.Response, "β")],
                [
                    "Survival",
                    "hazard × horizon = exp(λ0 + w + e + h(t) + η1 T + η2 R), with an independent e for each dose. "
                        + "h is constant on seven intervals that double up to twice the horizon.",
                    $"{Curve(priors.Survival, "λ")}; η1 {Law(FocusPriors.ToxicityEffect)}; "
                        + $"η2 {Law(FocusPriors.ResponseEffect)}; "
                        + $"h changes by a trend {Law(new(0, FocusPriors.BaselineTrendSd))} plus a step "
                        + $"{Law(new(0, FocusPriors.BaselineStepSd))} an interval",
                ],
            ],
            TextColumns: 3
        );

        yield return PriorsSection.Implied(design, further, () =>
        {
            var prior = design.Posterior(protocol.Accept([]), new(Precision.Full));
            return
            [
                .. PriorsSection.Rate(protocol, "toxicity", prior.Toxicity, Rule.Toxicity),
                .. PriorsSection.Rate(protocol, "response", prior.Response, Rule.Response),
            ];
        });
    }

    private static string Law(Coefficient prior) =>
        $"N({Plain(Math.Round(prior.Mean, 2))}, {Plain(Math.Round(prior.Sd * prior.Sd, 4))})";

    private static string Curve(CurvePrior prior, string letter)
    {
        string slope = prior.Slope.Sd > 0 ? $"; {letter}1 {Law(prior.Slope)}" : "";
        string noise = prior.Noise > 0 ? $"; e {Law(new(0, prior.Noise))}" : "";
        string chances = prior.Steps.Length > 1 ? ", equally likely" : "";
        return $"{letter}0 {Law(prior.Intercept)}{slope}{noise}; steps of w with standard deviation "
            + $"{Names.List(prior.Steps.Select(step => Plain(Math.Round(step, 3))), "or")}{chances}";
    }

    private static string Definitions(FocusDesign design)
    {
        var protocol = design.Models.Protocol;
        var limits = protocol.Limits;
        string nearly = $"within {Percent(design.Choice.Margin)} of the highest among the acceptable doses";
        string right =
            design.Choice.Prefers == Preference.Lowest
                ? $"The best dose, and the only right choice, is the lowest acceptable one whose RMST is {nearly}."
                : "The best dose is the acceptable one with the highest RMST. "
                    + $"An acceptable dose is a right choice if its RMST is {nearly}.";
        return $"A dose is acceptable if its toxicity rate is under {Plain(limits.MaxToxicity)}, "
            + $"its response rate is over {Plain(limits.MinResponse)}, and its "
            + $"restricted mean survival time (RMST) over {protocol.InWords(limits.RmstHorizon)} is over "
            + $"{protocol.InWords(limits.MinRmst)}. {right} "
            + "Each look after stage 1 works out the posterior chance of these for every dose, "
            + "and the chance that no dose is acceptable.";
    }

    private static string Blocks(FocusDesign design)
    {
        var sharing = design.Sharing;
        string shares = sharing.Power switch
        {
            0 => "equally",
            1 => "in proportion to each dose's chance of being best",
            _ => $"in proportion to each dose's chance of being best to the power {Plain(sharing.Power)}",
        };
        return $"Stage 2 enrols permuted blocks of {sharing.BlockSize}, "
            + $"shared {shares} and rounded by Webster's method. "
            + $"A dose rests while its chance is under {Percent(sharing.RestBelow)} of the leader's, "
            + "or while the probability that its toxicity rate is at least "
            + $"{Plain(design.Models.Protocol.Limits.MaxToxicity)} exceeds {Plain(design.ToxicityCutoff)}. "
            + "Resting is judged afresh at each look; elimination applies at every look and is for good. "
            + $"The next untried dose may take up to {Count(design.Exploration.Plan.CohortSize, "patient")} of a "
            + "block, and only when the highest tried dose is open, "
            + "has at least that many assessed and none pending, "
            + $"and has a toxicity rate of at most {Fixed(design.Exploration.Plan.Boin.EscalateAt, 3)}. "
            + $"A dose whose own rate is above {Fixed(design.Exploration.Plan.Boin.DeescalateAt, 3)} takes no more "
            + "than that either, which can shorten the block. "
            + "The highest dose that can be given also takes the chances of the open doses above it.";
    }

    private static string Ending(FocusDesign design)
    {
        var stopping = design.Stopping;
        string sooner =
            stopping.Patients >= design.MostPatients
                ? ""
                : $", or sooner if there are at least {stopping.Patients} and the dose that would be selected has "
                    + $"at least {stopping.PerDose} "
                    + $"and a chance of being a right choice above {Plain(stopping.Good)}";
        return $"Enrolment ends at {Count(design.MostPatients, "patient")}{sooner}. "
            + "Stage 3 is the follow-up that remains. "
            + "The trial stops with no dose if the dose that would get most of the next block has at least "
            + $"{Count(stopping.PerDoseForNone, "patient")} and the chance that no dose is "
            + $"acceptable exceeds {Plain(stopping.None)}, "
            + "or if every dose that could be given is eliminated or resting for toxicity.";
    }

    private static string Selection(FocusDesign design) =>
        "The trial selects the dose with the highest chance of being a right choice, among those with at least "
        + $"{Count(design.Choice.FewestPatients, "patient")} that are neither eliminated "
        + $"nor resting for toxicity. It selects none unless that chance exceeds {Plain(design.Choice.NoneWeight)} "
        + "times the chance that no dose is acceptable.";

    private static string Waits(FocusDesign design)
    {
        var protocol = design.Models.Protocol;
        string awaited = design.WaitsFor == Outcomes.None ? "no outcome" : $"every patient's {Of(design.WaitsFor)}";
        string followUp =
            protocol.Calendar.FinalFollowUp > 0
                ? ", and until each patient still at risk has been followed for "
                    + $"{protocol.InWords(protocol.Calendar.FinalFollowUp)}"
                : "";
        return $"A look in stage 2 waits for {awaited}, and the models use whatever else each patient has. "
            + $"The selection waits for all outcomes{followUp}. "
            + "A patient who cannot be evaluated for toxicity is replaced.";
    }
}
