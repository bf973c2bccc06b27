using Posology.Configuration;
using Posology.Designs.Escalation;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Demo;

internal enum EscalationMethod
{
    Boin,
    TiteBoin,
    Crm,
    Blrm,
    Boin12,
}

internal enum ExplorationEnd
{
    DoseFull,
    DoseSettled,
}

/// <summary>Stage 1: dose escalation, with looks at the biomarker on the way.</summary>
internal sealed record Exploration(
    IEscalationRule Method,
    Boin Boin,
    Elimination Elimination,
    int StartDose,
    int Cohorts,
    int CohortSize,
    int PerDose,
    ExplorationEnd Ends,
    bool ToxicityRuleEveryCohort,
    int[] BiomarkerLooks
)
{
    public int MostPatients => Cohorts * CohortSize;

    public static Exploration Read(
        DesignContext context,
        RuleSet rules,
        bool stepRule,
        bool marginalRule = true,
        int usualPerDose = 9
    )
    {
        var table = context.Table.Table("stage1");
        var protocol = context.Protocol;
        var method = table.Choice("method", EscalationMethod.Boin, "How each cohort's dose is chosen");
        double target = table.Number(
            "target",
            Math.Clamp(protocol.Limits.MaxToxicity, 0.01, Boin.HighestTarget),
            Bounds.Between(0.01, Boin.HighestTarget),
            "Target toxicity rate; by default the limit"
        );
        var boin = new Boin(target);
        var elimination = new Elimination(
            target,
            table.Number(
                "elimination_cutoff",
                0.95,
                Bounds.Between(0.5, 1),
                "Eliminate a dose when its own count puts it this surely above the target"
            )
        );
        int cohorts = table.Integer("cohorts", 10, 1, 200, "Most cohorts in stage 1");
        double[] fractions = stepRule
            ? table.Numbers(
                "biomarker_looks",
                Bounds.OpenProbability,
                "Fractions of the cohorts after which the step rule is applied",
                [0.5]
            ) ?? []
            : [];

        // A sweep may change the method, so every method's table is read if it is there.
        var crm =
            method == EscalationMethod.Crm || table.Has("crm")
                ? Crm.Read(table.Table("crm"), protocol.DoseCount, target)
                : null;
        var blrm =
            method == EscalationMethod.Blrm || table.Has("blrm")
                ? Blrm.Read(table.Table("blrm"), protocol, target)
                : null;
        var boin12 =
            method == EscalationMethod.Boin12 || table.Has("boin12")
                ? Boin12.Read(table.Table("boin12"), boin, elimination, protocol.Limits.MinResponse)
                : null;
        return new(
            method switch
            {
                EscalationMethod.TiteBoin => new TiteBoin(boin),
                EscalationMethod.Crm => crm!,
                EscalationMethod.Blrm => blrm!,
                EscalationMethod.Boin12 => boin12!,
                _ => boin,
            },
            boin,
            elimination,
            context.ReadStartDose(table),
            cohorts,
            table.Integer("cohort_size", 3, 1, 20, "Patients in a cohort"),
            table.Integer(
                "per_dose",
                usualPerDose,
                1,
                DesignContext.LargestCount,
                "Stage 1 ends when a dose has this many patients"
            ),
            table.Choice(
                "ends",
                rules == RuleSet.Published ? ExplorationEnd.DoseSettled : ExplorationEnd.DoseFull,
                "dose-settled goes on when a full dose calls for de-escalation"
            ),
            marginalRule
                && table.Flag(
                    "toxicity_rule_every_cohort",
                    rules == RuleSet.Robust,
                    "Apply the marginal toxicity rule after each cohort, not only at the end"
                ),
            [.. fractions.Select(fraction => (int)Math.Ceiling(fraction * cohorts - 0.01))]
        );
    }

    /// <summary>With no more cohorts than a trial of this size has room for.</summary>
    public Exploration Within(int mostPatients, SettingsReader design)
    {
        if (CohortSize > mostPatients)
            design.Reject("max_patients", Invariant($"it must be at least stage1.cohort_size, which is {CohortSize}"));
        return this with { Cohorts = Math.Clamp(mostPatients / CohortSize, 1, Cohorts) };
    }

    public Decision Begin(Look look)
    {
        look.BeginStage();
        return look.Treat(StartDose, Math.Min(CohortSize, PerDose));
    }

    /// <summary>The next cohort, or a wait; null when the stage is over.</summary>
    /// <param name="rules">Null for a design that has none in stage 1.</param>
    /// <param name="waitsFor">What interim looks wait for. In this stage only the step rule's look does, for the biomarker.</param>
    public Decision? Continue(Look look, Acceptability? rules, Outcomes waitsFor, int mostPerDose)
    {
        var data = look.Data;
        int current = look.State.CurrentDoseIndex;
        int opened = look.State.Step;
        var full = look.Protocol.AllDoses.Where(dose => data[dose].Evaluable >= PerDose);
        if (Method.Wait(look) is { } wait)
            return wait;
        Elimination.Apply(look);

        // Larger cohorts than planned use up the stage sooner.
        int completed = Math.Max(opened, data.Evaluable / CohortSize);
        if (completed >= Cohorts)
            return End(look, $"Stage 1 has had its {Cohorts} cohorts.");
        if (Ends == ExplorationEnd.DoseFull && !full.IsEmpty)
            return End(look, $"Level {full.Lowest + 1} has {PerDose} patients, which ends stage 1.");

        var barred = Method.Forbidden(look) | (full - DoseSet.Below(current + 1));
        if (ToxicityRuleEveryCohort && rules is not null)
            barred |= rules.MarginalToxicity(look, data.Tried);
        bool isBiomarkerLook = Array.Exists(BiomarkerLooks, cohort => cohort >= opened && cohort <= completed);
        if (isBiomarkerLook && rules?.Activity is { CanClose: true } activity)
        {
            if (look.WaitFor(waitsFor & Outcomes.Biomarker) is { } waitForBiomarkers)
                return waitForBiomarkers;
            activity.Apply(look, rules.Models, duringEscalation: true);
        }

        if (Method.Next(look) is not { } wanted)
        {
            look.Close(look.Protocol.AllDoses, Rule.Toxicity);
            return End(look, $"Overdose control allows no dose.");
        }

        if (full.Contains(current) && (wanted >= current || current == 0))
            return End(
                look,
                $"Level {current + 1} has {PerDose} patients and calls for no de-escalation, which ends stage 1."
            );
        if (DoseMoves.Settle(look, wanted, look.Open - barred) is not { } next || data[next].Evaluable >= mostPerDose)
            return End(look, $"No dose is left for another cohort, which ends stage 1.");

        look.State = look.State with { Step = completed };
        int room = (Ends == ExplorationEnd.DoseFull ? PerDose : mostPerDose) - data[next].Evaluable;
        return look.Treat(next, Math.Min(Math.Min(CohortSize, room), MostPatients - data.Evaluable));
    }

    private static Decision? End(Look look, FormattableString reason)
    {
        look.Explain(reason);
        return null;
    }
}
