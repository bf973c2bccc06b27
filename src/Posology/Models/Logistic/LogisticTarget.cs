using System.Runtime.CompilerServices;
using Posology.Numerics;
using static Posology.Numerics.LaneMath;

namespace Posology.Models.Logistic;

/// <summary>A coefficient's prior. A positive coefficient has that prior on its log.</summary>
internal readonly record struct Coefficient(NormalPrior Prior, bool Positive = false);

/// <summary>Up to three covariates beside the intercept.</summary>
internal readonly record struct Covariates(float First, float Second = 0, float Third = 0)
{
    [MethodImpl(Inline)]
    public Lanes Logit(ReadOnlySpan<Lanes> coefficients) => Fma(coefficients[3], Third, Fma(coefficients[2], Second, Fma(coefficients[1], First, coefficients[0])));
}

/// <summary>Patients who share their covariates, and how many of them had the outcome.</summary>
internal readonly record struct BinomialRow(Covariates Covariates, int Events, int Patients);

/// <summary>
/// The posterior of any logistic regression here. A draw records four coefficients, the intercept first and unused ones zero.
/// The free coefficients are sampled as departures from their regression on the positive ones, which straightens the
/// curved ridge that a log-normal slope would otherwise make with the intercept.
/// </summary>
internal sealed class LogisticTarget : PosteriorTarget
{
    // A product of this many factors of at most 2 is safe in single precision.
    private const int FactorsPerLog = 100;

    private readonly Coefficient[] coefficients;
    private readonly float slopeCorrelation;
    private readonly int positives;
    private readonly List<BinomialRow> groups = [];

    // Single patients, with the sign flipped for those who had the outcome.
    private readonly (float Sign, float First, float Second, float Third)[] singles;

    // By coordinate, which runs through the positive coefficients and then the free ones.
    private readonly int[] order;
    private readonly float[] units = new float[SmallMatrix.Size], logUnits = new float[SmallMatrix.Size], regression = new float[SmallMatrix.Size * SmallMatrix.Size];
    private readonly (double Centre, double Spread)[] guesses = new (double, double)[SmallMatrix.Size];

    /// <param name="coefficients">The intercept, then one for each covariate.</param>
    /// <param name="rows">The data.</param>
    /// <param name="slopeCorrelation">Prior correlation of the intercept with the log of the first slope.</param>
    public LogisticTarget(Coefficient[] coefficients, ReadOnlySpan<BinomialRow> rows, double slopeCorrelation = 0)
    {
        (this.coefficients, this.slopeCorrelation, Fitted, Width) = (coefficients, (float)slopeCorrelation, coefficients.Length, SmallMatrix.Size);
        order = new int[Fitted];
        for (int k = 0; k < Fitted; k++)
            if (coefficients[k].Positive) order[positives++] = k;
        for (int k = Fitted - 1, next = positives; k >= 0; k--)
            if (!coefficients[k].Positive) order[next++] = k;

        foreach (var row in rows)
            if (row.Patients > 1) groups.Add(row);
        singles = new (float, float, float, float)[rows.Length - groups.Count];
        int single = 0;
        foreach (var (x, events, patients) in rows)
            if (patients == 1) singles[single++] = events == 1 ? (-1, -x.First, -x.Second, -x.Third) : (1, x.First, x.Second, x.Third);
        ChooseCoordinates(rows);
    }

    public override (double Centre, double Spread) Guess(int coordinate) => guesses[coordinate];

    [MethodImpl(Hot)]
    public override Lanes LogDensity(ReadOnlySpan<Lanes> coordinates, Span<Lanes> parameters)
    {
        Lanes density = default, logSlope = default;
        parameters[2] = parameters[3] = default;
        for (int k = 0; k < positives; k++)
        {
            parameters[order[k]] = Variates.Positive(coordinates[k], out logSlope, out var term) * units[k];
            density += term + coefficients[order[k]].Prior.LogDensity(logSlope += logUnits[k]);
        }

        for (int k = positives; k < order.Length; k++)
        {
            var value = coordinates[k];
            for (int positive = 0; positive < positives; positive++) value = Fma(parameters[order[positive]], regression[k * SmallMatrix.Size + positive], value);
            density += coefficients[order[k]].Prior.LogDensity(parameters[order[k]] = value);
        }

        if (slopeCorrelation != 0) density += PriorCorrelation.LogFactor(slopeCorrelation, coefficients[0].Prior, parameters[0], coefficients[1].Prior, logSlope);
        foreach (var (x, events, patients) in groups)
        {
            var logit = x.Logit(parameters);
            density = Fma(Softplus(logit), -patients, Fma(logit, events, density));
        }

        for (int first = 0; first < singles.Length; first += FactorsPerLog)
            density -= Penalty(singles.AsSpan(first, Math.Min(FactorsPerLog, singles.Length - first)), parameters);
        return density;
    }

