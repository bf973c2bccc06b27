using System.Runtime.CompilerServices;
using Posology.Numerics;

namespace Posology.Models.Logistic;

/// <summary>
/// The coordinates in which a <see cref="LogisticTarget"/> is sampled. They come from a rough information matrix, so
/// they shape the sampling and never the posterior. Every list runs by coordinate.
/// </summary>
internal sealed class LogisticCoordinates
{
    private readonly Coefficient[] coefficients;
    private readonly int[] order;
    private readonly int positives;

    // These two run in reverse coordinate order, so that the free coefficients are the leading block.
    private SmallMatrix information;
    private SmallVector score;

    // For each positive slope, how fast the likelihood falls once it is very steep.
    private SmallVector resistance;

    [MethodImpl(LaneMath.Hot)]
    public LogisticCoordinates(Coefficient[] coefficients, int[] order, int positives, ReadOnlySpan<BinomialRow> rows)
    {
        this.coefficients = coefficients;
        this.order = order;
        this.positives = positives;
        information = default;
        AddData(rows);
        for (int i = 0; i < Free; i++)
        {
            var prior = coefficients[order[Reversed(i)]].Prior;
            information[i, i] += 1 / prior.Variance;
            score[i] += prior.Mean / prior.Variance;
        }

        information.TryFactor(Free, out var factor);
        var centres = factor.Solve(Free, score);
        for (int i = 0; i < Free; i++)
            Guesses[Reversed(i)] = (centres[i], 1 / factor[i, i]);
        for (int k = 0; k < positives; k++)
            PlacePositive(k, factor);
    }

    /// <summary>The unit in which each positive slope is measured.</summary>
    public float[] Units { get; } = new float[SmallMatrix.Size];
    public float[] LogUnits { get; } = new float[SmallMatrix.Size];

    /// <summary>Each free coefficient's slope on each positive one, row by row.</summary>
    public float[] Regression { get; } = new float[SmallMatrix.Size * SmallMatrix.Size];
    public (double Centre, double Spread)[] Guesses { get; } = new (double, double)[SmallMatrix.Size];

    private int Free => order.Length - positives;

    private int Reversed(int index) => order.Length - 1 - index;

    [MethodImpl(LaneMath.Hot)]
    private void AddData(ReadOnlySpan<BinomialRow> rows)
    {
        double allEvents = 0.5;
        double allPatients = 1;
        foreach (var row in rows)
        {
            allEvents += row.Events;
            allPatients += row.Patients;
        }

        double rate = allEvents / allPatients;
        double logit = Math.Log(rate / (1 - rate));
        SmallVector x = default;
        foreach (var (covariates, events, patients) in rows)
        {
            ReadOnlySpan<double> byCoefficient = [1, covariates.First, covariates.Second, covariates.Biomarker];
            for (int i = 0; i < order.Length; i++)
                x[i] = byCoefficient[order[Reversed(i)]];

            // Information gathers where the rarer outcome is seen.
            double observed = events * (1 - rate) * (1 - rate) + (patients - events) * rate * rate;
            double weight = 0.7 * observed + 0.3 * patients * rate * (1 - rate);
            for (int k = 0; k < positives; k++)
                resistance[k] += x[Reversed(k)] * (x[Reversed(k)] > 0 ? patients - events : -events);
            for (int i = 0; i < order.Length; i++)
            {
                score[i] += x[i] * (weight * logit + events - patients * rate);
                for (int j = 0; j <= i; j++)
                    information[i, j] += weight * x[i] * x[j];
            }
        }
    }

    [MethodImpl(LaneMath.Hot)]
    private void PlacePositive(int k, in SmallMatrix freeFactor)
    {
        var cross = information.Row(Reversed(k));
        var slopes = freeFactor.Solve(Free, cross);
        double ownInformation = cross[Reversed(k)];
        for (int i = 0; i < Free; i++)
            ownInformation -= slopes[i] * cross[i];

        // At this unit the prior's reach below zero about equals the likelihood's above it. But the likelihood falls no
        // faster than exp(−slope × resistance): when the outcomes separate there is none, and the slope stays in logs.
        var prior = coefficients[order[k]].Prior;
        double informed = 1 / Math.Sqrt(Math.Max(ownInformation, 1e-8) * Math.Max(prior.Variance, 1));
        Units[k] = (float)Math.Max(informed, 2 / (resistance[k] + 1e-12));
        LogUnits[k] = (float)Math.Log(Units[k]);
        for (int i = 0; i < Free; i++)
            Regression[Reversed(i) * SmallMatrix.Size + k] = (float)(-slopes[i] * informed / Units[k]);
        double median = Variates.PositiveInverse(Math.Exp(prior.Mean) / Units[k]);
        Guesses[k] = (prior.Variance < 1 ? median : Math.Min(median, 1), 0.8 * Math.Sqrt(prior.Variance));
    }
}
