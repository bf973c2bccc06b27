using MathNet.Numerics.Integration;
using Posology.Models.Logistic;

namespace Posology.Models.Survival;

/// <summary>What survival depends on, besides the dose.</summary>
internal readonly record struct PatientCourse(bool Toxicity, bool Response, double Biomarker);

/// <summary>
/// The Weibull regression at one value of its parameters, written to be checked against the manual. A test holds the
/// kernels, <see cref="SurvivalTarget"/> and <see cref="SurvivalMixture"/>, to it. Time is over the time reference.
/// </summary>
internal sealed record PlainSurvivalModel(
    double Shape,
    double ToxicityEffect,
    double ResponseEffect,
    double BiomarkerEffect,
    double[] LogRates
)
{
    private const int Nodes = 32;
    private static readonly bool[] NoAndYes = [false, true];

    public double Rate(int dose, PatientCourse course)
    {
        double ofToxicity = course.Toxicity ? ToxicityEffect : 0;
        double ofResponse = course.Response ? ResponseEffect : 0;
        return Math.Exp(LogRates[dose] + ofToxicity + ofResponse + BiomarkerEffect * course.Biomarker);
    }

    public double LogLikelihood(int dose, PatientCourse course, double time, bool isEvent)
    {
        double rate = Rate(dose, course);
        double hazard = Shape * Math.Pow(time, Shape - 1) * rate;
        double cumulativeHazard = Math.Pow(time, Shape) * rate;
        return (isEvent ? Math.Log(hazard) : 0) - cumulativeHazard;
    }

    public double LogPrior(SurvivalPriors priors)
    {
        if (Shape <= priors.MinShape)
            return double.NegativeInfinity;
        return priors.Shape.LogDensity(Shape)
            + priors.ToxicityEffect.LogDensity(ToxicityEffect)
            + priors.ResponseEffect.LogDensity(ResponseEffect)
            + priors.BiomarkerEffect.LogDensity(BiomarkerEffect)
            + LogRates.Sum(priors.LogRate.LogDensity);
    }

    /// <summary>For patients with this biomarker, whose toxicity and response follow those models at this x.</summary>
    public double Rmst(
        int dose,
        double x,
        double biomarker,
        PlainLogisticModel toxicity,
        PlainLogisticModel response,
        double horizon
    )
    {
        double total = 0;
        foreach (bool toxic in NoAndYes)
        {
            foreach (bool responds in NoAndYes)
            {
                double share = toxicity.Chance(toxic, x, biomarker) * response.Chance(responds, x, biomarker);
                double rate = Rate(dose, new(toxic, responds, biomarker));
                total +=
                    share
                    * GaussLegendreRule.Integrate(time => Math.Exp(-rate * Math.Pow(time, Shape)), 0, horizon, Nodes);
            }
        }

        return total;
    }
}
