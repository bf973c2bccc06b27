using System.Runtime.CompilerServices;
using Posology.Configuration;
using Posology.Numerics;
using Posology.Numerics.Latent;
using Posology.Trials;

namespace Posology.Models.Focus;

/// <summary>Focus's models, bound to a study's doses and limits.</summary>
internal sealed class FocusModels(Protocol protocol, bool usesBiomarker)
{
    public Protocol Protocol { get; } = protocol;
    public bool UsesBiomarker { get; } = usesBiomarker;
    public FocusPriors Priors => field ??= new(Protocol);

    /// <summary>The same object for any two that give the same posteriors, so that designs can share fits.</summary>
    public object Identity { get; } =
        string.Intern(
            Invariant($"focus {string.Join(' ', protocol.Doses.Select(BitConverter.DoubleToInt64Bits))} ")
                + Invariant($"{protocol.Limits} {protocol.Biomarker} {usesBiomarker}")
        );
}

/// <param name="Doses">The rates and RMST at each dose.</param>
/// <param name="Chances">Which dose is the right one.</param>
/// <param name="NoneSafe">The probability that no candidate meets the toxicity limit.</param>
/// <param name="NoneEffective">The probability that none meets both that and the response limit.</param>
internal sealed record FocusPosterior(JointPosterior Doses, Chances Chances, double NoneSafe, double NoneEffective);

/// <summary>Importance sampling of Focus's posterior, for as long as any figure's error is over its bound.</summary>
internal sealed class FocusFit
{
    private const int MostTurnsARound = 512;

    // The weights are scaled by the first batch's largest. A later one may exceed it, but must not overflow when
    // squared.
    private const float LargestLogWeight = 30;

    private readonly Limits limits;
    private readonly FocusData data;
    private readonly FocusProposal proposal;
    private readonly FocusLikelihood likelihood;
    private readonly FocusDraw draw;
    private readonly Verdicts verdicts;
    private readonly WeightedMeans means;

    public FocusFit(FocusModels models, TrialData trial, Question question)
    {
        limits = models.Protocol.Limits;
        data = new(trial, models.Protocol, models.UsesBiomarker);
        proposal = new(models.Priors, data);
        likelihood = new(data);
        draw = new(data.DoseCount);
        verdicts = new(limits, question, data.DoseCount);
        means = new(verdicts.Values.Length);
    }

    /// <param name="precision">How closely to compute.</param>
    /// <param name="detail">If given, it is shown the draws, and adds intervals and survival curves.</param>
    public FocusPosterior Run(Precision precision, FocusDetail? detail = null)
    {
        var bounds = FocusBounds.Of(precision);
        float scale = LargestOfFirstWeights();
        int done = 0;
        double shortfall = 0;
        for (int wanted = bounds.FewestTurns; done < wanted; wanted = bounds.TurnsWanted(done, shortfall))
        {
            int end = Math.Min(wanted, done + MostTurnsARound);
            for (; done < end; done++)
                Take(done, scale, detail);
            means.Settle();
            shortfall = Shortfall(bounds);
        }

        // A figure that is not a number would pass every cutoff, so it must never leave the fit.
        if (!double.IsFinite(shortfall))
            throw new InvalidInputException(
                "Focus's models cannot be fitted to these data; check the times and the biomarker."
            );
        return Summary(detail, isImprecise: shortfall > Tolerance.FarOver * Tolerance.FarOver);
    }

    [MethodImpl(LaneMath.Hot)]
    private Lanes LogWeight(int turn)
    {
        var logRatio = proposal.Draw(turn, draw);
        draw.Transform();
        return logRatio + likelihood.Of(draw);
    }

    private float LargestOfFirstWeights()
    {
        var logWeights = LogWeight(turn: 0);
        return Enumerable.Range(0, LaneMath.LaneCount).Max(lane => logWeights[lane]);
    }

    [MethodImpl(LaneMath.Hot)]
    private void Take(int turn, float scale, FocusDetail? detail)
    {
        var weight = LaneMath.Exp(LaneMath.Min(LogWeight(turn) - scale, LargestLogWeight));
        verdicts.Judge(draw);
        means.Add(weight, verdicts.Values);
        detail?.Add(weight, verdicts.Values, draw);
    }

    /// <summary>The draws needed, as a multiple of those made.</summary>
    private double Shortfall(FocusBounds bounds)
    {
        double excess = means[Verdicts.IndexOf(Lack.NoneAcceptable)].Error / bounds.Probability;
        for (int dose = 0; dose < data.DoseCount; dose++)
        {
            for (var figure = DoseFigure.Toxicity; figure <= DoseFigure.Good; figure++)
                excess = Math.Max(excess, means[Verdicts.IndexOf(figure, dose)].Error / bounds.For(figure));
        }

        return Math.Max(excess * excess, bounds.Effective / means.Effective);
    }

    private FocusPosterior Summary(FocusDetail? detail, bool isImprecise)
    {
        var biomarker = data.Biomarker?.Means.Select(mean => new Summary(new(mean, 0), default, Interval: null));
        var doses = new JointPosterior(
            [.. biomarker ?? []],
            ByDose(dose => Of(DoseFigure.Toxicity, DoseFigure.TooToxic, dose, unit: 1)),
            ByDose(dose => Of(DoseFigure.Response, DoseFigure.TooFewResponses, dose, unit: 1)),
            ByDose<Summary?>(dose => Of(DoseFigure.Rmst, DoseFigure.TooShort, dose, limits.RmstHorizon))
        )
        {
            SurvivalCurves = detail is null ? [] : ByDose<double[]?>(detail.SurvivalCurve),
            IsImprecise = isImprecise,
        };
        var chances = new Chances(
            ByDose(dose => means[Verdicts.IndexOf(DoseFigure.Best, dose)]),
            ByDose(dose => means[Verdicts.IndexOf(DoseFigure.Good, dose)]),
            means[Verdicts.IndexOf(Lack.NoneAcceptable)]
        );
        return new(
            doses,
            chances,
            means[Verdicts.IndexOf(Lack.NoneSafe)].Value,
            means[Verdicts.IndexOf(Lack.NoneEffective)].Value
        );

        Summary Of(DoseFigure value, DoseFigure beyondLimit, int dose, double unit) =>
            new(
                means[Verdicts.IndexOf(value, dose)].Times(unit),
                means[Verdicts.IndexOf(beyondLimit, dose)],
                detail?.Interval(value, dose, unit)
            );
    }

    private T[] ByDose<T>(Func<int, T> figure) => [.. Enumerable.Range(0, data.DoseCount).Select(figure)];
}
