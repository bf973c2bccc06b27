using System.Runtime.CompilerServices;
using Posology.Numerics;
using static Posology.Numerics.LaneMath;

namespace Posology.Models.Survival;

/// <summary>One way to fill a patient's blank covariates.</summary>
internal readonly record struct Completion(float Biomarker, int Course, float LogWeight);

/// <summary>A followed patient with blank covariates, as a mixture over the ways to fill them.</summary>
internal sealed record Completions(float LogTime, bool Event, Completion[] Ways)
{
    private static readonly (double Node, double Weight)[] BiomarkerNodes = NormalGrid.Create(3, 1);

    /// <summary>
    /// Weights the ways by point estimates of the early models. <see cref="Coupling"/> corrects for their uncertainty.
    /// </summary>
    public static Completions Of(
        in Observation patient,
        double biomarkerMean,
        double biomarkerSpread,
        (double Toxicity, double Response) rates
    )
    {
        var ways = new List<Completion>();
        foreach (var (node, weight) in patient.Biomarker is null ? BiomarkerNodes : [(0, 1)])
        {
            float biomarker = patient.Biomarker ?? (float)(biomarkerMean + biomarkerSpread * node);
            for (int course = 0; course < Courses.Count; course++)
            {
                if (!patient.CouldBe(course))
                    continue;
                double ofToxicity = patient.Toxicity is null ? Chance(Courses.HasToxicity(course), rates.Toxicity) : 1;
                double ofResponse = patient.Response is null ? Chance(Courses.HasResponse(course), rates.Response) : 1;
                ways.Add(new(biomarker, course, (float)Math.Log(weight * ofToxicity * ofResponse)));
            }
        }

        return new(patient.LogTime.GetValueOrDefault(), patient.Event, [.. ways]);

        static double Chance(bool happens, double rate) => Math.Clamp(happens ? rate : 1 - rate, 0.01, 0.99);
    }

    /// <summary>The least, or else the mean, log cumulative hazard at rate 1.</summary>
    [MethodImpl(Hot)]
    public Lanes LogExposure(Lanes shape, Lanes biomarkerEffect, ReadOnlySpan<Lanes> courseEffects, bool least)
    {
        var effect = least ? All(float.MaxValue) : Lanes.Zero;
        foreach (var way in Ways)
        {
            var own = Fma(biomarkerEffect, way.Biomarker, courseEffects[way.Course]);
            effect = least ? Min(effect, own) : Fma(own, Exp(All(way.LogWeight)), effect);
        }

        return Fma(shape, LogTime, effect);
    }

    /// <summary>
    /// The log likelihood without the shape's own factor, with the mean and variance of the cumulative hazard given the
    /// outcome.
    /// </summary>
    [MethodImpl(Hot)]
    public Lanes LogLikelihood(
        Lanes logRate,
        Lanes shape,
        Lanes biomarkerEffect,
        ReadOnlySpan<Lanes> courseEffects,
        out Lanes meanHazard,
        out Lanes hazardVariance
    )
    {
        Span<Lanes> logs = stackalloc Lanes[Ways.Length];
        Span<Lanes> hazards = stackalloc Lanes[Ways.Length];
        Lanes baseline = Fma(shape, LogTime, logRate);
        Lanes largest = All(float.MinValue);
        Lanes sum = default;
        for (int k = 0; k < Ways.Length; k++)
        {
            var logHazard = baseline + Fma(biomarkerEffect, Ways[k].Biomarker, courseEffects[Ways[k].Course]);
            hazards[k] = ExpOfNegative(Min(Max(logHazard, -30), 30));
            logs[k] = (Event ? logHazard : Lanes.Zero) - hazards[k] + Ways[k].LogWeight;
            largest = Max(largest, logs[k]);
        }

        Lanes first = default;
        Lanes second = default;
        for (int k = 0; k < Ways.Length; k++)
        {
            var share = IfBelow(logs[k] - largest, -20, default, ExpOfNegative(logs[k] - largest));
            sum += share;
            first = Fma(share, hazards[k], first);
            second = Fma(share * hazards[k], hazards[k], second);
        }

        meanHazard = first / sum;
        hazardVariance = second / sum - meanHazard * meanHazard;
        return largest + Log(sum);
    }
}
