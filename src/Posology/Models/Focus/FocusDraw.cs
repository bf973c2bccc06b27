using System.Runtime.CompilerServices;
using Posology.Numerics;
using static Posology.Models.Focus.SurvivalLayout;
using static Posology.Numerics.LaneMath;

namespace Posology.Models.Focus;

/// <summary>Eight draws of every parameter, and the rates and survival that follow from them.</summary>
internal sealed class FocusDraw(int doseCount)
{
    // Far beyond any rate that data could support. It keeps products of four ratios within single precision.
    private const float LargestLog = 18;

    private readonly SurvivalLayout layout = new(doseCount);

    public Lanes[] ToxicityLogits { get; } = new Lanes[doseCount];
    public Lanes[] ResponseLogits { get; } = new Lanes[doseCount];
    public Lanes[] SurvivalParameters { get; } = new Lanes[new SurvivalLayout(doseCount).Size];

    public Lanes[] Toxicity { get; } = new Lanes[doseCount];
    public Lanes[] Response { get; } = new Lanes[doseCount];

    /// <summary>The hazard is the product of a dose's rate, an interval's baseline and a course's ratio.</summary>
    public Lanes[] Rates { get; } = new Lanes[doseCount];
    public Lanes[] Baseline { get; } = new Lanes[Intervals];
    public Lanes[] Ratios { get; } = new Lanes[Courses.Count];

    /// <summary>Works out the rates from the parameters.</summary>
    [MethodImpl(Hot)]
    public void Transform()
    {
        for (int dose = 0; dose < doseCount; dose++)
        {
            Toxicity[dose] = 1f / (1f + Ratio(-ToxicityLogits[dose]));
            Response[dose] = 1f / (1f + Ratio(-ResponseLogits[dose]));
            Rates[dose] = Ratio(SurvivalParameters[dose]);
        }

        for (int interval = 0; interval < Intervals; interval++)
            Baseline[interval] =
                interval == ReferenceInterval ? Lanes.One : Ratio(SurvivalParameters[layout.Baseline(interval)]);

        var toxic = Ratio(SurvivalParameters[layout.ToxicityEffect]);
        var responding = Ratio(SurvivalParameters[layout.ResponseEffect]);
        Ratios[Courses.Of(toxicity: false, response: false)] = Lanes.One;
        Ratios[Courses.Of(toxicity: true, response: false)] = toxic;
        Ratios[Courses.Of(toxicity: false, response: true)] = responding;
        Ratios[Courses.Of(toxicity: true, response: true)] = toxic * responding;
    }

    /// <summary>The chance that a patient at a dose takes a course.</summary>
    [MethodImpl(Inline)]
    public Lanes Chance(int dose, int course) =>
        Either(Toxicity[dose], Courses.HasToxicity(course)) * Either(Response[dose], Courses.HasResponse(course));

    [MethodImpl(Inline)]
    public static Lanes Either(Lanes rate, bool happens) => happens ? rate : 1f - rate;

    /// <summary>As a share of the horizon.</summary>
    [MethodImpl(Hot)]
    public Lanes Rmst(int dose)
    {
        var total = Lanes.Zero;
        for (int course = 0; course < Courses.Count; course++)
        {
            var rate = Rates[dose] * Ratios[course];
            var alive = Chance(dose, course);
            for (int interval = 0; interval < IntervalsToHorizon; interval++)
            {
                float width = (float)(Cuts[interval + 1] - Cuts[interval]);
                var load = Min(rate * Baseline[interval] * width, 1000);
                var growth = GrowthPerLoad(load);
                alive /= Fma(load, growth, 1f);
                total = Fma(alive * growth, width, total);
            }
        }

        return total;
    }

    /// <summary>The chance of outliving a time, given as a share of the horizon.</summary>
    public Lanes Survival(int dose, double time)
    {
        var cumulative = Lanes.Zero;
        for (int interval = 0; interval < Intervals; interval++)
            cumulative += Baseline[interval] * (float)Math.Max(0, Math.Min(time, Cuts[interval + 1]) - Cuts[interval]);
        var total = Lanes.Zero;
        for (int course = 0; course < Courses.Count; course++)
            total += Chance(dose, course) * ExpOfNegative(-Rates[dose] * Ratios[course] * cumulative);
        return total;
    }

    [MethodImpl(Inline)]
    private static Lanes Ratio(Lanes log) => ExpOfNegative(Max(Min(log, LargestLog), -LargestLog));

    /// <summary>
    /// (eˣ − 1) ÷ x by its series, which has no cancellation near 0. Where the series falls short nearly everyone has
    /// had the event, so the RMST is out by under 0.0002 of the horizon.
    /// </summary>
    [MethodImpl(Inline)]
    private static Lanes GrowthPerLoad(Lanes x)
    {
        var series = Fma(x, All(1f / 40320), 1f / 5040);
        series = Fma(series, x, 1f / 720);
        series = Fma(series, x, 1f / 120);
        series = Fma(series, x, 1f / 24);
        series = Fma(series, x, 1f / 6);
        series = Fma(series, x, 1f / 2);
        return Fma(series, x, 1f);
    }
}