    // The sum of log(1 + e^logit), with one log for all the patients.
    [MethodImpl(Hot)]
    private static Lanes Penalty(ReadOnlySpan<(float Sign, float First, float Second, float Third)> patients, ReadOnlySpan<Lanes> parameters)
    {
        Lanes intercept = parameters[0], first = parameters[1], second = parameters[2], third = parameters[3], excess = default, product = Lanes.One;
        foreach (ref readonly var x in patients)
        {
            var logit = Fma(third, x.Third, Fma(second, x.Second, Fma(first, x.First, intercept * x.Sign)));
            excess += Max(logit, Lanes.Zero);
            product = Fma(product, ExpOfMinusAbs(logit), product);
        }

        return excess + Log(product);
    }

    /// <summary>Works from a rough information matrix, so it shapes the sampling and never the posterior.</summary>
    [MethodImpl(Hot)]
    private void ChooseCoordinates(ReadOnlySpan<BinomialRow> rows)
    {
        double events = 0.5, patients = 1;
        foreach (var row in rows) (events, patients) = (events + row.Events, patients + row.Patients);
        double rate = events / patients;
        SmallMatrix information = default;
        SmallVector score = default, x = default;
        foreach (var row in rows)
        {
            (x[0], x[1], x[2], x[3]) = (1, row.Covariates.First, row.Covariates.Second, row.Covariates.Third);

            // Information gathers where the rarer outcome is seen.
            double weight = 0.7 * (row.Events * (1 - rate) * (1 - rate) + (row.Patients - row.Events) * rate * rate) + 0.3 * row.Patients * rate * (1 - rate);
            for (int i = 0; i < Fitted; i++)
            {
                score[i] += x[order[^(i + 1)]] * (weight * Math.Log(rate / (1 - rate)) + row.Events - row.Patients * rate);
                for (int j = 0; j <= i; j++) information[i, j] += weight * x[order[^(i + 1)]] * x[order[^(j + 1)]];
            }
        }

        // The matrix runs in reverse coordinate order, so the free coefficients are its leading block.
        int free = Fitted - positives;
        for (int i = 0; i < free; i++)
        {
            var prior = coefficients[order[^(i + 1)]].Prior;
            (information[i, i], score[i]) = (information[i, i] + 1 / prior.Variance, score[i] + prior.Mean / prior.Variance);
        }

        information.TryFactor(free, out var factor);
        var centres = factor.Solve(free, score);
        for (int i = 0; i < free; i++) guesses[Fitted - 1 - i] = (centres[i], 1 / factor[i, i]);
        for (int k = 0; k < positives; k++)
        {
            var cross = information.Row(Fitted - 1 - k);
            var slopes = factor.Solve(free, cross);
            double left = cross[Fitted - 1 - k];
            for (int i = 0; i < free; i++) (regression[(Fitted - 1 - i) * SmallMatrix.Size + k], left) = ((float)-slopes[i], left - slopes[i] * cross[i]);

            // At this unit the prior's reach below zero about equals the likelihood's above it.
            var prior = coefficients[order[k]].Prior;
            units[k] = (float)(1 / Math.Sqrt(Math.Max(left, 1e-8) * Math.Max(prior.Variance, 1)));
            logUnits[k] = (float)Math.Log(units[k]);
            double median = Variates.PositiveInverse(Math.Exp(prior.Mean) / units[k]);
            guesses[k] = (prior.Variance < 1 ? median : Math.Min(median, 1), 0.8 * Math.Sqrt(prior.Variance));
        }
    }
}
