using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Posology.Models.Logistic;

/// <summary>
/// A model of toxicity or of response at one value of its parameters, written to be checked against the manual. A test
/// holds the kernel, <see cref="LogisticTarget"/>, to it. A term that a model lacks is zero.
/// </summary>
internal sealed record PlainLogisticModel(double Intercept, double DoseSlope, double DoseSquared, double BiomarkerSlope)
{
    public double Rate(double x, double biomarker) =>
        SpecialFunctions.Logistic(Intercept + DoseSlope * x + DoseSquared * x * x + BiomarkerSlope * biomarker);

    public double Chance(bool outcome, double x, double biomarker) =>
        outcome ? Rate(x, biomarker) : 1 - Rate(x, biomarker);

    public double LogPrior(MarginalToxicityPriors priors) =>
        priors.Intercept.LogDensity(Intercept) + OnItsLog(priors.LogDoseSlope, DoseSlope);

    public double LogPrior(ToxicityPriors priors) =>
        priors.Intercept.LogDensity(Intercept)
        + OnItsLog(priors.LogDoseSlope, DoseSlope)
        + OnItsLog(priors.LogBiomarkerSlope, BiomarkerSlope);

    /// <summary>Given the toxicity model, with whose intercept this one's is correlated.</summary>
    public double LogPrior(ModelSettings settings, PlainLogisticModel toxicity)
    {
        var priors = settings.Response;
        var intercept = PriorCorrelation.Conditional(
            settings.InterceptCorrelation,
            priors.Intercept,
            settings.Toxicity.Intercept,
            toxicity.Intercept
        );
        return intercept.LogDensity(Intercept)
            + Slope(priors.DoseSlope, DoseSlope)
            + priors.DoseSquared.LogDensity(DoseSquared)
            + Slope(priors.BiomarkerSlope, BiomarkerSlope);

        double Slope(NormalPrior prior, double slope) =>
            priors.PositiveSlopes ? OnItsLog(prior, slope) : prior.LogDensity(slope);
    }

    private static double OnItsLog(NormalPrior prior, double slope) =>
        slope > 0 ? LogNormal.PDFLn(prior.Mean, Math.Sqrt(prior.Variance), slope) : double.NegativeInfinity;
}
