using System.Text.Json;
using Posology.Conduct;
using Posology.Trials;

namespace Posology.Files.Records;

/// <summary>One patient's dose, for those who enrol. It holds nothing about anyone else.</summary>
public sealed class BlindedAssignment
{
    internal BlindedAssignment(string patient, int doseIndex, Protocol protocol, bool isRepeat, BlindedStatus status)
    {
        Patient = patient;
        DoseIndex = doseIndex;
        Dose = protocol.Doses[doseIndex];
        Description = protocol.Describe(doseIndex);
        IsRepeat = isRepeat;
        Status = status;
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
    public bool IsRepeat { get; }

    /// <summary>Whether enrolment is still open, and whom not to dose.</summary>
    public BlindedStatus Status { get; }

    /// <summary>What <c>trial assign --blinded --format json</c> prints.</summary>
    public string ToJson()
    {
        var printed = new
        {
            Format = Json.PrintedFormat,
            Patient,
            Level = DoseIndex + 1,
            Dose,
            Repeat = IsRepeat,
            WarningRanks = Status.Warnings.Select(_ => AlertRank.Act),
            Status.Warnings,
        };
        return JsonSerializer.Serialize(printed, Json.Indented);
    }
}
