using Posology.Calibration;
using Posology.Files.Results;
using Posology.Reports.Documents;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Reports.Charts;

/// <summary>Charts of operating characteristics and calibration.</summary>
internal static class SimulationCharts
{
    private const int MostMarks = 120;
    private const int MostRows = 40;
    private const int MostCandidates = 400;
    private const double Z = 1.96;

    /// <summary>Scenario by scenario when that stays legible; otherwise each design's mean.</summary>
    public static Figure CorrectSelection(RunResults run)
    {
        var designs = run.Designs;
        string[] scenarios = RowsOf(designs[0]);
        string intervals = run.Plan.IsExact ? "" : ", with 95% Monte Carlo intervals";
        bool isLegible = designs.Count <= Chart.Styles && designs.Count * scenarios.Length <= MostMarks;
        if (isLegible && designs.All(design => RowsOf(design).SequenceEqual(scenarios)))
            return new($"Correct selection in each scenario{intervals}.", [ByScenario(run, scenarios)]);
        return new(
            $"Correct selection, averaged over the scenarios{intervals}.",
            [.. designs.Chunk(MostRows).Select(some => ByDesign(run, some))]
        );

        string[] RowsOf(string design) => [.. run.Groups(design, withMean: false).Select(group => group.Label)];
    }

    public static Figure Frontier(CalibrationOutcome outcome)
    {
        var finished = outcome.Finishers();
        var shown = finished.OrderByDescending(candidate => candidate.Score).Take(MostCandidates).ToList();
        var chart = new Chart("Mean patients in a trial", "Mean correct selection (%)")
            .Line(finished.Where(candidate => candidate.OnFrontier).Select(Point).Order(), Chart.Blue, "Frontier")
            .Dots(
                shown.Where(candidate => candidate.MeetsLimits).Select(Point),
                Chart.Blue,
                "Within the limits",
                size: 2.6
            )
            .Dots(shown.Where(candidate => !candidate.MeetsLimits).Select(Point), Chart.Grey, "Outside them", size: 2.2)
            .Dots([Point(outcome.Candidates[0])], Chart.Green, "Starting design", size: 5)
            .Dots(
                finished.Where(candidate => candidate.Number == outcome.Winner).Select(Point),
                Chart.Vermilion,
                "Winner",
                size: 6
            );
        return new(
            "Accuracy against sample size for candidates that ran every trial of the search.",
            [chart.Draw("Frontier of accuracy against sample size", Drawing.PageWidth, 320)]
        );

        static (double, double) Point(CandidateFigures candidate) =>
            (candidate.Costs[Cost.MeanPatients], candidate.CorrectPercent);
    }

    public static Figure Sizes(IReadOnlyList<SizeCurve> curves)
    {
        double most = curves.Max(curve => curve.Points.Max(point => point.MeanPatients));
        var chart = new Chart("Mean patients in a trial", "Mean correct selection (%)").X(0, 1.08 * most).Y(0, 100);
        foreach (var (style, curve) in curves.Index())
        {
            var points = curve.Points.Select(point => (point.MeanPatients, point.CorrectPercent.Value));
            chart.Line(points, style, Chart.Short(curve.Design, 40), markers: true);
        }

        return new(
            "Accuracy against sample size, when each design is made smaller or larger.",
            [chart.Draw("Accuracy against sample size", Drawing.PageWidth, 300)]
        );
    }

    private static Drawing ByDesign(RunResults run, string[] designs)
    {
        var chart = new Chart("Mean correct selection (%)", "Design")
            .X(0, 100)
            .Rows([.. designs.Select(design => Chart.Short(design, 50))]);
        var means = designs.Select(design => Estimate.Average(run.Of(design).Select(result => result.CorrectPercent)));
        Mark(chart, [.. means], shift: 0, Chart.Blue, name: null);
        return chart.Draw("Mean correct selection by design", Drawing.PageWidth, 80 + 18 * designs.Length);
    }

    private static Drawing ByScenario(RunResults run, string[] scenarios)
    {
        var designs = run.Designs;
        var chart = new Chart("Correct selection (%)", "Scenario")
            .X(0, 100)
            .Rows([.. scenarios.Select(name => Chart.Short(name, 30))]);
        for (int row = 1; row < scenarios.Length; row++)
            chart.Line([(0, row - 0.5), (100, row - 0.5)], Chart.Grey, thickness: 0.3);
        foreach (var (style, design) in designs.Index())
        {
            var means = run.Groups(design, withMean: false)
                .Select(group => run.Mean(design, group, result => result.CorrectPercent));
            double shift = 0.75 * ((style + 0.5) / designs.Count - 0.5);
            Mark(chart, [.. means], shift, style, Chart.Short(design, 60));
        }

        int legendLines = designs.Sum(design => Math.Min(60, design.Length) + 8) / 70;
        double height = 105 + scenarios.Length * (10 + 7 * designs.Count) + 16 * legendLines;
        return chart.Draw("Correct selection by scenario and design", Drawing.PageWidth, height);
    }

    private static void Mark(Chart chart, Estimate[] byRow, double shift, int style, string? name)
    {
        foreach (var (row, percent) in byRow.Index())
        {
            double low = Math.Max(0, percent.Value - Z * percent.Error);
            double high = Math.Min(100, percent.Value + Z * percent.Error);
            chart.Line([(low, row + shift), (high, row + shift)], style, thickness: 1);
        }

        chart.Dots(byRow.Select((percent, row) => (percent.Value, row + shift)), style, name, size: 3);
    }
}
