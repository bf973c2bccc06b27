using Posology.Conduct.Safety;
using Posology.Files.Records;
using Posology.Reports.Documents;

namespace Posology.Reports.Sections;

/// <summary>What those who enrol patients may know: whether they can, and whom not to dose. It has no counts.</summary>
internal sealed record BlindedView(bool IsOpen, string Summary, string[] Warnings)
{
    public static BlindedView Of(TrialHistory history)
    {
        var standing = history.Standing;
        bool isOpen = standing.Decision.PatientsToEnrol > 0 || standing.Decision.BackfillLevel is not null;
        string summary = (isOpen, history.Position.HasEnded) switch
        {
            (true, _) => "Enrolment is open. Assign each patient once they are eligible and have consented.",
            (_, true) => "Enrolment is over.",
            _ => "Enrolment is closed for now.",
        };
        var warnings = standing.Alerts.Where(alert => alert.Kind == AlertKind.DoNotDose).Select(alert => alert.Text);
        return new(isOpen, summary, [.. warnings]);
    }

    public IEnumerable<Block> Blocks() =>
        [new Paragraph(Summary, Tone.Lead), .. Warnings.Select(warning => new Paragraph(warning, Tone.Warning))];
}
