using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Posology.Numerics;
using static Posology.Numerics.LaneMath;

namespace Posology.Models.Logistic;

/// <summary>
/// The logistic log likelihood of patients who each have covariates of their own. One patient's is
/// (y − ½)·logit − ½|logit| − log(1 + e^−|logit|). The first terms are summed in advance, and the last share their
/// logs.
/// </summary>
internal sealed class SinglePatients
{
    // A product of twice this many factors of at most 2 is safe in single precision.
    private const int PairsPerLog = 50;

    private readonly PairOfPatients[] pairs;
    private readonly Covariates halfSums;
    private readonly float halfSumOfOnes;

    [MethodImpl(Hot)]
    public SinglePatients(ReadOnlySpan<BinomialRow> rows)
    {
        foreach (var (x, events, _) in rows)
        {
            float half = events - 0.5f;
            halfSumOfOnes += half;
            halfSums = new(
                halfSums.First + half * x.First,
                halfSums.Second + half * x.Second,
                halfSums.Biomarker + half * x.Biomarker
            );
        }

        // An odd patient is paired with one whose logit is always zero, which only adds a constant.
        pairs = GC.AllocateUninitializedArray<PairOfPatients>((rows.Length + 1) / 2);
        for (int pair = 0; pair < pairs.Length; pair++)
        {
            bool hasSecond = 2 * pair + 1 < rows.Length;
            var one = rows[2 * pair].Covariates;
            var other = hasSecond ? rows[2 * pair + 1].Covariates : default;
            pairs[pair] = new(
                PairMath.Of(Log2E, hasSecond ? Log2E : 0),
                PairMath.Of(one.First, other.First) * Log2E,
                PairMath.Of(one.Second, other.Second) * Log2E,
                PairMath.Of(one.Biomarker, other.Biomarker) * Log2E
            );
        }
    }

    /// <summary>Up to a constant.</summary>
    [MethodImpl(Hot)]
    public void AddLogLikelihoods(DrawBlock coefficients, Span<Lanes> densities)
    {
        Span<Lanes> products = stackalloc Lanes[densities.Length];
        for (int first = 0; first < pairs.Length; first += PairsPerLog)
        {
            Accumulate(
                pairs.AsSpan(first, Math.Min(PairsPerLog, pairs.Length - first)),
                coefficients,
                densities,
                products
            );
            for (int row = 0; row < densities.Length; row++)
                densities[row] -= Log(products[row]);
        }

        // Logit counts the intercept once.
        for (int row = 0; row < densities.Length; row++)
            densities[row] += Fma(coefficients[row, 0], halfSumOfOnes - 1, halfSums.Logit(coefficients[row]));
    }

    // Logits are in base 2 here.
    [MethodImpl(Hot)]
    private static void Accumulate(
        ReadOnlySpan<PairOfPatients> some,
        DrawBlock coefficients,
        Span<Lanes> densities,
        Span<Lanes> products
    )
    {
        for (int row = 0; row < densities.Length; row++)
        {
            var intercept = PairMath.Twice(coefficients[row, 0]);
            var first = PairMath.Twice(coefficients[row, 1]);
            var second = PairMath.Twice(coefficients[row, 2]);
            var biomarker = PairMath.Twice(coefficients[row, 3]);
            var minusSizes = Pair.Zero;
            var product = Pair.One;
            foreach (ref readonly var x in some)
            {
                var ofDose = PairMath.Fma(second, x.Second, PairMath.Fma(first, x.First, intercept * x.One));
                var minusSize = PairMath.Fma(biomarker, x.Biomarker, ofDose) | Vector512.Create(-0f);
                minusSizes += minusSize;
                product = PairMath.Fma(product, PairMath.RoughExp2(minusSize), product);
            }

            densities[row] = Fma(minusSizes.GetLower() + minusSizes.GetUpper(), Ln2 / 2, densities[row]);
            products[row] = product.GetLower() * product.GetUpper();
        }
    }

    private readonly record struct PairOfPatients(Pair One, Pair First, Pair Second, Pair Biomarker);
}
