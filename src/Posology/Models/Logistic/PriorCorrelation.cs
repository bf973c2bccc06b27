using System.Runtime.CompilerServices;
using Posology.Numerics;

namespace Posology.Models.Logistic;

/// <summary>What turns two independent normal priors into a correlated pair.</summary>
internal static class PriorCorrelation
{
    /// <summary>
    /// Up to this size, <see cref="Exchange"/> is within a small share of the Monte Carlo error of the exact factor.
    /// </summary>
    public const double Mild = 0.4;

    /// <summary>The log of the bivariate density over the product of its margins.</summary>
    [MethodImpl(LaneMath.Hot)]
    public static Lanes LogFactor(
        float correlation,
        NormalPrior first,
        Lanes firstValue,
        NormalPrior second,
        Lanes secondValue
    )
    {
        var a = (firstValue - (float)first.Mean) / (float)Math.Sqrt(first.Variance);
        var b = (secondValue - (float)second.Mean) / (float)Math.Sqrt(second.Variance);
        return (a * b - (a * a + b * b) * (correlation / 2)) * (correlation / (1 - correlation * correlation));
    }

    /// <summary>One of the pair's prior, given the other's value.</summary>
    public static NormalPrior Conditional(double correlation, NormalPrior own, NormalPrior other, double value) =>
        new(
            own.Mean + correlation * Math.Sqrt(own.Variance / other.Variance) * (value - other.Mean),
            own.Variance * (1 - correlation * correlation)
        );

    /// <summary>
    /// Reweights two separately fitted models for the correlation of their intercepts. Each takes the factor averaged
    /// over a normal with the other's posterior mean and variance, which costs far fewer draws than sampling them
    /// together.
    /// </summary>
    public static void Exchange(
        double correlation,
        Sampler first,
        NormalPrior firstPrior,
        Sampler second,
        NormalPrior secondPrior
    )
    {
        var toFirst = Message(second.Draws, secondPrior);
        var toSecond = Message(first.Draws, firstPrior);
        Apply(first, firstPrior, toFirst);
        Apply(second, secondPrior, toSecond);

        (double Linear, double Quadratic) Message(Draws from, NormalPrior prior)
        {
            var (mean, variance) = from.Moments(from.Column(0));
            double coupling = correlation / (1 - correlation * correlation);
            double precision = prior.Variance / variance;
            double combined = precision + correlation * coupling;
            return (
                coupling * (mean - prior.Mean) / Math.Sqrt(prior.Variance) * precision / combined,
                (coupling * coupling / combined - correlation * coupling) / 2
            );
        }

        static void Apply(Sampler to, NormalPrior prior, (double Linear, double Quadratic) standardised)
        {
            double quadratic = standardised.Quadratic / prior.Variance;
            to.Tilt(0, standardised.Linear / Math.Sqrt(prior.Variance) - 2 * quadratic * prior.Mean, quadratic);
        }
    }
}
