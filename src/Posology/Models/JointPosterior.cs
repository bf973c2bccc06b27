using Posology.Trials;

namespace Posology.Models;

/// <summary>One quantity at one dose.</summary>
/// <param name="Mean">Its posterior mean.</param>
/// <param name="BeyondLimit">The probability that it is on the wrong side of its clinical limit.</param>
/// <param name="Interval">Its central 95% interval, when detail was asked for.</param>
internal readonly record struct Summary(Estimate Mean, Estimate BeyondLimit, (double Low, double High)? Interval);

/// <summary>
/// The posterior at each dose. The biomarker is on the study's declared scale, and empty if it was left out. A dose
/// with no follow-up has no survival figures.
/// </summary>
internal sealed record JointPosterior(Summary[] Biomarker, Summary[] Toxicity, Summary[] Response, Summary?[] Rmst)
{
    public const int CurveSteps = 24;

    /// <summary>The probability of surviving to the models' survival time, if they have one.</summary>
    public Estimate?[] SurvivalAtTime { get; init; } = [];

    /// <summary>Each dose's mean survival curve at even steps to the horizon, when detail was asked for.</summary>
    public double[]?[] SurvivalCurves { get; init; } = [];

    /// <summary>
    /// Doses whose toxicity is the prior's alone, because they have no data and no model joins them to others.
    /// </summary>
    public DoseSet WithoutToxicity { get; init; }

    /// <summary>The same for response.</summary>
    public DoseSet WithoutResponse { get; init; }

    /// <summary>Whether the limit on draws was reached with some error still well above its bound.</summary>
    public bool IsImprecise { get; init; }
}
