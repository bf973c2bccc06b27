using Posology.Numerics;
using Posology.Trials;

namespace Posology.Models.Logistic;

/// <summary>Toxicity at one dose under a <see cref="ToxicityCurve"/>.</summary>
/// <param name="Mean">The posterior mean rate.</param>
/// <param name="Above">For each of the curve's thresholds, the probability that the rate is at least that.</param>
internal sealed record ToxicityEstimate(double Mean, Estimate[] Above, (double Low, double High)? Interval);

/// <summary>logit p = a + e^b · covariate, on counts by dose: DEMO's marginal toxicity model, and the BLRM.</summary>
internal sealed record ToxicityCurve(
    NormalPrior Intercept,
    NormalPrior LogSlope,
    double Correlation,
    float[] Covariates,
    double[] Thresholds
)
{
    public static ToxicityCurve Marginal(OutcomeModels models) =>
        new(
            models.Settings.MarginalToxicity.Intercept,
            models.Settings.MarginalToxicity.LogDoseSlope,
            0,
            models.DoseCovariates,
            [models.Protocol.Limits.MaxToxicity]
        );

    public ToxicityEstimate[] Fit(
        TrialData data,
        Sampler sampler,
        double effective,
        int mostDraws,
        bool withIntervals = false
    )
    {
        var rows = new List<BinomialRow>();
        foreach (int dose in data.Assessed)
            rows.Add(new(new(Covariates[dose]), data[dose].Toxicities, data[dose].ToxicityKnown));
        sampler.Start(
            new LogisticTarget([new(Intercept), new(LogSlope, Positive: true)], [.. rows], Correlation),
            mostDraws
        );
        sampler.Reach(effective);

        var estimates = new ToxicityEstimate[Covariates.Length];
        for (int dose = 0; dose < estimates.Length; dose++)
        {
            var rates = BinaryModel.Probabilities(sampler.Draws, Covariates[dose], [new(Value: 0, Share: 1)]);
            var above = new Estimate[Thresholds.Length];
            for (int k = 0; k < above.Length; k++)
                above[k] = sampler.Draws.Above(rates, Thresholds[k]);
            estimates[dose] = new(
                sampler.Draws.Mean(rates).Value,
                above,
                withIntervals ? sampler.Draws.Interval(rates) : null
            );
        }

        return estimates;
    }
}
