using Posology.Trials;

namespace Posology.Models;

/// <summary>The measured biomarkers, summed up by dose, on the study's declared scale.</summary>
internal sealed class BiomarkerSample
{
    private const int FewestDegreesOfFreedom = 2;

    public BiomarkerSample(ReadOnlySpan<Patient> patients, Protocol protocol)
    {
        Counts = new int[protocol.DoseCount];
        Means = new double[protocol.DoseCount];
        Squares = new double[protocol.DoseCount];
        foreach (ref readonly var patient in patients)
        {
            if (patient.Biomarker is { } measured)
                Add(patient.DoseIndex, protocol.Biomarker.ToModel(measured));
        }

        double squares = 0;
        foreach (int dose in Measured)
        {
            Total += Counts[dose];
            GrandMean += (Means[dose] - GrandMean) * Counts[dose] / Total;
            squares += Squares[dose];
        }

        DegreesOfFreedom = Total - Measured.Count;
        if (DegreesOfFreedom >= FewestDegreesOfFreedom)
            Spread = Math.Sqrt(squares / DegreesOfFreedom);
    }

    public int[] Counts { get; }
    public double[] Means { get; }

    /// <summary>Each dose's sum of squares about its own mean.</summary>
    public double[] Squares { get; }
    public DoseSet Measured => DoseSet.WithAny(Counts);
    public int Total { get; }
    public double GrandMean { get; }
    public int DegreesOfFreedom { get; }

    /// <summary>The pooled standard deviation within doses; null if too few are known to tell.</summary>
    public double? Spread { get; }

    /// <summary>The further centring and scaling that the models apply.</summary>
    public Standardisation In(BiomarkerUnits units)
    {
        if (units == BiomarkerUnits.Declared || Total == 0)
            return Standardisation.None;

        // The floor serves when the patients of each dose all have one value, as below a limit of quantitation.
        double range = Measured.ToArray().Max(dose => Math.Abs(Means[dose] - GrandMean));
        double spread = Math.Max(Spread ?? range, range / 20);
        bool isConstant = spread <= 1e-9 * Math.Abs(GrandMean);
        return new(GrandMean, isConstant ? Math.Max(1, Math.Abs(GrandMean)) : spread);
    }

    // Welford's update, which loses no digits to a large mean.
    private void Add(int dose, double value)
    {
        double departure = value - Means[dose];
        Counts[dose]++;
        Means[dose] += departure / Counts[dose];
        Squares[dose] += departure * (value - Means[dose]);
    }
}

/// <summary>From the biomarker's declared scale to the one that a fit works on.</summary>
internal readonly record struct Standardisation(double Centre, double Unit)
{
    public static Standardisation None => new(0, 1);

    public double Apply(double declared) => (declared - Centre) / Unit;

    public double Undo(double fitted) => Centre + Unit * fitted;
}
