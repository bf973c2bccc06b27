using System.Text.Json;
using Posology.Designs;
using Posology.Files.Patients;
using Posology.Trials;

namespace Posology.Files.Results;

/// <summary>An analysis for other programs to read.</summary>
internal static class AnalysisExport
{
    private static readonly Figure[] Usual =
    [
        new("step_probability", dose => dose.StepProbability is { } exact ? new(exact, 0) : null),
        new("marginal_overdose_probability", dose => dose.MarginalOverdoseProbability),
        new("biomarker_mean", dose => dose.BiomarkerMean),
        new("toxicity_mean", dose => dose.ToxicityMean),
        new("overdose_probability", dose => dose.OverdoseProbability),
        new("response_mean", dose => dose.ResponseMean),
        new("low_response_probability", dose => dose.LowResponseProbability),
        new("rmst_mean", dose => dose.RmstMean),
        new("short_rmst_probability", dose => dose.ShortRmstProbability),
    ];

    private static readonly Figure[] OfFocus =
    [
        new("best_probability", dose => dose.BestProbability),
        new("nearly_best_probability", dose => dose.NearlyBestProbability),
    ];

    /// <summary>These follow the figures, and have no Monte Carlo error given.</summary>
    private static readonly (string Name, Func<DoseAnalysis, object?> Get)[] Context =
    [
        ("toxicity_lower", dose => Rounded(dose.ToxicityInterval?.Lower)),
        ("toxicity_upper", dose => Rounded(dose.ToxicityInterval?.Upper)),
        ("response_lower", dose => Rounded(dose.ResponseInterval?.Lower)),
        ("response_upper", dose => Rounded(dose.ResponseInterval?.Upper)),
        ("longest_follow_up", dose => Rounded(dose.LongestFollowUp)),
        ("events", dose => dose.Events),
        ("rmst_lower", dose => Rounded(dose.RmstInterval?.Lower)),
        ("rmst_upper", dose => Rounded(dose.RmstInterval?.Upper)),
    ];

    public static string ToCsv(Analysis analysis)
    {
        var rows = analysis.Doses.Select((_, dose) => Cells(analysis, dose)).ToList();
        return Csv.Write(rows[0].Select(cell => cell.Key), rows.Select(row => row.Select(cell => cell.Value)));
    }

    public static string ToJson(Analysis analysis, string design, PatientTable table)
    {
        var printed = new
        {
            Format = Json.PrintedFormat,
            Provenance.Version,
            Design = design,
            BestLevel = analysis.BestDoseIndex + 1,
            NoAcceptableDoseProbability = Rounded(analysis.NoAcceptableDoseProbability?.Value),
            Doses = analysis.Doses.Select((_, dose) => InJson(analysis, dose)),
            analysis.EscalationLimits,
            table.Receipt,
            Warnings = (string[])[.. analysis.Warnings, .. table.Warnings.Select(warning => warning.ToString())],
        };
        return JsonSerializer.Serialize(printed, Json.Indented) + "\n";
    }

    private static OrderedDictionary<string, object?> Cells(Analysis analysis, int index)
    {
        var dose = analysis.Doses[index];
        OrderedDictionary<string, object?> cells = new() { ["level"] = index + 1, ["patients"] = dose.Patients };
        foreach (var figure in Figures(analysis))
            cells[figure.Name] = Rounded(figure.Get(dose)?.Value);
        foreach (var (name, get) in Context)
            cells[name] = get(dose);
        return cells;
    }

    private static OrderedDictionary<string, object?> InJson(Analysis analysis, int index)
    {
        var dose = analysis.Doses[index];
        var borderline = analysis.Checks.Where(check => check.DoseIndex == index && check.IsBorderline);
        var cells = Cells(analysis, index);
        cells.Insert(1, "dose", dose.Dose);
        cells["monte_carlo_errors"] = Figures(analysis)
            .ToDictionary(figure => figure.Name, figure => Rounded(figure.Get(dose)?.Error));
        cells["failed_rules"] = dose.FailedRules;
        cells["borderline_rules"] = borderline.Select(check => check.Rule);
        return cells;
    }

    private static Figure[] Figures(Analysis analysis) => analysis.Chances is null ? Usual : [.. Usual, .. OfFocus];

    // A biomarker in its own units can be too large for a decimal.
    private static object? Rounded(double? value) =>
        value is { } number && Math.Abs(number) > 1e15 ? number : Csv.Round(value, 4);

    private sealed record Figure(string Name, Func<DoseAnalysis, Estimate?> Get);
}
