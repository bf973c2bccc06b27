using Posology.Configuration;
using Posology.Trials;

namespace Posology.Designs.Escalation;

/// <summary>
/// Dose escalation, as a whole trial or as stage 1 of a longer one: a method, and what may be added to it.
/// </summary>
/// <param name="Boin">BOIN at the target, whose boundaries other rules borrow.</param>
internal sealed record EscalationPlan(
    IEscalationRule Method,
    Boin Boin,
    Elimination Elimination,
    int StartDose,
    int Cohorts,
    int CohortSize
)
{
    /// <summary>As a study file names them.</summary>
    public static IReadOnlyDictionary<string, EscalationMethod> Methods { get; } =
        new OrderedDictionary<string, EscalationMethod>
        {
            ["3+3"] = EscalationMethod.ThreePlusThree,
            ["boin"] = EscalationMethod.Boin,
            ["mtpi-2"] = EscalationMethod.Mtpi2,
            ["i3+3"] = EscalationMethod.I3Plus3,
            ["table"] = EscalationMethod.Table,
            ["tite-boin"] = EscalationMethod.TiteBoin,
            ["crm"] = EscalationMethod.Crm,
            ["tite-crm"] = EscalationMethod.TiteCrm,
            ["blrm"] = EscalationMethod.Blrm,
            ["boin12"] = EscalationMethod.Boin12,
        };

    public Titration? Titration { get; init; }
    public Backfill? Backfill { get; init; }

    /// <summary>The most patients in its cohorts. Backfill comes on top.</summary>
    public int MostInCohorts => Cohorts * CohortSize;

    public Outcomes Uses => Method.Uses | (Backfill is { NeedsResponse: true } ? Outcomes.Response : Outcomes.None);

    public static EscalationPlan Read(
        SettingsReader table,
        DesignContext context,
        EscalationMethod method,
        int usualCohorts = 10,
        int usualSize = 3
    )
    {
        var protocol = context.Protocol;
        double usualTarget = Math.Clamp(protocol.Limits.MaxToxicity, 0.01, Boin.HighestTarget);
        double target = table.Number(
            "target",
            usualTarget,
            Bounds.Between(0.01, Boin.HighestTarget),
            "Target toxicity rate; by default the limit"
        );
        int cohorts = table.Integer("cohorts", usualCohorts, 1, 200, "Most cohorts");
        int cohortSize = table.Integer("cohort_size", usualSize, 1, 20, "Patients in a cohort");
        int startDose = context.ReadStartDose(table);
        double cutoff = table.Number(
            "elimination_cutoff",
            Elimination.UsualCutoff,
            Bounds.Between(0.5, 1),
            "Eliminate a dose when its own count puts it this surely above the target"
        );

        var methods = new MethodReader(table, protocol, method, target, cutoff);
        var rule = methods.Read();
        var backfill = Backfill.Read(table, rule as TableRule ?? methods.Boin);
        if (backfill is not null && method == EscalationMethod.Boin12)
            table.Reject(
                "backfill",
                "BOIN12 already moves among the lower doses, and has no rule for backfill; remove one of them"
            );
        var elimination = new Elimination(target, cutoff)
        {
            Table = (rule as OwnTable)?.Eliminate,
            CountsOnlyAssessed = backfill is not null,
        };
        if (context.OwnEscalation is { } move)
            rule = new ProgramsRule((TableRule)rule, move);
        return new(rule, methods.Boin, elimination, startDose, cohorts, cohortSize)
        {
            Titration = Titration.Read(table, protocol.DoseCount, startDose),
            Backfill = backfill,
        };
    }

    /// <summary>A study's own table must have a column for every size that a dose is planned to reach.</summary>
    public void RequireTableUpTo(int patients, SettingsReader table)
    {
        int needed = Math.Max(patients, Backfill?.Cap ?? 0);
        if (Method is OwnTable { Columns: > 0 and var columns } && columns < needed)
            table.Reject(
                "table",
                Invariant($"a dose can have {needed} patients, but the table stops at {columns}; lengthen its rows")
            );
    }

    public Decision Begin(Look look, int room)
    {
        look.BeginStage();
        if (Titration is null)
            return Cohort(look, StartDose, Math.Min(CohortSize, room));
        look.State = look.State with { Phase = EscalationPhase.Titration };
        return Cohort(look, StartDose, 1);
    }

    /// <summary>Patients who were backfilled delay nothing.</summary>
    public Decision? Wait(Look look)
    {
        if (look.State.Phase == EscalationPhase.Titration)
            return look.WaitFor(Outcomes.Toxicity);
        return Method.Wait(look, Backfill is null ? look.Protocol.AllDoses : DoseSet.Of(look.State.CurrentDoseIndex));
    }

    /// <summary>The next patients of a titration; null if the method is to decide.</summary>
    public Decision? Titrate(Look look, int room, int mostPerDose)
    {
        if (look.State.Phase != EscalationPhase.Titration)
            return null;

        // An amendment may have taken the titration away.
        var titration = Titration ?? new(HighestDose: 0);
        if (titration.Next(look, Math.Min(CohortSize, mostPerDose)) is not var (dose, patients))
            return null;
        return Cohort(look, dose, Math.Min(patients, room));
    }

    /// <summary>The dose wanted next; null if the method finds none to go to.</summary>
    public int? Next(Look look)
    {
        // The patient who ended a titration belongs to the cohort that was filled around them.
        if (Titration is not null && look.Data[look.State.CurrentDoseIndex].Evaluable <= CohortSize)
            look.State = look.State with { BeforeCohort = default };
        int? wanted = Method.Next(look);
        return Backfill is not null && Method is TableRule && wanted is { } dose
            ? Backfill.Reconcile(look, dose)
            : wanted;
    }

    /// <summary>As <see cref="Next"/>, but without the moves that BOIN12 makes for utility.</summary>
    public int? MoveForToxicity(Look look) => Method is Boin12 ? Boin.Next(look) : Next(look);

    public Decision Cohort(Look look, int dose, int patients)
    {
        // If an amendment ends backfill, those who had it still come on top of the cohorts.
        if (Backfill is not null || look.State.CohortPatients is not null)
            look.State = look.State.WithMoreInCohorts(dose, patients, look.Data);
        return look.Treat(dose, patients);
    }

    /// <summary>Patients so far who count toward <see cref="MostInCohorts"/>.</summary>
    public static int Used(TrialState state, TrialData data) => state.CohortPatients?.Sum() ?? data.Evaluable;

    /// <summary>Backfill is open only while a cohort that is not the last is being assessed.</summary>
    public int? BackfillDose(TrialState state, TrialData data)
    {
        if (Backfill is null || state is not { Stage: 1, Phase: EscalationPhase.Cohorts })
            return null;
        bool isAssessing = data[state.CurrentDoseIndex].ToxicityPending > 0;
        return isAssessing && Used(state, data) < MostInCohorts ? Backfill.OpenDose(state, data, Elimination) : null;
    }
}
