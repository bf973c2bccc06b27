using Posology.Configuration;
using Posology.Designs.Checks;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs;

/// <summary>
/// A set of patients judged by a design's models and rules, with no regard to how the trial got there.
/// </summary>
public sealed class Analysis
{
    private const string Imprecise =
        "Some Monte Carlo errors are larger than usual, because the data leave the models poorly determined. "
        + "Read each figure with its error.";

    /// <param name="closedByTrial">
    /// Doses that a trial has closed, which cannot be best whatever the data now say.
    /// </param>
    internal Analysis(BuiltInDesign design, TrialData data, Precision precision, DoseSet closedByTrial = default)
    {
        using var figures = new InvariantCulture();
        var fits = new Fits(precision);
        var look = new Look(design.Models.Protocol, TrialState.Start, data, fits) { PosteriorSource = design };
        look.BeginStage();
        look.Close(closedByTrial, Rule.Committee);
        Posterior = design.Posterior(data, fits);
        BestDoseIndex = design.Reconsidered(look, design.Assess(look));
        Checks = look.Checks;
        Reasons = [.. look.Reasons];
        Objections = ObjectionsToEscalating(design, look);
        IsCloseCall = look.IsCloseCall;
        Chances = look.Chances;
        Doses = [.. look.Protocol.AllDoses.ToArray().Select(dose => At(dose, design.Models, look))];

        var evidence = new Evidence(design, data, Posterior);
        Warnings =
        [
            .. DataChecks.Gaps(design, data),
            .. DataChecks.Doubts(design, data),
            .. design is PhaseOne.PhaseOneDesign ? [] : ModelChecks.Misfits(evidence),
            .. StepChecks.BestDoseClosed(evidence, look.State),
            .. SurvivalChecks.ShortFollowUp(evidence, BestDoseIndex),
            .. Posterior.IsImprecise ? [Imprecise] : Array.Empty<string>(),
        ];
    }

    /// <summary>One entry for each dose, lowest first.</summary>
    public IReadOnlyList<DoseAnalysis> Doses { get; }

    /// <summary>Each rule applied to each dose.</summary>
    public IReadOnlyList<RuleCheck> Checks { get; }

    /// <summary>The dose that ranks first among those failing no rule, from 0; null if there is none.</summary>
    public int? BestDoseIndex { get; }

    /// <summary>Reasons to doubt the figures, in sentences.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Under Focus, the probability that no dose meets all three limits; otherwise null.</summary>
    public Estimate? NoAcceptableDoseProbability => Chances?.None;

    internal IReadOnlyList<string> Reasons { get; }

    /// <summary>What the design's own rule says against a higher cohort on these data.</summary>
    internal IReadOnlyList<Objection> Objections { get; }

    internal IEnumerable<string> EscalationLimits =>
        Objections.Select(objection => $"During escalation the design's own rule sets a limit: {objection.Why}.");

    internal Chances? Chances { get; }
    internal JointPosterior Posterior { get; }
    internal bool IsCloseCall { get; }

    // The gate's question, as it would be put for a cohort at the top dose.
    private static Objection[] ObjectionsToEscalating(BuiltInDesign design, Look look)
    {
        var atTop = TrialState.Start with { Stage = 1, CurrentDoseIndex = look.Protocol.DoseCount - 1 };
        var question = new SecondOpinion(
            look.Protocol,
            atTop,
            look.Data,
            look.Fits,
            IsEscalation: true,
            IsUnchecked: false
        );
        return design.Objections(question);
    }

    private static CredibleInterval? IntervalOf(Summary? summary) =>
        summary?.Interval is var (low, high) ? new(low, high) : null;

    private static double[]? StepProbabilities(OutcomeModels models, Look look)
    {
        if (look.StepProbabilities is not null || !models.Settings.UsesBiomarker)
            return look.StepProbabilities;
        return StepModel.Fit(models, look.Data, look.Protocol.AllDoses, includeNoStep: true).Probabilities;
    }

    private DoseAnalysis At(int dose, OutcomeModels models, Look look)
    {
        var followed = KaplanMeier.Of(look.Patients, dose);
        var fitted = new DosePosterior(Posterior, dose, look.Protocol.Biomarker);
        return new()
        {
            Dose = look.Doses[dose],
            Patients = look.Data[dose].Enrolled,
            StepProbability = StepProbabilities(models, look)?[dose],
            MarginalOverdoseProbability = look.Fits.MarginalToxicity(models, look.Data)[dose].Above[0],
            BiomarkerMean = fitted.BiomarkerMean,
            ToxicityMean = fitted.ToxicityMean,
            ToxicityInterval = IntervalOf(Posterior.Toxicity[dose]),
            OverdoseProbability = fitted.OverdoseProbability,
            ResponseMean = fitted.ResponseMean,
            ResponseInterval = IntervalOf(Posterior.Response[dose]),
            LowResponseProbability = fitted.LowResponseProbability,
            RmstMean = fitted.RmstMean,
            RmstInterval = IntervalOf(Posterior.Rmst[dose]),
            ShortRmstProbability = fitted.ShortRmstProbability,
            Events = followed?.Events ?? 0,
            LongestFollowUp = followed?.LastTime,
            BestProbability = Chances?.Best[dose],
            NearlyBestProbability = Chances?.Good[dose],
            FailedRules = [.. look.State.RulesClosing(dose).Order()],
        };
    }
}
