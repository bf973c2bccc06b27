using System.Runtime.CompilerServices;
using Posology.Numerics;
using static Posology.Numerics.LaneMath;

namespace Posology.Models.Emax;

/// <summary>
/// The Emax posterior. Its two nonlinear parameters have a funnel and often several modes, so they are drawn from a
/// histogram of the posterior itself. Given them the model is linear: γ1 and σ come from close proposals, and γ0
/// exactly. A draw records the mean at each dose, then σ.
/// </summary>
internal sealed class EmaxTarget : PosteriorTarget
{
    private readonly EmaxPriors priors;
    private readonly EmaxCells grid;
    private readonly EmaxHistogram histogram;
    private readonly float[] counts;

    // Each dose's sum of deviations from the grand mean.
    private readonly float[] deviations;
    private readonly float patients;
    private readonly float totalSquares;
    private readonly float withinSquares;

    // The grand mean less the baseline's prior mean, and the shape of the precision's conditional law.
    private readonly float offset;
    private readonly float precisionShape;

    [MethodImpl(Hot)]
    public EmaxTarget(OutcomeModels models, ReadOnlySpan<Observation> observations)
    {
        priors = models.Settings.Emax;
        grid = models.EmaxCells.Value;
        Auxiliary = 6;
        Width = models.DoseCount + 1;
        counts = new float[models.DoseCount];
        deviations = new float[models.DoseCount];

        double sum = 0;
        foreach (ref readonly var patient in observations)
        {
            patients += patient.Biomarker.HasValue ? 1 : 0;
            sum += patient.Biomarker.GetValueOrDefault();
        }

        float mean = (float)(sum / Math.Max(1, patients));
        double squares = 0;
        foreach (ref readonly var patient in observations)
        {
            if (patient.Biomarker is not { } value)
                continue;
            counts[patient.Dose]++;
            deviations[patient.Dose] += value - mean;
            squares += (value - mean) * (value - mean);
        }

        double between = 0;
        for (int dose = 0; dose < counts.Length; dose++)
            between += deviations[dose] * deviations[dose] / Math.Max(1, counts[dose]);
        totalSquares = (float)squares;
        withinSquares = (float)Math.Max(0, squares - between);
        offset = mean - (float)priors.Baseline.Mean;
        precisionShape = (float)priors.Precision.Shape + Math.Max(0, patients - 1) / 2;

        // A posterior narrower than the cells could slip between their middles, so a strong signal flattens the
        // histogram.
        double signal = between * (priors.Precision.Shape + patients / 2) / (priors.Precision.Rate + withinSquares / 2);
        Span<Lanes> heights = stackalloc Lanes[grid.MiddleLogPriors.Length];
        for (int row = 0; row < heights.Length; row++)
            heights[row] = grid.MiddleLogPriors[row] + RoughEvidence(Regress(grid.MiddleShares(row)));
        histogram = new(grid, heights, power: (float)(1 / (1 + signal / 600)));
    }

    private float BaselineVariance => (float)priors.Baseline.Variance;

    [MethodImpl(Hot)]
    public override void AddLogDensities(DrawBlock coordinates, DrawBlock parameters, Span<Lanes> densities)
    {
        DrawCurves(coordinates, parameters, densities);
        Span<Regression> fits = stackalloc Regression[densities.Length];
        Span<Lanes> rises = stackalloc Lanes[densities.Length];
        for (int row = 0; row < densities.Length; row++)
            fits[row] = Regress(parameters[row]);
        for (int row = 0; row < densities.Length; row++)
        {
            rises[row] = DrawRise(fits[row].Quadratic, fits[row].Linear, coordinates[row, 3], out var term);
            densities[row] += term;
        }

        for (int row = 0; row < densities.Length; row++)
            densities[row] += GivenRise(fits[row], rises[row], coordinates[row][4..], parameters[row]);
    }

    /// <summary>Writes each row's shares of the rise in place of its means.</summary>
    [MethodImpl(Hot)]
    private void DrawCurves(DrawBlock coordinates, DrawBlock parameters, Span<Lanes> densities)
    {
        const int Uniforms = 3;
        var points = new DrawBlock(stackalloc Lanes[Uniforms * densities.Length], Uniforms);
        for (int row = 0; row < densities.Length; row++)
        {
            for (int k = 0; k < Uniforms; k++)
                points[row, k] = NormalCdf(coordinates[row, k], out _);
        }

        histogram.Draw(points, densities);
        for (int row = 0; row < densities.Length; row++)
            densities[row] += grid.Curve(points[row, 1], points[row, 2], parameters[row]);
    }

    /// <summary>What the data say of the rise γ1, given the share of it that is reached at each dose.</summary>
    [MethodImpl(Inline)]
    private Regression Regress(ReadOnlySpan<Lanes> shares)
    {
        var meanShare = Lanes.Zero;
        for (int dose = 0; dose < counts.Length; dose++)
            meanShare = Fma(shares[dose], counts[dose], meanShare);
        meanShare *= 1 / Math.Max(1, patients);

        var squares = Lanes.Zero;
        var products = Lanes.Zero;
        for (int dose = 0; dose < counts.Length; dose++)
        {
            var gap = shares[dose] - meanShare;
            squares = Fma(gap * gap, counts[dose], squares);
            products = Fma(gap, deviations[dose], products);
        }

        var roughRise = Max(products, 0) / (squares + 0.01f);
        var roughPrecision =
            Math.Max(precisionShape - 1, precisionShape / 2) / PrecisionRate(roughRise, squares, products);
        var ofBaseline = roughPrecision * patients / Fma(roughPrecision, All(patients * BaselineVariance), 1f);
        var quadratic = Fma(roughPrecision, squares, ofBaseline * meanShare * meanShare) + 1e-6f;
        var linear = Fma(roughPrecision, products, ofBaseline * meanShare * offset) - (float)priors.Rise.Rate;
        return new(meanShare, squares, products, ofBaseline, quadratic, linear);
    }

