using Posology.Configuration;
using Posology.Designs.Demo;
using Posology.Designs.Escalation;
using Posology.Models;
using Posology.Models.Focus;
using Posology.Trials;

namespace Posology.Designs.Focus;

/// <summary>
/// Focus: escalate, then send each block of patients to the doses that may be best, until one is likely enough.
/// Stage 3 enrols nobody; it is the final follow-up.
/// </summary>
internal sealed class FocusDesign : BuiltInDesign
{
    private const int FollowUpStage = 3;

    public FocusDesign(DesignContext context, OutcomeModels shared)
        : base(context.Name, new(context.Protocol, shared.Settings with { UsesBiomarker = false }))
    {
        var table = context.Table;
        MostPatients = table.Integer(
            "max_patients",
            120,
            2,
            2 * DesignContext.LargestCount,
            "Most patients in the trial"
        );
        Curves = new(context.Protocol, table.Flag("biomarker", true, "Let the biomarker shape the curve of response"));
        var exploration = Exploration.Read(
            context,
            RuleSet.Standard,
            stepRule: false,
            marginalRule: false,
            usualPerDose: 6
        );
        Exploration = exploration.Within(MostPatients, table);
        Sharing = Sharing.Read(table.Table("stage2"));
        ToxicityCutoff = table
            .Table("cutoffs")
            .Number(
                "toxicity",
                0.7,
                Bounds.Probability,
                "A dose rests, and cannot be selected, while it is this surely too toxic"
            );
        Stopping = Stopping.Read(table.Table("stopping"), MostPatients);
        Choice = Choice.Read(table.Table("selection"));
        WaitsFor = context.ReadWaits("Outcomes that a look after stage 1 waits for");
        if (Choice.FewestPatients > MostPatients)
            table.Reject(
                "max_patients",
                Invariant($"it must be at least selection.min_at_dose, which is {Choice.FewestPatients}")
            );
        int climb = Math.Min(
            Exploration.Plan.MostInCohorts,
            (context.Protocol.DoseCount - Exploration.Plan.StartDose) * Exploration.Plan.CohortSize
        );
        if (MostPatients < climb + Choice.FewestPatients)
            table.Warn(
                "max_patients",
                Invariant($"escalation alone can take {climb} patients, ")
                    + Invariant($"which may leave no dose with the {Choice.FewestPatients} that a selection needs")
            );
    }

    public FocusModels Curves { get; }
    public Exploration Exploration { get; }
    public Sharing Sharing { get; }
    public double ToxicityCutoff { get; }
    public Stopping Stopping { get; }
    public Choice Choice { get; }
    public Outcomes WaitsFor { get; }

    public override int MostPatients { get; }
    public override int MostPerDose => MostPatients;
    public override EscalationPlan Escalation => Exploration.Plan;
    public override Elimination Elimination => Exploration.Plan.Elimination;
    public override bool UsesBiomarker => Curves.UsesBiomarker;

    public override bool HasBiomarkerPriors => false;
    public override bool DecidesOnPosterior => true;

    public override bool AdmitsEveryDose(TrialState state) => true;

    public override JointPosterior Posterior(TrialData data, Fits fits)
    {
        var eliminated = Elimination.Failing(data);
        var candidates = Models.Protocol.AllDoses & DoseSet.Below(eliminated.Lowest);
        return fits.Focus(Curves, data, Choice.QuestionAbout(candidates), detailed: true).Doses;
    }

    public override int? Assess(Look look) => Choice.Choose(look, Weigh(look).Chances);

    public override Objection[] Objections(SecondOpinion question)
    {
        if (question.State.Stage == 1)
            return Escalation.Method.Objections(question);
        return question.ToToxicDoses(ToxicityCutoff, data =>
        {
            var posterior = question.Fits.Focus(Curves, data, Choice.QuestionAbout(Models.Protocol.AllDoses));
            return dose => posterior.Doses.Toxicity[dose].BeyondLimit.Value;
        });
    }

    public override bool JudgesAfresh(Rule rule) => rule == Rule.Toxicity;

    /// <summary>An amendment can lower the maximum to within the enrolment under way, which must then shrink.</summary>
    public override Enrolment? LastEnrolment(TrialState state, TrialData data)
    {
        int room = Math.Max(0, MostPatients - data.Evaluable);
        if (state.Stage >= FollowUpStage || state.Enrolment.Due(data) <= room)
            return null;
        int[] planned = state.Enrolment.Places(data);
        int[] kept = Sharing.Places([.. planned.Select(places => (double)places)], room, dose => planned[dose]);
        return new([.. state.Enrolment.Ceilings.Select((ceiling, dose) => ceiling - planned[dose] + kept[dose])]);
    }

    // Patients treated off the plan fill no place, but count toward the maximum.
    private protected override bool MustInterrupt(TrialState state, TrialData data) =>
        base.MustInterrupt(state, data) || (state.Stage < FollowUpStage && data.Evaluable >= MostPatients);

    protected override Decision Evaluate(Look look) =>
        look.State.Stage switch
        {
            0 => Exploration.Begin(look),
            1 => Explore(look),
            2 => look.WaitFor(WaitsFor & EveryOutcome) ?? Continue(look),
            _ => look.WaitFor(EveryOutcome) ?? Conclude(look),
        };

    private static StopReason WhyNone(FocusPosterior posterior)
    {
        double half = posterior.Chances.None.Value / 2;
        if (posterior.NoneSafe > half)
            return StopReason.NoSafeDose;
        return posterior.NoneEffective > half ? StopReason.NoEffectiveDose : StopReason.ShortSurvival;
    }

