using System.Numerics;
using System.Runtime.InteropServices;
using MathNet.Numerics.Distributions;

namespace Posology.Numerics;

/// <summary>
/// One fixed, scrambled Sobol sequence as standard normals, built as far as it is needed. Every fit uses the same
/// points, so a posterior is a function of the data alone.
/// </summary>
internal static class QuasiNormals
{
    public const int BatchDraws = 1 << BatchBits;
    public const int BatchVectors = BatchDraws / LaneMath.LaneCount;
    public const int MostBatches = 4096;
    private const int BatchBits = 7;
    private const int MostDimensions = 48;

    // Joe and Kuo's primitive polynomials and starting numbers for dimensions 2 to 12.
    private static readonly (int Polynomial, uint[] Start)[] Generators =
    [
        (0, [1]),
        (1, [1, 3]),
        (1, [1, 3, 1]),
        (2, [1, 1, 1]),
        (1, [1, 1, 3, 3]),
        (4, [1, 3, 5, 13]),
        (2, [1, 1, 5, 5, 17]),
        (4, [1, 1, 5, 5, 5]),
        (7, [1, 1, 7, 11, 19]),
        (11, [1, 1, 5, 1, 1]),
        (13, [1, 1, 1, 3, 11]),
    ];

    private static readonly uint[][] Directions =
    [
        [.. Enumerable.Range(0, 32).Select(bit => 1u << (31 - bit))],
        .. Generators.Select(generator => Expand(generator.Polynomial, generator.Start)),
    ];

    private static readonly Lanes[]?[] Batches = new Lanes[MostDimensions * MostBatches][];

    /// <summary>Two threads may build the same batch at once; they build the same numbers.</summary>
    public static Lanes[] Batch(int dimension, int batch) =>
        Batches[batch * MostDimensions + dimension] ??= Build(dimension, batch);

    private static Lanes[] Build(int dimension, int batch)
    {
        var vectors = new Lanes[BatchVectors];
        var values = MemoryMarshal.Cast<Lanes, float>(vectors.AsSpan());
        uint[] directions = Directions[dimension % Directions.Length];
        int round = dimension / Directions.Length;
        for (int k = 0; k < values.Length; k++)
        {
            // Later dimensions reuse the first ones with each batch's points in another order.
            uint place = round == 0 ? (uint)k : Shuffled(k, seed: 1000 * batch + round + MostDimensions);
            uint index = (uint)(batch * BatchDraws) + place;
            uint point = 0;
            for (; index != 0; index &= index - 1)
                point ^= directions[BitOperations.TrailingZeroCount(index)];
            values[k] = (float)Normal.InvCDF(0, 1, (Scramble(point, dimension, 20) + 0.5) / 4294967296.0);
        }

        return vectors;
    }

    private static uint Shuffled(int place, int seed)
    {
        const int LowBits = 32 - BatchBits;
        return Scramble((uint)place << LowBits, seed, BatchBits) >> LowBits;
    }

    /// <summary>
    /// Owen's scramble of the leading bits: each flips by a hash of the bits above it. The rest are filled at random.
    /// </summary>
    private static uint Scramble(uint point, int seed, int bits)
    {
        ulong key = RandomStream.Mix((ulong)seed + 1);
        ulong wide = point | 1UL << 32;
        uint flips = (uint)RandomStream.Mix(key + point) >> bits;
        for (int bit = 31; bit >= 32 - bits; bit--)
            flips |= (uint)(RandomStream.Mix(key ^ (wide >> (bit + 1))) & 1) << bit;
        return point ^ flips;
    }

    private static uint[] Expand(int polynomial, uint[] start)
    {
        int degree = start.Length;
        uint[] directions = new uint[32];
        for (int bit = 0; bit < 32; bit++)
        {
            directions[bit] =
                bit < degree
                    ? start[bit] << (31 - bit)
                    : directions[bit - degree] ^ (directions[bit - degree] >> degree);
            for (int k = 1; bit >= degree && k < degree; k++)
            {
                bool hasTerm = (polynomial >> (degree - 1 - k) & 1) == 1;
                if (hasTerm)
                    directions[bit] ^= directions[bit - k];
            }
        }

        return directions;
    }
}
