using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Posology.Numerics;
using Posology.Trials;
using static Posology.Numerics.LaneMath;

namespace Posology.Models.Survival;

/// <summary>
/// The Weibull regression's posterior. The shape and the three effects are fitted coordinates. Given them each dose's
/// log rate is independent and nearly log-gamma, or with no deaths the prior cut off from above, so it is auxiliary.
/// </summary>
internal sealed class SurvivalTarget : PosteriorTarget
{
    // The columns of a draw. The first four are also the fitted coordinates.
    public const int Shape = 0;
    public const int ToxicityEffect = 1;
    public const int ResponseEffect = 2;
    public const int BiomarkerEffect = 3;

    /// <summary>The log likelihood given to patients with blank covariates.</summary>
    public const int StandIn = 4;
    public const int FirstLogRate = 5;

    private readonly SurvivalPriors priors;
    private readonly SurvivalArm[] arms;
    private readonly float events;
    private readonly float shapeUnit;
    private readonly float biomarkerRange;
    private readonly float ratePrecision;

    // By fitted coordinate, over complete patients who had the event: the sums of log time, toxicity, response and
    // biomarker.
    private readonly float[] eventSums = new float[4];

    /// <param name="priors">The priors.</param>
    /// <param name="doseCount">The number of doses.</param>
    /// <param name="patients">Sorted by dose.</param>
    /// <param name="fill">The ways to fill a patient's blank covariates; null if nobody has any.</param>
    [MethodImpl(Hot)]
    public SurvivalTarget(
        SurvivalPriors priors,
        int doseCount,
        ReadOnlySpan<Observation> patients,
        Func<Observation, Completions>? fill
    )
    {
        this.priors = priors;
        Fitted = 4;
        Width = FirstLogRate + doseCount;
        ratePrecision = (float)(1 / priors.LogRate.Variance);

        List<SurvivalArm> followed = [];
        List<Observation> complete = [];
        List<Completions> incomplete = [];
        float lowest = float.MaxValue;
        float highest = float.MinValue;
        for (int k = 0; k < patients.Length; k++)
        {
            ref readonly var patient = ref patients[k];
            if (patient is { LogTime: not null, HasCovariates: true, Biomarker: { } biomarker })
            {
                complete.Add(patient);
                AddEvent(patient);
                lowest = Math.Min(lowest, biomarker);
                highest = Math.Max(highest, biomarker);
            }
            else if (patient.LogTime is not null)
            {
                incomplete.Add(fill?.Invoke(patient) ?? throw new ArgumentNullException(nameof(fill)));
            }

            bool isLastOfDose = k + 1 == patients.Length || patients[k + 1].Dose != patient.Dose;
            if (!isLastOfDose || complete.Count + incomplete.Count == 0)
                continue;

            var arm = new SurvivalArm(
                patient.Dose,
                CollectionsMarshal.AsSpan(complete),
                [.. incomplete],
                Fitted + Auxiliary
            );
            followed.Add(arm);
            Followed |= DoseSet.Of(arm.Dose);
            Auxiliary += arm.Auxiliaries;
            events += arm.Events;
            complete.Clear();
            incomplete.Clear();
        }

        arms = [.. followed];
        shapeUnit = (float)(1 / Math.Sqrt(events + 1));
        biomarkerRange = highest > lowest ? highest - lowest : 0;
    }

    /// <summary>Doses at which someone has been followed. The others have no rate.</summary>
    public DoseSet Followed { get; }

    public override (double Centre, double Spread) Guess(int coordinate)
    {
        if (coordinate == Shape)
            return (Variates.PositiveInverse(Math.Max(0.3, 1.3 - priors.MinShape) / shapeUnit), 1);
        var prior = coordinate switch
        {
            ToxicityEffect => priors.ToxicityEffect,
            ResponseEffect => priors.ResponseEffect,
            _ => priors.BiomarkerEffect,
        };
        double sum = eventSums[coordinate];
        double ofBiomarker = sum == 0 ? 0 : events;
        double information = coordinate == BiomarkerEffect ? ofBiomarker : Math.Min(sum, events - sum) / 2;
        double variance = 1 / (information + 1 / prior.Variance);
        return (prior.Mean * variance / prior.Variance, Math.Sqrt(variance));
    }

