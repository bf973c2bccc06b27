using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Posology.Numerics;
using static Posology.Numerics.LaneMath;

namespace Posology.Models.Survival;

/// <summary>The followed patients of one dose.</summary>
internal sealed class SurvivalArm
{
    private const float NoExposure = -1e4f;

    // Those with no blank covariate, each less the longest-followed of them. An odd one is paired with a copy that
    // counts 0.
    private readonly PairOfPatients[] pairs;
    private readonly float longestLogTime;
    private readonly float longestBiomarker;

    /// <param name="complete">The patients with no blank covariate.</param>
    /// <param name="incomplete">The rest.</param>
    [MethodImpl(Hot)]
    public SurvivalArm(int dose, ReadOnlySpan<Observation> complete, Completions[] incomplete, int firstAuxiliary)
    {
        Dose = dose;
        Incomplete = incomplete;
        FirstAuxiliary = firstAuxiliary;
        longestLogTime = float.MinValue;
        foreach (ref readonly var patient in complete)
        {
            CompleteEvents += patient.Event ? 1 : 0;
            if (patient.LogTime <= longestLogTime)
                continue;
            longestLogTime = patient.LogTime.GetValueOrDefault();
            longestBiomarker = patient.Biomarker.GetValueOrDefault();
        }

        Events = CompleteEvents + incomplete.Count(patient => patient.Event);
        LogEvents = (float)Math.Log(Math.Max(1, Events));
        pairs = GC.AllocateUninitializedArray<PairOfPatients>((complete.Length + 1) / 2);
        for (int pair = 0; pair < pairs.Length; pair++)
            pairs[pair] = Paired(complete[(2 * pair)..]);
    }

    public int Dose { get; }
    public Completions[] Incomplete { get; }
    public int Events { get; }
    public int CompleteEvents { get; }
    public float LogEvents { get; }

    /// <summary>Where its standard normals begin among the coordinates. It needs two if it has no event.</summary>
    public int FirstAuxiliary { get; }
    public int Auxiliaries => Events == 0 ? 2 : 1;

    /// <summary>Writes the log of the complete patients' summed cumulative hazard, at a rate of 1.</summary>
    /// <param name="moderate">
    /// Whether every exponent is within single precision of the longest-followed patient's. With few patients the
    /// effects can be so large that the greatest must be found first.
    /// </param>
    [MethodImpl(Hot)]
    public void LogExposures(DrawBlock draws, bool moderate, Span<Lanes> exposures)
    {
        if (pairs.Length == 0)
        {
            exposures.Fill(All(NoExposure));
            return;
        }

        Span<Lanes> shifts = stackalloc Lanes[exposures.Length];
        for (int row = 0; row < shifts.Length && !moderate; row++)
            shifts[row] = GreatestExponent(draws[row]);
        Sum(draws, shifts, exposures);
        for (int row = 0; row < exposures.Length; row++)
        {
            var ofLongest = Fma(
                draws[row, SurvivalTarget.Shape],
                longestLogTime,
                draws[row, SurvivalTarget.BiomarkerEffect] * longestBiomarker
            );
            exposures[row] = Fma(shifts[row], Ln2, ofLongest) + Log(exposures[row]);
        }
    }

    // Exponents are in base 2 from here on.
    [MethodImpl(Hot)]
    private void Sum(DrawBlock draws, ReadOnlySpan<Lanes> shifts, Span<Lanes> totals)
    {
        ReadOnlySpan<PairOfPatients> patients = pairs;
        for (int row = 0; row < totals.Length; row++)
        {
            var shape = PairMath.Twice(draws[row, SurvivalTarget.Shape]);
            var toxicity = PairMath.Twice(draws[row, SurvivalTarget.ToxicityEffect]);
            var response = PairMath.Twice(draws[row, SurvivalTarget.ResponseEffect]);
            var biomarker = PairMath.Twice(draws[row, SurvivalTarget.BiomarkerEffect]);
            var start = PairMath.Twice(-shifts[row]);
            var sums = Pair.Zero;
            foreach (ref readonly var x in patients)
            {
                var ofOutcomes = PairMath.Fma(response, x.Response, PairMath.Fma(toxicity, x.Toxicity, start));
                var exponent = PairMath.Fma(shape, x.LogTime, PairMath.Fma(biomarker, x.Biomarker, ofOutcomes));
                sums = PairMath.Fma(PairMath.RoughExp2(exponent), x.Counts, sums);
            }

            totals[row] = sums.GetLower() + sums.GetUpper();
        }
    }

    [MethodImpl(Hot)]
    private Lanes GreatestExponent(ReadOnlySpan<Lanes> draw)
    {
        var greatest = Vector512.Create(float.MinValue);
        foreach (ref readonly var x in pairs.AsSpan())
        {
            var exponent = PairMath.Twice(draw[SurvivalTarget.Shape]) * x.LogTime;
            exponent += PairMath.Twice(draw[SurvivalTarget.ToxicityEffect]) * x.Toxicity;
            exponent += PairMath.Twice(draw[SurvivalTarget.ResponseEffect]) * x.Response;
            exponent += PairMath.Twice(draw[SurvivalTarget.BiomarkerEffect]) * x.Biomarker;
            greatest = Vector512.MaxNative(greatest, exponent);
        }

        return Max(greatest.GetLower(), greatest.GetUpper());
    }

    [MethodImpl(Hot)]
    private PairOfPatients Paired(ReadOnlySpan<Observation> next)
    {
        bool hasSecond = next.Length > 1;
        ref readonly var one = ref next[0];
        ref readonly var other = ref next[hasSecond ? 1 : 0];
        var logTimes = PairMath.Of(
            one.LogTime.GetValueOrDefault() - longestLogTime,
            other.LogTime.GetValueOrDefault() - longestLogTime
        );
        var biomarkers = PairMath.Of(
            one.Biomarker.GetValueOrDefault() - longestBiomarker,
            other.Biomarker.GetValueOrDefault() - longestBiomarker
        );
        return new(
            PairMath.Of(1, hasSecond ? 1 : 0),
            logTimes * Log2E,
            PairMath.Of(one.Toxicity == true ? Log2E : 0, other.Toxicity == true ? Log2E : 0),
            PairMath.Of(one.Response == true ? Log2E : 0, other.Response == true ? Log2E : 0),
            biomarkers * Log2E
        );
    }

    private readonly record struct PairOfPatients(
        Pair Counts,
        Pair LogTime,
        Pair Toxicity,
        Pair Response,
        Pair Biomarker
    );
}
