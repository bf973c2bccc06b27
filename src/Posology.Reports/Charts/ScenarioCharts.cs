using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Simulation;
using Posology.Trials;

namespace Posology.Reports.Charts;

/// <summary>Charts of one scenario: its truth, and what the designs make of it.</summary>
internal static class ScenarioCharts
{
    private const double Third = Drawing.PageWidth / 3;
    private const double Half = Drawing.PageWidth / 2;
    private const double PanelHeight = 200;

    public static Figure Truth(Scenario scenario)
    {
        var protocol = scenario.Protocol;
        var limits = protocol.Limits;
        var words = Vocabulary.Of(protocol);
        List<Drawing> panels = [];
        if (scenario.Gives(Outcomes.Biomarker))
        {
            string title = words.Say(DoseRows.MeanBiomarker(protocol));
            var biomarker = Panel(scenario, title).Line(Curve(dose => dose.BiomarkerMean), Chart.Green, markers: true);
            panels.Add(biomarker.Draw($"{title} by dose", Third, PanelHeight));
        }

        var rates = Panel(scenario, "Rate").Y(0, 1).Limit(limits.MaxToxicity, Chart.Vermilion);
        rates.Line(Curve(dose => dose.Toxicity), Chart.Vermilion, Legend("Toxicity"), markers: true);
        if (scenario.Gives(Outcomes.Response))
        {
            rates.Limit(limits.MinResponse, Chart.Blue);
            rates.Line(Curve(dose => dose.Response), Chart.Blue, Legend("Response rate"), markers: true);
        }

        panels.Add(rates.Draw("True rates by dose", Third, PanelHeight));
        if (scenario.Gives(Outcomes.Survival))
        {
            string title = words.Say($"RMST ({protocol.TimeUnitName})");
            var rmst = Panel(scenario, title).Y(0, limits.RmstHorizon).Limit(limits.MinRmst, Chart.Black);
            rmst.Line(Curve(dose => dose.Rmst), Chart.Blue, markers: true);
            panels.Add(rmst.Draw($"{title} by dose", Third, PanelHeight));
        }

        string shading = scenario.Optimal.IsEmpty ? "No dose is acceptable." : $"The {scenario.Aim.InWords} is shaded.";
        return new($"Scenario {scenario.Name}: the true curves. Dashed lines are the limits. {shading}", panels);

        string Legend(string name) => Chart.Short(words.Say(name), 16);

        IEnumerable<(double, double)> Curve(Func<DoseTruth, double> value) =>
            scenario.Doses.Select((dose, index) => (index + 1.0, value(dose)));
    }

    /// <summary>Null if there are more designs than colours.</summary>
    public static Figure? Selections(IReadOnlyList<OperatingCharacteristics> results)
    {
        if (results.Count > Chart.Styles)
            return null;

        var scenario = results[0].Cell.Scenario;
        double mostPatients = results.Max(result => result.MeanPatientsByDose.Max());
        var selected = Panel(scenario, "Trials that select it (%)", withNone: true).Y(0, 100);
        var treated = Panel(scenario, "Mean patients treated").Y(0, 1.05 * mostPatients);
        foreach (var (series, result) in results.Index())
        {
            string name = Chart.Short(result.Design, 32);
            var percent = result.SelectedPercent.Append(result.NoSelectionPercent).Select(share => share.Value);
            selected.Columns(percent, series, results.Count, name);
            treated.Columns(result.MeanPatientsByDose, series, results.Count, name);
        }

        double height = PanelHeight + 15 * results.Count;
        return new(
            $"Scenario {scenario.Name}: selections and patients at each dose. "
                + $"The right choice for design {results[0].Design} is shaded.",
            [selected.Draw("Selections by dose", Half, height), treated.Draw("Patients by dose", Half, height)]
        );
    }

    private static Chart Panel(Scenario scenario, string title, bool withNone = false)
    {
        var chart = Chart.ByDose(scenario.Protocol, title, withNone);
        foreach (int dose in scenario.Optimal)
            chart.Shade(dose + 1);
        return withNone && scenario.Optimal.IsEmpty ? chart.Shade(scenario.Doses.Length + 1) : chart;
    }
}
