using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Posology.Numerics;
using static Posology.Numerics.LaneMath;

namespace Posology.Models.Emax;

/// <summary>
/// A grid over the half dose γ2 and the Hill factor γ3. Each axis is γ^min(shape, 1), on which a gamma prior's long
/// tail towards zero is flat and finite: that tail carries the mass when the biomarker is flat.
/// </summary>
internal sealed class EmaxCells
{
    /// <summary>Cells along the Hill axis: two whole vectors.</summary>
    public const int Column = 16;

    private readonly EmaxPriors priors;
    private readonly float halfDosePower;
    private readonly float hillPower;
    private readonly float[] logDoses;
    private readonly Lanes[] middleShares;

    public EmaxCells(EmaxPriors priors, float[] doses)
    {
        this.priors = priors;
        halfDosePower = (float)Math.Min(priors.HalfDose.Shape, 1);
        hillPower = (float)Math.Min(priors.Hill.Shape, 1);
        logDoses = [.. doses.Select(dose => (float)Math.Log(dose))];
        Cells =
        [
            .. from across in Intervals(HalfDoseEdges(doses))
            from up in Intervals(HillEdges())
            select new Cell(across.Start, across.Width, up.Start, up.Width),
        ];
        Areas = [.. Cells.Select(cell => cell.HalfDoseWidth * cell.HillWidth)];

        MiddleLogPriors = new Lanes[Cells.Length / LaneCount];
        middleShares = new Lanes[MiddleLogPriors.Length * doses.Length];
        foreach (var (row, cells) in Cells.Chunk(LaneCount).Index())
        {
            var halfDoses = Vector256.Create(Array.ConvertAll(cells, cell => cell.HalfDose + cell.HalfDoseWidth / 2));
            var hills = Vector256.Create(Array.ConvertAll(cells, cell => cell.Hill + cell.HillWidth / 2));
            MiddleLogPriors[row] = Curve(halfDoses, hills, middleShares.AsSpan(row * doses.Length));
        }
    }

    /// <summary>By half dose and then by Hill factor.</summary>
    public Cell[] Cells { get; }
    public float[] Areas { get; }

    /// <summary>What <see cref="Curve"/> returns at the cells' middles, eight to a row.</summary>
    public Lanes[] MiddleLogPriors { get; }

    /// <summary>What it writes there.</summary>
    public ReadOnlySpan<Lanes> MiddleShares(int row) => middleShares.AsSpan(row * logDoses.Length, logDoses.Length);

    /// <summary>
    /// Writes the share of the rise reached at each dose, and returns the log prior on the grid's axes.
    /// </summary>
    [MethodImpl(Hot)]
    public Lanes Curve(Lanes halfDoseAxis, Lanes hillAxis, Span<Lanes> shares)
    {
        var logHalfDose = Log(halfDoseAxis) * (1 / halfDosePower);
        var logHill = Log(hillAxis) * (1 / hillPower);
        var hill = Exp(logHill);
        for (int dose = 0; dose < logDoses.Length; dose++)
            shares[dose] = LaneMath.Logistic(hill * (logDoses[dose] - logHalfDose));

        var ofHalfDose =
            logHalfDose * ((float)priors.HalfDose.Shape - halfDosePower)
            - Exp(logHalfDose) * (float)priors.HalfDose.Rate;
        var ofHill = logHill * ((float)priors.Hill.Shape - hillPower) - hill * (float)priors.Hill.Rate;
        return ofHalfDose + ofHill;
    }

    // Less than a millionth of the prior lies beyond.
    private static double Top(GammaPrior prior) => (prior.Shape + 6 * Math.Sqrt(prior.Shape) + 12) / prior.Rate;

    private static IEnumerable<double> Geometric(double from, double before, int count) =>
        Enumerable.Range(0, count).Select(k => from * Math.Pow(before / from, (double)k / count));

    private static IEnumerable<(float Start, float Width)> Intervals(double[] edges) =>
        edges.Zip(edges.Skip(1), (start, end) => ((float)start, (float)(end - start)));

    private double[] HalfDoseEdges(float[] doses)
    {
        double low = doses[0] / 6.0;
        double high = doses[^1] * 3.0;
        double top = Math.Max(Top(priors.HalfDose), 2 * high);
        double[] upper = [.. Geometric(low, high, 26), .. Geometric(high, top, 4), top];
        var nearZero = Enumerable.Range(0, 6).Select(k => Math.Pow(low, halfDosePower) * k / 6);
        return [.. nearZero, .. upper.Select(edge => Math.Pow(edge, halfDosePower))];
    }

    private double[] HillEdges()
    {
        double reach = 1 / Math.Sqrt(Math.Max(1, priors.Hill.Shape));
        double low = priors.Hill.Mean / Math.Pow(25, reach);
        double high = priors.Hill.Mean * Math.Pow(8, reach);
        double[] edges = [0, .. Geometric(low, high, Column - 2), high, Math.Max(Top(priors.Hill), 2 * high)];
        return Array.ConvertAll(edges, edge => Math.Pow(edge, hillPower));
    }

    internal readonly record struct Cell(float HalfDose, float HalfDoseWidth, float Hill, float HillWidth);
}
