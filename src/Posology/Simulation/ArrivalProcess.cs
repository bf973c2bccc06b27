using Posology.Numerics;
using Posology.Trials;

namespace Posology.Simulation;

/// <summary>
/// When patients come to a simulated trial, whether or not it can take them. The first comes at time 0.
/// </summary>
internal struct ArrivalProcess(Calendar calendar, RandomStream random)
{
    private double latest;

    /// <summary>The first arrival after a time. Times must not go back.</summary>
    public double After(double time)
    {
        double rate = calendar.AccrualRate.GetValueOrDefault();

        // A Poisson process has no memory, so those turned away need not be drawn.
        if (calendar.Arrivals == Arrivals.Poisson)
            return time + random.Exponential() / rate;
        while (latest <= time)
            latest += 2 * random.Uniform() / rate;
        return latest;
    }
}
