using System.Runtime.CompilerServices;

namespace Posology.Numerics.Latent;

/// <summary>
/// Laplace's approximation to the posterior of counts under a normal prior: the mode, and the curvature there.
/// </summary>
internal sealed class LaplaceFit
{
    private const int MostSteps = 200;
    private const double LongestStep = 2;

    // In squared posterior standard deviations. The fit only guides the draws, so it need not be exact.
    private const double CloseEnough = 0.01;

    /// <param name="start">Where to begin; null for the prior's mean.</param>
    public LaplaceFit(JointNormal prior, CountLaw law, CountCell[] cells, double[]? start = null)
    {
        Prior = prior;
        Cells = cells;
        Mode = [.. start ?? prior.Mean];
        Curvature = new double[prior.Size * prior.Size];
        Skews = new double[cells.Length];
        LogEvidence = Climb(law) - Triangle.LogDeterminant(Curvature, prior.Size);
    }

    public JointNormal Prior { get; }
    public CountCell[] Cells { get; }
    public double[] Mode { get; }

    /// <summary>The Cholesky factor of minus the log posterior's second derivatives.</summary>
    public double[] Curvature { get; }

    /// <summary>The third derivative of each cell's log likelihood.</summary>
    public double[] Skews { get; }

    /// <summary>The log probability of the data under this prior, approximately.</summary>
    public double LogEvidence { get; }

    /// <summary>Newton's method. Returns the log density at the mode.</summary>
    [MethodImpl(LaneMath.Hot)]
    private double Climb(CountLaw law)
    {
        int size = Prior.Size;
        Span<double> gradient = stackalloc double[size];
        Span<double> step = stackalloc double[size];
        for (int turn = 1; ; turn++)
        {
            double height = AddPrior(gradient) + AddCells(law, gradient);
            Triangle.Factor(Curvature, size);
            gradient.CopyTo(step);
            Triangle.Solve(Curvature, step);

            double distance = 0;
            double longest = 0;
            for (int k = 0; k < size; k++)
            {
                distance += step[k] * gradient[k];
                longest = Math.Max(longest, Math.Abs(step[k]));
            }

            // Far from the mode a whole step can overshoot for ever, so late steps are shortened more.
            double share = Math.Min(1, LongestStep / (1 + turn / 10) / longest);
            for (int k = 0; k < size; k++)
                Mode[k] += share * step[k];
            if (distance < CloseEnough || turn == MostSteps)
                return height + distance / 2;
        }
    }

    [MethodImpl(LaneMath.Hot)]
    private double AddPrior(Span<double> gradient)
    {
        int size = Prior.Size;
        double[] precision = Prior.Precision;
        double[] mean = Prior.Mean;
        precision.CopyTo(Curvature, 0);
        double logDensity = Prior.LogScale;
        for (int row = 0; row < size; row++)
        {
            double slope = 0;
            for (int column = 0; column < size; column++)
                slope -= precision[row * size + column] * (Mode[column] - mean[column]);
            gradient[row] = slope;
            logDensity += slope * (Mode[row] - mean[row]) / 2;
        }

        return logDensity;
    }

    [MethodImpl(LaneMath.Hot)]
    private double AddCells(CountLaw law, Span<double> gradient)
    {
        int size = Prior.Size;
        Span<double> factors = stackalloc double[size];
        for (int k = 0; k < size; k++)
            factors[k] = Math.Exp(Mode[k]);

        double logLikelihood = 0;
        for (int index = 0; index < Cells.Length; index++)
        {
            ref readonly var cell = ref Cells[index];
            double predictor = 0;
            double exponential = 1;
            for (int term = 0; term < cell.TermCount; term++)
            {
                predictor += Mode[cell.Terms[term]];
                exponential *= factors[cell.Terms[term]];
            }

            double expected = cell.Size * exponential;
            double variance = expected;
            double normaliser = expected;
            Skews[index] = -expected;
            if (law == CountLaw.Binomial)
            {
                double rate = exponential / (1 + exponential);
                expected = cell.Size * rate;
                variance = expected * (1 - rate);
                normaliser = cell.Size * Math.Log(1 + exponential);
                Skews[index] = -variance * (1 - 2 * rate);
            }

            logLikelihood += cell.Events * predictor - normaliser;
            for (int term = 0; term < cell.TermCount; term++)
            {
                int row = cell.Terms[term];
                gradient[row] += cell.Events - expected;
                for (int other = 0; other < cell.TermCount; other++)
                    Curvature[row * size + cell.Terms[other]] += variance;
            }
        }

        return logLikelihood;
    }
}
