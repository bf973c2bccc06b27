using Posology.Configuration;
using Posology.Designs.Demo;
using Posology.Designs.Dfce;
using Posology.Models;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>DEMO and DFCE in the prose of a protocol.</summary>
internal static class ThreeStageProse
{
    public static IEnumerable<string> Paragraphs(ThreeStageDesign design) =>
        [
            Introduction(design),
            $"{Rules(design)} {Step(design)}",
            Exploration(design.Stages.Exploration, design.Models.Protocol, HasStepRule(design)),
            $"{Entry(design)} {Monitoring(design)}",
            Optimisation(design),
            $"{Sizes(design)} {Waits(design)}",
        ];

    public static (string, string[])[] Stages(ThreeStageDesign design)
    {
        var exploration = design.Stages.Exploration;
        var monitoring = design.Stages.Monitoring;
        var optimisation = design.Stages.Optimisation;
        string early = HasStepRule(design) ? "toxic or inactive" : "toxic";
        return
        [
            (
                "Stage 1: explore",
                [
                    Capital(exploration.Plan.Method.Name),
                    $"Up to {Count(exploration.Plan.Cohorts, "cohort")} of {exploration.Plan.CohortSize}",
                    $"Closes {early} doses",
                ]
            ),
            (
                "Stage 2: monitor",
                [
                    monitoring.Rounds == 0
                        ? "No patients"
                        : $"{Count(monitoring.Rounds, "round")} of {monitoring.RoundSize} a dose",
                    design is DfceDesign dfce
                        ? $"{Count(dfce.Expanded, "dose")} from the MTD down"
                        : "Shortlists the most promising doses",
                ]
            ),
            (
                "Stage 3: optimise",
                [
                    $"Up to {optimisation.MostPerDose} a dose",
                    Count(optimisation.Looks, "look"),
                    "Adds the survival rule",
                ]
            ),
            (
                "Select",
                [
                    design.Stages.Selection.SurvivalTime is null ? "By mean RMST" : "By probability of survival",
                    "Among acceptable doses",
                ]
            ),
        ];
    }

    private static bool HasStepRule(ThreeStageDesign design) => design.Stages.Rules.Activity is { CanClose: true };

    private static string Introduction(ThreeStageDesign design)
    {
        string inactive = HasStepRule(design) ? "biologically inactive, " : "";
        string introduction =
            design is DemoDesign
                ? $"This is the DEMO design of Yang, Thall and Lin. It closes doses that are {inactive}unsafe, "
                    + "ineffective or short-lived, and selects among the rest on survival."
                : "This is dose finding with cohort expansion (DFCE). It estimates the maximum tolerated dose (MTD), "
                    + "expands the doses at and just below it, and selects among them on survival.";
        return design.Stages.RuleSet == RuleSet.Robust
            ? $"{introduction} It has Posology's robust rules, "
                + "which differ from the paper's and have had no peer review."
            : introduction;
    }

    private static string Rules(ThreeStageDesign design)
    {
        var protocol = design.Models.Protocol;
        var limits = protocol.Limits;
        var cutoffs = design.Stages.Rules.Cutoffs;
        return Sentences(
            "A dose fails the toxicity rule when the posterior probability that its toxicity rate is at least "
                + $"{Plain(limits.MaxToxicity)} exceeds {Plain(cutoffs.Toxicity)}, "
                + "and then takes all higher doses with it.",
            "It fails the response rule when the probability that its response rate is at most "
                + $"{Plain(limits.MinResponse)} exceeds {Plain(cutoffs.Response)}.",
            "It fails the survival rule when the probability that its restricted mean survival time (RMST) over "
                + $"{protocol.InWords(limits.RmstHorizon)} is at most {protocol.InWords(limits.MinRmst)} exceeds "
                + $"{Plain(cutoffs.Survival)}.",
            "The marginal toxicity rule is the toxicity rule under a model on dose alone.",
            design.Stages.Rules.LaterElimination is null
                ? null
                : "Stage 1's elimination rule is applied at every later look too."
        );
    }

