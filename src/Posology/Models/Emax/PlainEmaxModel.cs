using MathNet.Numerics.Distributions;

namespace Posology.Models.Emax;

/// <summary>
/// The Emax model at one value of its parameters, written to be checked against the manual. A test holds the kernel,
/// <see cref="EmaxTarget"/>, to it.
/// </summary>
internal sealed record PlainEmaxModel(double Baseline, double Rise, double HalfDose, double Hill, double Precision)
{
    public double Mean(double scaledDose) => Baseline + Rise / (1 + Math.Pow(HalfDose / scaledDose, Hill));

    public double LogLikelihood(double scaledDose, double biomarker) =>
        Normal.PDFLn(Mean(scaledDose), 1 / Math.Sqrt(Precision), biomarker);

    public double LogPrior(EmaxPriors priors) =>
        priors.Baseline.LogDensity(Baseline)
        + priors.Rise.LogDensity(Rise)
        + priors.HalfDose.LogDensity(HalfDose)
        + priors.Hill.LogDensity(Hill)
        + priors.Precision.LogDensity(Precision);
}
