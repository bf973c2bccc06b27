using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Posology.Trials;
using static Posology.Numerics.LaneMath;

namespace Posology.Numerics;

/// <summary>A weighted sample in rows of eight draws. Its buffers are reused from fit to fit.</summary>
internal sealed class Draws
{
    private const int IntervalRows = 2048;

    private Lanes[] values = [];
    private Lanes[] logWeights = [];
    private Lanes[] weights = [];
    private Lanes[] scratch = [];

    // 1, but for rounding.
    private double totalWeight;

    public int Width { get; private set; }
    public int Rows { get; private set; }
    public int Count => Rows * LaneCount;

    /// <summary>The effective sample size, as of the last <see cref="Normalise"/>.</summary>
    public double Effective { get; private set; }

    public double Efficiency => Effective / Count;

    /// <summary>
    /// Set when the rows come from dependent chains in turn, so many at a time. Errors then come from the chains'
    /// disagreement.
    /// </summary>
    public (int Chains, int Rows)? Interleaving { get; set; }

    /// <summary>Multiplies every error, for draws that were resampled from another finite sample.</summary>
    public double ErrorScale { get; set; } = 1;

    public Span<Lanes> LogWeights => logWeights.AsSpan(0, Rows);
    public ReadOnlySpan<Lanes> Weights => weights.AsSpan(0, Rows);

    /// <summary>Room for one derived value a draw.</summary>
    public Span<Lanes> Scratch => scratch.AsSpan(0, Rows);

    public Span<Lanes> this[int row]
    {
        [MethodImpl(Inline)]
        get => values.AsSpan(row * Width, Width);
    }

    /// <summary>The rows from this one on.</summary>
    public DrawBlock From(int row) => new(values.AsSpan(row * Width), Width);

    public void Reset(int width)
    {
        Width = width;
        Rows = 0;
        ErrorScale = 1;
        Interleaving = null;
    }

    public void Grow(int rows)
    {
        Rows += rows;
        if (values.Length < Rows * Width)
            Array.Resize(ref values, Math.Max(Rows * Width, values.Length * 3 / 2));
        if (logWeights.Length >= Rows)
            return;
        Array.Resize(ref logWeights, 2 * Rows);
        weights = new Lanes[2 * Rows];
        scratch = new Lanes[2 * Rows];
    }

    /// <summary>Adds equally weighted draws. The first to be added set the width.</summary>
    public void Append(Draws more)
    {
        int first = Rows;
        Width = more.Width;
        Grow(more.Rows);
        more.values.AsSpan(0, more.Rows * Width).CopyTo(values.AsSpan(first * Width));
        LogWeights[first..].Clear();
    }

    /// <summary>
    /// Turns log weights, raised to a power, into weights that sum to 1. A draw whose density overflowed gets none.
    /// </summary>
    [MethodImpl(Hot)]
    public void Normalise(float power = 1)
    {
        const float Impossible = -1e30f;
        var logs = LogWeights;
        var largest = All(Impossible);
        for (int row = 0; row < logs.Length; row++)
        {
            logs[row] = IfBelow(Vector256.Abs(logs[row]), -Impossible, logs[row], All(Impossible));
            largest = Max(largest, logs[row]);
        }

        float top = Largest(largest);
        var sum = Lanes.Zero;
        var squares = Lanes.Zero;
        var weight = weights.AsSpan(0, logs.Length);
        for (int row = 0; row < logs.Length; row++)
        {
            var relative = (logs[row] - top) * power;
            weight[row] = IfBelow(relative, -25, Lanes.Zero, ExpOfNegative(relative));
            sum += weight[row];
            squares = Fma(weight[row], weight[row], squares);
        }

        double total = Total(sum);
        var scale = All((float)(1 / total));
        var scaledSum = Lanes.Zero;
        for (int row = 0; row < weight.Length; row++)
        {
            weight[row] *= scale;
            scaledSum += weight[row];
        }

        totalWeight = Total(scaledSum);
        Effective = top > Impossible ? total * total / Total(squares) : 0;
    }

