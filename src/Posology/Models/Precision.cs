namespace Posology.Models;

/// <summary>How closely posteriors are computed.</summary>
public enum Precision
{
    /// <summary>For real patients: probabilities have a Monte Carlo error of at most 0.0025, or 0.005 with outcomes pending.</summary>
    Full,

    /// <summary>What every simulated trial uses: probabilities have an error of about 0.01.</summary>
    Simulation,
}

/// <summary>
/// A fit draws until it has this effective sample size and its errors are within these bounds. The errors are those of
/// independent draws. Quasi-random draws do about twice as well, except for the RMST's probability, whose draws are paired at random.
/// </summary>
internal sealed record Tolerance(double Effective, double Probability, double Rate, double Biomarker, double RmstMonths, double RmstProbability, int MostDraws, int PoolRows)
{
    private static readonly Tolerance Full = new(40_000, 0.0025, 0.0015, 0.005, 0.02, 0.0025, 1 << 19, 4096);
    private static readonly Tolerance FullCoupled = new(12_000, 0.005, 0.003, 0.012, 0.04, 0.005, 1 << 17, 4096);
    private static readonly Tolerance Simulation = new(420, 0.024, 0.011, 0.036, 0.1, 0.0165, 1 << 15, 64);
    private static readonly Tolerance SimulationFew = new(1200, 0.015, 0.008, 0.03, 0.07, 0.011, 1 << 15, 192);

    /// <summary>A fit to few patients is the most skewed and the cheapest, so it draws more. One with blank covariates costs several times more a draw.</summary>
    public Tolerance For(int patients, bool coupled) => this == Full ? coupled ? FullCoupled : this : patients < 30 && !coupled ? SimulationFew : this;

    /// <summary>The most steps kept from each of the <see cref="ImputationChains"/>.</summary>
    public int MostImputations => this == Simulation ? 160 : 640;

    public static Tolerance Of(Precision precision) => precision == Precision.Full ? Full : Simulation;
}
