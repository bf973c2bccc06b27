using Posology.Cli.Web.Pages;
using Posology.Configuration;
using Posology.Files.Records;
using Posology.Reports;

namespace Posology.Cli.Web;

/// <summary>Where the trial would stand after an entry that has not been recorded.</summary>
/// <param name="Seen">The hash of the entry that it was worked out from.</param>
/// <param name="Content">The digest of what was previewed.</param>
internal sealed record Preview(string Seen, string Content, Section Decision);

/// <summary>A dose that was given out.</summary>
/// <param name="Entry">The entry that drew it; null if the patient had been assigned before.</param>
internal sealed record GivenDose(string Patient, double Dose, int? Entry);

/// <summary>What came of a form, as the page shows it beside the record.</summary>
internal sealed record TrialReply(Section Notices, int Status = 200)
{
    public static TrialReply None { get; } = new(Section.Empty);

    /// <summary>The form to show again as it was filled in.</summary>
    public SentForm Sent { get; init; } = SentForm.None;

    public HeldUpload? Upload { get; init; }

    /// <summary>A mapping that is being made.</summary>
    public MappingView? Mapping { get; init; }

    public Preview? Preview { get; init; }

    public GivenDose? Given { get; init; }

    public static TrialReply Recorded(TrialHistory history) =>
        new(
            Section.Join(
                Section.Lead($"Recorded as entry {history.LastEntry.Number}."),
                Section.Text(CommitteeReport.Seal(history))
            )
        );

    public static TrialReply Refused(InvalidInputException refusal) =>
        new(Page.Refusal(refusal, "That was refused, and the record is unchanged."), Status: 400);

    public TrialReply Adding(string text) => this with { Notices = Section.Join(Notices, Section.Text(text)) };

    /// <summary>Back and reload show a reply again, so it must say nothing that later entries have made untrue.</summary>
    public TrialReply AsOf(TrialHistory now)
    {
        if (Preview is not null && StaleForms.HasChangedSince(Preview.Seen, now))
        {
            var outdated = Section.Warning(
                "The record has changed since your preview, so it is not shown. Preview it again."
            );
            return this with { Notices = outdated, Preview = null };
        }

        if (Given is null)
            return this;
        if (now.AssignmentOf(Given.Patient) is { } assignment && assignment.Dose == Given.Dose)
            return this with
            {
                Notices = AssignmentNotice.Of(Given.Patient, assignment.Description, isRepeat: Given.Entry is null),
            };
        return new(Section.Warning($"The dose of {Given.Patient} can no longer be confirmed. Read the alerts."));
    }
}
