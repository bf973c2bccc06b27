using System.Runtime.CompilerServices;
using Posology.Numerics;
using Posology.Trials;

namespace Posology.Models;

/// <summary>A patient on the models' scales: the biomarker standardised and time in logs.</summary>
internal readonly record struct Observation(
    int Dose,
    float? Biomarker,
    bool? Toxicity,
    bool? Response,
    float? LogTime,
    bool Event
)
{
    public bool HasCovariates => Biomarker.HasValue && Toxicity.HasValue && Response.HasValue;

    public bool CouldBe(int course) => Courses.Allows(course, Toxicity, Response);

    /// <summary>Sorted by dose and then by content, so that the order of a file's rows changes no digit.</summary>
    /// <param name="biomarker">From the measured value to the model's; null to leave the biomarker out.</param>
    public static Observation[] From(
        ReadOnlySpan<Patient> patients,
        SurvivalClock clock,
        Func<double, double>? biomarker
    )
    {
        var observations = new Observation[patients.Length];
        ulong[] order = new ulong[patients.Length];
        for (int k = 0; k < patients.Length; k++)
        {
            order[k] = (ulong)patients[k].DoseIndex << 58 | Fingerprint(patients[k]) >> 6;
            observations[k] = Of(patients[k], clock, biomarker);
        }

        Array.Sort(order, observations);
        return observations;
    }

    /// <summary>A hash of everything about a patient that a model can see.</summary>
    [MethodImpl(LaneMath.Inline)]
    public static ulong Fingerprint(in Patient patient)
    {
        int flags =
            patient.DoseIndex << 6
            | Code(patient.Toxicity) << 4
            | Code(patient.Response) << 2
            | (patient.Event ? 2 : 0)
            | (patient.Progressed ? 1 : 0);
        ulong hash =
            RandomStream.Mix((ulong)flags + 1) ^ BitConverter.DoubleToUInt64Bits(patient.Biomarker ?? double.MaxValue);
        return RandomStream.Mix(RandomStream.Mix(hash) ^ BitConverter.DoubleToUInt64Bits(patient.Time ?? -1));

        static int Code(bool? outcome) =>
            outcome switch
            {
                null => 0,
                false => 1,
                true => 2,
            };
    }

    private static Observation Of(in Patient patient, SurvivalClock clock, Func<double, double>? toModel)
    {
        float? biomarker = toModel is null ? 0 : null;
        if (toModel is not null && patient.Biomarker is { } measured)
            biomarker = (float)toModel(measured);

        double time = patient.Time ?? 0;
        float? logTime = time > 0 ? clock.LogOf(Math.Min(time, clock.CensorAt)) : null;
        bool isEvent = patient.Event && time <= clock.CensorAt;
        return new(patient.DoseIndex, biomarker, patient.Toxicity, patient.Response, logTime, isEvent);
    }
}
