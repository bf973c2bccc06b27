using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Posology.Numerics;

/// <summary>
/// Single-precision maths on eight draws at once. The width is eight on every processor and each operation is exactly
/// rounded, so results do not depend on which vector instructions a machine has.
/// </summary>
internal static class LaneMath
{
    public const int LaneCount = 8;
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// For kernels: compiled optimised at once, where tiered compilation would first run them slowly.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    public const float Ln2 = 0.69314718f;
    public const float Log2E = 1 / Ln2;

    /// <summary>
    /// Adding 1.5 × 2^23 rounds to a whole number and leaves it in the low bits, ready to shift into an exponent.
    /// </summary>
    public const float Rounder = 12582912f;

    extension(Lanes)
    {
        [MethodImpl(Inline)]
        public static Lanes operator +(Lanes a, float b) => a + Vector256.Create(b);

        [MethodImpl(Inline)]
        public static Lanes operator +(float a, Lanes b) => Vector256.Create(a) + b;

        [MethodImpl(Inline)]
        public static Lanes operator -(Lanes a, float b) => a - Vector256.Create(b);

        [MethodImpl(Inline)]
        public static Lanes operator -(float a, Lanes b) => Vector256.Create(a) - b;

        [MethodImpl(Inline)]
        public static Lanes operator /(float a, Lanes b) => Vector256.Create(a) / b;
    }

    [MethodImpl(Inline)]
    public static Lanes All(float value) => Vector256.Create(value);

    [MethodImpl(Inline)]
    public static Lanes Fma(Lanes a, Lanes b, Lanes c) => Vector256.FusedMultiplyAdd(a, b, c);

    [MethodImpl(Inline)]
    public static Lanes Fma(Lanes a, float b, Lanes c) => Vector256.FusedMultiplyAdd(a, Vector256.Create(b), c);

    [MethodImpl(Inline)]
    public static Lanes Fma(Lanes a, Lanes b, float c) => Vector256.FusedMultiplyAdd(a, b, Vector256.Create(c));

    [MethodImpl(Inline)]
    public static Lanes Min(Lanes a, Lanes b) => Vector256.MinNative(a, b);

    [MethodImpl(Inline)]
    public static Lanes Max(Lanes a, Lanes b) => Vector256.MaxNative(a, b);

    [MethodImpl(Inline)]
    public static Lanes Min(Lanes a, float b) => Vector256.MinNative(a, Vector256.Create(b));

    [MethodImpl(Inline)]
    public static Lanes Max(Lanes a, float b) => Vector256.MaxNative(a, Vector256.Create(b));

    [MethodImpl(Inline)]
    public static Lanes Sqrt(Lanes a) => Vector256.Sqrt(a);

    /// <summary>
    /// <paramref name="then"/> where <paramref name="a"/> is below the bound, else <paramref name="otherwise"/>.
    /// </summary>
    [MethodImpl(Inline)]
    public static Lanes IfBelow(Lanes a, float bound, Lanes then, Lanes otherwise) =>
        Vector256.ConditionalSelect(Vector256.LessThan(a, Vector256.Create(bound)), then, otherwise);

    /// <summary>e^x with x held within ±80; relative error under 4e-6.</summary>
    [MethodImpl(Inline)]
    public static Lanes Exp(Lanes x) => ExpOfNegative(Vector256.MinNative(x, Vector256.Create(80f)));

    /// <summary><see cref="Exp"/> without the upper guard.</summary>
    [MethodImpl(Inline)]
    public static Lanes ExpOfNegative(Lanes x)
    {
        var rounder = Vector256.Create(Rounder);
        x = Vector256.MaxNative(x, Vector256.Create(-80f));
        var whole = Vector256.FusedMultiplyAdd(x, Vector256.Create(Log2E), rounder);
        var r = Vector256.FusedMultiplyAdd(whole - rounder, Vector256.Create(-Ln2), x);
        var series = Vector256.FusedMultiplyAdd(r, Vector256.Create(1f / 120), Vector256.Create(1f / 24));
        series = Vector256.FusedMultiplyAdd(series, r, Vector256.Create(1f / 6));
        series = Vector256.FusedMultiplyAdd(series, r, Vector256.Create(0.5f));
        series = Vector256.FusedMultiplyAdd(series, r, Lanes.One);
        series = Vector256.FusedMultiplyAdd(series, r, Lanes.One);
        return (series.AsInt32() + (whole.AsInt32() << 23)).AsSingle();
    }

