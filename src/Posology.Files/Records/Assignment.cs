using System.Text.Json;

namespace Posology.Files.Records;

/// <summary>The dose that a trial record has drawn for a patient.</summary>
public sealed class Assignment
{
    internal Assignment(TrialHistory history, string patient, int doseIndex)
    {
        var protocol = history.Position.Protocol;
        Patient = patient;
        DoseIndex = doseIndex;
        Dose = protocol.Doses[doseIndex];
        Description = protocol.Describe(doseIndex);
        History = history;
    }

    /// <summary>The patient's identifier.</summary>
    public string Patient { get; }

    /// <summary>The dose, from 0, among the doses of the study now in force.</summary>
    public int DoseIndex { get; }

    /// <summary>Its amount.</summary>
    public double Dose { get; }

    /// <summary>Such as "level 4 (2.5 mg/kg)".</summary>
    public string Description { get; }

    /// <summary>Whether this identifier had been assigned before, so that nothing new was drawn.</summary>
    public bool IsRepeat => History.IsRepeat;

    /// <summary>Where the trial stands with this patient in it.</summary>
    public TrialHistory History { get; }

    /// <summary>The alerts to show with it.</summary>
    /// <param name="blinded">For those who enrol: only whom not to dose.</param>
    public IReadOnlyList<string> Warnings(bool blinded) =>
        blinded ? History.Blinded.Warnings : History.Standing.Warnings;

    /// <summary>What <c>trial assign --format json</c> prints.</summary>
    /// <param name="blinded">For those who enrol.</param>
    public string ToJson(bool blinded)
    {
        if (blinded)
            return new BlindedAssignment(
                Patient,
                DoseIndex,
                History.Position.Protocol,
                IsRepeat,
                History.Blinded
            ).ToJson();
        var printed = new
        {
            Format = Json.PrintedFormat,
            Patient,
            Level = DoseIndex + 1,
            Dose,
            Repeat = IsRepeat,
            WarningRanks = History.Standing.Alerts.Select(alert => alert.Rank),
            History.Standing.Warnings,
        };
        return JsonSerializer.Serialize(printed, Json.Indented);
    }
}
