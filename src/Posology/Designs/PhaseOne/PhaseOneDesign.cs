using Posology.Configuration;
using Posology.Designs.Escalation;
using Posology.Designs.Expansion;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.PhaseOne;

/// <summary>Today's practice: a trial that is one escalation, and perhaps then a randomised expansion.</summary>
internal sealed class PhaseOneDesign : BuiltInDesign
{
    public PhaseOneDesign(DesignContext context, OutcomeModels models, EscalationMethod method)
        : base(context.Name, models.WithoutBiomarker)
    {
        var table = context.Table;
        Method = method;
        Plan = method == EscalationMethod.ThreePlusThree ? ReadThreePlusThree(context) : ReadPlan(context, method);
        if (method != EscalationMethod.ThreePlusThree)
            StopAtDose = (int?)
                table.OptionalNumber(
                    "stop_at_dose",
                    Bounds.Whole(1, DesignContext.LargestCount),
                    "Stop when the next cohort would stay at a dose that has this many"
                );
        Plan.RequireTableUpTo(Math.Min(Plan.MostInCohorts, StopAtDose ?? int.MaxValue), table);
        Expansion = DoseExpansion.Read(table, context.Protocol);
        Aim = ReadAim(context);
    }

    public EscalationMethod Method { get; }
    public EscalationPlan Plan { get; }
    public int? StopAtDose { get; }
    public DoseExpansion? Expansion { get; }

    public override EscalationPlan Escalation => Plan;
    public override Elimination Elimination =>
        Plan.Method is ThreePlusThree && Expansion is not null ? ThreePlusThree.InExpansion : Plan.Elimination;
    public override bool UsesSurvival => Expansion is { Choice.By: ExpansionMeasure.Rmst };
    public override bool UsesResponse => Expansion is not null || Plan.Uses.HasFlag(Outcomes.Response);
    public override int MostPerDose => Math.Max(MostPerDoseInEscalation, Expansion?.PerDose ?? 0);

    public override int MostPatients => Math.Min(MostByParts(), Models.DoseCount * MostPerDose);

    /// <summary>Whether every decision follows from the toxicity counts, so that its paths can be summed.</summary>
    public bool IsTableDriven =>
        Plan is { Method: TableRule or ThreePlusThree, Backfill: null } && Expansion is null && OwnParts is null;

    internal override Aim Aim { get; }

    private int MostPerDoseInEscalation =>
        Plan.Method is ThreePlusThree ? ThreePlusThree.MostPerDose : Plan.MostInCohorts + MostBackfilled;

    private int FewestAtTriedDose => Plan.Titration is null ? Plan.CohortSize : 1;

    /// <summary>At one dose, which has had a cohort first.</summary>
    private int MostBackfilled => Plan.Backfill is { } backfill ? Math.Max(0, backfill.Cap - FewestAtTriedDose) : 0;

    public override JointPosterior Posterior(TrialData data, Fits fits) => CountPosterior.Of(this, data, fits);

    public override int? Assess(Look look)
    {
        Elimination.Apply(look);
        int? chosen = Plan.Method.Select(look, look.Open & look.Data.Tried);
        look.Close(Plan.Method.Forbidden(look), Rule.Toxicity);
        if (Expansion is null || chosen is null)
            return chosen;

        // The data do not say which doses were expanded, but those have the most patients.
        var expanded = look.Data.Tried.Top(Expansion.Doses, dose => look.Data[dose].Evaluable + dose * 1e-3);
        look.Close(look.Open - expanded, Rule.Shortlist);
        return Expansion.Select(look, expanded & look.Open);
    }

    // Overdose control goes on through an expansion. Every other method's rule is only about where to escalate.
    public override Objection[] Objections(SecondOpinion question) =>
        question.State.Stage == 1 || Plan.Method is Blrm ? Plan.Method.Objections(question) : [];

    public override Enrolment? LastEnrolment(TrialState state, TrialData data) =>
        Expansion?.IsFinalLook(state) == true ? Enrolment.UpTo(Expansion.PerDose, state.Open, data.DoseCount) : null;

    protected override Decision Evaluate(Look look)
    {
        if (look.State.Stage == 0)
            return Plan.Begin(look, Plan.MostInCohorts);
        if (look.State.Stage > 1)
            return Expand(look);

        int room =
            Plan.Method is ThreePlusThree
                ? int.MaxValue
                : Plan.MostInCohorts - EscalationPlan.Used(look.State, look.Data);
        if (room <= 0 || look.State.Phase == EscalationPhase.Ended)
            return look.WaitFor(Plan.Method.Uses) ?? Conclude(look);
        return Plan.Wait(look) ?? Escalate(look, room) ?? EndEarly(look);
    }

    private static EscalationPlan ReadPlan(DesignContext context, EscalationMethod method)
    {
        var plan = method switch
        {
            EscalationMethod.TiteCrm => EscalationPlan.Read(
                context.Table,
                context,
                method,
                usualCohorts: 30,
                usualSize: 1
            ),
            EscalationMethod.Boin12 => EscalationPlan.Read(context.Table, context, method, usualCohorts: 12),
            _ => EscalationPlan.Read(context.Table, context, method),
        };
        return plan.Method is Boin12 boin12 ? plan with { Method = boin12 with { IsWholeTrial = true } } : plan;
    }

