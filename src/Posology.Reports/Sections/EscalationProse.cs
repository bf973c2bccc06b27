using Posology.Designs.Escalation;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>An escalation and its parts, in the prose of a protocol.</summary>
internal static class EscalationProse
{
    /// <param name="subject">What does the treating, such as "Stage 1".</param>
    public static string Of(EscalationPlan plan, string subject, Protocol protocol)
    {
        if (plan.Method is ThreePlusThree rule)
            return Sentences(
                $"{subject} starts at {protocol.Describe(plan.StartDose)}.",
                Of(plan.Titration, protocol),
                Of(rule)
            );

        string name = plan.Method is OwnTable ? "the decision table below" : plan.Method.Name;
        return Sentences(
            $"{subject} treats up to {Count(plan.MostInCohorts, "patient")} in cohorts of {plan.CohortSize} from "
                + $"{protocol.Describe(plan.StartDose)}, "
                + $"by {name} with a target toxicity rate of {Plain(plan.Boin.Target)}.",
            Of(plan.Titration, protocol),
            Moves(plan.Method, protocol),
            Eliminates(plan.Elimination),
            Of(plan.Backfill, poolsConflicts: plan.Method is TableRule)
        );
    }

    public static string BoinMoves(Boin boin) =>
        Sentences(
            "The next cohort goes up a level if the toxicity rate at the current dose is at most "
                + $"{Fixed(boin.EscalateAt, 3)}, down if it exceeds {Fixed(boin.DeescalateAt, 3)}, "
                + "and otherwise stays.",
            boin.StaysAtOneOfThree ? "It always stays at 1 of 3." : null,
            boin.GoesDownAtTwoOfSix ? "It always goes down at 2 of 6." : null
        );

    public static string Eliminates(Elimination rule)
    {
        if (rule.Table is not null)
            return "A dose is eliminated, with all above it, at the count that the table gives.";
        string patients = rule.CountsOnlyAssessed ? "assessed patients" : "patients";
        return $"A dose with at least {Elimination.FewestPatients} {patients} is eliminated, with all above it, "
            + $"when the probability that its toxicity rate exceeds {Plain(rule.Limit)} is above "
            + $"{Plain(rule.Cutoff)} under a uniform prior.";
    }

    /// <summary>Completes "it selects".</summary>
    public static string Selection(IEscalationRule method) =>
        method switch
        {
            ThreePlusThree => "the highest dose that was passed, as the maximum tolerated dose (MTD)",
            Crm or TiteCrm => "as the maximum tolerated dose (MTD) the tried dose, not eliminated, "
                + "whose estimate is nearest the target",
            Blrm => "as the maximum tolerated dose (MTD) the tried dose most probably in the band, "
                + "among those that overdose control allows",
            Boin12 => "the admissible dose with the highest posterior mean utility, "
                + "at or below the isotonic estimate of the maximum tolerated dose (MTD)",
            TiteBoin tite => Selection(tite.Boin),
            _ => "as the maximum tolerated dose (MTD) the tried dose, not eliminated, "
                + "whose isotonic estimate of toxicity is nearest the target"
                + Bound(method),
        };

    private static string Bound(IEscalationRule method) =>
        method is TableRule { BoundsMtd: true } table
            ? $" and at most {Fixed(new Boin(table.Target).DeescalateAt, 3)}"
            : "";

    private static string Moves(IEscalationRule method, Protocol protocol) =>
        method switch
        {
            Boin boin => BoinMoves(boin),
            Mtpi2 { Interval: var (low, high) } => Sentences(
                $"Intervals as wide as the target one, {Plain(low)} to {Plain(high)}, tile the rates from 0 to 1.",
                "Under a uniform prior, the one with the most probability for its width decides: the next cohort "
                    + "goes up a level if it lies below the target interval, down if above, and otherwise stays."
            ),
            I3Plus3 { Interval: var (low, high) } =>
                $"The next cohort goes up a level if the toxicity rate at the current dose is below {Plain(low)}. "
                    + $"It goes down if the rate is above {Plain(high)} and would be at least {Plain(low)} with one "
                    + "toxicity fewer, and otherwise stays.",
            Crm crm => $"{Of(crm)} It never skips a level upward, nor escalates after a cohort at or above the target.",
            TiteCrm tite => Sentences(
                Of(tite.Crm),
                "A patient with no toxicity so far counts for the share of the window of "
                    + $"{protocol.WindowInWords(protocol.Calendar.ToxicityWindow)} that they have been followed.",
                "It goes up one level at most, and only once someone has been assessed at the current one.",
                $"Enrolment pauses while toxicity is pending for {Count(tite.MostPending, "patient")}."
            ),
            Blrm blrm => Of(blrm),
            Boin12 boin12 => Of(boin12),
            TiteBoin tite => $"{BoinMoves(tite.Boin)} Pending toxicity is imputed from the time followed, "
                + "and accrual waits while more than half of the current dose's patients are pending.",
            _ => "Should a dose have more patients than the table has columns, the rates of its last column apply.",
        };

