using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Posology.Numerics.LaneMath;

namespace Posology.Models.Survival;

/// <summary>
/// The RMST as a share of the horizon: the integral of exp(−H·u^ρ) over u from 0 to 1, where H is the cumulative hazard
/// at the horizon. That is an incomplete gamma function, here by its series for small H and its tail for large, within
/// 3e-4.
/// </summary>
internal readonly ref struct WeibullArea
{
    public const int MostTerms = 36;

    private readonly Span<Lanes> series;
    private readonly Lanes inverseShape;
    private readonly Lanes logGamma;
    private readonly float seriesLimit;

    [MethodImpl(Hot)]
    public WeibullArea(Lanes shape, Span<Lanes> buffer)
    {
        var inverse = 1f / Max(shape, 1e-6f);

        // The tail's approximation needs a larger H when the shape is well below 1.
        bool ordinary = Vector256.LessThanAll(inverse, All(1.3f));
        seriesLimit = ordinary ? 4 : 13;
        series = buffer[..(ordinary ? 13 : MostTerms)];
        var term = Lanes.One;
        for (int k = 0; k < series.Length; k++)
        {
            term *= seriesLimit / (inverse + (k + 1));
            series[k] = term;
        }

        // Beyond this the area in the tail is negligible whatever the shape.
        inverseShape = Min(inverse, 10);
        logGamma = LogGamma(inverseShape + 1f);
    }

    /// <summary>Replaces four log cumulative hazards with their areas. Four at once keeps the processor busy.</summary>
    [MethodImpl(Hot)]
    public void Apply(Span<Lanes> cells)
    {
        Span<Lanes> hazards = [default, default, default, default];
        for (int cell = 0; cell < 4; cell++)
            hazards[cell] = RoughExp2(Min(Max(cells[cell], -20), 20) * Log2E);
        float unit = 1 / seriesLimit;
        Lanes x0 = Min(hazards[0] * unit, 1);
        Lanes x1 = Min(hazards[1] * unit, 1);
        Lanes x2 = Min(hazards[2] * unit, 1);
        Lanes x3 = Min(hazards[3] * unit, 1);
        Lanes s0 = default;
        Lanes s1 = default;
        Lanes s2 = default;
        Lanes s3 = default;
        for (int k = series.Length - 1; k >= 0; k--)
        {
            var term = series[k];
            s0 = Fma(s0, x0, term);
            s1 = Fma(s1, x1, term);
            s2 = Fma(s2, x2, term);
            s3 = Fma(s3, x3, term);
        }

        Span<Lanes> sums = [Fma(s0, x0, 1f), Fma(s1, x1, 1f), Fma(s2, x2, 1f), Fma(s3, x3, 1f)];
        for (int cell = 0; cell < 4; cell++)
        {
            var survival = RoughExp2(Min(hazards[cell], 40) * -Log2E);
            var tail =
                RoughExp2(Min(logGamma - inverseShape * cells[cell], 0) * Log2E)
                - inverseShape * survival / Max(hazards[cell] + 1f - inverseShape, 1);
            cells[cell] = IfBelow(hazards[cell], seriesLimit, survival * sums[cell], tail);
        }
    }
}
