using Posology.Models;
using Posology.Reports.Documents;
using Posology.Simulation;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>Rows, a column a dose, that analyses, traces and live decisions share.</summary>
internal static class DoseRows
{
    /// <summary>Explains the marks that these tables have, if they have any.</summary>
    public static IEnumerable<Paragraph> Legend(IEnumerable<Block> blocks)
    {
        Entry[][] rows = [.. blocks.OfType<Table>().SelectMany(table => table.Rows)];
        string[] cells = [.. rows.SelectMany(row => row[1..]).Select(entry => entry.Text)];
        string legend = Sentences(
            cells.Any(cell => cell.Contains('*', StringComparison.Ordinal)) ? "* fails the rule." : null,
            cells.Any(cell => cell.StartsWith('~')) ? "~ is within two Monte Carlo errors of its cutoff." : null,
            cells.Contains("NR") ? "NR: not reached." : null,
            cells.Any(cell => cell.EndsWith('+'))
                ? "+ runs past the longest follow-up, as if nobody had an event after it."
                : null,
            rows.Any(row => row[0].Text.StartsWith(Risk(Rule.Activity), StringComparison.Ordinal))
                ? "The step rule weighs each step alone, and adds none up: "
                    + "its row gives the step that closes a dose, or else the likeliest one above it."
                : null
        );
        return legend.Length == 0 ? [] : [new(legend, Tone.Note)];
    }

    /// <summary>The label of a scenario's means.</summary>
    public static string MeanBiomarker(Protocol protocol) =>
        WithUnit(protocol, protocol.Biomarker.Log ? "Mean log biomarker" : "Mean biomarker");

    /// <summary>A scenario's truth, with survival in each of its three measures.</summary>
    public static IEnumerable<Entry[]> Truth(Scenario scenario)
    {
        var protocol = scenario.Protocol;
        var doses = scenario.Doses;
        string unit = protocol.TimeUnitName;
        yield return AmountRow(protocol);
        if (scenario.Gives(Outcomes.Biomarker))
            yield return DoseRow(protocol, MeanBiomarker(protocol), dose => Measured(doses[dose].BiomarkerMean));
        yield return DoseRow(protocol, "True toxicity rate", dose => Fixed(doses[dose].Toxicity, 2));
        if (scenario.Gives(Outcomes.Response))
            yield return DoseRow(protocol, "True response rate", dose => Fixed(doses[dose].Response, 2));
        if (!scenario.Gives(Outcomes.Survival))
            yield break;

        double time = scenario.SurvivingAt;
        yield return DoseRow(protocol, $"True median ({unit})", dose =>
            doses[dose].Median() is { } median ? Measured(median) : "NR"
        );
        yield return DoseRow(protocol, $"True survival at {protocol.InWords(time)}", dose =>
            Fixed(doses[dose].Survival(time), 2)
        );
        yield return DoseRow(protocol, $"True RMST ({unit})", dose => Fixed(doses[dose].Rmst, 2));
    }

