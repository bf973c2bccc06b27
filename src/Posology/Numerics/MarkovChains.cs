using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Posology.Numerics.LaneMath;

namespace Posology.Numerics;

/// <summary>
/// The sampler's fallback: one Metropolis chain for every draw, so that the draws are independent. A move is a multiple
/// of the difference between two members of a population, and so takes on the posterior's own shape and scale.
/// The population is first annealed from a wide normal, to find any region that importance sampling missed.
/// </summary>
internal sealed class MarkovChains
{
    private const int PopulationRows = 128;
    private const int Temperatures = 16;
    private const int StepsPerTemperature = 30;
    private const int StepsPerDraw = 160;
    private const float FirstPower = 1f / 128;
    private const float Widening = 6;

    private readonly PosteriorTarget target;
    private readonly (float Centre, float Curvature)[] wide;
    private Draws population = new();
    private RandomStream random = new(1);

    // The share of the target in the log density; the rest is the wide normal.
    private float power = FirstPower;

    public MarkovChains(PosteriorTarget target, Draws weightedCoordinates)
    {
        this.target = target;
        weightedCoordinates.Normalise(FirstPower);
        weightedCoordinates.ResampleInto(population, PopulationRows, seed: 0);

        wide = [.. Enumerable.Range(0, target.Fitted).Select(WideNormal)];
        Span<Lanes> point = stackalloc Lanes[population.Width];
        Span<Lanes> parameters = stackalloc Lanes[target.Width];
        var spare = new Draws();
        for (int left = Temperatures - 1; left >= 0; left--)
        {
            float next = (float)Math.Pow(FirstPower, (double)left / Temperatures);
            for (int row = 0; row < PopulationRows; row++)
            {
                population[row].CopyTo(point);
                Walk(point, power == FirstPower ? 4 * StepsPerTemperature : StepsPerTemperature);
                point.CopyTo(population[row]);
                population.LogWeights[row] = (target.LogDensity(point, parameters) - Wide(point)) * (next - power);
            }

            population.Normalise();
            population.ResampleInto(spare, PopulationRows, seed: (ulong)left + 1);
            (population, spare) = (spare, population);
            power = next;
        }
    }

    public void AddBatch(Draws draws)
    {
        int first = draws.Rows;
        draws.Grow(QuasiNormals.BatchVectors);
        Span<Lanes> point = stackalloc Lanes[population.Width];
        for (int row = first; row < draws.Rows; row++)
        {
            population[row % PopulationRows].CopyTo(point);
            Walk(point, StepsPerDraw);
            target.LogDensity(point, draws[row]);
            draws.LogWeights[row] = Lanes.Zero;
        }
    }

    // A proposal that has collapsed onto one part of the posterior says little about its extent, so the first guess
    // sets a floor.
    private (float Centre, float Curvature) WideNormal(int coordinate)
    {
        var (mean, variance) = population.Moments(population.Column(coordinate));
        double floor = Math.Pow(target.Guess(coordinate).Spread, 2);
        return ((float)mean, (float)(-0.5 / Widening / Math.Max(variance, floor)));
    }

    [MethodImpl(Hot)]
    private void Walk(Span<Lanes> point, int steps)
    {
        Span<Lanes> moved = stackalloc Lanes[point.Length];
        Span<Lanes> parameters = stackalloc Lanes[target.Width];
        Span<float> uniforms = stackalloc float[LaneCount];
        var height = Height(point, parameters);
        for (int step = 0; step < steps; step++)
        {
            Propose(point, moved);
            var movedHeight = Height(moved, parameters);
            for (int lane = 0; lane < LaneCount; lane++)
                uniforms[lane] = (float)random.Uniform();
            var accept = Vector256.LessThan(Log(MemoryMarshal.Cast<float, Lanes>(uniforms)[0]), movedHeight - height);
            for (int k = 0; k < point.Length; k++)
                point[k] = Vector256.ConditionalSelect(accept, moved[k], point[k]);
            height = Vector256.ConditionalSelect(accept, movedHeight, height);
        }
    }

    [MethodImpl(Hot)]
    private void Propose(ReadOnlySpan<Lanes> point, Span<Lanes> moved)
    {
        ReadOnlySpan<Lanes> from = population[random.Below(PopulationRows)];
        ReadOnlySpan<Lanes> to = population[random.Below(PopulationRows)];
        var kind = PickMove();
        int single = random.Below(Math.Max(1, target.Fitted));

        // Mostly long strides, with some short ones for where the posterior is narrow.
        double length = random.Uniform();
        float stride = (float)(0.02 + 1.4 * length * length) * (kind == Move.OneFitted ? 1.6f : 1);
        for (int k = 0; k < point.Length; k++)
        {
            bool moves = kind switch
            {
                Move.AllFitted => k < target.Fitted,
                Move.OneFitted => k == single,
                _ => k >= target.Fitted && random.Below(2) == 0,
            };
            moved[k] = moves ? Fma(to[k] - from[k], stride, point[k]) : point[k];
        }
    }

    private Move PickMove()
    {
        if (target.Fitted == 0)
            return Move.SomeAuxiliary;
        ReadOnlySpan<Move> moves = [Move.AllFitted, Move.AllFitted, Move.OneFitted, Move.SomeAuxiliary];
        int possible = target.Auxiliary == 0 ? moves.Length - 1 : moves.Length;
        return moves[random.Below(possible)];
    }

    [MethodImpl(Hot)]
    private Lanes Wide(ReadOnlySpan<Lanes> point)
    {
        var density = Lanes.Zero;
        for (int k = 0; k < wide.Length; k++)
            density = Fma((point[k] - wide[k].Centre) * (point[k] - wide[k].Centre), wide[k].Curvature, density);
        return density;
    }

    [MethodImpl(Hot)]
    private Lanes Height(Span<Lanes> point, Span<Lanes> parameters)
    {
        var height = Fma(target.LogDensity(point, parameters), power, Wide(point) * (1 - power));
        foreach (var z in point[target.Fitted..])
            height = Fma(z * z, -0.5f, height);
        return IfBelow(Vector256.Abs(height), 1e30f, height, All(-1e30f));
    }

    /// <summary>Which coordinates a step changes.</summary>
    private enum Move
    {
        AllFitted,
        OneFitted,
        SomeAuxiliary,
    }
}