    [MethodImpl(Hot)]
    public override void AddLogDensities(DrawBlock coordinates, DrawBlock parameters, Span<Lanes> densities)
    {
        var reach = Lanes.Zero;
        for (int row = 0; row < densities.Length; row++)
        {
            densities[row] += DrawFitted(coordinates[row], parameters[row]);
            var ofOutcomes =
                Vector256.Abs(parameters[row, ToxicityEffect]) + Vector256.Abs(parameters[row, ResponseEffect]);
            reach = Max(reach, Fma(Vector256.Abs(parameters[row, BiomarkerEffect]), biomarkerRange, ofOutcomes));
        }

        Span<Lanes> exposures = stackalloc Lanes[densities.Length];
        foreach (var arm in arms)
        {
            arm.LogExposures(parameters, moderate: Largest(reach) < 60, exposures);
            if (arm is { Events: > 0, Incomplete.Length: 0 })
            {
                DrawOrdinaryRates(arm, exposures, coordinates, parameters, densities);
                continue;
            }

            for (int row = 0; row < densities.Length; row++)
                densities[row] += DrawAwkwardRate(arm, exposures[row], coordinates[row], parameters[row]);
        }

        for (int row = 0; row < densities.Length; row++)
            densities[row] += parameters[row, StandIn];
    }

    private void AddEvent(in Observation patient)
    {
        if (!patient.Event)
            return;
        eventSums[Shape] += patient.LogTime.GetValueOrDefault();
        eventSums[ToxicityEffect] += patient.Toxicity == true ? 1 : 0;
        eventSums[ResponseEffect] += patient.Response == true ? 1 : 0;
        eventSums[BiomarkerEffect] += patient.Biomarker.GetValueOrDefault();
    }

    /// <summary>
    /// Writes the shape and the effects, and returns their priors with their part of the events' log hazards.
    /// </summary>
    [MethodImpl(Inline)]
    private Lanes DrawFitted(ReadOnlySpan<Lanes> coordinates, Span<Lanes> parameters)
    {
        var excess = Variates.Positive(coordinates[Shape], out var logExcess, out var term);
        var shape = Fma(excess, All(shapeUnit), (float)priors.MinShape);
        var toxicity = coordinates[ToxicityEffect];
        var response = coordinates[ResponseEffect];
        var biomarker = coordinates[BiomarkerEffect];
        parameters[Shape] = shape;
        parameters[ToxicityEffect] = toxicity;
        parameters[ResponseEffect] = response;
        parameters[BiomarkerEffect] = biomarker;
        parameters[StandIn] = Lanes.Zero;

        var logShape = priors.MinShape > 0 ? Log(shape) : logExcess;
        var ofShape =
            logShape * ((float)priors.Shape.Shape - 1 + events) + shape * (eventSums[Shape] - (float)priors.Shape.Rate);
        var ofToxicity = Fma(toxicity, eventSums[ToxicityEffect], priors.ToxicityEffect.LogDensity(toxicity));
        var ofResponse = Fma(response, eventSums[ResponseEffect], priors.ResponseEffect.LogDensity(response));
        var ofBiomarker = Fma(biomarker, eventSums[BiomarkerEffect], priors.BiomarkerEffect.LogDensity(biomarker));
        return term + logExcess + ofShape + ofToxicity + ofResponse + ofBiomarker;
    }

    [MethodImpl(Hot)]
    private void DrawOrdinaryRates(
        SurvivalArm arm,
        ReadOnlySpan<Lanes> exposures,
        DrawBlock coordinates,
        DrawBlock parameters,
        Span<Lanes> densities
    )
    {
        int column = FirstLogRate + arm.Dose;
        var spread = Variates.CubeRootSpread(arm.Events + ratePrecision);
        for (int row = 0; row < densities.Length; row++)
        {
            parameters[row, column] = Variates.LogOfLargeGamma(
                coordinates[row, arm.FirstAuxiliary],
                spread,
                out var term
            );
            densities[row] += term;
        }

        for (int row = 0; row < densities.Length; row++)
        {
            var logRate = parameters[row, column] + Peak(arm, exposures[row]);
            parameters[row, column] = logRate;
            densities[row] += RateDensity(arm, logRate, exposures[row]);
        }
    }