    /// <summary>The log likelihood of a curve, by Laplace's method in log γ1. It shapes only the proposal.</summary>
    [MethodImpl(Inline)]
    private Lanes RoughEvidence(in Regression fit)
    {
        float shape = (float)priors.Rise.Shape;
        var rise = ModeOfLogRise(fit.Quadratic, fit.Linear, shape);
        var curvature = Fma(fit.Quadratic * rise, rise, shape);
        var residual = offset - rise * fit.MeanShare;
        var ofRise = Log(rise) * shape - rise * (float)priors.Rise.Rate;
        var ofPatients = Log(PrecisionRate(rise, fit.Squares, fit.Products)) * -precisionShape;
        return ofRise + ofPatients - Fma(fit.OfBaseline * residual, residual, Log(curvature)) * 0.5f;
    }

    /// <summary>
    /// Turns the shares in <paramref name="parameters"/> into a whole draw, and returns its log weight.
    /// </summary>
    [MethodImpl(Hot)]
    private Lanes GivenRise(in Regression fit, Lanes rise, ReadOnlySpan<Lanes> normals, Span<Lanes> parameters)
    {
        var rate = PrecisionRate(rise, fit.Squares, fit.Products);
        var logOfGamma = Variates.LogOfGamma(normals[0], precisionShape, out var precisionTerm);
        var precision = Exp(logOfGamma) * precisionShape / rate;
        var widening = Fma(precision, All(patients * BaselineVariance), 1f);
        var residual = offset - rise * fit.MeanShare;
        var shrunk = residual * precision * patients / widening;

        var baseline =
            Fma(shrunk, BaselineVariance, Sqrt(BaselineVariance / widening) * normals[1]) + (float)priors.Baseline.Mean;
        for (int dose = 0; dose < counts.Length; dose++)
            parameters[dose] = Fma(rise, parameters[dose], baseline);
        parameters[counts.Length] = 1f / Sqrt(precision);

        var ofPrecision = Log(precision) * ((float)priors.Precision.Shape + patients / 2) - precision * rate;
        return precisionTerm + ofPrecision - (Log(widening) + shrunk * residual) * 0.5f;
    }

    [MethodImpl(Inline)]
    private Lanes PrecisionRate(Lanes rise, Lanes shareSquares, Lanes products)
    {
        var residualSquares = Fma(rise, Fma(rise, shareSquares, products * -2), totalSquares);
        return Fma(Max(residualSquares, withinSquares), All(0.5f), (float)priors.Precision.Rate);
    }

    /// <summary>Where γ^shape · exp(linear·γ − quadratic·γ²/2) is greatest.</summary>
    [MethodImpl(Inline)]
    private static Lanes ModeOfLogRise(Lanes quadratic, Lanes linear, float shape)
    {
        // The same root in two forms, since each loses its digits on one side of zero.
        var root = Sqrt(Fma(linear, linear, quadratic * (4 * shape)));
        return IfBelow(linear, 0, All(2 * shape), root + linear) / IfBelow(linear, 0, root - linear, quadratic * 2);
    }

    /// <summary>Draws γ1. The term is its log prior less its log proposal.</summary>
    [MethodImpl(Hot)]
    private Lanes DrawRise(Lanes quadratic, Lanes linear, Lanes normal, out Lanes term)
    {
        const float SpikeShare = 0.25f;
        float shape = (float)priors.Rise.Shape;
        var uniform = NormalCdf(normal, out var complement);
        term = Lanes.Zero;
        if (shape > 1)
        {
            var mode = ModeOfLogRise(quadratic, linear, shape);
            quadratic += (shape - 1) / (mode * mode);
            linear += 2 * (shape - 1) / mode;
        }
        else if (shape < 1)
        {
            // The prior has a spike at zero, so a share of the draws is crowded there.
            var spike = Max(Exp(Log(uniform / SpikeShare) / shape), 1e-30f);
            complement = Max(IfBelow(uniform, SpikeShare, 1f - spike, complement / (1 - SpikeShare)), 1e-7f);
            uniform = IfBelow(uniform, SpikeShare, spike, Max((uniform - SpikeShare) / (1 - SpikeShare), 1e-30f));
            term = -Log(Fma(Exp(Log(uniform) * (shape - 1)), All(SpikeShare * shape), 1 - SpikeShare));
        }

        var fall = Min(linear, 0);
        var scale = 1f / Sqrt(Fma(fall * fall, 0.8f, quadratic * 2.9f));
        var centre = Max(linear / quadratic, scale * -3);
        var rise = Variates.PositiveLogistic(uniform, complement, centre, scale, out var proposalTerm);
        term += proposalTerm - rise * (float)priors.Rise.Rate;
        if (shape != 1)
            term = Fma(Log(rise), shape - 1, term);
        return rise;
    }

    /// <summary>The regression of the biomarker on a curve's shares.</summary>
    /// <param name="OfBaseline">The precision with which the grand mean is expected at the curve's.</param>
    /// <param name="Linear">The posterior of γ1 is about γ^(shape − 1) · exp(linear·γ − quadratic·γ²/2).</param>
    private readonly record struct Regression(
        Lanes MeanShare,
        Lanes Squares,
        Lanes Products,
        Lanes OfBaseline,
        Lanes Quadratic,
        Lanes Linear
    );
}