    private static string Of(Crm crm)
    {
        string skeleton = string.Join(", ", crm.Model.Skeleton.Select(guess => Rounded(guess, 3)));
        string estimate = crm.Estimate == CrmEstimate.PlugIn ? "plug-in estimate" : "posterior mean";
        return $"A power model with skeleton {skeleton} and prior variance {Plain(crm.Model.PriorVariance)} gives the "
            + $"dose whose {estimate} is nearest the target.";
    }

    private static string Of(Blrm blrm)
    {
        var curve = blrm.Curve;
        return Sentences(
            $"The logit of toxicity is linear in log(dose / {Plain(blrm.ReferenceDose)}), "
                + $"with priors {PriorsSection.Law(curve.Intercept)} on the intercept and "
                + $"{PriorsSection.Law(curve.LogSlope)} on the log slope, and correlation {Plain(curve.Correlation)}.",
            $"The next dose is the one most probably between {Rounded(curve.Thresholds[0], 3)} and "
                + $"{Rounded(curve.Thresholds[1], 3)}, at most one level up, "
                + $"among those whose probability of exceeding that band is at most {Plain(blrm.OverdoseCutoff)}."
        );
    }

    private static string Of(Boin12 rule) =>
        Sentences(
            $"It de-escalates when the current rate exceeds {Fixed(rule.Boin.DeescalateAt, 3)}, "
                + "and otherwise takes the most desirable admissible dose within one level, the higher on a tie.",
            $"From {Boin12.SettledAt} patients, a rate above {Fixed(rule.Boin.EscalateAt, 3)} rules out the level "
                + $"above; from {Boin12.ExploreAt}, an untried level above is explored.",
            $"A dose is inadmissible when the probability that its response rate is below {Plain(rule.MinResponse)} "
                + $"exceeds {Plain(rule.FutilityCutoff)}.",
            rule.IsWholeTrial ? "The trial stops if no dose within one level is admissible." : null,
            $"The utilities are {DesignProse.Utilities(rule.Utility)}."
        );

    private static string Of(ThreePlusThree rule) =>
        Sentences(
            "A dose is passed with no toxicity in 3 patients, or at most one in 6, "
                + "and the next 3 patients then have the level above.",
            "With one in 3, three more have the same dose. "
                + "Two toxicities close it, with all above it, even if it has had extra patients.",
            rule.Ending switch
            {
                Ending.Confirm =>
                    "The highest dose left is then brought to 6 patients, as is the top dose once passed; "
                        + "if it has two toxicities the trial goes down again.",
                Ending.ConfirmBelow =>
                    "The highest dose left is then brought to 6 patients, and if it has two toxicities the trial "
                        + "goes down again. The top dose needs only to be passed.",
                _ => "Escalation is then over, as it is once the top dose is passed.",
            }
        );

    private static string? Of(Titration? titration, Protocol protocol)
    {
        if (titration is null)
            return null;
        bool isCapped = titration.HighestDose < protocol.DoseCount - 1;
        string orTop = isCapped ? "" : " or the top dose";
        return Sentences(
            "It opens with accelerated titration: "
                + $"one patient a level until the first toxicity{orTop}, when that dose is filled to a cohort.",
            isCapped
                ? $"If {protocol.Describe(titration.HighestDose)} is passed with no toxicity, "
                    + "full cohorts begin one level higher."
                : null
        );
    }

    private static string? Of(Backfill? backfill, bool poolsConflicts)
    {
        if (backfill is null)
            return null;
        string active = backfill.NeedsResponse ? " and a response at it or below" : "";
        return Sentences(
            "While a cohort other than the last is being assessed, and never during a titration, patients are "
                + $"backfilled at the highest lower dose that has fewer than {Count(backfill.Cap, "patient")}{active}.",
            "A dose takes none, nor does any above it, while its assessed patients call for de-escalation under "
                + $"{backfill.Table.Name} both alone and pooled with the next dose's.",
            "Backfilled patients come on top of the cohorts, delay no cohort, and count in every estimate.",
            poolsConflicts
                ? "If a backfilled dose's counts contradict the move at the current dose, "
                    + "the counts from the one to the other are pooled, and decide."
                : null
        );
    }
}
