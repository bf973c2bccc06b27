using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Posology.Numerics.LaneMath;

namespace Posology.Numerics;

/// <summary>
/// The sampler's fallback: one Metropolis chain for every draw, so that the draws are independent. A move is a multiple
/// of the difference between two members of a settled population, and so takes on the posterior's own shape and scale.
/// </summary>
internal sealed class MarkovChains
{
    private const int PopulationRows = 64;
    private const int SettlingRounds = 8;
    private const int StepsPerRound = 40;
    private const int StepsPerDraw = 160;

    private readonly PosteriorTarget target;
    private readonly Draws population = new();
    private RandomStream random = new(1);

    public MarkovChains(PosteriorTarget target, Draws weightedCoordinates)
    {
        this.target = target;
        weightedCoordinates.Normalise();

        // The start need only be spread over the right region.
        for (float power = 0.7f; weightedCoordinates.Effective < 100 && power > 0.001f; power *= 0.7f) weightedCoordinates.Normalise(power);
        weightedCoordinates.ResampleInto(population, PopulationRows, seed: 1);
        Span<Lanes> point = stackalloc Lanes[population.Width];
        for (int turn = 0; turn < SettlingRounds * PopulationRows; turn++)
        {
            population[turn % PopulationRows].CopyTo(point);
            Walk(point, StepsPerRound);
            point.CopyTo(population[turn % PopulationRows]);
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

    [MethodImpl(Hot)]
    private void Walk(Span<Lanes> point, int steps)
    {
        Span<Lanes> moved = stackalloc Lanes[point.Length], parameters = stackalloc Lanes[target.Width];
        Span<float> uniforms = stackalloc float[LaneCount];
        var height = Height(point, parameters);
        for (int step = 0; step < steps; step++)
        {
            Propose(point, moved);
            var movedHeight = Height(moved, parameters);
            for (int lane = 0; lane < LaneCount; lane++) uniforms[lane] = (float)random.Uniform();
            var accept = Vector256.LessThan(Log(MemoryMarshal.Cast<float, Lanes>(uniforms)[0]), movedHeight - height);
            for (int k = 0; k < point.Length; k++) point[k] = Vector256.ConditionalSelect(accept, moved[k], point[k]);
            height = Vector256.ConditionalSelect(accept, movedHeight, height);
        }
    }

    // Either all the fitted coordinates move together, or one of them does, or a random few of the auxiliary ones.
    [MethodImpl(Hot)]
    private void Propose(ReadOnlySpan<Lanes> point, Span<Lanes> moved)
    {
        ReadOnlySpan<Lanes> from = population[random.Below(PopulationRows)], to = population[random.Below(PopulationRows)];
        int kind = target.Fitted == 0 ? 3 : random.Below(target.Auxiliary == 0 ? 3 : 4), single = random.Below(Math.Max(1, target.Fitted));
        float stride = (float)(0.1 + random.Uniform()) * (kind == 2 ? 1.6f : 1);
        for (int k = 0; k < point.Length; k++)
        {
            bool moves = k < target.Fitted ? kind < 2 || (kind == 2 && k == single) : kind == 3 && random.Below(2) == 0;
            moved[k] = moves ? Fma(to[k] - from[k], stride, point[k]) : point[k];
        }
    }

    [MethodImpl(Hot)]
    private Lanes Height(ReadOnlySpan<Lanes> point, Span<Lanes> parameters)
    {
        var height = target.LogDensity(point, parameters);
        foreach (var z in point[target.Fitted..]) height = Fma(z * z, -0.5f, height);
        return IfBelow(Vector256.Abs(height), 1e30f, height, All(-1e30f));
    }
}
