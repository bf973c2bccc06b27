using System.Runtime.CompilerServices;
using static Posology.Numerics.LaneMath;

namespace Posology.Numerics;

/// <summary>
/// Changes of variable for targets. Each reports the term that it adds to the log density, up to a constant.
/// </summary>
internal static class Variates
{
    private const float SmallShape = 0.7f;

    /// <summary>
    /// A positive number that is e^v below 0 and 1 + v above. A slope with a log-normal prior and a normal likelihood
    /// is nearly normal in v, where its log is not.
    /// </summary>
    /// <param name="v">The coordinate.</param>
    /// <param name="log">The log of the result.</param>
    /// <param name="term">The log of d(log result)/dv.</param>
    [MethodImpl(Inline)]
    public static Lanes Positive(Lanes v, out Lanes log, out Lanes term)
    {
        var linear = Max(v, 0) + 1f;
        term = -Log(linear);
        log = Min(v, 0) - term;
        return linear * ExpOfNegative(Min(v, 0));
    }

    public static double PositiveInverse(double value) => value < 1 ? Math.Log(value) : value - 1;

    /// <summary>
    /// The log of a nearly gamma variate of mean 1, from a normal one. The term is minus the log density of that log.
    /// </summary>
    [MethodImpl(Inline)]
    public static Lanes LogOfGamma(Lanes z, float shape, out Lanes term)
    {
        return shape < SmallShape
            ? LogOfSmallGamma(z, shape, out term)
            : LogOfLargeGamma(z, CubeRootSpread(shape), out term);
    }

    [MethodImpl(Inline)]
    public static Lanes CubeRootSpread(float shape) => All(1 / (3 * MathF.Sqrt(shape)));

    /// <summary>The same for a shape of about 1 or more, given by its <see cref="CubeRootSpread"/>.</summary>
    [MethodImpl(Inline)]
    public static Lanes LogOfLargeGamma(Lanes z, Lanes spread, out Lanes term)
    {
        var logRoot = LogCubeRoot(z, spread);
        term = Fma(z * z, 0.5f, -logRoot);
        return logRoot * 3;
    }

    /// <summary>
    /// As <see cref="LogOfGamma"/> with a longer upper tail, for a law that is only roughly gamma and whose shape
    /// varies by draw.
    /// </summary>
    [MethodImpl(Hot)]
    public static Lanes LogOfRoughGamma(Lanes z, Lanes shape, out Lanes term)
    {
        const float Tail = 0.12f;
        var spread = 1f / (Sqrt(Max(shape, SmallShape)) * 3);
        var above = Max(z, 0);
        var logRoot = LogCubeRoot(Fma(above * above * above, Tail, z), spread);
        term = Fma(z * z, 0.5f, Log(spread * Fma(above * above, All(3 * Tail), 1f)) - logRoot);
        return logRoot * 3;
    }

    /// <summary>
    /// A logistic variate restricted to positive values, from a uniform u and 1 − u. It stands in for a truncated
    /// normal or an exponential. The term is minus its log density.
    /// </summary>
    [MethodImpl(Inline)]
    public static Lanes PositiveLogistic(Lanes u, Lanes complement, Lanes centre, Lanes scale, out Lanes term)
    {
        var distance = centre / scale;
        var held = Max(Min(distance, 30), -30);
        var odds = Exp(held);
        var growth = u * (odds + 1f) / complement;
        term = Log(scale * (odds + 1f) / (complement * Fma(u, odds, 1f)));
        return scale * (IfBelow(growth, 1e-3f, growth, Log(growth + 1f)) + Max(distance - held, 0));
    }

    // Wilson and Hilferty: a gamma's cube root is close to normal.
    [MethodImpl(Inline)]
    private static Lanes LogCubeRoot(Lanes z, Lanes spread) => Log(Max(Fma(z - spread, spread, 1f), 1e-6f));

    // −log(1 − u^(1/shape)) has both of the gamma's tails.
    [MethodImpl(Hot)]
    private static Lanes LogOfSmallGamma(Lanes z, float shape, out Lanes term)
    {
        var logPower = Log(NormalCdf(z, out _)) / shape;
        var gamma = -Log(Max(1f - ExpOfNegative(logPower), 1e-7f));
        var log = IfBelow(logPower, -7, logPower, Log(Max(gamma, 1e-30f)));
        term = gamma - log + logPower * (1 - shape);
        return log - Log(All(shape));
    }
}
