using Posology.Models.Emax;
using Posology.Trials;

namespace Posology.Models;

/// <summary>The models bound to a study's doses and limits.</summary>
internal sealed class OutcomeModels
{
    public OutcomeModels(Protocol protocol, ModelSettings settings)
    {
        Protocol = protocol;
        Settings = settings;
        ScaledDoses = [.. protocol.Doses.Select(dose => (float)(dose / settings.DoseReference))];
        DoseCovariates = settings.DoseScale == DoseScale.Log ? OnLogScale(ScaledDoses) : ScaledDoses;
        EmaxCells = new(() => new(settings.Emax, ScaledDoses));
        string doses = string.Join(' ', ScaledDoses.Select(BitConverter.SingleToInt32Bits));
        Identity = string.Intern(
            Invariant($"{doses} {protocol.Limits} {protocol.Biomarker} {protocol.TimeUnit} {settings}")
        );
    }

    public Protocol Protocol { get; }
    public ModelSettings Settings { get; }

    /// <summary>
    /// Dose / dose reference. Rounding to single precision erases the last-digit trace of the dose's unit.
    /// </summary>
    public float[] ScaledDoses { get; }

    /// <summary>
    /// x in the models of toxicity and response. The Emax curve is in log dose by its form, so never takes it.
    /// </summary>
    public float[] DoseCovariates { get; }

    public Lazy<EmaxCells> EmaxCells { get; }

    /// <summary>
    /// The same object for any two sets of models that give the same posteriors, so that designs can share fits.
    /// </summary>
    public object Identity { get; }

    public int DoseCount => ScaledDoses.Length;

    public OutcomeModels WithoutBiomarker => field ??= new(Protocol, Settings with { UsesBiomarker = false });

    /// <summary>
    /// Linear in log dose. The top dose keeps its place, and the lowest is one average step above zero.
    /// </summary>
    private static float[] OnLogScale(float[] scaled)
    {
        if (scaled is not [var lowest, .., var top])
            return scaled;
        double span = Math.Max(Math.Log(top / (double)lowest), 1e-9);
        double step = span / (scaled.Length - 1);
        return Array.ConvertAll(scaled, dose =>
            (float)(top * (Math.Log(dose / (double)lowest) + step) / (span + step))
        );
    }
}