    /// <summary>Copies one parameter into <see cref="Scratch"/>.</summary>
    [MethodImpl(Hot)]
    public Span<Lanes> Column(int column)
    {
        var copy = Scratch;
        var draws = From(0);
        for (int row = 0; row < copy.Length; row++)
            copy[row] = draws[row, column];
        return copy;
    }

    /// <summary>
    /// The mean, with the error that independent draws would have. Quasi-random draws do at least as well.
    /// </summary>
    public Estimate Mean(ReadOnlySpan<Lanes> column) => MeanAndBelow(column, 0).Mean;

    /// <summary>The probability that the value is below the bound.</summary>
    public Estimate Below(ReadOnlySpan<Lanes> column, double bound) => MeanAndBelow(column, bound).Below;

    public Estimate Above(ReadOnlySpan<Lanes> column, double bound) => Below(column, bound).Complement;

    /// <summary><see cref="Mean"/> and <see cref="Below"/> together, for little more than the cost of one.</summary>
    [MethodImpl(Hot)]
    public (Estimate Mean, Estimate Below) MeanAndBelow(ReadOnlySpan<Lanes> column, double bound)
    {
        var weight = Weights;
        column = column[..weight.Length];
        float mean = MeanOf(column);
        float limit = (float)bound;
        var errorSquares = Lanes.Zero;
        var inside = Lanes.Zero;
        var insideSquares = Lanes.Zero;
        for (int row = 0; row < weight.Length; row++)
        {
            var weightedGap = Usable(weight[row], (column[row] - mean) * weight[row]);
            var counted = weight[row] & Vector256.LessThan(column[row], All(limit));
            errorSquares = Fma(weightedGap, weightedGap, errorSquares);
            inside += counted;
            insideSquares = Fma(counted, counted, insideSquares);
        }

        double below = Total(inside) / totalWeight;
        if (Interleaving is { } chains)
            return (new(mean, ChainError(chains, column, bound: null)), new(below, ChainError(chains, column, bound)));

        double squaresInside = Total(insideSquares);
        double squaresOutside = Math.Max(0, 1 / Effective - squaresInside);
        double belowVariance = squaresInside * (1 - below) * (1 - below) + squaresOutside * below * below;
        return (
            new(mean, ErrorScale * Math.Sqrt(Total(errorSquares))),
            new(below, ErrorScale * Math.Sqrt(belowVariance))
        );
    }

    [MethodImpl(Hot)]
    public (double Mean, double Variance) Moments(ReadOnlySpan<Lanes> column)
    {
        var weight = Weights;
        column = column[..weight.Length];
        float mean = MeanOf(column);
        var spread = Lanes.Zero;
        for (int row = 0; row < weight.Length; row++)
        {
            var gap = Usable(weight[row], column[row] - mean);
            spread += gap * gap * weight[row];
        }

        return (mean, Total(spread));
    }

    /// <summary>The mean alone.</summary>
    [MethodImpl(Hot)]
    public float MeanOf(ReadOnlySpan<Lanes> column)
    {
        var weight = Weights;
        column = column[..weight.Length];
        var sum = Lanes.Zero;
        for (int row = 0; row < weight.Length; row++)
            sum += Usable(weight[row], column[row] * weight[row]);
        return (float)Total(sum);
    }

    /// <summary>The central 95% interval, from the leading draws: enough for a chart.</summary>
    public (double Low, double High) Interval(ReadOnlySpan<Lanes> column)
    {
        int rows = Math.Min(Rows, IntervalRows);
        float[] sorted = MemoryMarshal.Cast<Lanes, float>(column[..rows]).ToArray();
        float[] mass = MemoryMarshal.Cast<Lanes, float>(Weights[..rows]).ToArray();
        Array.Sort(sorted, mass);
        double total = mass.Sum();
        double[] weights = Array.ConvertAll(mass, weight => (double)weight);
        int low = Cumulative.IndexOf(weights, 0.025 * total);
        int high = Cumulative.IndexOf(weights, 0.975 * total);
        return (sorted[low], sorted[high]);
    }

