using Posology.Configuration;
using Posology.Models.Logistic;
using Posology.Models.Survival;
using Posology.Numerics;
using Posology.Trials;
using static Posology.Models.JointPosterior;

namespace Posology.Models;

/// <summary>
/// Turns each model's draws into figures by dose. Each method returns its largest error as a multiple of the
/// tolerance's bound.
/// </summary>
internal sealed class Summariser(
    OutcomeModels models,
    BiomarkerLaw law,
    Standardisation scale,
    Tolerance tolerance,
    bool detailed
)
{
    private readonly Summary[] biomarker = new Summary[models.Settings.UsesBiomarker ? models.DoseCount : 0];
    private readonly Summary[] toxicity = new Summary[models.DoseCount];
    private readonly Summary[] response = new Summary[models.DoseCount];
    private readonly Summary?[] rmst = new Summary?[models.DoseCount];
    private SurvivalMixture? mixture;

    /// <summary>
    /// The Emax curve, on the fit's scale. The other figures depend on it, so it is summarised first.
    /// </summary>
    public float[] BiomarkerMeans { get; } = new float[models.DoseCount];
    public BiomarkerLaw Law => law;

    private Limits Limits => models.Protocol.Limits;

    public (double Toxicity, double Response) RatesAt(int dose) =>
        (toxicity[dose].Mean.Value, response[dose].Mean.Value);

    public double Biomarker(Draws draws)
    {
        double worst = 0;
        for (int dose = 0; dose < biomarker.Length; dose++)
        {
            var means = draws.Column(dose);
            var summary = new Summary(draws.Mean(means), default, IntervalOf(draws, means));
            BiomarkerMeans[dose] = (float)summary.Mean.Value;
            law.Place(dose, summary.Mean.Value);
            biomarker[dose] = OnDeclaredScale(summary);
            worst = Math.Max(worst, Excess(summary, tolerance.Biomarker, tolerance.Probability));
        }

        return worst;
    }

    public double Toxicity(Draws draws) => Rates(draws, toxicity, Limits.MaxToxicity, limitIsUpper: true);

    public double Response(Draws draws) => Rates(draws, response, Limits.MinResponse, limitIsUpper: false);

    /// <param name="columns">The RMSTs already computed for the leading draws; the rest are added.</param>
    public double Rmst(SurvivalMixture from, Draws columns, DoseSet doses)
    {
        mixture = from;
        from.ExtendRmst(columns, doses);
        double meanBound = tolerance.RmstMonths / models.Protocol.MonthsPerUnit;
        double worst = 0;
        foreach (int dose in doses)
        {
            var times = columns.Column(dose);
            var (mean, tooShort) = from.Draws.MeanAndBelow(times, Limits.MinRmst);
            var summary = new Summary(mean, tooShort, IntervalOf(from.Draws, times));
            rmst[dose] = summary;
            worst = Math.Max(worst, Excess(summary, meanBound, tolerance.RmstProbability));
        }

        return worst;
    }

    public JointPosterior Finish() =>
        new(biomarker, toxicity, response, rmst)
        {
            SurvivalAtTime = models.Settings.SurvivalTime is { } time
                ? WhereThereIsAnRmst<Estimate?>(dose => SurvivalAt(dose, time))
                : [],
            SurvivalCurves = detailed ? WhereThereIsAnRmst<double[]?>(SurvivalCurve) : [],
        };

    // A figure that is not a number would pass every cutoff, so it must never leave the fit.
    private static double Excess(Summary summary, double meanBound, double probabilityBound)
    {
        if (!double.IsFinite(summary.Mean.Value + summary.Mean.Error + summary.BeyondLimit.Error))
        {
            throw new InvalidInputException(
                "the models cannot be fitted to these data with these priors; "
                    + "check dose_reference under [model], and centre and scale under [biomarker]."
            );
        }

        return Math.Max(summary.Mean.Error / meanBound, summary.BeyondLimit.Error / probabilityBound);
    }

    private double Rates(Draws draws, Summary[] summaries, double limit, bool limitIsUpper)
    {
        double worst = 0;
        for (int dose = 0; dose < summaries.Length; dose++)
        {
            var rates = BinaryModel.Probabilities(draws, models.DoseCovariates[dose], law.At(dose));
            var (mean, below) = draws.MeanAndBelow(rates, limit);
            summaries[dose] = new(mean, limitIsUpper ? below.Complement : below, IntervalOf(draws, rates));
            worst = Math.Max(worst, Excess(summaries[dose], tolerance.Rate, tolerance.Probability));
        }

        return worst;
    }

    private (double Low, double High)? IntervalOf(Draws draws, ReadOnlySpan<Lanes> column) =>
        detailed ? draws.Interval(column) : null;

    private Summary OnDeclaredScale(Summary fitted) =>
        fitted with
        {
            Mean = new(scale.Undo(fitted.Mean.Value), scale.Unit * fitted.Mean.Error),
            Interval = fitted.Interval is var (low, high) ? (scale.Undo(low), scale.Undo(high)) : null,
        };

    private double[] SurvivalCurve(int dose)
    {
        var times = Enumerable.Range(1, CurveSteps).Select(step => Limits.RmstHorizon * step / CurveSteps);
        return [1, .. times.Select(time => mixture!.MeanSurvivalAt(dose, time))];
    }

    private Estimate SurvivalAt(int dose, double time) => mixture!.Draws.Mean(mixture.SurvivalAt(dose, time));

    private T?[] WhereThereIsAnRmst<T>(Func<int, T> compute) =>
        [.. rmst.Select((summary, dose) => summary is null ? default : compute(dose))];
}
