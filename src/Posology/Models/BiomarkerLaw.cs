namespace Posology.Models;

/// <summary>One value of the biomarker, and the share of a dose's patients that it stands for.</summary>
internal readonly record struct BiomarkerPoint(float Value, float Share);

/// <summary>The biomarker values over which each dose's rates and RMST are averaged.</summary>
internal sealed class BiomarkerLaw
{
    /// <summary>The five-point Gauss-Hermite rule for a standard normal.</summary>
    private static readonly BiomarkerPoint[] Normal =
    [
        new(-2.85697f, 0.0112574f),
        new(-1.35563f, 0.2220759f),
        new(0, 0.5333333f),
        new(1.35563f, 0.2220759f),
        new(2.85697f, 0.0112574f),
    ];
    private static readonly BiomarkerPoint[] MeanAlone = [new(0, 1)];

    private readonly BiomarkerSample sample;
    private readonly Standardisation scale;
    private readonly bool isAveraged;
    private readonly BiomarkerPoint[] rule;
    private readonly BiomarkerPoint[] points;

    public BiomarkerLaw(ModelSettings settings, BiomarkerSample sample, Standardisation scale)
    {
        this.sample = sample;
        this.scale = scale;
        isAveraged = settings is { UsesBiomarker: true, Estimates: Estimates.Averaged };
        rule = isAveraged ? Normal : MeanAlone;
        points = new BiomarkerPoint[sample.Counts.Length * rule.Length];
        for (int dose = 0; dose < sample.Counts.Length; dose++)
            Place(dose, curveMean: 0);
    }

    public ReadOnlySpan<BiomarkerPoint> At(int dose) => points.AsSpan(dose * rule.Length, rule.Length);

    /// <summary>
    /// An average is centred on the dose's own patients, with the Emax curve counting as one more. A curve that does
    /// not fit then misplaces only the doses that nobody has had.
    /// </summary>
    public void Place(int dose, double curveMean)
    {
        double own = isAveraged ? sample.Counts[dose] : 0;
        double mean = own == 0 ? curveMean : (own * scale.Apply(sample.Means[dose]) + curveMean) / (own + 1);
        double spread = sample.Spread / scale.Unit ?? 1;
        for (int node = 0; node < rule.Length; node++)
            points[dose * rule.Length + node] = rule[node] with { Value = (float)(mean + spread * rule[node].Value) };
    }
}