    private static string Step(ThreeStageDesign design)
    {
        if (design.Stages.Rules.Activity is not { CanClose: true } rule)
            return "There is no rule on the biomarker.";

        string which = rule.NoStepModel ? "the lowest" : "the most probable";
        string way = design.Models.Protocol.Biomarker.Direction == Direction.Higher ? "upward" : "downward";
        string? whose = rule.FittedOn switch
        {
            StepData.SafeDoses => "From the end of stage 1 only safe doses' patients count.",
            StepData.ToleratedDoses => "Only the patients count at doses that no toxicity rule has closed, "
                + "up to the highest whose observed toxicity is within the limit.",
            _ => null,
        };
        const string Spares =
            "Doses just below the step stay open from the lowest whose observed response rate meets the limit, "
            + "both alone and pooled with the rest up to the step.";
        string noStep = rule.NoStepModel ? "among those compared" : "left out";
        return Sentences(
            $"The step rule closes the doses below {which} {way} step in the mean biomarker, "
                + $"if its probability exceeds {Plain(rule.Cutoff)}.",
            $"The model with no step is {noStep}.",
            whose,
            rule.SparesResponders ? Spares : null,
            rule.Permanent
                ? "A dose closed as inactive stays closed."
                : "The rule is judged afresh at each look, so a dose can reopen."
        );
    }

    private static string Optimisation(ThreeStageDesign design)
    {
        var stage = design.Stages.Optimisation;
        string enrols =
            stage.Randomisation.Allocation == Allocation.Adaptive
                ? $"enrols as many as would bring each remaining dose to {Count(stage.PerDose, "patient")}, "
                    + $"{Adaptively(stage.Randomisation, "posterior mean RMST")}"
                : $"randomises patients until each remaining dose has {stage.PerDose}";
        string looks =
            stage.Looks == 1
                ? "It has one look, at its end, which applies"
                : $"It has {stage.Looks} evenly spaced looks, the last at its end, and each applies";
        string step = design.Stages.Rules.Activity is { CanClose: true, InStage3: true } ? "step, " : "";
        return Sentences(
            $"Stage 3 {enrols}.",
            $"{looks} the {step}toxicity, response and survival rules.",
            $"The trial selects {Selection(design.Stages.Selection, design.Models.Protocol)}."
        );
    }

    private static string Sizes(ThreeStageDesign design)
    {
        var (trial, stage2, stage3) = design.Stages.Sizes;
        return Sentences(
            $"The trial has at most {Count(design.MostPatients, "evaluable patient")}.",
            stage2 is { } second ? $"Stage 2 adds at most {second}." : null,
            stage3 is { } third ? $"Stage 3 adds at most {third}." : null,
            (trial ?? stage2 ?? stage3) is null
                ? null
                : "Where a cap leaves too few places, they go to the doses with the fewest patients.",
            "A patient who cannot be evaluated for toxicity is replaced."
        );
    }

    private static string Waits(ThreeStageDesign design)
    {
        var protocol = design.Models.Protocol;
        var waitsFor = design.Stages.WaitsFor;
        string interim = waitsFor == Outcomes.None ? "no outcome" : $"every patient's {Of(waitsFor)}";
        bool stage1Waits =
            waitsFor.HasFlag(Outcomes.Biomarker)
            && HasStepRule(design)
            && design.Stages.Exploration.BiomarkerLooks.Length > 0;
        double followUp = protocol.Calendar.FinalFollowUp;
        string followed =
            followUp > 0
                ? $", and until each patient still at risk has been followed for {protocol.InWords(followUp)}"
                : "";
        return Sentences(
            $"An interim look in stages 2 and 3 waits for {interim}, "
                + "and the models use whatever else each patient has.",
            stage1Waits ? "The step rule waits for the biomarkers in stage 1 too." : null,
            $"The final look waits for all outcomes{followed}."
        );
    }

    public static string Exploration(Exploration stage, Protocol protocol, bool hasStepRule = false)
    {
        string cohorts = Names.List(stage.BiomarkerLooks.Select(cohort => $"{cohort * stage.Plan.CohortSize}"));
        string backfill = stage.Plan.Backfill is null ? "" : ", backfill aside,";
        string settled = stage.Ends == ExplorationEnd.DoseSettled ? " and calls for no de-escalation" : "";
        string patients = cohorts == "1" ? "patient" : "patients";
        return Sentences(
            EscalationProse.Of(stage.Plan, "Stage 1", protocol),
            stage.ToxicityRuleEveryCohort ? "The marginal toxicity rule is applied after every cohort." : null,
            hasStepRule && stage.BiomarkerLooks.Length > 0
                ? $"The step rule is applied when the cohorts have had {cohorts} {patients}."
                : null,
            $"The stage ends early when a dose{backfill} has {Count(stage.PerDose, "patient")}{settled}."
        );
    }

