using System.Collections.Concurrent;

namespace Posology.Tests.Conduct;

/// <summary>
/// The models of toxicity against dose, with the manual's default priors. Each posterior is a plain sum over an even
/// grid that spans the prior.
/// </summary>
internal static class Curves
{
    private static readonly ConcurrentDictionary<string, double[]> Remembered = [];

    /// <summary>
    /// The CRM's dose nearest the target. The rate is skeleton^exp(β) with β ~ N(0, 1.34), at the posterior mean of β.
    /// A pending patient who has been followed for a share w of the window adds 1 − w × rate to the likelihood.
    /// </summary>
    public static double CrmDose(StudyPlan plan, Count[] counts, IReadOnlyList<(double Dose, double Share)> pending)
    {
        // Lee and Cheung's skeleton puts the target at the middle dose.
        double halfWidth = Math.Min(0.05, plan.Target / 4);
        double ratio = Math.Log(plan.Target + halfWidth) / Math.Log(plan.Target - halfWidth);
        int middle = (plan.Doses.Length - 1) / 2;
        double[] skeleton = [.. plan.Doses.Select((_, dose) => Math.Pow(plan.Target, Math.Pow(ratio, dose - middle)))];

        double total = 0;
        double sum = 0;
        foreach (var (beta, prior) in Grid(mean: 0, variance: 1.34, nodes: 101))
        {
            double weight = prior;
            for (int dose = 0; dose < counts.Length; dose++)
                weight *= Likelihood(Rate(dose, beta), counts[dose]);
            foreach (var (dose, share) in pending)
                weight *= 1 - share * Rate(plan.LevelOf(dose) - 1, beta);
            total += weight;
            sum += weight * beta;
        }

        // A dose that is all but as near as the nearest is allowed too, since two grids differ a little.
        double[] gaps = [.. skeleton.Select((_, dose) => Math.Abs(Rate(dose, sum / total) - plan.Target))];
        return plan.Doses.Where((_, dose) => gaps[dose] < gaps.Min() + 0.002).Max();

        double Rate(int dose, double beta) => Math.Pow(skeleton[dose], Math.Exp(beta));
    }

    /// <summary>
    /// The BLRM's chance that each dose's rate is above the target + 0.05. Here logit p = a + exp(b) × log(dose / top
    /// dose), with a ~ N(logit target, 4) and b ~ N(0, 1).
    /// </summary>
    public static double[] BlrmOverdose(StudyPlan plan, Count[] counts)
    {
        double[] x = [.. plan.Doses.Select(dose => Math.Log(dose / plan.Doses[^1]))];
        return ChancesAbove(plan.Target + 0.05, x, counts, a: (Logit(plan.Target), 4), b: (0, 1));
    }

    /// <summary>
    /// DEMO's marginal chance that each dose's rate is above the limit. Here logit p = a + exp(b) × x, where x puts the
    /// top dose at 0.85, with a ~ N(−2, 10) and b ~ N(−0.693, 5). The robust rules have b ~ N(1, 1).
    /// </summary>
    public static double[] MarginalOverdose(StudyPlan plan, Count[] counts)
    {
        double[] x = [.. plan.Doses.Select(dose => 0.85 * dose / plan.Doses[^1])];
        bool isRobust = plan.Rules == "robust";

        // Over a wide range the robust rules are linear in log dose, with the lowest one average step above zero.
        if (isRobust && plan.Doses[^1] > 40 * plan.Doses[0])
        {
            double span = Math.Log(plan.Doses[^1] / plan.Doses[0]);
            double step = span / (x.Length - 1);
            x = [.. plan.Doses.Select(dose => 0.85 * (Math.Log(dose / plan.Doses[0]) + step) / (span + step))];
        }

        return ChancesAbove(plan.Limit, x, counts, a: (-2, 10), b: isRobust ? (1, 1) : (-0.693, 5));
    }

    private static double[] ChancesAbove(
        double limit,
        double[] x,
        Count[] counts,
        (double Mean, double Variance) a,
        (double Mean, double Variance) b
    )
    {
        var data = counts.Select(count => (count.Toxicities, count.Assessed));
        string key = $"{limit} {a} {b} {string.Join(' ', x)} {string.Join(' ', data)}";
        return Remembered.GetOrAdd(key, _ => Sum());

        double[] Sum()
        {
            var intercepts = Grid(a.Mean, a.Variance, nodes: 101);
            double spacing = intercepts[1].Node - intercepts[0].Node;
            double threshold = Logit(limit);
            double[] above = new double[x.Length];
            double total = 0;
            foreach (var (logSlope, slopePrior) in Grid(b.Mean, b.Variance, nodes: 61))
            {
                double slope = Math.Exp(logSlope);
                foreach (var (intercept, interceptPrior) in intercepts)
                {
                    double weight = slopePrior * interceptPrior;
                    for (int dose = 0; dose < x.Length; dose++)
                    {
                        if (counts[dose].Assessed > 0)
                            weight *= Likelihood(1 / (1 + Math.Exp(-intercept - slope * x[dose])), counts[dose]);
                    }

                    // A node stands for a strip of intercepts, and this is the share of the strip above the limit.
                    total += weight;
                    for (int dose = 0; dose < x.Length; dose++)
                        above[dose] +=
                            weight * Math.Clamp(0.5 + (intercept + slope * x[dose] - threshold) / spacing, 0, 1);
                }
            }

            return Array.ConvertAll(above, weight => weight / total);
        }
    }

    private static double Likelihood(double rate, Count count)
    {
        double product = 1;
        for (int patient = 0; patient < count.Assessed; patient++)
            product *= patient < count.Toxicities ? rate : 1 - rate;
        return product;
    }

    private static double Logit(double rate) => Math.Log(rate / (1 - rate));

    /// <summary>Even nodes over five standard deviations either side, with a normal prior's weights.</summary>
    private static (double Node, double Weight)[] Grid(double mean, double variance, int nodes) =>
        [
            .. Enumerable
                .Range(0, nodes)
                .Select(node => 10.0 * node / (nodes - 1) - 5)
                .Select(z => (mean + z * Math.Sqrt(variance), Math.Exp(-z * z / 2))),
        ];
}
