using Posology.Designs;
using Posology.Models;
using Posology.Reports.Documents;
using Posology.Trials;

namespace Posology.Reports.Charts;

/// <summary>Charts of real patients and the models fitted to them.</summary>
internal static class PatientCharts
{
    private const int PatientsPerTimeline = 50,
        MostTimelinePatients = 300;

    public static Figure Posterior(BuiltInDesign design, JointPosterior posterior, IReadOnlyList<Patient> patients)
    {
        var protocol = design.Models.Protocol;
        var limits = protocol.Limits;
        var scale = protocol.Biomarker;
        List<Drawing?> panels =
        [
            Panel(
                "Toxicity rate",
                Known(posterior.Toxicity, posterior.WithoutToxicity),
                dose => At(dose).Average(patient => Code(patient.Toxicity)),
                limits.MaxToxicity,
                1
            ),
            Panel(
                "Response rate",
                Known(posterior.Response, posterior.WithoutResponse),
                dose => At(dose).Average(patient => Code(patient.Response)),
                limits.MinResponse,
                1
            ),
            Panel(
                $"RMST ({protocol.TimeUnitName})",
                posterior.Rmst,
                KaplanMeierRmst,
                limits.MinRmst,
                limits.RmstHorizon
            ),
        ];
        if (posterior.Biomarker.Length > 0)
            panels.Insert(
                0,
                Panel(
                    "Mean biomarker",
                    [.. posterior.Biomarker],
                    dose =>
                        At(dose)
                            .Average(patient => patient.Biomarker is { } value ? scale.ToModel(value) : (double?)null),
                    null,
                    0,
                    scale.FromModel
                )
            );
        return new(
            "Estimates with 95% intervals, over the observed values. Dashed lines are the limits. "
                + "The observed RMST is Kaplan-Meier's, and is left out where follow-up ends before the horizon.",
            [.. panels.OfType<Drawing>()]
        );

        static Summary?[] Known(Summary[] summaries, DoseSet unknown) =>
            [.. summaries.Select((summary, dose) => unknown.Contains(dose) ? (Summary?)null : summary)];

        double? KaplanMeierRmst(int dose) =>
            KaplanMeier.Of(patients, dose) is { } curve && !curve.EndsBefore(limits.RmstHorizon)
                ? curve.Rmst(limits.RmstHorizon)
                : null;

        IEnumerable<Patient> At(int dose) => patients.Where(patient => patient.DoseIndex == dose);

        static double? Code(bool? outcome) =>
            outcome is { } known
                ? known
                    ? 1
                    : 0
                : null;

        Drawing? Panel(
            string title,
            Summary?[] summaries,
            Func<int, double?> observed,
            double? limit,
            double top,
            Func<double, double>? shown = null
        )
        {
            if (summaries.All(summary => summary is null))
                return null;
            shown ??= value => value;
            var chart = Chart.ByLevel(protocol.DoseCount, title);
            if (limit is { } line)
                chart.Y(-0.03 * top, 1.03 * top).Limit(line, Chart.Black);
            foreach (var (dose, summary) in summaries.Index())
                if (summary?.Interval is var (low, high))
                    chart.Line([(dose + 1, shown(low)), (dose + 1, shown(high))], Chart.Blue, thickness: 1);
            return chart
                .Line(Points(dose => summaries[dose]?.Mean.Value, 0), Chart.Blue, "Estimate", markers: true)
                .Dots(Points(observed, 0.12), Chart.Vermilion, "Observed")
                .Draw($"{title} by dose", Drawing.PageWidth / 2, 220);

            IEnumerable<(double, double)> Points(Func<int, double?> value, double shift) =>
                from dose in Enumerable.Range(0, protocol.DoseCount)
                let y = value(dose)
                where y is not null
                select (dose + 1 + shift, shown(y.GetValueOrDefault()));
        }
    }

