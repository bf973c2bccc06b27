using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Posology.Numerics;
using static Posology.Numerics.LaneMath;

namespace Posology.Models.Emax;

/// <summary>The proposal for the half dose and the Hill factor: a chance for each cell of their grid.</summary>
internal sealed class EmaxHistogram
{
    private const float EvenShare = 0.04f;

    // A steep curve's ridge can cross a cell and miss its middle, so each cell also takes a little from those beside
    // it.
    private const float NeighbourShare = 0.08f;
    private const int RowsToNeighbour = EmaxCells.Column / LaneCount;
    private const int GuideSlots = 1024;

    private readonly EmaxCells grid;
    private readonly float[] cumulative;

    // For each equal slice of probability, the cell in which it starts.
    private readonly short[] guide = new short[GuideSlots + 2];

    /// <param name="logHeights">The posterior at each cell's middle. It is overwritten.</param>
    /// <param name="power">The heights are raised to this, which flattens them.</param>
    [MethodImpl(Hot)]
    public EmaxHistogram(EmaxCells grid, Span<Lanes> logHeights, float power)
    {
        this.grid = grid;
        cumulative = new float[grid.Cells.Length + 1];
        var heights = Exponentiated(logHeights, power);
        var masses = MemoryMarshal.Cast<float, Lanes>(cumulative.AsSpan(1));
        ReadOnlySpan<Lanes> areas = MemoryMarshal.Cast<float, Lanes>(grid.Areas);
        var total = Lanes.Zero;
        for (int row = 0; row < masses.Length; row++)
        {
            var before = heights[row < RowsToNeighbour ? row : row - RowsToNeighbour];
            var after = heights[row + RowsToNeighbour < masses.Length ? row + RowsToNeighbour : row];
            masses[row] = Fma(before + after, NeighbourShare, heights[row]) * areas[row];
            total += masses[row];
        }

        var scale = All((1 - EvenShare) / (float)Total(total));
        foreach (ref var mass in masses)
            mass = Fma(mass, scale, EvenShare / grid.Cells.Length);
        Accumulate();
    }

    /// <summary>
    /// Each row has three uniforms. The first picks a cell, and the others become the half dose and the Hill factor
    /// within it, on the grid's axes. The log proposal density is taken from the row's density.
    /// </summary>
    [MethodImpl(Hot)]
    public void Draw(DrawBlock points, Span<Lanes> densities)
    {
        Span<Lanes> inverses = stackalloc Lanes[densities.Length];
        var inverse = MemoryMarshal.Cast<Lanes, float>(inverses);
        for (int row = 0; row < densities.Length; row++)
        {
            points[row, 0] = Min(Max(points[row, 0], 0), 1);
            var values = MemoryMarshal.Cast<Lanes, float>(points[row]);
            for (int lane = 0; lane < LaneCount; lane++)
            {
                int index = CellAt(values[lane]);
                ref readonly var cell = ref grid.Cells[index];
                values[LaneCount + lane] = cell.HalfDose + values[LaneCount + lane] * cell.HalfDoseWidth;
                values[2 * LaneCount + lane] = cell.Hill + values[2 * LaneCount + lane] * cell.HillWidth;
                inverse[row * LaneCount + lane] = grid.Areas[index] / (cumulative[index + 1] - cumulative[index]);
            }
        }

        for (int row = 0; row < densities.Length; row++)
            densities[row] += Log(inverses[row]);
    }

    [MethodImpl(Hot)]
    private static Span<Lanes> Exponentiated(Span<Lanes> logs, float power)
    {
        var largest = All(float.MinValue);
        foreach (ref var log in logs)
        {
            log = IfBelow(log, 1e30f, log, All(-1e30f));
            largest = Max(largest, log);
        }

        float top = Largest(largest);
        foreach (ref var log in logs)
            log = ExpOfNegative((log - top) * power);
        return logs;
    }

    [MethodImpl(Inline)]
    private int CellAt(float uniform)
    {
        int index = guide[(int)(uniform * GuideSlots)];
        while (index < cumulative.Length - 2 && cumulative[index + 1] <= uniform)
            index++;
        return index;
    }

    // Each cell claims the first slice that starts in or after it, and unclaimed slices take the last claim.
    [MethodImpl(Hot)]
    private void Accumulate()
    {
        float reached = 0;
        for (int cell = 0; cell < cumulative.Length - 1; cell++)
        {
            guide[Math.Min(float.ConvertToIntegerNative<int>(reached * GuideSlots) + 1, GuideSlots + 1)] = (short)cell;
            reached += cumulative[cell + 1];
            cumulative[cell + 1] = reached;
        }

        int claim = 0;
        foreach (ref short slot in guide.AsSpan())
        {
            claim = Larger(claim, slot);
            slot = (short)claim;
        }
    }
}
