using Posology.Numerics;
using Posology.Trials;

namespace Posology.Models;

/// <summary>A patient with no toxicity so far, who has been followed for this share of the window.</summary>
internal readonly record struct PartlyFollowed(int Dose, double Weight);

/// <summary>The CRM's model p = skeleton^exp(β) with β ~ N(0, variance), by quadrature.</summary>
internal sealed class PowerModel
{
    private static readonly (double Node, double Weight)[] Grid = NormalGrid.Create(240, 0.025);

    // By dose and then by node.
    private readonly double[][] rates;
    private readonly double[][] logRates;
    private readonly double[][] logComplements;

    public PowerModel(double[] skeleton, double priorVariance)
    {
        Skeleton = skeleton;
        PriorVariance = priorVariance;
        Betas = [.. Grid.Select(point => point.Node * Math.Sqrt(priorVariance))];
        logRates = [.. skeleton.Select(guess => Array.ConvertAll(Betas, beta => Math.Exp(beta) * Math.Log(guess)))];
        rates = [.. logRates.Select(logs => Array.ConvertAll(logs, Math.Exp))];
        logComplements = [.. rates.Select(own => Array.ConvertAll(own, rate => Math.Log(Math.Max(1e-300, 1 - rate))))];
    }

    public double[] Skeleton { get; }
    public double PriorVariance { get; }

    /// <summary>β at each node. The rates fall as it rises.</summary>
    public double[] Betas { get; }

    /// <summary>
    /// Lee and Cheung's skeleton: the target at the guessed MTD, with neighbours an indifference interval apart.
    /// </summary>
    public static double[] SkeletonFor(int doseCount, double target, double halfWidth, int guessedDose)
    {
        double ratio = Math.Log(target + halfWidth) / Math.Log(target - halfWidth);
        var guesses = Enumerable
            .Range(0, doseCount)
            .Select(dose => Math.Pow(target, Math.Pow(ratio, dose - guessedDose)));
        return [.. guesses.Select(guess => Math.Clamp(guess, 1e-12, 1 - 1e-12))];
    }

    public double[] RatesAt(int dose) => rates[dose];

    /// <param name="pending">Each adds 1 − weight × p to the likelihood, as in the TITE-CRM.</param>
    public PowerPosterior Fit(TrialData data, IReadOnlyList<PartlyFollowed>? pending = null)
    {
        double[] logs = new double[Grid.Length];
        foreach (int dose in data.Assessed)
        {
            int toxicities = data[dose].Toxicities;
            int others = data[dose].ToxicityKnown - toxicities;
            for (int node = 0; node < logs.Length; node++)
                logs[node] += toxicities * logRates[dose][node] + others * logComplements[dose][node];
        }

        double top = logs.Max();
        double[] weights = new double[logs.Length];
        for (int node = 0; node < logs.Length; node++)
            weights[node] = Grid[node].Weight * Math.Exp(logs[node] - top);
        foreach (var (dose, followed) in pending ?? [])
        {
            for (int node = 0; node < weights.Length; node++)
                weights[node] *= 1 - followed * rates[dose][node];
        }

        double total = weights.Sum();
        return new(this, Array.ConvertAll(weights, weight => weight / total));
    }
}

/// <summary>The CRM's posterior, as a weight for each node of β.</summary>
internal sealed class PowerPosterior(PowerModel model, double[] weights)
{
    /// <summary>Each dose's toxicity at the posterior mean of β.</summary>
    public double[] PlugIn => field ??= AtBeta(Expect(model.Betas));
    public double[] Mean => field ??= [.. model.Skeleton.Select((_, dose) => Expect(model.RatesAt(dose)))];
    public double[] Spread =>
        [
            .. Mean.Select(
                (mean, dose) => Math.Sqrt(Expect([.. model.RatesAt(dose).Select(rate => Math.Pow(rate - mean, 2))]))
            ),
        ];

    /// <summary>The probability that a dose's toxicity is above a limit.</summary>
    public double Above(int dose, double limit)
    {
        double beta = Math.Log(Math.Log(limit) / Math.Log(model.Skeleton[dose]));
        double spacing = model.Betas[1] - model.Betas[0];
        return weights
            .Select((weight, node) => weight * Math.Clamp((beta - model.Betas[node]) / spacing + 0.5, 0, 1))
            .Sum();
    }

    /// <summary>The central 95% of a dose's toxicity.</summary>
    public (double Low, double High) Interval(int dose) =>
        (AtBeta(Quantile(0.975))[dose], AtBeta(Quantile(0.025))[dose]);

    private double[] AtBeta(double beta) => Array.ConvertAll(model.Skeleton, guess => Math.Pow(guess, Math.Exp(beta)));

    private double Expect(double[] values)
    {
        double sum = 0;
        for (int node = 0; node < weights.Length; node++)
            sum += weights[node] * values[node];
        return sum;
    }

    private double Quantile(double share)
    {
        int node = 0;
        for (; share > weights[node] && node < weights.Length - 1; node++)
            share -= weights[node];
        return model.Betas[node] + (share / weights[node] - 0.5) * (model.Betas[1] - model.Betas[0]);
    }
}