    /// <summary>
    /// 2^x for x up to 120, with relative error under 1e-4: for the loops over patients, where the errors average out.
    /// </summary>
    [MethodImpl(Inline)]
    public static Lanes RoughExp2(Lanes x)
    {
        var rounder = Vector256.Create(Rounder);
        x = Vector256.MaxNative(x, Vector256.Create(-120f));
        var whole = x + rounder;
        var r = x - (whole - rounder);
        var series = Vector256.FusedMultiplyAdd(r, Vector256.Create(0.0551716f), Vector256.Create(0.2426111f));
        series = Vector256.FusedMultiplyAdd(series, r, Vector256.Create(0.693261f));
        series = Vector256.FusedMultiplyAdd(series, r, Vector256.Create(0.999928f));
        return (series.AsInt32() + (whole.AsInt32() << 23)).AsSingle();
    }

    /// <summary>The natural log of a positive number. Zero gives about -88.</summary>
    [MethodImpl(Inline)]
    public static Lanes Log(Lanes x)
    {
        var exponent = (x.AsInt32() - Vector256.Create(0.70710678f).AsInt32()) >> 23;
        var mantissa = (x.AsInt32() - (exponent << 23)).AsSingle();
        var s = (mantissa - Lanes.One) / (mantissa + Lanes.One);
        var square = s * s;
        var series = Vector256.FusedMultiplyAdd(square, Vector256.Create(2f / 7), Vector256.Create(2f / 5));
        series = Vector256.FusedMultiplyAdd(series, square, Vector256.Create(2f / 3));
        series = Vector256.FusedMultiplyAdd(series, square, Vector256.Create(2f));
        return Vector256.FusedMultiplyAdd(Vector256.ConvertToSingle(exponent), Vector256.Create(Ln2), series * s);
    }

    /// <summary>Within 3e-5.</summary>
    [MethodImpl(Inline)]
    public static Lanes Logistic(Lanes x) => Lanes.One / (Lanes.One + RoughExp2(Min(x * -Log2E, 40)));

    [MethodImpl(Inline)]
    public static Lanes MinusAbs(Lanes x) => x | Vector256.Create(-0f);

    /// <summary>log(1 + e^x).</summary>
    [MethodImpl(Inline)]
    public static Lanes Softplus(Lanes x) =>
        Vector256.MaxNative(x, Lanes.Zero) + Log(Lanes.One + ExpOfNegative(MinusAbs(x)));

    /// <summary>log(e^a + e^b).</summary>
    [MethodImpl(Hot)]
    public static Lanes LogSum(Lanes a, Lanes b) => Max(a, b) + Log(Lanes.One + ExpOfNegative(MinusAbs(a - b)));

    /// <summary>Φ(z) and 1 − Φ(z), within 1e-6 (Abramowitz and Stegun 26.2.17).</summary>
    [MethodImpl(Hot)]
    public static Lanes NormalCdf(Lanes z, out Lanes complement)
    {
        var t = 1f / Fma(Vector256.Abs(z), All(0.2316419f), 1f);
        var series = Fma(t, All(1.330274429f), -1.821255978f);
        series = Fma(series, t, 1.781477937f);
        series = Fma(series, t, -0.356563782f);
        series = Fma(series, t, 0.319381530f);
        var tail = series * t * ExpOfNegative(z * z * -0.5f) * 0.39894228f;
        complement = IfBelow(z, 0, 1f - tail, tail);
        return IfBelow(z, 0, tail, 1f - tail);
    }

    /// <summary>log Γ(x) for x ≥ 1, by Stirling's series at x + 2.</summary>
    [MethodImpl(Hot)]
    public static Lanes LogGamma(Lanes x)
    {
        var shifted = x + 2f;
        var inverse = 1f / shifted;
        return (shifted - 0.5f) * Log(shifted)
            - shifted
            + 0.91893853f
            + inverse * Fma(inverse * inverse, All(-1f / 360), 1f / 12)
            - Log(x * (x + 1f));
    }

    /// <summary>Each coefficient times its value, summed. There may be more values than coefficients.</summary>
    [MethodImpl(Inline)]
    public static Lanes Dot(ReadOnlySpan<float> coefficients, ReadOnlySpan<Lanes> values)
    {
        values = values[..coefficients.Length];
        var total = Lanes.Zero;
        for (int k = 0; k < values.Length; k++)
            total = Fma(values[k], coefficients[k], total);
        return total;
    }

    [MethodImpl(Inline)]
    public static float Largest(Lanes x)
    {
        float largest = x[0];
        for (int lane = 1; lane < LaneCount; lane++)
            largest = x[lane] > largest ? x[lane] : largest;
        return largest;
    }

    /// <summary>The larger of two counts, without a branch that the processor could not predict.</summary>
    [MethodImpl(Inline)]
    public static int Larger(int a, int b) => a - ((a - b) & ((a - b) >> 31));

    /// <summary>The sum of the lanes, in a fixed order.</summary>
    [MethodImpl(Inline)]
    public static double Total(Lanes x) => (double)x[0] + x[1] + x[2] + x[3] + x[4] + x[5] + x[6] + x[7];
}
