using Posology.Calibration;
using Posology.Files.Results;
using Posology.Reports.Documents;
using Posology.Simulation;
using Posology.Trials;

namespace Posology.Reports.Charts;

/// <summary>Charts of scenarios, operating characteristics and calibration.</summary>
internal static class SimulationCharts
{
    private const double Third = Drawing.PageWidth / 3,
        PanelHeight = 200;
    private const int MostMarks = 120;

    public static Figure Truth(Scenario scenario)
    {
        var protocol = scenario.Protocol;
        var limits = protocol.Limits;
        List<Drawing> panels = [];
        if (scenario.Gives(Outcomes.Biomarker))
        {
            var biomarker = Panel(protocol.Biomarker.Log ? "Mean log biomarker" : "Mean biomarker");
            biomarker.Line(Curve(dose => dose.BiomarkerMean), Chart.Green, markers: true);
            panels.Add(biomarker.Draw("True mean biomarker by dose", Third, PanelHeight));
        }

        var rates = Panel("Probability").Y(0, 1).Limit(limits.MaxToxicity, Chart.Vermilion);
        rates.Line(Curve(dose => dose.Toxicity), Chart.Vermilion, "Toxicity", markers: true);
        if (scenario.Gives(Outcomes.Response))
            rates
                .Limit(limits.MinResponse, Chart.Blue)
                .Line(Curve(dose => dose.Response), Chart.Blue, "Response", markers: true);
        panels.Add(rates.Draw("True rates by dose", Third, PanelHeight));
        if (scenario.Gives(Outcomes.Survival))
        {
            var rmst = Panel($"RMST ({protocol.TimeUnitName})")
                .Y(0, limits.RmstHorizon)
                .Limit(limits.MinRmst, Chart.Black);
            rmst.Line(Curve(dose => dose.Rmst), Chart.Blue, markers: true);
            panels.Add(rmst.Draw("True RMST by dose", Third, PanelHeight));
        }

        string shading = scenario.Optimal.IsEmpty ? "No dose is acceptable." : $"The {scenario.Aim.InWords} is shaded.";
        return new($"Scenario {scenario.Name}: the true curves. Dashed lines are the limits. {shading}", panels);

        Chart Panel(string yTitle) =>
            scenario
                .Optimal.ToArray()
                .Aggregate(Chart.ByLevel(protocol.DoseCount, yTitle), (chart, dose) => chart.Shade(dose + 1));

        IEnumerable<(double, double)> Curve(Func<DoseTruth, double> value) =>
            scenario.Doses.Select((dose, index) => (index + 1.0, value(dose)));
    }

    /// <summary>Scenario by scenario when that stays legible; otherwise each design's mean.</summary>
    public static Figure CorrectSelection(RunResults run)
    {
        var designs = run.Designs;
        var scenarios = run.Groups(designs[0], withMean: false).ConvertAll(group => group.Label);
        var groups = designs.ToDictionary(design => design, design => run.Groups(design, withMean: false));
        bool haveSameRows = groups.Values.All(rows => rows.Select(group => group.Label).SequenceEqual(scenarios));
        if (designs.Count > Chart.Styles || designs.Count * scenarios.Count > MostMarks || !haveSameRows)
        {
            return new(
                "Correct selection, averaged over the scenarios, with 95% Monte Carlo intervals.",
                [
                    .. designs
                        .Chunk(40)
                        .Select(some =>
                        {
                            var means = new Chart("Mean correct selection (%)", "Design")
                                .X(0, 100)
                                .Rows([.. some.Select(design => Chart.Short(design, 50))]);
                            Mark(
                                means,
                                some.Select(
                                    (design, row) =>
                                        (
                                            Estimate.Average(run.Of(design).Select(result => result.CorrectPercent)),
                                            (double)row
                                        )
                                ),
                                Chart.Blue,
                                null
                            );
                            return means.Draw(
                                "Mean correct selection by design",
                                Drawing.PageWidth,
                                80 + 18 * some.Length
                            );
                        }),
                ]
            );
        }

        var chart = new Chart("Correct selection (%)", "Scenario")
            .X(0, 100)
            .Rows([.. scenarios.Select(name => Chart.Short(name, 30))]);
        for (int row = 1; row < scenarios.Count; row++)
            chart.Line([(0, row - 0.5), (100, row - 0.5)], Chart.Grey, thickness: 0.3);
        foreach (var (style, design) in designs.Index())
            Mark(
                chart,
                groups[design]
                    .Select(
                        (group, row) =>
                            (
                                run.Mean(design, group, result => result.CorrectPercent),
                                row + 0.75 * ((style + 0.5) / designs.Count - 0.5)
                            )
                    ),
                style,
                Chart.Short(design, 60)
            );
        double height =
            105
            + scenarios.Count * (10 + 7 * designs.Count)
            + 16 * (designs.Sum(design => Math.Min(60, design.Length) + 8) / 70);
        return new(
            "Correct selection in each scenario, with 95% Monte Carlo intervals.",
            [chart.Draw("Correct selection by scenario and design", Drawing.PageWidth, height)]
        );
    }

    public static Figure Frontier(CalibrationOutcome outcome)
    {
        int full = outcome.Candidates[0].Trials;
        var finished = outcome.Candidates.Where(candidate => candidate.Trials == full).ToList();
        var chart = new Chart("Mean patients in a trial", "Mean correct selection (%)")
            .Dots(
                finished.OrderByDescending(candidate => candidate.Score).Take(400).Select(Point),
                Chart.Grey,
                "Candidate",
                size: 2.2
            )
            .Line(
                finished.Where(candidate => candidate.OnFrontier).Select(Point).Order(),
                Chart.Blue,
                "Frontier",
                markers: true
            )
            .Dots([Point(outcome.Candidates[0])], Chart.Green, "Starting design", size: 5)
            .Dots(
                finished.Where(candidate => candidate.Number == outcome.Winner).Select(Point),
                Chart.Vermilion,
                "Winner",
                size: 6
            );
        return new(
            "Accuracy against sample size for the candidates that ran every trial of the search.",
            [chart.Draw("Frontier of accuracy against sample size", Drawing.PageWidth, 320)]
        );

        static (double, double) Point(CandidateFigures candidate) =>
            (candidate.Costs[Cost.MeanPatients], candidate.CorrectPercent);
    }

    private static void Mark(Chart chart, IEnumerable<(Estimate Percent, double Row)> marks, int style, string? name)
    {
        foreach (var (percent, row) in marks)
            chart.Line(
                [
                    (Math.Max(0, percent.Value - 1.96 * percent.Error), row),
                    (Math.Min(100, percent.Value + 1.96 * percent.Error), row),
                ],
                style,
                thickness: 1
            );
        chart.Dots(marks.Select(mark => (mark.Percent.Value, mark.Row)), style, name, size: 3);
    }
}
