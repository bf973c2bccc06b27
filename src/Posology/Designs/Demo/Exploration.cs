using Posology.Configuration;
using Posology.Designs.Escalation;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Demo;

internal enum ExplorationEnd
{
    DoseFull,
    DoseSettled,
}

/// <summary>Stage 1: dose escalation, with looks at the biomarker on the way.</summary>
/// <param name="PerDose">It ends when a dose has this many, backfill aside.</param>
/// <param name="BiomarkerLooks">The cohorts after which the step rule is applied.</param>
internal sealed record Exploration(
    EscalationPlan Plan,
    int PerDose,
    ExplorationEnd Ends,
    bool ToxicityRuleEveryCohort,
    int[] BiomarkerLooks
)
{
    /// <summary>The most patients that its cohorts can come to, when the first dose to be full ends it.</summary>
    public int MostInCohorts(int doseCount)
    {
        if (Ends != ExplorationEnd.DoseFull || Plan.Titration is not null)
            return Plan.MostInCohorts;
        int shortOfFull = (PerDose - 1) / Plan.CohortSize * Plan.CohortSize;
        return Math.Min(Plan.MostInCohorts, PerDose + (doseCount - 1) * shortOfFull);
    }

    /// <summary>The most patients in the whole trial, backfill included.</summary>
    private int MostInTrial { get; init; } = int.MaxValue;

    public static Exploration Read(
        DesignContext context,
        RuleSet rules,
        bool stepRule,
        bool marginalRule = true,
        int usualPerDose = 9
    )
    {
        var table = context.Table.Table("stage1");

        // 3+3 has an ending of its own, which no later stage could follow.
        string[] methods = [.. EscalationPlan.Methods.Keys.Where(name => name != "3+3")];
        string method = table.Choice("method", "boin", methods, "How each cohort's dose is chosen");
        var plan = EscalationPlan.Read(table, context, EscalationPlan.Methods[method]);
        int perDose = table.Integer(
            "per_dose",
            usualPerDose,
            1,
            DesignContext.LargestCount,
            "Stage 1 ends when a dose has this many patients"
        );
        plan.RequireTableUpTo(Math.Min(perDose, plan.MostInCohorts), table);
        var usualEnd = rules == RuleSet.Published ? ExplorationEnd.DoseSettled : ExplorationEnd.DoseFull;
        return new(
            plan,
            perDose,
            table.Choice("ends", usualEnd, "dose-settled goes on when a full dose calls for de-escalation"),
            marginalRule
                && table.Flag(
                    "toxicity_rule_every_cohort",
                    rules == RuleSet.Robust,
                    "Apply the marginal toxicity rule after each cohort, not only at the end"
                ),
            stepRule ? ReadBiomarkerLooks(table, plan.Cohorts) : []
        );
    }

    /// <summary>With no more patients than a trial of this size has room for.</summary>
    public Exploration Within(int mostPatients, SettingsReader design)
    {
        if (Plan.CohortSize > mostPatients)
            design.Reject(
                "max_patients",
                Invariant($"it must be at least stage1.cohort_size, which is {Plan.CohortSize}")
            );
        int cohorts = Math.Clamp(mostPatients / Plan.CohortSize, 1, Plan.Cohorts);
        return this with { Plan = Plan with { Cohorts = cohorts }, MostInTrial = mostPatients };
    }

    /// <summary>With backfill held to the most that a dose may ever have.</summary>
    public Exploration WithAtMost(int perDose) =>
        Plan.Backfill is { } backfill
            ? this with
            {
                Plan = Plan with { Backfill = backfill with { Cap = Math.Min(backfill.Cap, perDose) } },
            }
            : this;

    public Decision Begin(Look look) => Plan.Begin(look, PerDose);

    /// <summary>The next cohort, or a wait; null when the stage is over.</summary>
    /// <param name="rules">Null for a design that has none in stage 1.</param>
    /// <param name="waitsFor">
    /// What interim looks wait for. In this stage only the step rule's look does, for the biomarker.
    /// </param>
    public Decision? Continue(Look look, Acceptability? rules, Outcomes waitsFor, int mostPerDose)
    {
        if (Plan.Wait(look) is { } wait)
            return wait;
        Plan.Elimination.Apply(look);

        // Larger cohorts than planned use up the stage sooner. A titration's single patients use it up more slowly.
        var data = look.Data;
        int used = EscalationPlan.Used(look.State, data);
        int opened = look.State.Step;
        int completed = Plan.Titration is null ? Math.Max(opened, used / Plan.CohortSize) : used / Plan.CohortSize;
        int room = Math.Min(Plan.MostInCohorts - used, MostInTrial - data.Evaluable);
        var full = look.Protocol.AllDoses.Where(dose => InCohorts(look, dose) >= PerDose);
        if (completed >= Plan.Cohorts)
            return End(look, $"Stage 1 has had its {Plan.Cohorts} cohorts.");
        if (room <= 0)
            return End(look, $"The trial has its {MostInTrial} patients, which ends stage 1.");
        if (Ends == ExplorationEnd.DoseFull && !full.IsEmpty)
            return End(look, $"Level {full.Lowest + 1} has {PerDose} patients, which ends stage 1.");
        if (Plan.Titrate(look, room, PerDose) is { } titrated)
            return titrated;

        var barred = Plan.Method.Forbidden(look) | (full - DoseSet.Below(look.State.CurrentDoseIndex + 1));
        if (ToxicityRuleEveryCohort && rules is not null)
            barred |= rules.MarginalToxicity(look, data.Tried);
        int firstNew = Plan.Titration is null ? opened : completed;
        bool isBiomarkerLook = Array.Exists(BiomarkerLooks, cohort => cohort >= firstNew && cohort <= completed);
        if (isBiomarkerLook && rules?.Activity is { CanClose: true } activity)
        {
            if (look.WaitFor(waitsFor & Outcomes.Biomarker) is { } waitForBiomarkers)
                return waitForBiomarkers;
            activity.Apply(look, rules.Models, duringEscalation: true);
        }

        if (NextDose(look, barred, full, mostPerDose) is not { } next)
            return null;
        look.State = look.State with { Step = Math.Max(opened, completed) };
        int roomAtDose = mostPerDose - data[next].Evaluable;
        if (Ends == ExplorationEnd.DoseFull)
            roomAtDose = Math.Min(roomAtDose, PerDose - InCohorts(look, next));
        return Plan.Cohort(look, next, Math.Min(Plan.CohortSize, Math.Min(roomAtDose, room)));
    }

    private static int[] ReadBiomarkerLooks(SettingsReader table, int cohorts)
    {
        const string Help = "Fractions of the cohorts after which the step rule is applied";
        double[] fractions = table.Numbers("biomarker_looks", Bounds.OpenProbability, Help, [0.5]) ?? [];
        return [.. fractions.Select(fraction => (int)Math.Ceiling(fraction * cohorts - 0.01))];
    }

    private static Decision? End(Look look, FormattableString reason)
    {
        look.Explain(reason);
        return null;
    }

    private static int InCohorts(Look look, int dose) => look.State.InCohorts(dose, look.Data);

    /// <summary>Null if the stage ends for want of one.</summary>
    private int? NextDose(Look look, DoseSet barred, DoseSet full, int mostPerDose)
    {
        int current = look.State.CurrentDoseIndex;
        if (Plan.Next(look) is not { } wanted)
        {
            look.Close(look.Protocol.AllDoses, Rule.Toxicity);
            look.Explain($"Overdose control allows no dose.");
            return null;
        }

        if (full.Contains(current) && (wanted >= current || current == 0))
        {
            look.Explain(
                $"Level {current + 1} has {PerDose} patients and calls for no de-escalation, which ends stage 1."
            );
            return null;
        }

        if (DoseMoves.Settle(look, wanted, look.Open - barred) is { } next && look.Data[next].Evaluable < mostPerDose)
            return next;
        look.Explain($"No dose is left for another cohort, which ends stage 1.");
        return null;
    }
}