    private Decision Explore(Look look)
    {
        if (Exploration.Continue(look, rules: null, WaitsFor, MostPatients) is { } goesOn)
            return goesOn;
        if (look.WaitFor(Outcomes.Toxicity | (WaitsFor & EveryOutcome)) is { } wait)
            return wait;
        if (look.Open.IsEmpty)
            return look.StopForWantOfDoses();
        look.BeginStage();
        return Continue(look);
    }

    /// <summary>
    /// Elimination is for good. Resting for toxicity is judged afresh, so a resting dose may still be the best.
    /// </summary>
    private FocusPosterior Weigh(Look look)
    {
        Elimination.Apply(look);
        look.CloseOnly(DoseSet.None, Rule.Toxicity);
        var posterior = look.Fits.Focus(Curves, look.Data, Choice.QuestionAbout(look.Open));
        look.Chances = posterior.Chances;
        var tooToxic = look.Check(Rule.Toxicity, ToxicityCutoff, dose => posterior.Doses.Toxicity[dose].BeyondLimit);
        var resting = tooToxic & look.Open;
        if (!resting.IsEmpty)
            look.Explain(
                $"From level {resting.Lowest + 1} up, the toxicity rule only rests a dose: each look judges it afresh."
            );
        look.CloseOnly(tooToxic, Rule.Toxicity);
        return posterior;
    }

    private Decision Continue(Look look)
    {
        var posterior = Weigh(look);
        var chances = posterior.Chances;
        int enrolled = look.Data.Evaluable;
        var reachable = Sharing.Reachable(look, Exploration);
        if (reachable.IsEmpty)
            return look.Stop(
                (look.State with { Admitted = DoseSet.Below(Math.Max(0, look.Data.Tried.Highest) + 1) }).WhyNoneIsOpen()
            );

        double[] shares = Sharing.Shares(look, reachable, chances);
        bool hasHadAFairTrial = look.Data[reachable.Best(dose => shares[dose])].Evaluable >= Stopping.PerDoseForNone;
        if (hasHadAFairTrial && Exceeds(look, chances.None, Stopping.None))
        {
            look.Explain(
                $"The chance that no dose is acceptable is {chances.None.Value:0%}, ",
                $"over the {Stopping.None:0%} that stops the trial."
            );
            return look.Stop(WhyNone(posterior));
        }

        if (enrolled >= MostPatients)
            return FollowUp(look, $"The trial has its {MostPatients} patients, which ends enrolment.");
        if (Choice.Leader(look, chances) is { } leader && IsSureOf(look, leader, chances))
        {
            double chance = Choice.Rightness(chances)[leader].Value;
            double bar = Stopping.Good;
            return FollowUp(
                look,
                $"Level {leader + 1} has a {chance:0%} chance of being a right choice, over the {bar:0%} that ends enrolment."
            );
        }
        return NextBlock(look, shares, chances);
    }

    private static bool Exceeds(Look look, Estimate chance, double threshold)
    {
        look.Compare(chance, new(threshold, 0));
        return chance.Value > threshold;
    }

    private bool IsSureOf(Look look, int leader, Chances chances)
    {
        bool hasPatientsEnough =
            look.Data.Evaluable >= Stopping.Patients && look.Data[leader].Evaluable >= Stopping.PerDose;
        return hasPatientsEnough && Exceeds(look, Choice.Rightness(chances)[leader], Stopping.Good);
    }

    /// <summary>
    /// Whether a dose is new, or its own count would send stage 1 down. The model may be more hopeful than that count.
    /// </summary>
    private bool NeedsCare(TrialData data, int dose) =>
        Sharing.Untried(data, Exploration).Contains(dose)
        || (data[dose].ToxicityKnown > 0 && Exploration.Plan.Boin.Move(data[dose].ToxicityRate) < 0);

    private Decision NextBlock(Look look, double[] shares, Chances chances)
    {
        int highestTried = look.Data.Tried.Highest;
        int patients = Math.Min(Sharing.BlockSize, MostPatients - look.Data.Evaluable);
        int[] places = Sharing.Places(shares, patients, dose =>
            NeedsCare(look.Data, dose) ? Exploration.Plan.CohortSize : patients
        );
        int likeliest = look.Open.Best(dose => chances.Best[dose].Value);
        look.Explain(
            $"Level {likeliest + 1} is the likeliest to be best, at {chances.Best[likeliest].Value:0%}. ",
            $"The next block is shared by each dose's chance."
        );
        int top = DoseSet.WithAny(places).Highest;
        if (highestTried >= 0 && top > highestTried)
            look.Explain(
                $"Level {top + 1} opens: the toxicity rate at level {top}, the highest tried, ",
                $"is at most {Exploration.Plan.Boin.EscalateAt:0.000}."
            );
        else if (top == highestTried && look.Open.Highest > top)
            look.Explain(
                $"Level {top + 1} also takes the chances of the untried doses above it, which wait until it looks safe."
            );
        return look.Randomise(places);
    }

    private static Decision FollowUp(Look look, FormattableString reason)
    {
        look.Explain(reason);
        look.BeginStage();
        return look.Enrol(Enrolment.Nobody);
    }

    private Decision Conclude(Look look)
    {
        var posterior = Weigh(look);
        if (look.Open.IsEmpty)
            return look.StopForWantOfDoses();
        if (Choice.Choose(look, posterior.Chances) is { } dose)
            return look.Select(dose);
        return look.Stop(posterior.Chances.None.Value > 0.5 ? WhyNone(posterior) : StopReason.Inconclusive);
    }
}
