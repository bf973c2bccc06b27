using System.Text.Json;
using Posology.Conduct;
using Posology.Conduct.Safety;
using Posology.Configuration;

namespace Posology.Files.Records;

/// <summary>What those who enrol patients may know: whether they can, and whom not to dose. It has no count, outcome or dose.</summary>
public sealed class BlindedStatus
{
    private readonly EnrollersView view;

    internal BlindedStatus(EnrollersView view)
    {
        this.view = view;
        IsOpen = view.IsOpen;
        Summary = view switch
        {
            { IsOpen: true } => "Enrolment is open. Assign each patient once they are eligible and have consented.",
            { HasEnded: true } => "Enrolment is over.",
            _ => "Enrolment is closed for now.",
        };
        Warnings =
            view.DoNotDose.Length == 0
                ? []
                : [$"Do not dose {Names.List(view.DoNotDose)}. Ask the trial's statistician."];
    }

    /// <summary>Whether a patient can be assigned.</summary>
    public bool IsOpen { get; }

    /// <summary>That, in a sentence.</summary>
    public string Summary { get; }

    /// <summary>Patients who must not be dosed.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The study's strata; empty if it has none.</summary>
    public IReadOnlyList<string> Strata => view.Strata;

    /// <summary>What <c>trial status --blinded --format json</c> prints.</summary>
    public string ToJson()
    {
        var printed = new
        {
            Format = Json.PrintedFormat,
            Summary,
            Open = IsOpen,
            WarningRanks = Warnings.Select(_ => AlertRank.Act),
            Warnings,
        };
        return JsonSerializer.Serialize(printed, Json.Indented);
    }

    internal InvalidInputException NoPlace() =>
        new(
            view.HasEnded
                ? "enrolment is over, so nobody can be assigned."
                : "enrolment is closed for now, so no place is open; ask the trial's statistician."
        );

    internal InvalidInputException UnansweredRepeat(string patient) =>
        new(
            view.DoNotDose.Contains(patient, PatientIds.Comparer)
                ? $"do not dose {patient}, who was assigned earlier; ask the trial's statistician. This repeat has been logged."
                : $"{patient} is a repeat: that patient is already in the trial, so no dose is given. For a new patient, check the identifier. This repeat has been logged."
        );
}
