namespace Posology.Models;

/// <summary>How closely posteriors are computed.</summary>
public enum Precision
{
    /// <summary>For real patients: probabilities have a Monte Carlo error of at most about 0.002.</summary>
    Full,

    /// <summary>What every simulated trial uses: probabilities have an error of about 0.01.</summary>
    Simulation,
}

/// <summary>A fit draws until it has this effective sample size and its errors are within these bounds.</summary>
internal sealed record Tolerance(double Effective, double Probability, double Rate, double Biomarker, double RmstMonths, int MostDraws, int PoolRows)
{
    private static readonly Tolerance Full = new(60_000, 0.0025, 0.0015, 0.005, 0.02, 1 << 19, 4096);
    private static readonly Tolerance Simulation = new(800, 0.016, 0.007, 0.022, 0.08, 1 << 15, 128);

    public static Tolerance Of(Precision precision) => precision == Precision.Full ? Full : Simulation;
}
