using System.Runtime.CompilerServices;
using Posology.Numerics;

namespace Posology.Models.Logistic;

/// <summary>The model of toxicity, or of response, given dose and biomarker.</summary>
internal sealed class BinaryModel
{
    private readonly OutcomeModels models;
    private readonly bool isResponse;

    private BinaryModel(OutcomeModels models, bool isResponse) => (this.models, this.isResponse) = (models, isResponse);

    public static BinaryModel Toxicity(OutcomeModels models) => new(models, isResponse: false);

    public static BinaryModel Response(OutcomeModels models) => new(models, isResponse: true);

    public bool? Outcome(in Observation patient) => isResponse ? patient.Response : patient.Toxicity;

    public Covariates At(int dose, float biomarker)
    {
        float x = models.ScaledDoses[dose];
        return isResponse ? new(x, x * x, biomarker) : new(x, biomarker);
    }

    /// <summary>The logit when the biomarker differs from draw to draw.</summary>
    [MethodImpl(LaneMath.Inline)]
    public Lanes Logit(ReadOnlySpan<Lanes> coefficients, int dose, Lanes biomarker) =>
        LaneMath.Fma(coefficients[isResponse ? 3 : 2], biomarker, At(dose, 0).Logit(coefficients));

    /// <summary>The posterior from the patients with this outcome. A missing biomarker stands at its dose's mean, which <see cref="Coupling"/> corrects.</summary>
    public LogisticTarget Target(ReadOnlySpan<Observation> patients, float[] biomarkerMeans)
    {
        var rows = new BinomialRow[patients.Length];
        int count = 0;
        foreach (ref readonly var patient in patients)
            if (Outcome(patient) is { } outcome) rows[count++] = new(At(patient.Dose, patient.Biomarker ?? biomarkerMeans[patient.Dose]), outcome ? 1 : 0, 1);

        var (toxicity, response) = (models.Settings.Toxicity, models.Settings.Response);
        Coefficient[] coefficients = isResponse
            ? [new(response.Intercept), new(response.DoseSlope, response.PositiveSlopes), new(response.DoseSquared), new(response.BiomarkerSlope, response.PositiveSlopes)]
            : [new(toxicity.Intercept), new(toxicity.LogDoseSlope, Positive: true), new(toxicity.LogBiomarkerSlope, Positive: true)];
        return new(models.Settings.UsesBiomarker ? coefficients : coefficients[..^1], rows.AsSpan(0, count));
    }

    /// <summary>The outcome's probability in each draw, written to the draws' scratch column.</summary>
    [MethodImpl(LaneMath.Hot)]
    public static Span<Lanes> Probabilities(Draws draws, Covariates at)
    {
        var column = draws.Scratch;
        for (int row = 0; row < column.Length; row++) column[row] = LaneMath.Logistic(at.Logit(draws[row]));
        return column;
    }
}
