using Posology.Designs.Escalation;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs;

/// <summary>A design that a study file can name. It can also judge a file of patients with no trial history.</summary>
internal abstract class BuiltInDesign(string name, OutcomeModels models) : Design(name)
{
    public OutcomeModels Models { get; } = models;

    /// <summary>Null unless a calling program has replaced some of its rules.</summary>
    public DesignParts? OwnParts { get; set; }

    internal override BuiltInDesign PosteriorSource => this;

    /// <summary>The most evaluable patients that one dose can get.</summary>
    public abstract int MostPerDose { get; }

    /// <summary>The most evaluable patients in a trial.</summary>
    public abstract int MostPatients { get; }

    /// <summary>Its stage 1, unless it has one of its own kind.</summary>
    public virtual EscalationPlan? Escalation => null;

    /// <summary>The rule on each dose's own toxicity count in stage 1, if the design has one.</summary>
    public virtual Elimination? Elimination => null;

    /// <summary>Whether, after stage 1, its own rules may give a dose above one that nobody has tried.</summary>
    public virtual bool SkipsUntriedDoses => false;

    /// <summary>Whether any of its decisions can rest on response.</summary>
    public virtual bool UsesResponse => true;

    /// <summary>Whether its selection rests on survival.</summary>
    public virtual bool UsesSurvival => true;

    /// <summary>Whether any of its decisions can rest on the biomarker.</summary>
    public virtual bool UsesBiomarker => false;

    /// <summary>Whether it decides on <see cref="Posterior"/>, which for other designs only informs.</summary>
    public virtual bool DecidesOnPosterior => false;

    /// <summary>Whether its figures depend on the biomarker's declared centre and scale.</summary>
    public virtual bool HasBiomarkerPriors =>
        (UsesBiomarker || Models.Settings.UsesBiomarker) && Models.Settings.BiomarkerUnits == BiomarkerUnits.Declared;

    /// <summary>Every outcome that its decisions can rest on.</summary>
    public Outcomes EveryOutcome =>
        Outcomes.Toxicity
        | (UsesResponse ? Outcomes.Response : 0)
        | (UsesSurvival ? Outcomes.Survival : 0)
        | (UsesBiomarker ? Outcomes.Biomarker : 0);

    internal override Outcomes Needs => EveryOutcome | Aim.Needs;

    /// <summary>The posterior that an analysis shows, with intervals and survival curves.</summary>
    public virtual JointPosterior Posterior(TrialData data, Fits fits) =>
        fits.Joint(Models, data, new(Models.Protocol.AllDoses, Detailed: true));

    /// <summary>Applies every acceptability rule to every dose, and returns the dose that it would select.</summary>
    public abstract int? Assess(Look look);

    /// <summary>What its own safety rule forbids on all of today's data. The safety gate asks before any dose is named.</summary>
    public abstract Objection[] Objections(SecondOpinion question);

    /// <summary>The dose that its rule of escalation wants next, on toxicity alone; null if it has no such rule, or no dose.</summary>
    public virtual int? MoveForToxicity(Look look) => Escalation?.MoveForToxicity(look);

    /// <summary>Whether a rule's closures last only until the next look, which judges them again.</summary>
    public virtual bool JudgesAfresh(Rule rule) => false;

    /// <summary>Whether every dose that no rule has closed is in play at this stage.</summary>
    public virtual bool AdmitsEveryDose(TrialState state) => state.Stage <= 1;

    /// <summary>Whether this stage's doses were named when it began, so that no other joins them unasked.</summary>
    public virtual bool HasNamedArms(TrialState state) => !AdmitsEveryDose(state);

    /// <summary>
    /// If the next look must be the final one, the enrolment that brings every open dose to its full size; otherwise
    /// null. An amendment or a reopened dose needs it, since no later look could make up the numbers.
    /// </summary>
    public virtual Enrolment? LastEnrolment(TrialState state, TrialData data) => null;

    /// <summary>The dose that it selects, once any rule of the calling program has had its say.</summary>
    public int? Reconsidered(Look look, int? chosen)
    {
        if (OwnParts?.Selection is not { } select || chosen is null)
            return chosen;

        int? own = select(look, chosen.Value);
        if (own == chosen && !look.State.Closed.Contains(chosen.Value))
            return chosen;
        if (own is { } dose && !(look.Open & look.Data.Tried).Contains(dose))
            throw new InvalidOperationException($"A selection rule chose index {dose}, which is closed or untried.");
        look.Explain($"A rule of the program's own selects {Phrases.Level(own)} in its place.");
        return own;
    }

    internal override Decision Conclusion(Look look, Decision selection)
    {
        int? dose = Reconsidered(look, selection.DoseIndex);
        if (dose == selection.DoseIndex)
            return selection;
        return dose is null ? look.Stop(StopReason.Inconclusive) : look.Select(dose.Value);
    }

    internal override bool Backfills => Escalation?.Backfill is not null;

    internal override int? BackfillDose(TrialState state, TrialData data) =>
        data.Evaluable < MostPatients ? Escalation?.BackfillDose(state, data) : null;

    // Late or misdosed patients can eliminate a dose while its cohort is still filling.
    private protected override bool MustInterrupt(TrialState state, TrialData data) =>
        state.Stage == 1 && Elimination?.Failing(data).Lowest <= state.CurrentDoseIndex;
}
