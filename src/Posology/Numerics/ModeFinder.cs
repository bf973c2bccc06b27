using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Posology.Numerics.LaneMath;

namespace Posology.Numerics;

/// <summary>
/// Newton's method on differences taken one standard deviation apart. No model supplies derivatives, single precision
/// is enough, and the curvature describes the bulk of a skewed posterior and not just its tip.
/// </summary>
internal static class ModeFinder
{
    private const int MostSteps = 40;
    private const int StencilRows = 3;
    private const double Diagonal = 0.7071;

    private static ReadOnlySpan<float> Strides => [0, 0.03f, 0.12f, 0.3f, 0.6f, 1, 1.5f, 2.5f];

    /// <summary>The mode of the fitted coordinates, and a Cholesky factor of the covariance there.</summary>
    [MethodImpl(Hot)]
    public static (SmallVector Centre, SmallMatrix Factor) Find(PosteriorTarget target)
    {
        int size = target.Fitted;
        SmallVector centre = default;
        SmallMatrix factor = default;
        for (int k = 0; k < size; k++)
            (centre[k], factor[k, k]) = target.Guess(k);

        Span<SmallVector> offsets = stackalloc SmallVector[StencilRows * LaneCount];
        Span<SmallVector> line = stackalloc SmallVector[LaneCount];
        Span<float> heights = stackalloc float[StencilRows * LaneCount];
        int points = LayStencil(size, offsets);
        int rows = (points + LaneCount - 1) / LaneCount;
        var stencil = offsets[..(rows * LaneCount)];
        for (int step = 0; step < MostSteps && size > 0; step++)
        {
            Evaluate(target, centre, factor, stencil, heights);
            if (!TryCurvature(size, heights, out var slope, out var curvature, out bool settled))
            {
                for (int k = 0; k < size * size; k++)
                    factor[k / size, k % size] /= 4;
                continue;
            }

            var direction = curvature.Solve(size, slope);
            for (int lane = 0; lane < LaneCount; lane++)
            {
                for (int k = 0; k < size; k++)
                    line[lane][k] = Strides[lane] * direction[k];
            }
            Evaluate(target, centre, factor, line, heights);
            int best = 0;
            for (int lane = 1; lane < LaneCount; lane++)
            {
                if (heights[lane] > heights[best])
                    best = lane;
            }
            for (int k = 0; k < size; k++)
                centre[k] += SmallMatrix.Dot(factor.Row(k), line[best]);

            SmallMatrix covariance = default;
            for (int row = 0; row < size; row++)
            {
                var solved = curvature.Solve(size, factor.Row(row));
                for (int column = 0; column <= row; column++)
                    covariance[row, column] = SmallMatrix.Dot(solved, factor.Row(column));
            }

            if (covariance.TryFactor(size, out var refitted))
                factor = refitted;
            bool gainsLittle = heights[best] - heights[0] < 0.3;
            if (gainsLittle && (settled || step >= 6))
                break;
        }

        return (centre, factor);
    }

    // The centre, then a pair of opposite points along each axis and each diagonal.
    private static int LayStencil(int size, Span<SmallVector> offsets)
    {
        int next = 1;
        for (int row = 0; row < size; row++, next += 2)
        {
            offsets[next][row] = 1;
            offsets[next + 1][row] = -1;
        }

        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < row; column++, next += 2)
            {
                offsets[next][row] = Diagonal;
                offsets[next][column] = Diagonal;
                offsets[next + 1][row] = -Diagonal;
                offsets[next + 1][column] = -Diagonal;
            }
        }
        return next;
    }

    [MethodImpl(Hot)]
    private static bool TryCurvature(
        int size,
        ReadOnlySpan<float> heights,
        out SmallVector slope,
        out SmallMatrix factor,
        out bool settled
    )
    {
        SmallMatrix curvature = default;
        slope = default;
        factor = default;
        settled = true;
        int next = 1;
        for (int k = 0; k < size; k++, next += 2)
        {
            slope[k] = (heights[next] - heights[next + 1]) / 2;
            curvature[k, k] = 2.0 * heights[0] - heights[next] - heights[next + 1];
            if (!(Math.Abs(curvature[k, k]) < 200))
                return false;
            settled &= curvature[k, k] is > 0.4 and < 2.5;
        }

        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < row; column++, next += 2)
            {
                double alongDiagonal = 2.0 * heights[0] - heights[next] - heights[next + 1];
                curvature[row, column] = alongDiagonal - (curvature[row, row] + curvature[column, column]) / 2;
            }
        }

        // Away from the mode the surface need not be concave; a ridge makes it so and bounds how fast the scale can
        // grow.
        for (double ridge = 0.1; ridge < 1e4; ridge *= 2)
        {
            if (curvature.TryFactor(size, out factor, least: 0.1))
                return true;
            for (int k = 0; k < size; k++)
                curvature[k, k] += ridge;
            settled = false;
        }

        return false;
    }

    [MethodImpl(Hot)]
    private static void Evaluate(
        PosteriorTarget target,
        in SmallVector centre,
        in SmallMatrix factor,
        ReadOnlySpan<SmallVector> offsets,
        Span<float> heights
    )
    {
        int width = target.Fitted + target.Auxiliary;
        var densities = MemoryMarshal.Cast<float, Lanes>(heights[..offsets.Length]);
        Span<Lanes> coordinates = stackalloc Lanes[densities.Length * width];
        Span<Lanes> parameters = stackalloc Lanes[densities.Length * target.Width];
        var cells = MemoryMarshal.Cast<Lanes, float>(coordinates);
        for (int k = 0; k < target.Fitted; k++)
        {
            var loadings = factor.Row(k);
            for (int point = 0; point < offsets.Length; point++)
            {
                var (row, lane) = Math.DivRem(point, LaneCount);
                cells[(row * width + k) * LaneCount + lane] = (float)(
                    centre[k] + SmallMatrix.Dot(loadings, offsets[point])
                );
            }
        }

        densities.Clear();
        target.AddLogDensities(new(coordinates, width), new(parameters, target.Width), densities);
    }
}
