using Posology.Numerics.Latent;
using Posology.Trials;

namespace Posology.Models.Focus;

/// <summary>
/// The biomarker's mean at each dose, smoothed by a random walk whose steps are as large as one patient's noise.
/// </summary>
/// <param name="Means">On the study's standardised scale.</param>
/// <param name="Shape">
/// The means centred, and divided by their range or by that noise, whichever is larger. It has no unit.
/// </param>
internal sealed record BiomarkerCurve(double[] Means, double[] Shape)
{
    /// <summary>Null if too few are known to tell the noise.</summary>
    public static BiomarkerCurve? Of(ReadOnlySpan<Patient> patients, Protocol protocol)
    {
        var sample = new BiomarkerSample(patients, protocol);
        if (sample.Spread is not { } noise)
            return null;

        double[] smooth = Smoothed(sample.Means, sample.Counts);
        double centre = smooth.Average();
        double scale = Math.Max(noise, smooth.Max() - smooth.Min());
        bool isConstant = scale <= 1e-9 * Math.Abs(centre);
        return new(smooth, Array.ConvertAll(smooth, mean => isConstant ? 0 : (mean - centre) / scale));
    }

    // Minimises Σ count × (fitted − mean)² + Σ (step between neighbours)².
    private static double[] Smoothed(double[] means, int[] counts)
    {
        int size = means.Length;
        double[] system = new double[size * size];
        double[] fitted = new double[size];
        for (int dose = 0; dose < size; dose++)
        {
            bool isAtAnEnd = dose == 0 || dose == size - 1;
            system[dose * size + dose] = counts[dose] + (isAtAnEnd ? 1 : 2);
            if (dose > 0)
                system[dose * size + dose - 1] = -1;
            fitted[dose] = counts[dose] * means[dose];
        }

        Triangle.Factor(system, size);
        Triangle.Solve(system, fitted);
        return fitted;
    }
}
