using System.Text.Json.Serialization;
using Posology.Trials;

namespace Posology.Conduct.Facts;

/// <summary>What was read from an export, so that its sender can see that it is what they meant.</summary>
/// <param name="Tables">Each table that was used.</param>
/// <param name="LeftOut">What was passed over, and why.</param>
/// <param name="Doses">What each dose has, lowest first.</param>
internal sealed record Receipt(TableReceipt[] Tables, LeftOut[] LeftOut, DoseReceipt[] Doses)
{
    /// <summary>Each patient counts at their starting dose. These came later. Null if there are none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DoseChange[]? DoseChanges { get; init; }
}

/// <param name="Patient">Their identifier.</param>
/// <param name="Date">The first day on the new dose.</param>
/// <param name="Dose">As the export gives it. It need not be one of the study's doses.</param>
internal sealed record DoseChange(string Patient, DateOnly Date, string Dose);

/// <param name="File">Its file's name.</param>
/// <param name="Sha256">The hash of the file's bytes.</param>
/// <param name="Sheet">Its worksheet or data set, if it has a name.</param>
/// <param name="Filter">Which rows were taken, in words; null if all were.</param>
/// <param name="Rows">How many were taken.</param>
/// <param name="Columns">The column that gave each field.</param>
internal sealed record TableReceipt(
    string File,
    string Sha256,
    string? Sheet,
    string? Filter,
    int Rows,
    ColumnReceipt[] Columns
);

/// <param name="Field">What it gave.</param>
/// <param name="Name">Its header.</param>
/// <param name="Unit">For a time, the unit in which it was read.</param>
internal sealed record ColumnReceipt(string Field, string Name, string? Unit)
{
    /// <summary>Null if it has none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CodeReceipt[]? Codes { get; init; }
}

/// <param name="Code">As the export gives it; empty for a blank.</param>
/// <param name="Meaning">What it was taken to mean, in words.</param>
/// <param name="Patients">How many patients have it in some row.</param>
internal sealed record CodeReceipt(string Code, string Meaning, int Patients);

/// <param name="Why">In words.</param>
/// <param name="Rows">How many rows; 0 for a whole file or sheet.</param>
/// <param name="Patients">The patients who were left out altogether.</param>
internal sealed record LeftOut(string Why, int Rows, string[] Patients);

/// <summary>How many patients have an outcome, await it, and will never have it.</summary>
internal sealed record OutcomeReceipt(int Known, int Pending, int Unevaluable);

internal sealed record DoseReceipt(
    double Dose,
    int Patients,
    OutcomeReceipt Biomarker,
    OutcomeReceipt Toxicity,
    OutcomeReceipt Response,
    OutcomeReceipt Survival,
    int Toxicities,
    int Responses,
    int Events,
    double? LongestFollowUp
)
{
    public static DoseReceipt Of(double dose, IReadOnlyCollection<StoredPatient> patients)
    {
        return new(
            dose,
            patients.Count,
            Counted(Outcomes.Biomarker, patient => patient.Biomarker is not null),
            Counted(Outcomes.Toxicity, patient => patient.Toxicity is not null),
            Counted(Outcomes.Response, patient => patient.Response is not null),
            Counted(Outcomes.Survival, patient => patient.Time is not null),
            patients.Count(patient => patient.Toxicity == true),
            patients.Count(patient => patient.Response == true),
            patients.Count(patient => patient.Event),
            patients.Max(patient => patient.Time)
        );

        OutcomeReceipt Counted(Outcomes outcome, Func<StoredPatient, bool> isKnown)
        {
            int known = patients.Count(isKnown);
            int unevaluable = patients.Count(patient => !isKnown(patient) && patient.Lost.HasFlag(outcome));
            return new(known, patients.Count - known - unevaluable, unevaluable);
        }
    }
}
