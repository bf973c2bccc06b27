using System.Runtime.CompilerServices;
using Posology.Numerics;
using static Posology.Numerics.LaneMath;

namespace Posology.Models.Logistic;

/// <summary>A coefficient's prior. A positive coefficient has that prior on its log.</summary>
internal readonly record struct Coefficient(NormalPrior Prior, bool Positive = false);

/// <summary>The covariates beside the intercept: two that depend on the dose, and the biomarker.</summary>
internal readonly record struct Covariates(float First, float Second = 0, float Biomarker = 0)
{
    [MethodImpl(Inline)]
    public Lanes Logit(ReadOnlySpan<Lanes> coefficients) =>
        Fma(coefficients[3], Biomarker, Fma(coefficients[2], Second, Fma(coefficients[1], First, coefficients[0])));

    public double Logit(float[] coefficients) =>
        coefficients[0] + coefficients[1] * First + coefficients[2] * Second + coefficients[3] * Biomarker;
}

/// <summary>Patients who share their covariates, and how many of them had the outcome.</summary>
internal readonly record struct BinomialRow(Covariates Covariates, int Events, int Patients);

/// <summary>
/// The posterior of any logistic regression here. A draw records four coefficients, the intercept first and unused ones
/// zero. The free coefficients are sampled as departures from their regression on the positive ones, which straightens
/// the curved ridge that a log-normal slope would otherwise make with the intercept.
/// </summary>
internal sealed class LogisticTarget : PosteriorTarget
{
    // A slope this steep already makes every probability 0 or 1, and a steeper one would swamp single precision.
    private const float SteepestSlope = 3000;

    private readonly Coefficient[] coefficients = new Coefficient[SmallMatrix.Size];
    private readonly float slopeCorrelation;
    private readonly BinomialRow[] groups = [];
    private readonly SinglePatients? singles;

    // The coefficient of each coordinate. The positive ones come first.
    private readonly int[] order;
    private readonly int positives;
    private readonly LogisticCoordinates map;

    /// <param name="terms">The intercept, then one for each covariate; null for one that the model lacks.</param>
    /// <param name="rows">The data.</param>
    /// <param name="slopeCorrelation">Prior correlation of the intercept with the log of the first slope.</param>
    [MethodImpl(Hot)]
    public LogisticTarget(ReadOnlySpan<Coefficient?> terms, ReadOnlySpan<BinomialRow> rows, double slopeCorrelation = 0)
    {
        this.slopeCorrelation = (float)slopeCorrelation;
        Width = SmallMatrix.Size;
        Span<int> used = stackalloc int[SmallMatrix.Size];
        for (int k = 0; k < terms.Length; k++)
        {
            coefficients[k] = terms[k].GetValueOrDefault();
            if (terms[k] is { Positive: true })
                used[Fitted++] = k;
        }

        positives = Fitted;
        for (int k = terms.Length - 1; k >= 0; k--)
        {
            if (terms[k] is { Positive: false })
                used[Fitted++] = k;
        }

        order = used[..Fitted].ToArray();
        map = new(coefficients, order, positives, rows);
        if (AreAllSingle(rows))
            singles = new(rows);
        else
            groups = [.. rows];
    }

    public override (double Centre, double Spread) Guess(int coordinate) => map.Guesses[coordinate];

    [MethodImpl(Hot)]
    public override void AddLogDensities(DrawBlock coordinates, DrawBlock parameters, Span<Lanes> densities)
    {
        for (int row = 0; row < densities.Length; row++)
        {
            parameters[row, 2] = Lanes.Zero;
            parameters[row, 3] = Lanes.Zero;
        }
        for (int k = 0; k < positives; k++)
            DrawPositive(k, coordinates, parameters, densities);
        for (int k = positives; k < order.Length; k++)
            DrawFree(k, coordinates, parameters, densities);
        if (slopeCorrelation != 0)
            AddCorrelation(coordinates, parameters, densities);

        singles?.AddLogLikelihoods(parameters, densities);
        foreach (var (x, events, patients) in groups)
        {
            for (int row = 0; row < densities.Length; row++)
            {
                var logit = x.Logit(parameters[row]);
                densities[row] += Fma(Softplus(logit), -patients, logit * events);
            }
        }
    }

    [MethodImpl(Hot)]
    private void DrawPositive(int k, DrawBlock coordinates, DrawBlock parameters, Span<Lanes> densities)
    {
        int column = order[k];
        var prior = coefficients[column].Prior;
        var unit = All(map.Units[k]);
        var logUnit = All(map.LogUnits[k]);
        for (int row = 0; row < densities.Length; row++)
        {
            var inUnits = Variates.Positive(coordinates[row, k], out var log, out var term);
            parameters[row, column] = Min(inUnits * unit, SteepestSlope);
            densities[row] += term + prior.LogDensity(log + logUnit);
        }
    }

    [MethodImpl(Hot)]
    private void DrawFree(int k, DrawBlock coordinates, DrawBlock parameters, Span<Lanes> densities)
    {
        int column = order[k];
        var prior = coefficients[column].Prior;
        for (int row = 0; row < densities.Length; row++)
            parameters[row, column] = coordinates[row, k];
        for (int positive = 0; positive < positives; positive++)
        {
            int slope = order[positive];
            var regression = All(map.Regression[k * SmallMatrix.Size + positive]);
            for (int row = 0; row < densities.Length; row++)
                parameters[row, column] = Fma(parameters[row, slope], regression, parameters[row, column]);
        }

        for (int row = 0; row < densities.Length; row++)
            densities[row] += prior.LogDensity(parameters[row, column]);
    }

    // The first slope is the first coordinate.
    [MethodImpl(Hot)]
    private void AddCorrelation(DrawBlock coordinates, DrawBlock parameters, Span<Lanes> densities)
    {
        for (int row = 0; row < densities.Length; row++)
        {
            Variates.Positive(coordinates[row, 0], out var log, out _);
            densities[row] += PriorCorrelation.LogFactor(
                slopeCorrelation,
                coefficients[0].Prior,
                parameters[row, 0],
                coefficients[1].Prior,
                log + map.LogUnits[0]
            );
        }
    }

    private static bool AreAllSingle(ReadOnlySpan<BinomialRow> rows)
    {
        foreach (ref readonly var row in rows)
        {
            if (row.Patients != 1)
                return false;
        }

        return true;
    }
}
