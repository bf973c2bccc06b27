using System.Runtime.CompilerServices;
using static Posology.Numerics.LaneMath;

namespace Posology.Numerics;

/// <summary>
/// The importance proposal for a target's fitted coordinates. A normal z becomes t = z + c·z³, whose tails outlast any
/// exponential; then t + s·√(t² + 1), which skews it; and then a Cholesky factor correlates the coordinates.
/// </summary>
internal sealed class SkewProposal
{
    private const float Tail = 0.025f;

    // Moments under that tail weight, with r = √(t² + 1): E t², E r, Var r and 3 Cov(t², r).
    private const double TailVariance = 1.159,
        RootMean = 1.389,
        RootVariance = 0.231,
        SkewGain = 2.66;
    private const double MostSkew = 0.7;

    // In single precision, with each coordinate's standardising scale folded into the factor.
    private readonly float[] centre = new float[SmallMatrix.Size],
        skew = new float[SmallMatrix.Size],
        factor = new float[SmallMatrix.Size * SmallMatrix.Size];
    private int size;

    /// <summary>Begins from a normal approximation, widened.</summary>
    public void Start(int coordinates, in SmallVector mode, in SmallMatrix cholesky)
    {
        size = coordinates;
        Array.Clear(skew);
        Place(mode, cholesky, width: 1.2);
    }

    /// <summary>Maps normals to coordinates in place, and returns minus the log proposal density, up to a constant.</summary>
    [MethodImpl(Hot)]
    public Lanes Transform(Span<Lanes> coordinates)
    {
        Lanes squares = default,
            stretch = Lanes.One;
        for (int k = 0; k < size; k++)
        {
            var z = coordinates[k];
            var square = z * z;
            var t = z * Fma(square, All(Tail), 1f);
            var root = Sqrt(Fma(t, t, 1f));
            float s = skew[k];
            coordinates[k] = Fma(root - (float)RootMean, s, t);
            squares += square;
            stretch *= Fma(square, All(3 * Tail), 1f) * Fma(t / root, All(s), 1f);
        }

        for (int row = size - 1; row >= 0; row--)
        {
            var value = All(centre[row]);
            for (int k = 0; k <= row; k++)
                value = Fma(coordinates[k], factor[row * SmallMatrix.Size + k], value);
            coordinates[row] = value;
        }

        return Fma(squares, 0.5f, Log(stretch));
    }

    /// <summary>Matches the mean, covariance and skewness of weighted coordinates.</summary>
    [MethodImpl(Hot)]
    public void Match(Draws coordinates)
    {
        var weights = coordinates.Weights;
        SmallVector mean = default;
        SmallMatrix covariance = default;
        for (int row = 0; row < size; row++)
        {
            mean[row] = coordinates.MeanOf(coordinates.Column(row));
            for (int column = 0; column <= row; column++)
            {
                var sum = Lanes.Zero;
                for (int k = 0; k < weights.Length; k++)
                    sum = Fma(
                        weights[k],
                        (coordinates[k][row] - (float)mean[row]) * (coordinates[k][column] - (float)mean[column]),
                        sum
                    );
                covariance[row, column] = Total(sum);
            }
        }

        if (!covariance.TryFactor(size, out var matched))
            return;
        Span<Lanes> whitened = stackalloc Lanes[size],
            cubes = stackalloc Lanes[size];
        for (int k = 0; k < weights.Length; k++)
        {
            for (int row = 0; row < size; row++)
            {
                var rest = coordinates[k][row] - (float)mean[row];
                for (int column = 0; column < row; column++)
                    rest = Fma(whitened[column], (float)-matched[row, column], rest);
                var y = whitened[row] = rest * (float)(1 / matched[row, row]);
                cubes[row] = Fma(weights[k] * y, y * y, cubes[row]);
            }
        }

        // A thin sample understates the spread and says little about skew.
        double trust = coordinates.Effective / (coordinates.Effective + 25);
        for (int row = 0; row < size; row++)
            skew[row] = (float)
                Math.Clamp(trust * Total(cubes[row]) * Math.Pow(TailVariance, 1.5) / SkewGain, -MostSkew, MostSkew);
        Place(mean, matched, width: 1.04 + 0.4 * (1 - trust));
    }

    private void Place(in SmallVector mean, in SmallMatrix cholesky, double width)
    {
        for (int column = 0; column < size; column++)
        {
            centre[column] = (float)mean[column];
            double scale = width / Math.Sqrt(TailVariance + skew[column] * skew[column] * RootVariance);
            for (int row = column; row < size; row++)
                factor[row * SmallMatrix.Size + column] = (float)(cholesky[row, column] * scale);
        }
    }
}
