using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Designs;
using Posology.Reports.Charts;
using Posology.Reports.Documents;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>A file of patients, as a design judges it.</summary>
internal static class AnalysisSection
{
    public static IEnumerable<Block> Tables(BuiltInDesign design, Analysis analysis, IReadOnlyList<Patient> patients)
    {
        var protocol = design.Models.Protocol;
        var doses = analysis.Doses;
        var chances = ChancesSection.Of(design, StoredChances.From(analysis.Chances));
        yield return new Table("Observed", DoseHeader(protocol, ""), [.. DoseRows.Observed(protocol, patients)]);
        yield return Estimates(protocol, analysis);
        yield return new Table(
            $"Rules of the design {design.Name}",
            DoseHeader(protocol, ""),
            [
                .. DoseRows.Checks(protocol, analysis.Checks),
                .. chances is null ? [] : Limits(protocol, doses).Concat(chances.Rows()),
            ]
        );
        yield return new Paragraph(DoseRows.Legend, Tone.Note);
        yield return new Bullets([
            .. doses.Select((dose, index) => $"{Capital(protocol.Describe(index))} {Verdict(dose)}."),
        ]);
        if (chances is not null)
            yield return new Paragraph(chances.InWords());

        string choice = chances is null ? "the best acceptable dose is" : "Focus would select";
        yield return new Paragraph(
            analysis.BestDoseIndex is { } best
                ? $"On these data {choice} {protocol.Describe(best)}."
                : "On these data no dose could be selected.",
            Tone.Lead
        );
        foreach (
            var warning in DoseRows.CloseCalls(
                protocol,
                analysis.Checks,
                dose => doses[dose].FailedRules,
                analysis.IsCloseCall
            )
        )
            yield return warning;
    }

    /// <summary>The fitted figures, each above its 95% interval.</summary>
    public static Table Estimates(Protocol protocol, Analysis analysis)
    {
        var doses = analysis.Doses;
        List<Entry[]> rows = [];
        if (doses[0].StepProbability is not null)
            rows.Add(
                DoseRow(protocol, "Pr(step here; level 1 is no step)", dose => Fixed(doses[dose].StepProbability, 3))
            );
        if (doses[0].BiomarkerMean is not null)
            rows.Add(DoseRow(protocol, "Biomarker", dose => Measured(doses[dose].BiomarkerMean?.Value)));
        rows.AddRange(
            DoseRow(protocol, "Toxicity rate", dose => Fixed(doses[dose].ToxicityMean.Value, 3)),
            DoseRow(protocol, "95% interval of toxicity", dose => Range(doses[dose].ToxicityInterval, 2)),
            DoseRow(protocol, "Response rate", dose => Fixed(doses[dose].ResponseMean.Value, 3)),
            DoseRow(protocol, "95% interval of response", dose => Range(doses[dose].ResponseInterval, 2)),
            DoseRow(protocol, $"RMST ({protocol.TimeUnitName})", dose => Fixed(doses[dose].RmstMean?.Value, 2)),
            DoseRow(protocol, "95% interval of RMST", dose => Range(doses[dose].RmstInterval, 1))
        );
        return new("Posterior means", DoseHeader(protocol, ""), rows);
    }

    public static IEnumerable<Block> Figures(
        BuiltInDesign design,
        Analysis analysis,
        IReadOnlyList<Patient> patients,
        bool withChances = true
    ) =>
        new[]
        {
            withChances ? ChancesSection.Of(design, StoredChances.From(analysis.Chances))?.Bars() : null,
            PatientCharts.Posterior(design, analysis.Posterior, patients),
            PatientCharts.Survival(design.Models.Protocol, analysis.Posterior, patients),
        }
            .OfType<Figure>()
            .Where(figure => figure.Drawings.Count > 0);

    // Focus has no cutoff for these. They act through each dose's chance of being best.
    private static Entry[][] Limits(Protocol protocol, IReadOnlyList<DoseAnalysis> doses) =>
        [
            DoseRow(protocol, Risk(Rule.Response), dose => Fixed(doses[dose].LowResponseProbability.Value, 3)),
            DoseRow(protocol, Risk(Rule.Survival), dose => Fixed(doses[dose].ShortRmstProbability?.Value, 3)),
        ];

    private static string Verdict(DoseAnalysis dose)
    {
        if (dose.FailedRules is [Rule.Activity])
            return "fails the biomarker step rule, though it passes every rule on toxicity, response and survival";
        if (dose.FailedRules.Count > 0)
            return $"fails the {Names.List(dose.FailedRules.Select(Of))} {(dose.FailedRules.Count == 1 ? "rule" : "rules")}";
        if (dose.Patients == 0)
            return "fails no rule, but is untried";
        return dose.BestProbability is null ? "is acceptable" : "fails no safety rule";
    }
}
