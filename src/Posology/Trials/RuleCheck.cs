namespace Posology.Trials;

/// <summary>A rule that can close a dose.</summary>
public enum Rule
{
    /// <summary>The dose's own toxicity count is too high (a beta-binomial test, as in BOIN).</summary>
    Elimination,

    /// <summary>Too toxic under the logistic model on dose alone.</summary>
    MarginalToxicity,

    /// <summary>Below the step in the biomarker.</summary>
    Activity,

    /// <summary>Too toxic under the design's main model.</summary>
    Toxicity,

    /// <summary>Too few responses.</summary>
    Response,

    /// <summary>Survival is too short.</summary>
    Survival,

    /// <summary>Acceptable, but not among those taken forward.</summary>
    Shortlist,

    /// <summary>Closed by the committee.</summary>
    Committee,
}

/// <summary>One rule applied to one dose.</summary>
/// <param name="DoseIndex">The dose, from 0.</param>
/// <param name="Rule">The rule.</param>
/// <param name="Probability">The posterior probability of what the rule guards against.</param>
/// <param name="Cutoff">The dose fails when the probability exceeds this.</param>
public readonly record struct RuleCheck(int DoseIndex, Rule Rule, Estimate Probability, double Cutoff)
{
    /// <summary>Whether the dose fails.</summary>
    public bool Fails => Probability.Value > Cutoff;

    /// <summary>
    /// Whether the probability is within two Monte Carlo errors of the cutoff, so that the verdict could be an accident
    /// of computing.
    /// </summary>
    public bool IsBorderline => Probability.Error > 0 && Math.Abs(Probability.Value - Cutoff) <= 2 * Probability.Error;
}
