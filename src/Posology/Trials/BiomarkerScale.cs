using Posology.Configuration;

namespace Posology.Trials;

internal enum Direction
{
    Higher,
    Lower,
}

/// <summary>
/// Maps the measured biomarker to the scale that the priors assume: a few units, with more meaning more active.
/// </summary>
internal sealed record BiomarkerScale(double Centre, double Scale, bool Log, Direction Direction)
{
    // About five prior standard deviations of the Emax curve.
    private const double PriorRange = 25;
    private const double FurthestMean = 10;

    // Beyond this, single precision could no longer tell patients apart.
    private const double Largest = 1e4;

    // With no priors on it, a value need only leave room to be squared.
    private const double LargestUnscaled = 1e15;

    /// <summary>
    /// Whether some design of the study has priors on this scale. If none has, the biomarker can be on any.
    /// </summary>
    public bool HasPriors { get; init; }

    private double SignedScale => Direction == Direction.Higher ? Scale : -Scale;

    public static BiomarkerScale Read(SettingsReader table) =>
        new(
            table.Number("centre", 0, Bounds.Any, "Subtracted from the biomarker, after any log"),
            table.Number(
                "scale",
                1,
                Bounds.Positive,
                "Divides the centred biomarker; about one within-dose standard deviation"
            ),
            table.Flag("log", false, "Take the natural log of the biomarker first"),
            table.Choice("direction", Direction.Higher, "Which way means more biological activity")
        );

    public double ToModel(double measured) => Standardise(Log ? Math.Log(measured) : measured);

    /// <summary>For a value that is already logged, if logs are taken.</summary>
    public double Standardise(double value) => (value - Centre) / SignedScale;

    public double FromModel(double value) =>
        Log ? Math.Exp(Centre + SignedScale * value) : Centre + SignedScale * value;

    public bool Accepts(double measured) => Math.Abs(ToModel(measured)) <= (HasPriors ? Largest : LargestUnscaled);

    /// <summary>
    /// Advice when the mean is so many standard deviations from zero that the step model's prior means swamp the data.
    /// Both figures are on the model's scale.
    /// </summary>
    public string? OffCentre(double mean, double spreadWithinDoses)
    {
        if (spreadWithinDoses <= 0 || Math.Abs(mean) <= FurthestMean * spreadWithinDoses)
            return null;
        return Invariant(
                $"the biomarker's mean is {Math.Abs(mean) / spreadWithinDoses:0} standard deviations from zero on the model's scale, "
            ) + $"which can hide a step from the step rule; under [biomarker] set {Fitting(mean, spreadWithinDoses)}";
    }

    /// <summary>The settings that would give values with this mean and spread a mean of 0 and a spread of 1.</summary>
    public string Fitting(double mean, double spread) =>
        $"centre = {Phrases.Rounded(Centre + SignedScale * mean, 4)} and scale = {Phrases.Rounded(Scale * spread, 2)}";

    /// <summary>Advice when values on the model's scale lie far from what the priors expect.</summary>
    public static string? Doubt(IReadOnlyCollection<double> values, double? spread)
    {
        const string Remedy = "set centre, scale or log under [biomarker]";
        if (values.Count > 0 && values.Max(Math.Abs) > PriorRange)
            return Invariant($"the biomarker reaches {values.MaxBy(Math.Abs):G4} on the model's scale, ")
                + Invariant($"where the priors expect a few units; {Remedy}");
        return spread < 0.1
            ? Invariant($"the biomarker's standard deviation is {spread:G2} on the model's scale, ")
                + Invariant($"where the priors expect about 1; {Remedy}")
            : null;
    }
}
