using System.Runtime.CompilerServices;
using Posology.Numerics;

namespace Posology.Models.Logistic;

/// <summary>The model of toxicity, or of response, given dose and biomarker.</summary>
internal sealed class BinaryModel
{
    private readonly OutcomeModels models;
    private readonly bool isResponse;

    private BinaryModel(OutcomeModels models, bool isResponse)
    {
        this.models = models;
        this.isResponse = isResponse;
    }

    public static BinaryModel Toxicity(OutcomeModels models) => new(models, isResponse: false);

    public static BinaryModel Response(OutcomeModels models) => new(models, isResponse: true);

    private bool? Outcome(in Observation patient) => isResponse ? patient.Response : patient.Toxicity;

    // Toxicity's coefficient on the squared dose is always zero.
    [MethodImpl(LaneMath.Inline)]
    public static Covariates At(float dose, float biomarker) => new(dose, dose * dose, biomarker);

    /// <summary>
    /// The posterior from the patients with this outcome. A missing biomarker stands at its dose's mean, which
    /// <see cref="Coupling"/> corrects.
    /// </summary>
    [MethodImpl(LaneMath.Hot)]
    public LogisticTarget Target(
        ReadOnlySpan<Observation> patients,
        float[] biomarkerMeans,
        NormalPrior? intercept = null
    )
    {
        var rows = new BinomialRow[patients.Length];
        int count = 0;
        foreach (ref readonly var patient in patients)
        {
            if (Outcome(patient) is not { } outcome)
                continue;
            float biomarker = patient.Biomarker ?? biomarkerMeans[patient.Dose];
            var covariates = At(models.DoseCovariates[patient.Dose], biomarker);
            rows[count++] = new(covariates, Events: outcome ? 1 : 0, Patients: 1);
        }

        var toxicity = models.Settings.Toxicity;
        var response = models.Settings.Response;
        ReadOnlySpan<Coefficient?> coefficients = isResponse
            ?
            [
                new(intercept ?? response.Intercept),
                new(response.DoseSlope, response.PositiveSlopes),
                new(response.DoseSquared),
                new(response.BiomarkerSlope, response.PositiveSlopes),
            ]
            :
            [
                new(intercept ?? toxicity.Intercept),
                new(toxicity.LogDoseSlope, Positive: true),
                null,
                new(toxicity.LogBiomarkerSlope, Positive: true),
            ];
        return new(models.Settings.UsesBiomarker ? coefficients : coefficients[..^1], rows.AsSpan(0, count));
    }

    /// <summary>The outcome's rate at a dose in each draw, written to the draws' scratch column.</summary>
    [MethodImpl(LaneMath.Hot)]
    public static Span<Lanes> Probabilities(Draws draws, float dose, ReadOnlySpan<BiomarkerPoint> biomarkers)
    {
        var column = draws.Scratch;
        var coefficients = draws.From(0);
        column.Clear();
        foreach (var (biomarker, share) in biomarkers)
        {
            var at = At(dose, biomarker);
            for (int row = 0; row < column.Length; row++)
                column[row] = LaneMath.Fma(LaneMath.Logistic(at.Logit(coefficients[row])), share, column[row]);
        }

        return column;
    }
}
