using Posology.Configuration;
using Posology.Designs;
using Posology.Designs.Escalation;
using Posology.Designs.Focus;
using Posology.Designs.PhaseOne;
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
        var chances = ChancesSection.Of(design, analysis.Chances);
        var observed = new Table(
            "Observed",
            DoseHeader(protocol, ""),
            [.. DoseRows.Observed(protocol, patients, design.EveryOutcome)]
        );
        Entry[][] rules =
        [
            .. DoseRows.Checks(protocol, analysis.Checks),
            .. chances is null ? [] : Limits(protocol, doses).Concat(chances.Rows()),
        ];
        List<Block> tables = [observed, Estimates(design, analysis)];
        if (rules.Length > 0)
            tables.Add(new Table($"Rules of the design {design.Name}", DoseHeader(protocol, ""), rules));
        foreach (var block in tables.Concat(DoseRows.Legend(tables)))
            yield return block;
        yield return new Bullets([
            .. doses.Select(
                (dose, index) => $"{Capital(protocol.Describe(index))} {Verdict(dose, design, SaysDown(index))}."
            ),
            .. chances is null ? analysis.Reasons : [],
            .. analysis.EscalationLimits,
        ]);
        if (chances is not null)
            yield return new Paragraph(chances.InWords());

        string choice = design switch
        {
            FocusDesign => "Focus would select",
            PhaseOneDesign => "the design would select",
            _ => "the best acceptable dose is",
        };
        yield return new Paragraph(
            analysis.BestDoseIndex is { } best
                ? $"On these data {choice} {protocol.Describe(best)}."
                : "On these data no dose could be selected.",
            Tone.Lead
        );
        if (!doses.Any(dose => dose.FailedRules.Contains(Rule.Committee)))
            yield return new Paragraph(
                "This judges the data as they stand. "
                    + "In a trial, the decision is the record's, which knows what has been closed.",
                Tone.Note
            );
        var closeCalls = DoseRows.CloseCalls(
            protocol,
            analysis.Checks,
            dose => doses[dose].FailedRules,
            analysis.IsCloseCall
        );
        foreach (var warning in closeCalls)
            yield return warning;

        bool SaysDown(int dose) =>
            analysis.Objections.Any(objection => objection.Dose == dose && !objection.IncludesDose);
    }

    /// <summary>The fitted figures, each above its 95% interval.</summary>
    public static Table Estimates(BuiltInDesign design, Analysis analysis)
    {
        var protocol = design.Models.Protocol;
        bool isModelled = design is not PhaseOneDesign;
        var doses = analysis.Doses;
        var posterior = analysis.Posterior;
        List<Entry[]> rows = [AmountRow(protocol)];
        if (doses[0].StepProbability is not null)
            rows.Add(
                DoseRow(protocol, "Pr(step here; level 1 is no step)", dose => Fixed(doses[dose].StepProbability, 3))
            );
        if (doses[0].BiomarkerMean is not null)
        {
            rows.Add(
                DoseRow(protocol, WithUnit(protocol, "Biomarker"), dose => Measured(doses[dose].BiomarkerMean?.Value))
            );
            rows.Add(DoseRow(protocol, "95% interval of the biomarker", BiomarkerInterval));
        }

        bool isPooled = design is PhaseOneDesign { Plan.Method: not (Crm or TiteCrm or Blrm) };
        Add(
            isPooled ? "Toxicity rate, pooled to rise with dose" : "Toxicity rate",
            isPooled ? "its own toxicity rate" : "the toxicity rate",
            protocol.AllDoses - posterior.WithoutToxicity,
            dose => (dose.ToxicityMean, dose.ToxicityInterval),
            digits: 3
        );
        Add(
            "Response rate",
            "the response rate",
            protocol.AllDoses - posterior.WithoutResponse,
            dose => (dose.ResponseMean, dose.ResponseInterval),
            digits: 3
        );
        Add(
            $"RMST ({protocol.TimeUnitName})",
            "the RMST",
            protocol.AllDoses.Where(dose => doses[dose].RmstMean is not null),
            dose => (dose.RmstMean, dose.RmstInterval),
            digits: 2
        );
        return new(isModelled ? "Posterior means" : "Estimates", DoseHeader(protocol, ""), rows);

        Entry BiomarkerInterval(int dose)
        {
            if (posterior.Biomarker[dose].Interval is not var (low, high))
                return Nothing;
            double[] ends = [protocol.Biomarker.FromModel(low), protocol.Biomarker.FromModel(high)];
            return $"{Measured(ends.Min())} to {Measured(ends.Max())}";
        }

        void Add(
            string label,
            string name,
            DoseSet known,
            Func<DoseAnalysis, (Estimate? Mean, CredibleInterval? Interval)> figure,
            int digits
        )
        {
            if (known.IsEmpty)
                return;
            rows.Add(
                DoseRow(protocol, label, dose =>
                    known.Contains(dose) ? Fixed(figure(doses[dose]).Mean?.Value, digits) : Nothing
                )
            );
            rows.Add(
                DoseRow(protocol, $"95% interval of {name}", dose =>
                    known.Contains(dose) ? Range(figure(doses[dose]).Interval, digits - 1) : Nothing
                )
            );
        }
    }

    public static IEnumerable<Block> Figures(
        BuiltInDesign design,
        Analysis analysis,
        IReadOnlyList<Patient> patients,
        bool withChances = true
    )
    {
        var charts = new PatientCharts(design.Models.Protocol, analysis.Posterior, patients);
        var chances = withChances ? ChancesSection.Of(design, analysis.Chances) : null;
        Figure?[] figures = [chances?.Bars(), charts.Estimates(), charts.Survival()];
        return figures.OfType<Figure>().Where(figure => figure.Drawings.Count > 0);
    }

    // Focus has no cutoff for these. They act through each dose's chance of being best.
    private static Entry[][] Limits(Protocol protocol, IReadOnlyList<DoseAnalysis> doses) =>
        [
            DoseRow(protocol, Risk(Rule.Response), dose => Fixed(doses[dose].LowResponseProbability.Value, 3)),
            DoseRow(protocol, Risk(Rule.Survival), dose => Fixed(doses[dose].ShortRmstProbability?.Value, 3)),
        ];

    private static string Verdict(DoseAnalysis dose, BuiltInDesign design, bool saysDown)
    {
        if (dose.FailedRules.Contains(Rule.Committee))
            return "has been closed in the trial";
        if (dose.FailedRules is [Rule.Shortlist])
            return "is not among the doses expanded";
        if (dose.FailedRules is [Rule.Activity])
            return "fails the biomarker step rule, though it passes every rule on toxicity, response and survival";
        if (dose.FailedRules is [Rule.Toxicity] && design is PhaseOneDesign { Plan.Method: Blrm, Expansion: null })
            return "fails overdose control";
        if (dose.FailedRules.Count > 0)
            return $"fails the {Names.List(dose.FailedRules.Select(Of))} "
                + $"{(dose.FailedRules.Count == 1 ? "rule" : "rules")}";
        if (saysDown)
            return "is closed by no rule, but its own counts allow no escalation from it";
        if (dose.Patients == 0)
            return "fails no rule, but is untried";
        return dose.BestProbability is null && design.UsesResponse ? "is acceptable" : "fails no safety rule";
    }
}