    private static string Entry(ThreeStageDesign design)
    {
        if (design is DfceDesign dfce)
            return Expansion(dfce);
        if (design is not DemoDesign { Entry: Stage2Entry.AnySafe })
            return $"Doses that were tried, are not eliminated, and pass {EarlyRules(design)} enter stage 2.";
        string orEliminated = design.Stages.Rules.LaterElimination is null ? " or was eliminated" : "";
        return $"Every dose that passes {EarlyRules(design)} enters stage 2, even if it is untried{orEliminated}.";
    }

    private static string Expansion(DfceDesign design)
    {
        string mtd =
            design.Estimate == MtdEstimate.Isotonic
                ? "BOIN's isotonic estimate"
                : "the highest tried dose that passes the marginal toxicity rule";
        string goOn =
            design.Expanded == 1
                ? "It goes on if it passes"
                : $"Up to {design.Expanded} doses from it downward go on if they pass";
        return $"The MTD is {mtd}. {goOn} the marginal toxicity rule.";
    }

    private static string EarlyRules(ThreeStageDesign design) =>
        HasStepRule(design) ? "the marginal toxicity and step rules" : "the marginal toxicity rule";

    private static string Monitoring(ThreeStageDesign design)
    {
        var stage = design.Stages.Monitoring;
        string? shortlist = design is DemoDesign demo ? Shortlisting(demo.Shortlist) : null;
        if (stage.Rounds == 0)
            return Sentences("There is no monitoring stage.", shortlist);

        string how =
            stage.Randomisation.Allocation == Allocation.Adaptive
                ? Adaptively(stage.Randomisation, "posterior mean response rate")
                : "randomised in a permuted block";
        string escalates = Fixed(design.Stages.Exploration.Plan.Boin.EscalateAt, 3);
        var judged = stage.ResponseLooks.Append(stage.Rounds).Distinct().Order().Select(round => $"round {round}");
        return Sentences(
            $"Stage 2 has {Count(stage.Rounds, "round")} of {Count(stage.RoundSize, "patient")} "
                + $"for each open dose, {how}.",
            stage.OpensUntried && design is DemoDesign { Entry: Stage2Entry.Tried }
                ? "Before a round the next untried dose opens, if the highest tried dose is open with a toxicity "
                    + $"rate of at most {escalates} and the next passes the marginal toxicity rule."
                : null,
            $"Each round is followed by {EarlyRules(design)}.",
            $"The toxicity and response rules follow {Names.List(judged)}.",
            shortlist
        );
    }

    private static string Shortlisting(Shortlist list)
    {
        string measure =
            list.By == ShortlistMeasure.Response ? "response rate" : $"utility ({DesignProse.Utilities(list.Utility)})";
        string near =
            "of those whose probability of an acceptable response rate is more than "
            + $"{Plain(1 - list.Tolerance)} times the largest";
        return Sentences(
            list.Best == 1
                ? $"The best open dose by posterior mean {measure} goes on to stage 3."
                : $"The best {list.Best} open doses by posterior mean {measure} go on to stage 3.",
            list.Plateau switch
            {
                0 => null,
                1 => $"So does the best {near}.",
                _ => $"So do the best {list.Plateau} {near}.",
            }
        );
    }

    private static string Adaptively(Randomisation randomisation, string merit)
    {
        string power = randomisation.Power == 1 ? "" : $" to the power {Plain(randomisation.Power)}";
        return $"randomised in proportion to {merit}{power} with at most {randomisation.Cap} at a dose";
    }

    private static string Selection(Selection selection, Protocol protocol)
    {
        string measure = selection.SurvivalTime is { } time
            ? $"probability of survival to {protocol.InWords(time)}"
            : "RMST";
        return selection.Margin > 0
            ? $"the lowest acceptable dose whose posterior mean {measure} is within "
                + $"{Plain(selection.Margin)} of the highest"
            : $"the acceptable dose with the highest posterior mean {measure}";
    }
}
