using MathNet.Numerics;
using Posology.Numerics.Latent;
using Posology.Trials;

namespace Posology.Models.Focus;

/// <summary>A normal prior on one coefficient.</summary>
internal readonly record struct Coefficient(double Mean, double Sd);

/// <summary>
/// A prior over the doses: a line, plus a random walk that is centred on zero, plus each dose's own noise.
/// </summary>
/// <param name="Intercept">Of the line.</param>
/// <param name="Slope">Of the line.</param>
/// <param name="Steps">The standard deviations that the walk's steps may have, equally likely.</param>
/// <param name="Noise">The standard deviation of the noise.</param>
internal sealed record CurvePrior(Coefficient Intercept, Coefficient Slope, double[] Steps, double Noise = 0);

/// <summary>Focus's priors. They are placed by the study's limits, and depend on no unit.</summary>
internal sealed class FocusPriors
{
    /// <summary>
    /// The baseline's log hazard changes from one interval to the next by a common trend, plus a step of its own.
    /// </summary>
    public const double BaselineTrendSd = 0.25;
    public const double BaselineStepSd = 0.15;

    private readonly double[] positions;
    private readonly double[] walk;
    private readonly JointNormal?[] survivalByKnown = new JointNormal[(int)(Outcomes.Toxicity | Outcomes.Response) + 1];

    public FocusPriors(Protocol protocol)
    {
        int count = protocol.DoseCount;
        double lowest = protocol.Doses[0];
        double span = protocol.Doses[^1] - lowest;
        positions = [.. protocol.Doses.Select((amount, dose) => ((amount - lowest) / span + dose / (count - 1.0)) / 2)];
        walk = CentredWalk(count);

        // With more than six doses the steps are smaller, so that the whole walk varies no more.
        double step = Math.Sqrt(Math.Min(1, 5.0 / (count - 1)));
        double[] steps = [0.2 * step, 0.45 * step, step];
        Toxicity = new(new(LogOdds(protocol.Limits.MaxToxicity) - 2, 1.4), new(2.2, 1.4), steps);
        Response = new(new(LogOdds(protocol.Limits.MinResponse) + 0.2, 1.2), new(1.8, 1.2), steps);
        Survival = new(new(1, 2), Slope: default, [0.5 * step], Noise: 1);
        OfToxicity = Array.ConvertAll(steps, size => OverDoses(Toxicity, size, positions));

        // An extreme limit is a way to switch a rule off, and no guess at the rates.
        static double LogOdds(double limit) => SpecialFunctions.Logit(Math.Clamp(limit, 0.05, 0.6));
    }

    /// <summary>On the log hazard.</summary>
    public static Coefficient ToxicityEffect { get; } = new(0.7, 1.5);
    public static Coefficient ResponseEffect { get; } = new(-0.8, 1.5);

    /// <summary>On the log odds, against each dose's position.</summary>
    public CurvePrior Toxicity { get; }

    /// <summary>On the log odds, against the biomarker's shape.</summary>
    public CurvePrior Response { get; }

    /// <summary>On the log of the reference interval's hazard times the horizon.</summary>
    public CurvePrior Survival { get; }

    /// <summary>One for each size of step.</summary>
    public JointNormal[] OfToxicity { get; }

    /// <summary>One for each size of step.</summary>
    /// <param name="shape">The biomarker's shape. With none, the doses' centred positions stand in for it.</param>
    public JointNormal[] OfResponse(double[]? shape)
    {
        double[] covariate = shape ?? Array.ConvertAll(positions, position => position - 0.5);
        return Array.ConvertAll(Response.Steps, step => OverDoses(Response, step, covariate));
    }

    /// <param name="known">
    /// The early outcomes that some patient has. Threads that race here build the same prior.
    /// </param>
    public JointNormal OfSurvival(Outcomes known) => survivalByKnown[(int)known] ??= BuildSurvival(known);

    private static double[] CentredWalk(int count)
    {
        var doses = Enumerable.Range(0, count);
        double[] averages = [.. doses.Select(i => doses.Average(j => Math.Min(i, j)))];
        double overall = averages.Average();
        return [.. doses.SelectMany(i => doses.Select(j => Math.Min(i, j) - averages[i] - averages[j] + overall))];
    }

    private static void SetBaseline(SurvivalLayout layout, double[] covariance)
    {
        int[] intervals = [.. Enumerable.Range(0, SurvivalLayout.Intervals).Except([SurvivalLayout.ReferenceInterval])];
        foreach (int i in intervals)
        {
            foreach (int j in intervals)
            {
                int first = i - SurvivalLayout.ReferenceInterval;
                int second = j - SurvivalLayout.ReferenceInterval;
                int sharedSteps = first * second > 0 ? Math.Min(Math.Abs(first), Math.Abs(second)) : 0;
                double ofTrend = BaselineTrendSd * BaselineTrendSd * first * second;
                covariance[layout.Baseline(i) * layout.Size + layout.Baseline(j)] =
                    ofTrend + BaselineStepSd * BaselineStepSd * sharedSteps;
            }
        }
    }

    private JointNormal BuildSurvival(Outcomes known)
    {
        var layout = new SurvivalLayout(positions.Length);
        double[] mean = new double[layout.Size];
        double[] covariance = new double[layout.Size * layout.Size];
        SetDoses(Survival, Survival.Steps[0], positions, mean, covariance);
        SetBaseline(layout, covariance);
        SetEffect(layout.ToxicityEffect, ToxicityEffect, Outcomes.Toxicity);
        SetEffect(layout.ResponseEffect, ResponseEffect, Outcomes.Response);
        return new(mean, covariance);

        // If an outcome is known for nobody, survival is modelled without it.
        void SetEffect(int parameter, Coefficient effect, Outcomes outcome)
        {
            var (centre, sd) = known.HasFlag(outcome) ? effect : new(0, 0.001);
            mean[parameter] = centre;
            covariance[parameter * layout.Size + parameter] = sd * sd;
        }
    }

    private JointNormal OverDoses(CurvePrior prior, double step, double[] covariate)
    {
        double[] mean = new double[positions.Length];
        double[] covariance = new double[mean.Length * mean.Length];
        SetDoses(prior, step, covariate, mean, covariance);
        return new(mean, covariance);
    }

    private void SetDoses(CurvePrior prior, double step, double[] covariate, double[] mean, double[] covariance)
    {
        int count = positions.Length;
        for (int i = 0; i < count; i++)
        {
            mean[i] = prior.Intercept.Mean + prior.Slope.Mean * covariate[i];
            for (int j = 0; j <= i; j++)
            {
                double ofIntercept = prior.Intercept.Sd * prior.Intercept.Sd;
                double ofSlope = prior.Slope.Sd * prior.Slope.Sd * covariate[i] * covariate[j];
                double ofWalk = step * step * walk[i * count + j];
                double ofNoise = i == j ? prior.Noise * prior.Noise : 0;
                covariance[i * mean.Length + j] = ofIntercept + ofSlope + ofWalk + ofNoise;
            }
        }
    }
}