    public static Figure Survival(Protocol protocol, JointPosterior posterior, IReadOnlyList<Patient> patients)
    {
        double horizon = protocol.Limits.RmstHorizon;
        var panels = new List<Drawing>();
        foreach (var (dose, curve) in posterior.SurvivalCurves.Index())
        {
            if (curve is null || KaplanMeier.Of(patients, dose) is not { } observed)
                continue;
            List<(double X, double Y)> steps = [(0, 1)];
            foreach (var (time, survival, _, _) in observed.Steps.Where(step => step.Time <= horizon))
                steps.AddRange((time, steps[^1].Y), (time, survival));
            steps.Add((Math.Min(horizon, observed.LastTime), steps[^1].Y));
            panels.Add(
                new Chart($"Time ({protocol.TimeUnitName})", $"Survival probability, level {dose + 1}")
                    .X(0, horizon)
                    .Y(0, 1.02)
                    .Line(steps, Chart.Vermilion, "Observed")
                    .Line(
                        curve.Select((survival, step) => (horizon * step / (curve.Length - 1), survival)),
                        Chart.Blue,
                        "Fitted",
                        dashed: true
                    )
                    .Draw($"Kaplan-Meier and fitted survival at level {dose + 1}", Drawing.PageWidth / 3, 205)
            );
        }

        return new(
            "Kaplan-Meier curves against the fitted ones. A wide gap is a reason to doubt that dose's RMST.",
            panels
        );
    }

    /// <summary>In calendar time when every patient's time on trial is known; otherwise from each one's first dose.</summary>
    public static Figure Timeline(Protocol protocol, IReadOnlyList<string> ids, IReadOnlyList<Patient> patients)
    {
        bool dated = patients.All(patient => patient.Elapsed is not null);
        double first = patients.Max(patient => patient.Elapsed) ?? 0;
        var lanes = ids.Zip(patients, (id, patient) =>
                (Id: id, Patient: patient, Start: dated ? first - patient.Elapsed.GetValueOrDefault() : 0)
            )
            .OrderBy(lane => lane.Start)
            .TakeLast(MostTimelinePatients)
            .ToList();
        double end = Math.Max(
            protocol.Calendar.ToxicityWindow,
            lanes.Max(lane => lane.Start + (lane.Patient.Time ?? 0))
        );
        return new(
            "Each patient's follow-up. The marks before a bar show outcomes, not their dates."
                + (patients.Count > lanes.Count ? $" The latest {lanes.Count} patients are shown." : ""),
            [
                .. lanes
                    .Chunk(PatientsPerTimeline)
                    .Select(some =>
                    {
                        var chart = new Chart(
                            $"Time from {(dated ? "the trial's first dose" : "first dose")} ({protocol.TimeUnitName})",
                            "Patient and dose level"
                        )
                            .X(-0.07 * end, 1.02 * end)
                            .Rows([
                                .. some.Select(lane =>
                                    $"{Chart.Short(lane.Id, 22)}, level {lane.Patient.DoseIndex + 1}"
                                ),
                            ]);
                        foreach (var (row, lane) in some.Index())
                            chart.Line(
                                [(lane.Start, row), (lane.Start + (lane.Patient.Time ?? 0), row)],
                                Chart.Grey,
                                thickness: 4
                            );
                        return chart
                            .Dots(
                                Marks(patient => patient.Toxicity == true, _ => -0.04 * end),
                                Chart.Vermilion,
                                "Toxicity"
                            )
                            .Dots(Marks(patient => patient.Response == true, _ => -0.02 * end), Chart.Blue, "Response")
                            .Dots(
                                Marks(patient => patient.Event, patient => patient.Time.GetValueOrDefault()),
                                Chart.Black,
                                "Event"
                            )
                            .Draw("Patient timeline", Drawing.PageWidth, 100 + 14 * some.Length);

                        IEnumerable<(double, double)> Marks(Func<Patient, bool> has, Func<Patient, double> offset) =>
                            some.Index()
                                .Where(entry => has(entry.Item.Patient))
                                .Select(entry => (entry.Item.Start + offset(entry.Item.Patient), (double)entry.Index));
                    }),
            ]
        );
    }
}
