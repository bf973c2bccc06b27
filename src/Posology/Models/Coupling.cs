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

    /// <summary>Whether a patient's blanks tie the models together. A blank that nothing depends on simply drops out.</summary>
    public static bool Ties(in Observation patient, bool withSurvival) =>
        withSurvival && patient.LogTime.HasValue
            ? !patient.HasCovariates
            : patient.Biomarker is null && (patient.Toxicity.HasValue || patient.Response.HasValue);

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
                likelihood = LogSum(
                    likelihood,
                    GivenBiomarker(patient, biomarker, toxicity, response, survival) + logWeight
                );
            }

            weight +=
                likelihood
                - GivenBiomarker(
                    patient with
                    {
                        LogTime = null,
                    },
                    All(patient.Biomarker ?? standInBiomarker[patient.Dose]),
                    toxicity,
                    response,
                    survival
                );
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
        for (int cell = 0; cell < 4; cell++)
        {
            bool toxic = (cell & 1) != 0;
            bool responds = (cell & 2) != 0;
            if (patient.Toxicity == !toxic || patient.Response == !responds)
                continue;
            var log = neither + (toxic ? toxicLogit : default) + (responds ? responseLogit : default);
            if (withSurvival && patient.LogTime is { } logTime)
            {
                var logHazard =
                    Fma(
                        survival[SurvivalTarget.Shape],
                        logTime,
                        Fma(
                            survival[SurvivalTarget.BiomarkerEffect],
                            biomarker,
                            survival[SurvivalTarget.FirstLogRate + patient.Dose]
                        )
                    )
                    + (toxic ? survival[SurvivalTarget.ToxicityEffect] : default)
                    + (responds ? survival[SurvivalTarget.ResponseEffect] : default);
                log += (patient.Event ? logHazard : default) - Exp(logHazard);
            }

            total = first ? log : LogSum(total, log);
            first = false;
        }

        return total;
    }
}
