using Posology.Designs;
using Posology.Files;
using Posology.Files.Records;
using Posology.Reports.Charts;
using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Trials;

namespace Posology.Reports;

/// <summary>A trial record as a document for the safety committee.</summary>
internal static class CommitteeReport
{
    public static Report Of(TrialHistory history) =>
        new(
            history.Study.Title ?? "Trial report",
            $"Report to the safety committee, after entry {history.Latest.Number} of the record. "
                + $"Posology {Provenance.Version}. Keep it from those who enrol patients.",
            [
                new Heading(1, "Decision"),
                .. Decision(history),
                .. TrialSection.Receipt(history.Position),
                .. Evidence(history),
                new Heading(1, "Log"),
                .. TrialLog.Blocks(history),
            ]
        );

    /// <summary>The decision and its alerts, then each dose's standing, then the evidence.</summary>
    public static IEnumerable<Block> Decision(TrialHistory history)
    {
        var position = history.Position;
        return Vocabulary
            .Of(history)
            .Say([
                .. TrialSection.Decision(history),
                new Heading(2, "The doses"),
                new Paragraph(LimitsProse.Of(position.Protocol, position.Design.EveryOutcome)),
                new StandingSection(history).Table(),
                .. TrialSection.Evidence(history),
                .. DosePathsSection.FromNow(history, DosePathsSection.UsualCohorts),
            ]);
    }

    public static IEnumerable<Block> Evidence(TrialHistory history)
    {
        var position = history.Position;
        var treated = position.Treated;
        if (treated.Length == 0)
            return [];

        Patient[] patients = [.. treated.Select(patient => patient.ToPatient())];
        var data = position.Protocol.Accept(patients);
        var analysis = new Analysis(position.Design, data, position.Start.Precision);
        return Vocabulary
            .Of(history)
            .Say([
                new Heading(1, "The data and the models"),
                new Paragraph(
                    "These estimates are from the latest snapshot. They inform the committee; "
                        + "the decision uses only the rules that are due at this stage.",
                    Tone.Note
                ),
                AnalysisSection.Estimates(position.Design, analysis),
                .. AnalysisSection.Figures(position.Design, analysis, patients, withChances: false),
                new Heading(1, "Patients"),
                new Swimmers(position.Protocol, treated).Draw(),
            ]);
    }
}
