using Posology.Models;
using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Trials;

namespace Posology.Reports.Charts;

/// <summary>Charts of real patients beside the models fitted to them.</summary>
internal sealed class PatientCharts(Protocol protocol, JointPosterior posterior, IReadOnlyList<Patient> patients)
{
    private readonly Vocabulary words = Vocabulary.Of(protocol);
    private readonly TrialData data = new(patients.ToArray(), protocol.DoseCount);

    public Figure Estimates()
    {
        var limits = protocol.Limits;
        Drawing?[] panels =
        [
            Biomarker(),
            Rate("Toxicity rate", limits.MaxToxicity, posterior.Toxicity, posterior.WithoutToxicity, dose =>
                data[dose].ToxicityRate
            ),
            Rate("Response rate", limits.MinResponse, posterior.Response, posterior.WithoutResponse, dose =>
                data[dose].ResponseRate
            ),
            Panel(
                $"RMST ({protocol.TimeUnitName})",
                posterior.Rmst,
                KaplanMeierRmst,
                (limits.MinRmst, limits.RmstHorizon)
            ),
        ];
        bool hasRmst = posterior.Rmst.Any(rmst => rmst is not null);
        return new(
            Words.Sentences(
                "Estimates with 95% intervals, over the observed values. Dashed lines are the limits.",
                hasRmst
                    ? "The observed RMST is Kaplan-Meier's, and is left out where follow-up ends before the horizon."
                    : null
            ),
            [.. panels.OfType<Drawing>()]
        );
    }

    public Figure Survival() =>
        new(
            "Kaplan-Meier curves against the fitted ones. A wide gap is a reason to doubt that dose's RMST.",
            [.. posterior.SurvivalCurves.Select(SurvivalAt).OfType<Drawing>()]
        );

    private Drawing? Biomarker()
    {
        var scale = protocol.Biomarker;
        var sample = new BiomarkerSample(data.Patients, protocol);
        Summary?[] fitted = [.. posterior.Biomarker.Select(InStudyUnits)];
        return Panel(Words.WithUnit(protocol, "Mean biomarker"), fitted, Observed, range: null);

        double Observed(int dose) => sample.Counts[dose] == 0 ? double.NaN : scale.FromModel(sample.Means[dose]);

        Summary InStudyUnits(Summary summary) =>
            summary with
            {
                Mean = new(scale.FromModel(summary.Mean.Value), 0),
                Interval = summary.Interval is var (low, high) ? (scale.FromModel(low), scale.FromModel(high)) : null,
            };
    }

    private Drawing? Rate(string title, double limit, Summary[] fitted, DoseSet unknown, Func<int, double> observed)
    {
        Summary?[] known = [.. fitted.Select((summary, dose) => unknown.Contains(dose) ? (Summary?)null : summary)];
        return Panel(title, known, observed, (limit, Top: 1));
    }

    private double KaplanMeierRmst(int dose)
    {
        double horizon = protocol.Limits.RmstHorizon;
        return KaplanMeier.Of(patients, dose) is { } curve && !curve.EndsBefore(horizon)
            ? curve.Rmst(horizon)
            : double.NaN;
    }

    /// <param name="observed">Not a number where a dose has none.</param>
    private Drawing? Panel(
        string title,
        Summary?[] fitted,
        Func<int, double> observed,
        (double Limit, double Top)? range
    )
    {
        if (fitted.All(summary => summary is null))
            return null;

        title = words.Say(title);
        var chart = Chart.ByDose(protocol, title);
        if (range is var (limit, top))
            chart.Y(-0.03 * top, 1.03 * top).Limit(limit, Chart.Black);
        foreach (var (dose, summary) in fitted.Index())
        {
            if (summary?.Interval is var (low, high))
                chart.Line([(dose + 1, low), (dose + 1, high)], Chart.Blue, thickness: 1);
        }

        chart.Line(
            Points(dose => fitted[dose]?.Mean.Value ?? double.NaN, shift: 0),
            Chart.Blue,
            "Estimate",
            markers: true
        );
        chart.Dots(Points(observed, shift: 0.12), Chart.Vermilion, "Observed");
        return chart.Draw($"{title} by dose", Drawing.PageWidth / 2, 220);
    }

    private IEnumerable<(double, double)> Points(Func<int, double> value, double shift) =>
        Enumerable
            .Range(0, protocol.DoseCount)
            .Select(dose => (X: dose + 1 + shift, Y: value(dose)))
            .Where(point => !double.IsNaN(point.Y));

    private Drawing? SurvivalAt(double[]? fitted, int dose)
    {
        if (fitted is null || KaplanMeier.Of(patients, dose) is not { } observed)
            return null;

        double horizon = protocol.Limits.RmstHorizon;
        List<(double X, double Y)> steps = [(0, 1)];
        foreach (var step in observed.Steps.Where(step => step.Time <= horizon))
            steps.AddRange((step.Time, steps[^1].Y), (step.Time, step.Survival));
        steps.Add((Math.Min(horizon, observed.LastTime), steps[^1].Y));

        string title = $"{Capital(protocol.Describe(dose))}: {words.Say("survival")}";
        var curve = fitted.Select((survival, step) => (horizon * step / (fitted.Length - 1), survival));
        return new Chart($"Time ({protocol.TimeUnitName})", title)
            .X(0, horizon)
            .Y(0, 1.02)
            .Line(steps, Chart.Vermilion, "Observed")
            .Line(curve, Chart.Blue, "Fitted", dashed: true)
            .Draw($"{title}, observed and fitted", Drawing.PageWidth / 3, 205);
    }
}
