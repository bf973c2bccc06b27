using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using Posology.Configuration;
using Posology.Numerics;

namespace Posology.Models;

internal sealed record NormalPrior(double Mean, double Variance)
{
    private readonly float centre = (float)Mean;
    private readonly float curvature = (float)(-0.5 / Variance);

    public static NormalPrior Read(SettingsReader model, string key, double mean, double variance, string of)
    {
        var table = model.Table(key);
        return new(
            table.Number("mean", mean, Bounds.Between(-50, 50), $"Prior mean of {of}"),
            table.Number("variance", variance, Bounds.Between(1e-4, 1e4), $"Prior variance of {of}")
        );
    }

    public double LogDensity(double value) => Normal.PDFLn(Mean, Math.Sqrt(Variance), value);

    /// <summary>Up to a constant.</summary>
    [MethodImpl(LaneMath.Inline)]
    public Lanes LogDensity(Lanes value)
    {
        var gap = value - centre;
        return gap * gap * curvature;
    }
}

internal readonly record struct GammaPrior(double Shape, double Rate)
{
    public double Mean => Shape / Rate;

    public double LogDensity(double value) => Gamma.PDFLn(Shape, Rate, value);

    public static GammaPrior Read(SettingsReader model, string key, double shape, double rate, string of)
    {
        var table = model.Table(key);
        return new(
            table.Number("shape", shape, Bounds.Between(1e-3, 1e3), $"Gamma prior shape of {of}"),
            table.Number("rate", rate, Bounds.Between(1e-3, 1e3), $"Gamma prior rate of {of}")
        );
    }
}
