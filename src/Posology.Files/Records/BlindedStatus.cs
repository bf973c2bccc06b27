using System.Text.Json;
using Posology.Conduct;

namespace Posology.Files.Records;

/// <summary>What those who enrol patients may know: whether they can, and whom not to dose. It has no counts.</summary>
public sealed class BlindedStatus
{
    internal BlindedStatus(TrialStatus status)
    {
        IsOpen = status.PatientsToEnrol > 0 || status.BackfillDoseIndex is not null;
        Summary = (IsOpen, status.HasEnded) switch
        {
            (true, _) => "Enrolment is open. Assign each patient once they are eligible and have consented.",
            (_, true) => "Enrolment is over.",
            _ => "Enrolment is closed for now.",
        };
        Warnings = [.. status.Alerts.Where(alert => alert.Kind == AlertKind.DoNotDose).Select(alert => alert.Text)];
    }

    /// <summary>Whether a patient can be assigned.</summary>
    public bool IsOpen { get; }

    /// <summary>That, in a sentence.</summary>
    public string Summary { get; }

    /// <summary>Assigned patients who must not be dosed.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>What <c>trial status --blinded --format json</c> prints.</summary>
    public string ToJson()
    {
        var printed = new
        {
            Format = Json.PrintedFormat,
            Summary,
            Open = IsOpen,
            Warnings,
        };
        return JsonSerializer.Serialize(printed, Json.Indented);
    }
}
