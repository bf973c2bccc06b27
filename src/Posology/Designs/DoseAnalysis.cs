using Posology.Trials;

namespace Posology.Designs;

/// <summary>The posterior at one dose, and the rules it fails.</summary>
public sealed class DoseAnalysis
{
    internal DoseAnalysis() { }

    /// <summary>The dose amount.</summary>
    public double Dose { get; internal init; }

    /// <summary>Patients treated at it.</summary>
    public int Patients { get; internal init; }

    /// <summary>
    /// The probability that the biomarker steps here; at the lowest dose, that it has no step. Null if the design
    /// ignores the biomarker.
    /// </summary>
    public double? StepProbability { get; internal init; }

    /// <summary>The probability that toxicity is at or above its limit, under the model on dose alone.</summary>
    public Estimate MarginalOverdoseProbability { get; internal init; }

    /// <summary>
    /// The mean biomarker in the study's units (a geometric mean if it is logged). Null if the design ignores it.
    /// </summary>
    public Estimate? BiomarkerMean { get; internal init; }

    /// <summary>The mean toxicity rate.</summary>
    public Estimate ToxicityMean { get; internal init; }

    /// <summary>The probability that toxicity is at or above its limit.</summary>
    public Estimate OverdoseProbability { get; internal init; }

    /// <summary>The mean response rate.</summary>
    public Estimate ResponseMean { get; internal init; }

    /// <summary>The probability that response is at or below its limit.</summary>
    public Estimate LowResponseProbability { get; internal init; }

    /// <summary>The mean RMST; null if nobody at the dose has been followed.</summary>
    public Estimate? RmstMean { get; internal init; }

    /// <summary>
    /// The probability that the RMST is at or below its limit; null if nobody at the dose has been followed.
    /// </summary>
    public Estimate? ShortRmstProbability { get; internal init; }

    /// <summary>The 95% interval of the toxicity rate.</summary>
    public CredibleInterval? ToxicityInterval { get; internal init; }

    /// <summary>The 95% interval of the response rate.</summary>
    public CredibleInterval? ResponseInterval { get; internal init; }

    /// <summary>The 95% interval of the RMST; null if there is no RMST.</summary>
    public CredibleInterval? RmstInterval { get; internal init; }

    /// <summary>How many of its patients have had the survival event.</summary>
    public int Events { get; internal init; }

    /// <summary>The longest time for which one of its patients has been followed; null if none has.</summary>
    public double? LongestFollowUp { get; internal init; }

    /// <summary>Under Focus, the probability that it is the best dose; otherwise null.</summary>
    public Estimate? BestProbability { get; internal init; }

    /// <summary>
    /// Under Focus, the probability that it is acceptable with an RMST near the highest; otherwise null.
    /// </summary>
    public Estimate? NearlyBestProbability { get; internal init; }

    /// <summary>The design's rules that the dose fails on these data.</summary>
    public IReadOnlyList<Rule> FailedRules { get; internal init; } = [];
}
