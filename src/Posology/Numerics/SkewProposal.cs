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
    private const double TailVariance = 1.159;
    private const double RootMean = 1.389;
    private const double RootVariance = 0.231;
    private const double SkewGain = 2.66;
    private const double MostSkew = 0.7;

    // In single precision, with each coordinate's standardising scale folded into the factor.
    private readonly float[] centre = new float[SmallMatrix.Size];
    private readonly float[] skew = new float[SmallMatrix.Size];
    private readonly float[] factor = new float[SmallMatrix.Size * SmallMatrix.Size];
    private readonly Lanes[] stretches = new Lanes[QuasiNormals.BatchVectors];
    private readonly Draws whitened = new();
    private int size;

    /// <summary>Begins from a normal approximation, widened.</summary>
    public void Start(int coordinates, in SmallVector mode, in SmallMatrix cholesky)
    {
        size = coordinates;
        Array.Clear(skew);
        Place(mode, cholesky, width: 1.2);
    }

    /// <summary>
    /// Maps a batch of normals to coordinates in place, and writes minus the log proposal density, up to a constant.
    /// </summary>
    [MethodImpl(Hot)]
    public void Transform(DrawBlock points, Span<Lanes> logWeights)
    {
        logWeights.Clear();
        if (size == 0)
            return;

        var stretch = stretches.AsSpan(0, logWeights.Length);
        stretch.Fill(Lanes.One);
        for (int k = 0; k < size; k++)
            Bend(points, k, logWeights, stretch);
        for (int k = size - 1; k >= 0; k--)
            Correlate(points, k, logWeights.Length);
        for (int row = 0; row < logWeights.Length; row++)
            logWeights[row] = Fma(logWeights[row], 0.5f, Log(stretch[row]));
    }

    /// <summary>Matches the mean, covariance and skewness of weighted coordinates.</summary>
    [MethodImpl(Hot)]
    public void Match(Draws coordinates)
    {
        whitened.Reset(size);
        whitened.Grow(coordinates.Rows);
        var points = whitened.From(0);
        var weights = coordinates.Weights;
        SmallVector mean = default;
        SmallMatrix covariance = default;
        for (int k = 0; k < size; k++)
        {
            var column = coordinates.Column(k);
            float middle = coordinates.MeanOf(column);
            mean[k] = middle;
            for (int row = 0; row < column.Length; row++)
                points[row, k] = column[row] - middle;
            for (int other = 0; other <= k; other++)
                covariance[k, other] = MeanProduct(points, k, other, weights);
        }

        if (!covariance.TryFactor(size, out var matched))
            return;

        // A thin sample understates the spread and says little about skew.
        double trust = coordinates.Effective / (coordinates.Effective + 25);
        for (int k = 0; k < size; k++)
        {
            double skewness = Whiten(points, k, matched, weights);
            skew[k] = (float)Math.Clamp(trust * skewness * Math.Pow(TailVariance, 1.5) / SkewGain, -MostSkew, MostSkew);
        }

        Place(mean, matched, width: 1.04 + 0.4 * (1 - trust));
    }

    [MethodImpl(Hot)]
    private static double MeanProduct(DrawBlock points, int one, int other, ReadOnlySpan<Lanes> weights)
    {
        var sum = Lanes.Zero;
        for (int row = 0; row < weights.Length; row++)
            sum += weights[row] * points[row, one] * points[row, other];
        return Total(sum);
    }

    /// <summary>Standardises a centred coordinate given the earlier ones, and returns its skewness.</summary>
    [MethodImpl(Hot)]
    private static double Whiten(DrawBlock points, int k, in SmallMatrix cholesky, ReadOnlySpan<Lanes> weights)
    {
        for (int earlier = 0; earlier < k; earlier++)
        {
            var slope = All((float)-cholesky[k, earlier]);
            for (int row = 0; row < weights.Length; row++)
                points[row, k] = Fma(points[row, earlier], slope, points[row, k]);
        }

        var scale = All((float)(1 / cholesky[k, k]));
        var cubes = Lanes.Zero;
        for (int row = 0; row < weights.Length; row++)
        {
            var standard = points[row, k] * scale;
            points[row, k] = standard;
            cubes += weights[row] * standard * standard * standard;
        }

        return Total(cubes);
    }

    [MethodImpl(Hot)]
    private void Bend(DrawBlock points, int k, Span<Lanes> squares, Span<Lanes> stretch)
    {
        var lean = All(skew[k]);
        for (int row = 0; row < squares.Length; row++)
        {
            var z = points[row, k];
            var square = z * z;
            var t = z * Fma(square, All(Tail), 1f);
            var root = Sqrt(Fma(t, t, 1f));
            points[row, k] = Fma(root - (float)RootMean, lean, t);
            squares[row] += square;
            stretch[row] *= Fma(square, All(3 * Tail), 1f) * Fma(t / root, lean, 1f);
        }
    }

    [MethodImpl(Hot)]
    private void Correlate(DrawBlock points, int k, int rows)
    {
        var own = All(factor[k * SmallMatrix.Size + k]);
        var middle = All(centre[k]);
        for (int row = 0; row < rows; row++)
            points[row, k] = Fma(points[row, k], own, middle);
        for (int earlier = 0; earlier < k; earlier++)
        {
            var slope = All(factor[k * SmallMatrix.Size + earlier]);
            for (int row = 0; row < rows; row++)
                points[row, k] = Fma(points[row, earlier], slope, points[row, k]);
        }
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
