using Posology.Models;
using Posology.Reports.Documents;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>Rows, a column a dose, that analyses, traces and live decisions share.</summary>
internal static class DoseRows
{
    public const string Legend =
        "* fails the rule.  ~ is within two Monte Carlo errors of its cutoff.  NR: not reached.  "
        + "+ runs past the longest follow-up, as if nobody had an event after it.";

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
                DoseRow(protocol, protocol.Biomarker.Log ? "Geometric mean biomarker" : "Mean biomarker", Biomarker)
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

    /// <summary>Warnings for verdicts that more computing could reverse, where no other rule has settled the dose.</summary>
    public static IEnumerable<Block> CloseCalls(
        Protocol protocol,
        IEnumerable<RuleCheck> checks,
        Func<int, IEnumerable<Rule>> closing,
        bool rankingIsClose
    )
    {
        foreach (
            var check in checks.Where(check =>
                check.IsBorderline && closing(check.DoseIndex).All(rule => rule == check.Rule)
            )
        )
        {
            yield return new Paragraph(
                $"Close call: at {protocol.Describe(check.DoseIndex)} the {Of(check.Rule)} rule's probability is {Fixed(check.Probability.Value, 4)}, within Monte Carlo error "
                    + $"(standard error {Fixed(check.Probability.Error, 4)}) of its cutoff {Plain(check.Cutoff)}. Treat the verdict as a tie.",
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
