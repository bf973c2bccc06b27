using Posology.Designs.Escalation;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Demo;

/// <summary>
/// Explore, monitor, optimise. At each look the order is fixed: evidence, closures, stopping, allocation.
/// </summary>
internal abstract class ThreeStageDesign(string name, Stages stages) : BuiltInDesign(name, stages.Rules.Models)
{
    public Stages Stages { get; } = stages;
    public override EscalationPlan Escalation => Stages.Exploration.Plan;
    public override Elimination Elimination => Stages.Exploration.Plan.Elimination;
    public override int MostPerDose => Math.Min(Stages.Optimisation.MostPerDose, MostPatients);
    public override bool DecidesOnPosterior => true;
    public override bool UsesBiomarker => Models.Settings.UsesBiomarker || Rules.Activity is { CanClose: true };

    public override int MostPatients
    {
        get
        {
            int byDoses = Models.DoseCount * Stages.Optimisation.MostPerDose;
            int backfilled = (Escalation.Backfill?.Cap ?? 0) * (Models.DoseCount - 1);
            int? byStages =
                Stages.Exploration.MostInCohorts(Models.DoseCount)
                + backfilled
                + Stages.Sizes.Stage2
                + Stages.Sizes.Stage3;
            return Math.Min(byDoses, Math.Min(byStages ?? byDoses, Stages.Sizes.Trial ?? byDoses));
        }
    }

    /// <summary>Whether a dose that stage 1 eliminated stays out.</summary>
    protected virtual bool KeepsEliminations => true;

    private Acceptability Rules => Stages.Rules;

    public override int? Assess(Look look)
    {
        var posterior = Posterior(look.Data, look.Fits);
        var all = look.Protocol.AllDoses;
        if (KeepsEliminations)
            Elimination.Apply(look);
        Rules.MarginalToxicity(look, all);
        Rules.ToxicityAndResponse(look, posterior, all);
        ApplyStepRule(look);
        Rules.Survival(look, posterior, all);
        return Stages.Selection.Choose(look, posterior);
    }

    // Each stage answers with the toxicity rule that it applies at every look.
    public override Objection[] Objections(SecondOpinion question) =>
        question.State.Stage switch
        {
            1 when Stages.Exploration.ToxicityRuleEveryCohort =>
            [
                .. Escalation.Method.Objections(question),
                .. Rules.MarginalObjections(question),
            ],
            1 => Escalation.Method.Objections(question),
            2 => Rules.MarginalObjections(question),
            _ => Rules.JointObjections(question),
        };

    public override bool JudgesAfresh(Rule rule) => rule == Rule.Activity && Rules.Activity is { Permanent: false };

    public override Enrolment? LastEnrolment(TrialState state, TrialData data)
    {
        int room = Stages.Sizes.Room(state, data);
        if (IsFinalLook(state))
            return Stages.Optimisation.WholeOf(state.Open, data, state.Enrolment).Within(room, data);

        // An amendment can lower a cap to within the enrolment under way.
        return state.Enrolment.Due(data) > room ? state.Enrolment.Within(room, data) : null;
    }

    // Patients treated off the plan fill no place, but count toward the caps.
    private protected override bool MustInterrupt(TrialState state, TrialData data) =>
        base.MustInterrupt(state, data) || Stages.Sizes.Room(state, data) == 0;

    /// <summary>The doses that may enter stage 2, before the rules are applied.</summary>
    protected abstract DoseSet Admit(Look look);

    /// <summary>Narrows the open doses for stage 3.</summary>
    protected virtual void Narrow(Look look) { }

    protected override Decision Evaluate(Look look) =>
        look.State.Stage switch
        {
            0 => Stages.Exploration.Begin(look),
            1 => Explore(look),
            2 => look.WaitFor(Stages.WaitsFor) ?? Monitor(look),
            _ when IsFinalLook(look.State) => look.WaitFor(EveryOutcome) ?? Optimise(look, final: true),
            _ => look.WaitFor(Stages.WaitsFor) ?? Optimise(look, final: false),
        };

    private bool IsFinalLook(TrialState state) => state.Stage >= 3 && state.Step >= Stages.Optimisation.Looks;

    private Decision Explore(Look look)
    {
        if (Stages.Exploration.Continue(look, Rules, Stages.WaitsFor, Stages.Optimisation.PerDose) is { } goesOn)
            return goesOn;
        return look.WaitFor(Outcomes.Toxicity | Stages.WaitsFor) ?? EndExploration(look);
    }

    private Decision EndExploration(Look look)
    {
        if (!KeepsEliminations)
            look.CloseOnly(DoseSet.None, Rule.Elimination);
        var admitted = Admit(look);
        look.State = look.State with { Admitted = admitted };
        var tooToxic = ScreenForToxicity(look);
        ApplyStepRule(look);
        if (look.Open.IsEmpty)
            return look.StopForWantOfDoses();
        look.BeginStage();
        return NextRound(look, tooToxic);
    }

    private Decision Monitor(Look look)
    {
        int round = look.State.Step;
        var tooToxic = ScreenForToxicity(look);
        bool stepIsLast = Rules.Activity is { FollowsToxicity: true };
        if (!stepIsLast)
            ApplyStepRule(look);

        bool monitorsResponse = round >= Stages.Monitoring.Rounds || Stages.Monitoring.ResponseLooks.Contains(round);
        var judged = stepIsLast ? Rules.InPlay(look.State) : look.Open;
        if (monitorsResponse && !judged.IsEmpty)
            Rules.ToxicityAndResponse(look, Rules.FitEarlyOutcomes(look), judged);
        if (stepIsLast)
            ApplyStepRule(look);
        if (look.Open.IsEmpty)
            return look.StopForWantOfDoses();
        return NextRound(look, tooToxic);
    }

    private Decision NextRound(Look look, DoseSet tooToxic)
    {
        if (look.State.Step < Stages.Monitoring.Rounds)
            return Stages.Monitoring.NextRound(look, Stages, tooToxic);
        Narrow(look);
        look.State = look.State with { Admitted = look.Open };
        look.BeginStage();
        return Stages.Optimisation.NextBlock(look, Rules, Stages.Sizes);
    }

    private Decision Optimise(Look look, bool final)
    {
        var judged = Rules.InPlay(look.State);
        var posterior = Rules.FitEverything(look);
        Rules.LaterElimination?.Apply(look);
        Rules.ToxicityAndResponse(look, posterior, judged);
        if (Rules.Activity is { InStage3: true })
            ApplyStepRule(look);
        Rules.Survival(look, posterior, judged);
        if (look.Open.IsEmpty)
            return look.StopForWantOfDoses();
        if (!final)
            return Stages.Optimisation.NextBlock(look, Rules, Stages.Sizes);
        return Stages.Selection.Choose(look, posterior) is { } dose
            ? look.Select(dose)
            : look.Stop(StopReason.ShortSurvival);
    }

    /// <summary>Returns the doses that fail the marginal rule today.</summary>
    private DoseSet ScreenForToxicity(Look look)
    {
        Rules.LaterElimination?.Apply(look);
        return Rules.MarginalToxicity(look, look.State.Admitted);
    }

    private void ApplyStepRule(Look look)
    {
        if (UsesBiomarker)
            Rules.Activity?.Apply(look, Models);
    }
}
