using Posology.Conduct;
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
                .. TrialSection.Status(history),
                .. DosePathsSection.FromNow(history, DosePathsSection.UsualCohorts),
                .. TrialSection.Receipt(history.Position),
                .. Evidence(history.Position),
                new Heading(1, "Log"),
                .. TrialLog.Blocks(history),
            ]
        );

    public static IEnumerable<Block> Evidence(TrialPosition position)
    {
        var treated = position.Treated;
        if (treated.Length == 0)
            return [];

        Patient[] patients = [.. treated.Select(patient => patient.ToPatient())];
        var data = position.Protocol.Accept(patients);
        var analysis = new Analysis(position.Design, data, position.Start.Precision);
        return
        [
            new Heading(1, "The data and the models"),
            new Paragraph(
                "These figures fit all the models to the latest snapshot. They inform the committee; "
                    + "the decision uses only the rules that are due at this stage.",
                Tone.Note
            ),
            AnalysisSection.Estimates(position.Design, analysis),
            .. AnalysisSection.Figures(position.Design, analysis, patients, withChances: false),
            new Heading(1, "Patients"),
            PatientCharts.Timeline(position.Protocol, [.. treated.Select(patient => patient.Id)], patients),
        ];
    }
}
