using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Escalation;

/// <summary>BOIN's estimates of toxicity, made to rise with dose, and of the maximum tolerated dose.</summary>
internal static class IsotonicMtd
{
    /// <summary>The candidate whose pooled rate is nearest the target; -1 if there are no candidates.</summary>
    /// <param name="highestRate">A dose whose pooled rate is above this is passed over.</param>
    public static int Estimate(TrialData data, DoseSet candidates, double target, double highestRate = 1)
    {
        Span<double> rates = stackalloc double[data.DoseCount];
        Rates(data, candidates, rates);
        int nearest = -1;
        foreach (int dose in candidates)
        {
            if (rates[dose] > highestRate)
                break;

            // Of doses that share a rate, the highest is taken if it is under the target, and otherwise the lowest.
            bool isNearer = nearest < 0 || Math.Abs(rates[dose] - target) < Math.Abs(rates[nearest] - target);
            if (isNearer || rates[dose] < target)
                nearest = dose;
        }

        return nearest;
    }

    /// <summary>Writes each candidate's rate, under a Beta(0.05, 0.05) prior and pooled by inverse variance.</summary>
    public static void Rates(TrialData data, DoseSet candidates, Span<double> rates)
    {
        Span<double> weights = stackalloc double[data.DoseCount];
        foreach (int dose in candidates)
        {
            double rate = (data[dose].Toxicities + 0.05) / (data[dose].ToxicityKnown + 0.1);
            rates[dose] = rate;
            weights[dose] = (data[dose].ToxicityKnown + 1.1) / (rate * (1 - rate));
        }

        Isotonic.Pool(candidates, rates, weights);
    }
}
