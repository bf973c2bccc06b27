using System.Runtime.CompilerServices;
using Posology.Numerics;
using Posology.Numerics.Latent;
using static Posology.Models.Focus.SurvivalLayout;
using static Posology.Numerics.LaneMath;

namespace Posology.Models.Focus;

/// <summary>The log likelihood of eight draws at once. <see cref="PlainFocusModel"/> says the same plainly.</summary>
internal sealed class FocusLikelihood
{
    private readonly FocusData data;

    // How many events each survival parameter enters the hazard of.
    private readonly float[] events;
    private readonly List<(int Dose, int Course, float[] Exposure)> groups = [];
    private readonly List<(FollowUp Patient, float[] Exposure)> unknown = [];

    public FocusLikelihood(FocusData data)
    {
        this.data = data;
        var layout = new SurvivalLayout(data.DoseCount);
        events = new float[layout.Size];
        foreach (var patient in data.Followed.Where(patient => patient.Event))
        {
            events[patient.Dose]++;
            if (patient.LastInterval != ReferenceInterval)
                events[layout.Baseline(patient.LastInterval)]++;
            events[layout.ToxicityEffect] += patient is { IsOfKnownCourse: true, Toxicity: true } ? 1 : 0;
            events[layout.ResponseEffect] += patient is { IsOfKnownCourse: true, Response: true } ? 1 : 0;
        }

        for (int dose = 0; dose < data.DoseCount; dose++)
        {
            for (int course = 0; course < Courses.Count; course++)
            {
                double[] exposure = [.. data.OfKnownCourse.Exposure(dose, course).TrimEnd(0.0)];
                if (exposure.Length > 0)
                    groups.Add((dose, course, Array.ConvertAll(exposure, time => (float)time)));
            }
        }

        foreach (var patient in data.OfUnknownCourse)
        {
            var intervals = Enumerable.Range(0, patient.LastInterval + 1);
            float[] exposure = [.. intervals.Select(interval => (float)patient.TimeIn(interval))];
            unknown.Add((patient, exposure));
        }
    }

    [MethodImpl(Hot)]
    public Lanes Of(FocusDraw draw)
    {
        var total = Binomial(data.Toxicities, draw.ToxicityLogits, draw.Toxicity);
        total += Binomial(data.Responses, draw.ResponseLogits, draw.Response);
        total += Dot(events, draw.SurvivalParameters);
        foreach (var (dose, course, exposure) in groups)
            total -= draw.Rates[dose] * draw.Ratios[course] * Dot(exposure, draw.Baseline);
        foreach (var (patient, exposure) in unknown)
            total += Log(OverCourses(patient, draw.Rates[patient.Dose] * Dot(exposure, draw.Baseline), draw));
        return total;
    }

    // p^y (1 − p)^(n − y) is p^n ÷ odds^(n − y).
    [MethodImpl(Hot)]
    private static Lanes Binomial(CountCell[] cells, Lanes[] logits, Lanes[] rates)
    {
        var total = Lanes.Zero;
        foreach (ref readonly var cell in cells.AsSpan())
        {
            int dose = cell.Terms[0];
            total = Fma(Log(rates[dose]), (float)cell.Size, total);
            total = Fma(logits[dose], (float)(cell.Events - cell.Size), total);
        }

        return total;
    }

    [MethodImpl(Hot)]
    private static Lanes OverCourses(FollowUp patient, Lanes cumulativeHazard, FocusDraw draw)
    {
        var total = Lanes.Zero;
        for (int course = 0; course < Courses.Count; course++)
        {
            if (!patient.CouldBe(course))
                continue;
            var term = ExpOfNegative(-cumulativeHazard * draw.Ratios[course]);
            if (patient.Event)
                term *= draw.Ratios[course];
            if (patient.Toxicity is null)
                term *= FocusDraw.Either(draw.Toxicity[patient.Dose], Courses.HasToxicity(course));
            if (patient.Response is null)
                term *= FocusDraw.Either(draw.Response[patient.Dose], Courses.HasResponse(course));
            total += term;
        }

        return total;
    }
}