    /// <param name="used">Outcomes that have a row even when nobody has one yet.</param>
    public static IEnumerable<Entry[]> Observed(Protocol protocol, IReadOnlyList<Patient> patients, Outcomes used)
    {
        var data = new TrialData(patients.ToArray(), protocol.DoseCount);
        var biomarkers = new BiomarkerSample(data.Patients, protocol);
        KaplanMeier?[] curves =
        [
            .. Enumerable.Range(0, protocol.DoseCount).Select(dose => KaplanMeier.Of(patients, dose)),
        ];
        List<Entry[]> rows = [AmountRow(protocol), DoseRow(protocol, "Patients", dose => $"{data[dose].Enrolled}")];
        if (MayHave(Outcomes.Biomarker, patient => patient.Biomarker))
            rows.Add(
                DoseRow(
                    protocol,
                    WithUnit(protocol, protocol.Biomarker.Log ? "Geometric mean biomarker" : "Mean biomarker"),
                    Biomarker
                )
            );
        rows.Add(DoseRow(protocol, "Toxicities", dose => OutOf(data[dose].Toxicities, data[dose].ToxicityKnown)));
        if (MayHave(Outcomes.Response, patient => patient.Response))
            rows.Add(DoseRow(protocol, "Responses", dose => OutOf(data[dose].Responses, data[dose].ResponseKnown)));
        if (!MayHave(Outcomes.Survival, patient => patient.Time))
            return rows;

        string unit = protocol.TimeUnitName;
        return
        [
            .. rows,
            DoseRow(protocol, "Events", dose => OutOf(curves[dose]?.Events ?? 0, curves[dose]?.Patients ?? 0)),
            DoseRow(protocol, $"Longest follow-up ({unit})", dose => Fixed(curves[dose]?.LastTime, 1)),
            DoseRow(protocol, $"Kaplan-Meier RMST ({unit})", dose => Rmst(curves[dose])),
            DoseRow(protocol, $"Kaplan-Meier median ({unit})", dose => Median(curves[dose])),
        ];

        bool MayHave(Outcomes outcome, Func<Patient, object?> value) =>
            used.HasFlag(outcome) || patients.Any(patient => value(patient) is not null);

        // The models' mean is of the logs, if logs are taken, so this one is too.
        Entry Biomarker(int dose) =>
            biomarkers.Counts[dose] == 0 ? Nothing : Measured(protocol.Biomarker.FromModel(biomarkers.Means[dose]));

        static string OutOf(int events, int known) => known == 0 ? Nothing : $"{events}/{known}";

        static string Median(KaplanMeier? curve) => curve is { Median: null } ? "NR" : Fixed(curve?.Median, 1);

        string Rmst(KaplanMeier? curve)
        {
            double horizon = protocol.Limits.RmstHorizon;
            return Fixed(curve?.Rmst(horizon), 2) + (curve?.EndsBefore(horizon) == true ? "+" : "");
        }
    }

    public static IEnumerable<Entry[]> Checks(Protocol protocol, IEnumerable<RuleCheck> checks)
    {
        foreach (var rule in checks.GroupBy(check => check.Rule).OrderBy(rule => rule.Key))
        {
            var byDose = rule.ToDictionary(check => check.DoseIndex, Marked);
            string label = $"{Risk(rule.Key)}, cutoff {Plain(rule.First().Cutoff)}";
            yield return DoseRow(protocol, label, dose => byDose.GetValueOrDefault(dose, Nothing));
        }

        static Entry Marked(RuleCheck check)
        {
            string marks = (check.IsBorderline ? "~" : "") + (check.Fails ? "*" : "");
            return new(marks + Fixed(check.Probability.Value, 3), check.Fails);
        }
    }

    /// <summary>
    /// Warnings for verdicts that more computing could reverse, where no other rule has settled the dose.
    /// </summary>
    public static IEnumerable<Block> CloseCalls(
        Protocol protocol,
        IEnumerable<RuleCheck> checks,
        Func<int, IEnumerable<Rule>> closing,
        bool rankingIsClose
    )
    {
        var borderline = checks.Where(check => check.IsBorderline);
        var unsettled = borderline.Where(check => closing(check.DoseIndex).All(rule => rule == check.Rule));
        foreach (var check in unsettled)
        {
            yield return new Paragraph(
                $"Close call: at {protocol.Describe(check.DoseIndex)} the {Of(check.Rule)} rule's probability is "
                    + $"{Fixed(check.Probability.Value, 4)}, within Monte Carlo error "
                    + $"(standard error {Fixed(check.Probability.Error, 4)}) of its cutoff {Plain(check.Cutoff)}. "
                    + "Treat the verdict as a tie.",
                Tone.Warning
            );
        }

        if (rankingIsClose)
            yield return new Paragraph(
                "Close call: the ranking of two doses is within Monte Carlo error. Treat it as a tie.",
                Tone.Warning
            );
    }
}
