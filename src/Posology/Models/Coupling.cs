using System.Runtime.CompilerServices;
using Posology.Models.Logistic;
using Posology.Models.Survival;
using Posology.Numerics;
using static Posology.Numerics.LaneMath;

namespace Posology.Models;

/// <summary>
/// With complete data the models are independent. A blank covariate ties them: an early death, say, is evidence about a
/// pending toxicity. Each model is first fitted with a stand-in for the others; weighting paired draws by the true
/// likelihood over the stand-ins then gives the joint posterior.
/// </summary>
internal sealed class Coupling(
    OutcomeModels models,
    Observation[] incomplete,
    float[] standInBiomarker,
    bool withSurvival
)
{
    private static readonly (float Node, float LogWeight)[] BiomarkerNodes =
    [
        .. NormalGrid.Create(6, 0.6).Select(point => ((float)point.Node, (float)Math.Log(point.Weight))),
    ];
    private static readonly (float Node, float LogWeight)[] Measured = [(0, 0)];

    /// <summary>
    /// Whether a patient's blanks tie the models together. A blank that nothing depends on simply drops out.
    /// </summary>
    public static bool Ties(in Observation patient, bool withSurvival)
    {
        if (withSurvival && patient.LogTime.HasValue)
            return !patient.HasCovariates;
        bool hasEarlyOutcome = patient.Toxicity.HasValue || patient.Response.HasValue;
        return patient.Biomarker is null && hasEarlyOutcome;
    }

    [MethodImpl(Hot)]
    public Lanes LogWeight(
        ReadOnlySpan<Lanes> emax,
        ReadOnlySpan<Lanes> toxicity,
        ReadOnlySpan<Lanes> response,
        ReadOnlySpan<Lanes> survival
    )
    {
        var settings = models.Settings;
        var weight = PriorCorrelation.LogFactor(
            (float)settings.InterceptCorrelation,
            settings.Toxicity.Intercept,
            toxicity[0],
            settings.Response.Intercept,
            response[0]
        );
        if (withSurvival)
            weight -= survival[SurvivalTarget.StandIn];
        foreach (ref readonly var patient in incomplete.AsSpan())
        {
            var likelihood = All(-1e30f);
            foreach (var (node, logWeight) in patient.Biomarker is null ? BiomarkerNodes : Measured)
            {
                var biomarker = patient.Biomarker is { } measured
                    ? All(measured)
                    : Fma(emax[models.DoseCount], node, emax[patient.Dose]);
                var given = GivenBiomarker(patient, biomarker, toxicity, response, survival);
                likelihood = LogSum(likelihood, given + logWeight);
            }

            var withoutSurvival = patient with { LogTime = null };
            var standIn = All(patient.Biomarker ?? standInBiomarker[patient.Dose]);
            weight += likelihood - GivenBiomarker(withoutSurvival, standIn, toxicity, response, survival);
        }

        return weight;
    }

    [MethodImpl(Hot)]
    private Lanes GivenBiomarker(
        in Observation patient,
        Lanes biomarker,
        ReadOnlySpan<Lanes> toxicity,
        ReadOnlySpan<Lanes> response,
        ReadOnlySpan<Lanes> survival
    )
    {
        var dose = BinaryModel.At(models.DoseCovariates[patient.Dose], 0);
        Lanes toxicLogit = Fma(toxicity[3], biomarker, dose.Logit(toxicity));
        Lanes responseLogit = Fma(response[3], biomarker, dose.Logit(response));
        Lanes neither = -Softplus(toxicLogit) - Softplus(responseLogit);
        Lanes total = default;
        bool first = true;
        for (int course = 0; course < Courses.Count; course++)
        {
            if (!patient.CouldBe(course))
                continue;
            bool toxic = Courses.HasToxicity(course);
            bool responds = Courses.HasResponse(course);
            var log = neither + (toxic ? toxicLogit : default) + (responds ? responseLogit : default);
            if (withSurvival && patient.LogTime is { } logTime)
            {
                var ofDose = survival[SurvivalTarget.FirstLogRate + patient.Dose];
                var logRate = Fma(survival[SurvivalTarget.BiomarkerEffect], biomarker, ofDose);
                var ofToxicity = toxic ? survival[SurvivalTarget.ToxicityEffect] : default;
                var ofResponse = responds ? survival[SurvivalTarget.ResponseEffect] : default;
                var logHazard = Fma(survival[SurvivalTarget.Shape], logTime, logRate) + ofToxicity + ofResponse;
                log += (patient.Event ? logHazard : default) - Exp(logHazard);
            }

            total = first ? log : LogSum(total, log);
            first = false;
        }

        return total;
    }
}
