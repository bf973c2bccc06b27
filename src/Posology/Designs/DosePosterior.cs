using Posology.Models;
using Posology.Trials;

namespace Posology.Designs;

/// <summary>The posterior at one dose, at a look. Each error is that of the Monte Carlo sum.</summary>
public sealed class DosePosterior
{
    internal DosePosterior(JointPosterior posterior, int dose, BiomarkerScale scale)
    {
        BiomarkerMean = posterior.Biomarker.Length > 0 ? InStudyUnits(posterior.Biomarker[dose].Mean, scale) : null;
        ToxicityMean = posterior.Toxicity[dose].Mean;
        OverdoseProbability = posterior.Toxicity[dose].BeyondLimit;
        ResponseMean = posterior.Response[dose].Mean;
        LowResponseProbability = posterior.Response[dose].BeyondLimit;
        RmstMean = posterior.Rmst[dose]?.Mean;
        ShortRmstProbability = posterior.Rmst[dose]?.BeyondLimit;
    }

    /// <summary>The mean biomarker in the study's units; null if the models leave it out.</summary>
    public Estimate? BiomarkerMean { get; }

    /// <summary>The mean toxicity rate.</summary>
    public Estimate ToxicityMean { get; }

    /// <summary>The probability that toxicity is at or above its limit.</summary>
    public Estimate OverdoseProbability { get; }

    /// <summary>The mean response rate.</summary>
    public Estimate ResponseMean { get; }

    /// <summary>The probability that response is at or below its limit.</summary>
    public Estimate LowResponseProbability { get; }

    /// <summary>The mean RMST; null if the models have none for this dose yet.</summary>
    public Estimate? RmstMean { get; }

    /// <summary>The probability that the RMST is at or below its limit; null if there is no RMST.</summary>
    public Estimate? ShortRmstProbability { get; }

    private static Estimate InStudyUnits(Estimate mean, BiomarkerScale scale)
    {
        double value = scale.FromModel(mean.Value);
        return new(value, Math.Abs(scale.FromModel(mean.Value + mean.Error) - value));
    }
}