    [MethodImpl(Hot)]
    private Lanes DrawAwkwardRate(
        SurvivalArm arm,
        Lanes exposure,
        ReadOnlySpan<Lanes> coordinates,
        Span<Lanes> parameters
    )
    {
        var toxicity = parameters[ToxicityEffect];
        var response = parameters[ResponseEffect];
        ReadOnlySpan<Lanes> courseEffects = [Lanes.Zero, toxicity, response, toxicity + response];

        var information = Lanes.Zero;
        var reference = ExpectedExposure(arm, exposure, courseEffects, parameters, ref information);
        var normals = coordinates[arm.FirstAuxiliary..];
        var logRate =
            arm.Events == 0
                ? DrawWithoutDeaths(normals, reference, out var term)
                : Peak(arm, reference) + Variates.LogOfRoughGamma(normals[0], information + ratePrecision, out term);
        parameters[FirstLogRate + arm.Dose] = logRate;
        foreach (var patient in arm.Incomplete)
            parameters[StandIn] += patient.LogLikelihood(
                logRate,
                parameters[Shape],
                parameters[BiomarkerEffect],
                courseEffects,
                out _,
                out _
            );
        return term + RateDensity(arm, logRate, exposure);
    }

    // One Newton step from the likelihood's peak takes in the prior.
    [MethodImpl(Inline)]
    private Lanes Peak(SurvivalArm arm, Lanes exposure) =>
        Fma(
            exposure + ((float)priors.LogRate.Mean - arm.LogEvents),
            ratePrecision / (arm.Events + ratePrecision),
            arm.LogEvents - exposure
        );

    [MethodImpl(Inline)]
    private Lanes RateDensity(SurvivalArm arm, Lanes logRate, Lanes exposure) =>
        Fma(logRate, arm.CompleteEvents, priors.LogRate.LogDensity(logRate)) - Exp(logRate + exposure);

    // No deaths means that an exponential variate exceeded the total hazard, which is a ceiling on the log rate.
    [MethodImpl(Hot)]
    private Lanes DrawWithoutDeaths(ReadOnlySpan<Lanes> normals, Lanes exposure, out Lanes term)
    {
        var ceiling = Log(Max(-Log(NormalCdf(normals[1], out _)), 1e-7f)) - exposure;
        var uniform = NormalCdf(normals[0], out var complement);
        var scale = All(0.58f * (float)Math.Sqrt(priors.LogRate.Variance));
        var logRate =
            ceiling
            - Variates.PositiveLogistic(uniform, complement, ceiling - (float)priors.LogRate.Mean, scale, out term);
        term += Exp(logRate + exposure);
        return logRate;
    }

    /// <summary>
    /// Adds the patients with blank covariates: by two Newton steps on the log rate, or with no deaths at their least,
    /// which bounds the weights.
    /// </summary>
    [MethodImpl(Hot)]
    private static Lanes ExpectedExposure(
        SurvivalArm arm,
        Lanes completeExposure,
        ReadOnlySpan<Lanes> courseEffects,
        ReadOnlySpan<Lanes> parameters,
        ref Lanes information
    )
    {
        var exposure = completeExposure;
        foreach (var patient in arm.Incomplete)
        {
            var own = patient.LogExposure(
                parameters[Shape],
                parameters[BiomarkerEffect],
                courseEffects,
                least: arm.Events == 0
            );
            exposure = LogSum(exposure, own);
        }
        for (int step = 0; step < 2 && arm.Events > 0; step++)
        {
            var logRate = arm.LogEvents - exposure;
            var hazard = Exp(logRate + completeExposure);
            var lost = Lanes.Zero;
            foreach (var patient in arm.Incomplete)
            {
                patient.LogLikelihood(
                    logRate,
                    parameters[Shape],
                    parameters[BiomarkerEffect],
                    courseEffects,
                    out var mean,
                    out var variance
                );
                hazard += mean;
                lost += variance;
            }

            // Uncertainty about the blanks costs information, which lengthens the step and widens the law.
            var kept = Max(1f - lost / hazard, 0.3f);
            exposure += (Log(hazard) - arm.LogEvents) / Max(kept, 0.6f);
            information = kept * (0.9f * arm.Events);
        }

        return exposure;
    }
}
