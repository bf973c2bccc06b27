using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Posology.Numerics.LaneMath;

namespace Posology.Numerics;

/// <summary>
/// Eight draws for each of two patients, for the loops over patients. A processor without 512-bit vectors does the
/// halves in turn, and gets the same digits.
/// </summary>
internal static class PairMath
{
    [MethodImpl(Inline)]
    public static Pair Of(float first, float second) => Vector512.Create(All(first), All(second));

    [MethodImpl(Inline)]
    public static Pair Twice(Lanes draws) => Vector512.Create(draws, draws);

    [MethodImpl(Inline)]
    public static Pair Fma(Pair a, Pair b, Pair c) => Vector512.FusedMultiplyAdd(a, b, c);

    /// <inheritdoc cref="LaneMath.RoughExp2"/>
    [MethodImpl(Inline)]
    public static Pair RoughExp2(Pair x)
    {
        var rounder = Vector512.Create(Rounder);
        x = Vector512.MaxNative(x, Vector512.Create(-120f));
        var whole = x + rounder;
        var r = x - (whole - rounder);
        var series = Fma(r, Vector512.Create(0.0551716f), Vector512.Create(0.2426111f));
        series = Fma(series, r, Vector512.Create(0.693261f));
        series = Fma(series, r, Vector512.Create(0.999928f));
        return (series.AsInt32() + (whole.AsInt32() << 23)).AsSingle();
    }
}
