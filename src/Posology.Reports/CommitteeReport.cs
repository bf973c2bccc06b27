using Posology.Configuration;
using Posology.Designs;
using Posology.Files;
using Posology.Files.Records;
using Posology.Reports.Charts;
using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Trials;

namespace Posology.Reports;

/// <summary>
/// A live trial, for its safety committee. All but <see cref="Blinded"/> is to be kept from those who enrol.
/// </summary>
public static class CommitteeReport
{
    /// <summary>The whole report.</summary>
    public static Report Of(TrialHistory history)
    {
        ArgumentNullException.ThrowIfNull(history);
        string subtitle =
            $"Report to the safety committee, after entry {history.Latest.Number} of the record. "
            + $"Posology {Provenance.Version}. Keep it from those who enrol patients.";
        Section[] sections =
        [
            Section.Heading("Decision"),
            Decision(history),
            Receipt(history),
            Evidence(history),
            Section.Heading("Log"),
            Log(history),
        ];
        return new(history.Study.Title ?? "Trial report", subtitle, sections)
        {
            IsConfidential = true,
            Kind = ReportKind.Committee,
        };
    }

    /// <summary>The decision, its alerts and its reasons, and the doses by rule.</summary>
    public static Section Status(TrialHistory history) => Section.Of(() => TrialSection.Status(history));

    /// <summary>The same, with the limits in words, each dose's standing and the dose paths.</summary>
    public static Section Decision(TrialHistory history) =>
        Section.Of(() => Vocabulary.Of(history).Say(DecisionBlocks(history)));

    /// <summary>The models' estimates on the latest data, their checks, and a plot of the patients.</summary>
    public static Section Evidence(TrialHistory history) => Section.Of(() => EvidenceBlocks(history));

    /// <summary>What was read from the latest export.</summary>
    public static Section Receipt(TrialHistory history) => Section.Of(() => TrialSection.Receipt(history.Position));

    /// <summary>What the last entry changed in the data or the study.</summary>
    public static Section Changes(TrialHistory history) =>
        Section.Of(() => Vocabulary.Of(history).Say(TrialSection.Changes(history.Latest)));

    /// <summary>Every entry, in words.</summary>
    public static Section Log(TrialHistory history) => Section.Of(() => TrialLog.Blocks(history));

    /// <summary>For those who enrol: whether they can, and whom not to dose.</summary>
    public static Section Blinded(TrialHistory history)
    {
        ArgumentNullException.ThrowIfNull(history);
        return ForEnrollers(history.Blinded);
    }

    /// <summary>The same, from the blinded status alone.</summary>
    public static Section ForEnrollers(BlindedStatus status)
    {
        ArgumentNullException.ThrowIfNull(status);
        return Section.Of(() =>
            [
                new Paragraph(status.Summary, Tone.Lead),
                .. status.Warnings.Select(warning => new Paragraph(warning, Tone.Act)),
            ]
        );
    }

    /// <summary>The sentence that gives the last entry's hash, for the minutes.</summary>
    public static string Seal(TrialHistory history) => TrialLog.Seal(history.Latest);

    /// <summary>The sentence that says what a verification found.</summary>
    public static string Verdict(VerifiedRecord record) => TrialLog.Verdict(record.Corrected);

    /// <summary>
    /// Writes every study and export as it was handed in, and the log. It returns how many files that is.
    /// </summary>
    /// <param name="record">The record. Its seed stays in it.</param>
    /// <param name="folder">A folder that holds no other record's log.</param>
    public static int Archive(TrialRecord record, string folder)
    {
        ArgumentNullException.ThrowIfNull(record);
        using var figures = new InvariantCulture();
        return RecordCopies.Export(record.FilePath, folder, TrialLog.Describe, record.Cancellation);
    }

    private static Block[] DecisionBlocks(TrialHistory history) =>
        [
            .. TrialSection.Decision(history),
            new Heading(2, "The doses"),
            new Paragraph(LimitsProse.Of(history.Position.Protocol, history.Position.Design.EveryOutcome)),
            new StandingSection(history).Table(),
            .. TrialSection.Evidence(history),
            .. DosePathsSection.FromNow(history, DosePathsSection.UsualCohorts),
        ];

    private static IEnumerable<Block> EvidenceBlocks(TrialHistory history)
    {
        var position = history.Position;
        var treated = position.Treated;
        if (treated.Length == 0)
            return [];

        Patient[] patients = [.. treated.Select(patient => patient.Data)];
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