    private static EscalationPlan ReadThreePlusThree(DesignContext context)
    {
        var table = context.Table;
        var protocol = context.Protocol;
        string[] ofOtherKinds = ["target", "cohorts", "cohort_size", "stop_at_dose"];
        foreach (string key in ofOtherKinds.Where(key => table.Raw(key) is not null))
            table.Warn(key, "3+3 has fixed rules and cohorts of 3, so this has no effect on it");

        var method = new ThreePlusThree(
            table.Choice(
                "ending",
                Ending.Confirm,
                "confirm needs six patients at the MTD; confirm-below spares the top dose; previous needs only a pass"
            )
        );
        int startDose = context.ReadStartDose(table);
        var boin = new Boin(Math.Min(protocol.Limits.MaxToxicity, Boin.HighestTarget));
        return new(
            method,
            boin,
            ThreePlusThree.Elimination,
            startDose,
            Cohorts: 2 * protocol.DoseCount,
            ThreePlusThree.Cohort
        )
        {
            Titration = Titration.Read(table, protocol.DoseCount, startDose),
        };
    }

    // An expansion counts the patients that its doses already have, so most are treated when escalation has spent its
    // own on the other doses. If there are no others, it is when escalation has overfilled one.
    private int MostByParts()
    {
        int doses = Models.DoseCount;
        if (Expansion is null)
            return Plan.MostInCohorts + (doses - 1) * MostBackfilled;

        int expanded = Math.Min(Expansion.Doses, doses);
        int full = Math.Max(Expansion.PerDose, Plan.Backfill?.Cap ?? 0);
        int elsewhere = Plan.MostInCohorts - FewestAtTriedDose + (doses - expanded) * MostBackfilled;
        int overfilled = Math.Max(0, Plan.MostInCohorts + MostBackfilled - full);
        return expanded * full + (expanded < doses ? elsewhere : overfilled);
    }

    private Aim ReadAim(DesignContext context)
    {
        var utility = Expansion?.Choice.Utility ?? (Plan.Method as Boin12)?.Utility;
        var usual = utility is null ? RightDose.Mtd : RightDose.Obd;
        var dose = context.Table.Choice(
            "scored_on",
            UsesSurvival ? RightDose.Optimal : usual,
            "The true dose that it is correct to select"
        );
        return new(dose, dose == RightDose.Obd ? utility ?? context.Utility : null);
    }

    /// <summary>The next cohort, or a stop; null when escalation is over.</summary>
    private Decision? Escalate(Look look, int room)
    {
        Plan.Elimination.Apply(look);
        if (Plan.Titrate(look, room, MostPerDoseInEscalation) is { } titrated)
            return titrated;
        if (Plan.Next(look) is not { } wanted)
            return Plan.Method is ThreePlusThree ? null : StopForMethod(look);
        if (DoseMoves.Settle(look, wanted, look.Open - Plan.Method.Forbidden(look)) is not { } next)
            return look.Open.IsEmpty ? look.StopForWantOfDoses() : null;

        int atDose = look.Data[next].Evaluable;
        if (next == look.State.CurrentDoseIndex && atDose >= StopAtDose)
        {
            if (look.IsHeard)
                look.Explain(
                    $"The next cohort would stay at level {next + 1}, which has {atDose} patients, so escalation ends."
                );
            return null;
        }

        int patients =
            Plan.Method is ThreePlusThree
                ? ThreePlusThree.NextCohort(look.Data[next])
                : Math.Min(Plan.CohortSize, room);
        return Plan.Cohort(look, next, patients);
    }

    private Decision StopForMethod(Look look)
    {
        bool isForResponse = Plan.Method is Boin12;
        look.Explain(
            $"{(isForResponse ? "No dose within one level is admissible" : "Overdose control allows no dose")}."
        );
        return look.Stop(isForResponse ? StopReason.NoEffectiveDose : StopReason.NoSafeDose);
    }

    // The end is recorded before any wait, so that outcomes still to come cannot start the escalation again.
    private Decision EndEarly(Look look)
    {
        if (look.WaitFor(Plan.Method.Uses) is null)
            return Conclude(look);
        look.State = look.State with { Phase = EscalationPhase.Ended };
        return look.Enrol(Enrolment.Nobody);
    }

    private Decision Conclude(Look look)
    {
        Plan.Elimination.Apply(look);
        if (Plan.Method.Select(look, look.Open & look.Data.Tried) is not { } dose)
            return StopWithNoDose(look);
        return Expansion is null ? look.Select(dose) : Expansion.Begin(look, dose);
    }

    private Decision Expand(Look look)
    {
        // An amendment may have taken the expansion away.
        if (Expansion is null)
            return look.WaitFor(Plan.Method.Uses) ?? Conclude(look);

        bool isFinal = Expansion.IsFinalLook(look.State);
        if (look.WaitFor(isFinal ? EveryOutcome : Outcomes.Toxicity) is { } wait)
            return wait;
        Elimination.Apply(look);
        if (look.Open.IsEmpty)
            return look.StopForWantOfDoses();
        if (!isFinal)
            return Expansion.NextBlock(look);
        return Expansion.Select(look, look.Open & look.Data.Tried) is { } dose
            ? look.Select(dose)
            : StopWithNoDose(look);
    }

    private Decision StopWithNoDose(Look look)
    {
        if ((look.Open & look.Data.Tried).IsEmpty)
            return look.StopForWantOfTriedDoses();
        if (look.State.Stage > 1 || Plan.Method is ThreePlusThree)
            return look.Stop(StopReason.Inconclusive);
        return look.Stop(Plan.Method is Boin12 ? StopReason.NoEffectiveDose : StopReason.NoSafeDose);
    }
}
