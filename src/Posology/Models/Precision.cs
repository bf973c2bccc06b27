namespace Posology.Models;

/// <summary>How closely posteriors are computed.</summary>
public enum Precision
{
    /// <summary>
    /// For real patients: probabilities have a Monte Carlo error of at most 0.0025, or 0.005 with outcomes pending.
    /// </summary>
    Full,

    /// <summary>What every simulated trial uses: probabilities have an error of about 0.01.</summary>
    Simulation,
}

/// <summary>
/// A fit draws until it has this effective sample size and its errors are within these bounds. The errors are those of
/// independent draws. Quasi-random draws do about twice as well, except for the RMST's probability, whose draws are
/// paired at random.
/// </summary>
internal sealed record Tolerance(
    double Effective,
    double Probability,
    double Rate,
    double Biomarker,
    double RmstMonths,
    double RmstProbability,
    int MostDraws,
    int PoolRows
)
{
    /// <summary>Errors this many times their bounds earn a warning.</summary>
    public const double FarOver = 1.5;

    private static readonly Tolerance Full = new(
        Effective: 40_000,
        Probability: 0.0025,
        Rate: 0.0015,
        Biomarker: 0.005,
        RmstMonths: 0.02,
        RmstProbability: 0.0025,
        MostDraws: 1 << 19,
        PoolRows: 4096
    );

    private static readonly Tolerance FullCoupled = new(
        Effective: 12_000,
        Probability: 0.005,
        Rate: 0.003,
        Biomarker: 0.012,
        RmstMonths: 0.04,
        RmstProbability: 0.005,
        MostDraws: 1 << 17,
        PoolRows: 4096
    );

    private static readonly Tolerance Simulation = new(
        Effective: 420,
        Probability: 0.024,
        Rate: 0.011,
        Biomarker: 0.036,
        RmstMonths: 0.1,
        RmstProbability: 0.0165,
        MostDraws: 1 << 15,
        PoolRows: 64
    );

    private static readonly Tolerance SimulationFew = new(
        Effective: 1200,
        Probability: 0.015,
        Rate: 0.008,
        Biomarker: 0.03,
        RmstMonths: 0.07,
        RmstProbability: 0.011,
        MostDraws: 1 << 15,
        PoolRows: 192
    );

    /// <summary>
    /// A fit to few patients is the most skewed and the cheapest, so it draws more. One with blank covariates costs
    /// several times more a draw.
    /// </summary>
    public Tolerance For(int patients, bool coupled)
    {
        if (this == Full)
            return coupled ? FullCoupled : Full;
        return patients < 30 && !coupled ? SimulationFew : this;
    }

    /// <summary>The steps first kept from each of the <see cref="ImputationChains"/>.</summary>
    public int FirstImputations => this == Simulation ? 40 : 80;

    /// <summary>
    /// Whether the chains may stop. They lack the quasi-random draws' advantage, on which a simulation's bounds rely,
    /// so there they must halve them. A real trial settles for errors a little over its bounds after a few seconds, and
    /// works on while they are far over.
    /// </summary>
    public bool ImputationsSuffice(int steps, int doseCount, double excess)
    {
        int effort = steps * Math.Max(doseCount, 6);
        if (this == Simulation)
            return excess <= 0.5 || effort >= 3000;
        bool isCloseAfterLong = steps >= 640 && excess <= FarOver;
        return excess <= 1 || isCloseAfterLong || effort >= 12_000;
    }

    public static Tolerance Of(Precision precision) => precision == Precision.Full ? Full : Simulation;
}