    /// <summary>
    /// Fills <paramref name="copy"/> with equally weighted draws by systematic resampling, in an order shuffled by the
    /// seed.
    /// </summary>
    /// <param name="stratified">
    /// Place each pick at random within its share of the weight, as is needed when there are only a few.
    /// </param>
    [MethodImpl(Hot)]
    public void ResampleInto(Draws copy, int rows, ulong seed, bool stratified = false)
    {
        copy.Reset(Width);
        copy.Grow(rows);
        var random = new RandomStream(seed);
        var picks = MemoryMarshal.Cast<Lanes, int>(copy.Scratch);
        if (stratified)
            PickWithinStrata(picks, ref random);
        else
            PickEvenly(picks);
        for (int k = 1; k < picks.Length; k++)
        {
            int other = random.Below(k + 1);
            (picks[k], picks[other]) = (picks[other], picks[k]);
        }

        var from = MemoryMarshal.Cast<Lanes, float>(values.AsSpan());
        var to = MemoryMarshal.Cast<Lanes, float>(copy.values.AsSpan());
        int stride = Width * LaneCount;
        for (int k = 0; k < picks.Length; k++)
        {
            int source = (picks[k] >> 3) * stride + (picks[k] & 7);
            int target = (k >> 3) * stride + (k & 7);
            for (int offset = 0; offset < stride; offset += LaneCount)
                to[target + offset] = from[source + offset];
        }

        copy.LogWeights.Clear();
        copy.Normalise();
    }

    // Each draw claims the first pick that lies in or after its weight, and unclaimed picks take the last claim.
    [MethodImpl(Hot)]
    private void PickEvenly(Span<int> picks)
    {
        var weight = MemoryMarshal.Cast<Lanes, float>(Weights);
        double perWeight = picks.Length / SumOfWeights();
        double reached = 0.5;
        picks.Clear();
        for (int source = 0; source < weight.Length && reached < picks.Length; source++)
        {
            picks[double.ConvertToIntegerNative<int>(reached)] = source;
            reached += weight[source] * perWeight;
        }

        int claim = 0;
        foreach (ref int pick in picks)
        {
            claim = Larger(claim, pick);
            pick = claim;
        }
    }

    private void PickWithinStrata(Span<int> picks, ref RandomStream random)
    {
        var weight = MemoryMarshal.Cast<Lanes, float>(Weights);
        double spacing = SumOfWeights() / picks.Length;
        double reached = 0;
        int source = -1;
        for (int k = 0; k < picks.Length; k++)
        {
            double position = (k + random.Uniform()) * spacing;
            while (reached < position && source < weight.Length - 1)
                reached += weight[++source];
            picks[k] = source;
        }
    }

    [MethodImpl(Hot)]
    private double SumOfWeights()
    {
        double total = 0;
        foreach (var row in Weights)
            total += Total(row);
        return total;
    }

    /// <summary>The standard error of the column's mean, or of its probability of being below a bound.</summary>
    private double ChainError((int Chains, int Rows) layout, ReadOnlySpan<Lanes> column, double? bound)
    {
        double[] means = new double[layout.Chains];
        for (int row = 0; row < Rows; row++)
        {
            int chain = row / layout.Rows % layout.Chains;
            var counted = bound is { } limit ? IfBelow(column[row], (float)limit, Lanes.One, Lanes.Zero) : column[row];
            means[chain] += Total(counted) * layout.Chains / Count;
        }
        return MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation(means) / Math.Sqrt(layout.Chains);
    }

    /// <summary>A draw without weight may hold an overflowed value, which must not reach a sum.</summary>
    [MethodImpl(Inline)]
    public static Lanes Usable(Lanes weight, Lanes value) => value & Vector256.GreaterThan(weight, Lanes.Zero);
}
