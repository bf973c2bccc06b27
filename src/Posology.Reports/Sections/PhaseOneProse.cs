using Posology.Designs;
using Posology.Designs.Escalation;
using Posology.Designs.Expansion;
using Posology.Designs.PhaseOne;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>An escalation as a whole trial, with any expansion, in the prose of a protocol.</summary>
internal static class PhaseOneProse
{
    public static IEnumerable<string> Paragraphs(PhaseOneDesign design)
    {
        var protocol = design.Models.Protocol;
        string subject = design.Expansion is null ? "The trial" : "Stage 1";
        string then = design.Expansion is null ? "" : ", followed by a randomised expansion";
        yield return $"This is {Credit(design.Method)}{then}. "
            + $"It enrols at most {Count(design.MostPatients, "evaluable patient")}; "
            + "a patient who cannot be evaluated for toxicity is replaced.";
        yield return EscalationProse.Of(design.Plan, subject, protocol);
        yield return Sentences(
            design.StopAtDose is { } most
                ? $"{subject} ends early when the next cohort would stay at a dose that has {Count(most, "patient")}."
                : null,
            $"Once every patient has been assessed, it selects {EscalationProse.Selection(design.Plan.Method)}."
        );
        if (design.Expansion is { } expansion)
            yield return Sentences(
                Of(expansion, protocol),
                design.Plan.Method is ThreePlusThree
                    ? "In stage 2, elimination takes toxicity in a third of a dose's patients."
                    : null
            );
    }

    public static (string, string[])[] Stages(PhaseOneDesign design)
    {
        var plan = design.Plan;
        string?[] escalation =
        [
            plan.Method is OwnTable ? "The protocol's table" : plan.Method.Name,
            plan.Titration is null ? null : "Single patients at first",
            plan.Method is ThreePlusThree
                ? "3 or 6 patients a dose"
                : $"Up to {Count(plan.MostInCohorts, "patient")} in cohorts of {plan.CohortSize}",
            plan.Backfill is null ? null : $"Backfill up to {plan.Backfill.Cap} a dose",
        ];
        (string, string[]) first = ("Stage 1: escalate", [.. escalation.OfType<string>()]);
        if (design.Expansion is not { } expansion)
            return [first, ("Select", [plan.Method is Boin12 ? "The highest mean utility, up to the MTD" : "The MTD"])];
        return
        [
            first,
            (
                "Stage 2: randomise",
                [$"Up to {Count(expansion.Doses, "dose")}", $"{Count(expansion.PerDose, "patient")} a dose in all"]
            ),
            ("Select", [$"By {expansion.Choice.MeasureName}", "Among admissible doses"]),
        ];
    }

    private static string Credit(EscalationMethod method) =>
        method switch
        {
            EscalationMethod.ThreePlusThree => "the 3+3 design",
            EscalationMethod.Boin => "the Bayesian optimal interval design (BOIN) of Liu and Yuan",
            EscalationMethod.Mtpi2 => "the mTPI-2 design of Guo and others, also called Keyboard",
            EscalationMethod.I3Plus3 => "the i3+3 design of Liu, Wang and Ji",
            EscalationMethod.TiteBoin => "the time-to-event BOIN design of Yuan and others",
            EscalationMethod.Crm => "the continual reassessment method (CRM) of O'Quigley, Pepe and Fisher",
            EscalationMethod.TiteCrm => "the time-to-event continual reassessment method of Cheung and Chappell",
            EscalationMethod.Blrm =>
                "the Bayesian logistic regression model (BLRM) of Neuenschwander, Branson and Gsponer",
            EscalationMethod.Boin12 => "the BOIN12 design of Lin and others",
            _ => "an interval design with a decision table of its own",
        };

    private static string Of(DoseExpansion expansion, Protocol protocol)
    {
        var choice = expansion.Choice;
        var limits = protocol.Limits;
        string doses =
            expansion.Doses == 1
                ? "that dose"
                : $"that dose and up to {expansion.Doses - 1} just below it, in permuted blocks,";
        string best =
            choice.Margin > 0
                ? $"the lowest admissible dose whose {choice.MeasureName} is within "
                    + $"{Plain(choice.Margin)} of the highest"
                : $"the admissible dose with the highest {choice.MeasureName}, the lower on a tie";
        string each = expansion.Doses == 1 ? "" : " each";
        return Sentences(
            $"Stage 2 brings {doses} to {Count(expansion.PerDose, "patient")}{each}, counting those of stage 1.",
            expansion.Looks > 1
                ? $"Elimination is applied at {expansion.Looks} evenly spaced looks, the last at its end."
                : "Elimination is applied at its end.",
            $"A dose is then inadmissible when {DesignProse.Tests(expansion.Rules)}, under uniform priors.",
            "If a lower dose has the higher probability of being too toxic, the doses share their mean probability, "
                + "weighted by patients.",
            choice.By == ExpansionMeasure.Rmst
                ? "A dose is also inadmissible if its restricted mean survival time (RMST) over "
                    + $"{protocol.InWords(limits.RmstHorizon)} is below {protocol.InWords(limits.MinRmst)} with "
                    + $"probability above {Plain(choice.SurvivalCutoff)}, by the normal approximation."
                : null,
            $"The trial selects {best}.",
            choice.By == ExpansionMeasure.Utility ? $"The utilities are {DesignProse.Utilities(choice.Utility)}." : null
        );
    }
}
