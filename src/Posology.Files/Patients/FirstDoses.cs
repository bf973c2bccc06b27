using Posology.Conduct.Facts;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>Tells the patients who have had a first dose from those who are only listed.</summary>
internal static class FirstDoses
{
    /// <summary>Whether a blank start date means that there has been no first dose.</summary>
    public static bool AreDated(ReadPatient[] patients, PatientReader reader)
    {
        // A file that shows someone to have been dosed, and dates nobody's dose, does not use the column.
        bool isColumnUsed =
            patients.Any(read => read.Patient.Start is not null) || patients.All(read => IsLacking(read.Patient));
        return reader.HasColumn(Field.Start) && isColumnUsed;
    }

    /// <summary>
    /// Whether nothing shows that they were dosed. Exports often say "no toxicity" or "not evaluable" of a patient
    /// who is still waiting, so neither shows it.
    /// </summary>
    public static bool IsLacking(StoredPatient patient)
    {
        bool hasTime = patient.Start is not null || patient.Elapsed is not null || patient.Time > 0;
        bool hasOutcome = patient.Toxicity == true || patient.Response is not null;
        return !hasTime && !hasOutcome;
    }

    /// <summary>With no outcome. One who left before their first dose will never have any.</summary>
    public static StoredPatient Undosed(StoredPatient patient, bool hasLeft) =>
        StoredPatient.From(patient.Id, new(patient.Dose) { Lost = hasLeft ? Outcomes.Survival : Outcomes.None }) with
        {
            OffListDose = patient.OffListDose,
        };

    public static void Note(ReadPatient[] undosed, Findings findings)
    {
        if (undosed.Length == 0)
            return;
        findings.LeftOut.Add(
            new("having had no first dose yet", undosed.Length, [.. undosed.Select(read => read.Patient.Id)])
        );
        foreach (var read in undosed.Where(read => read.Patient.Toxicity is not null))
        {
            if (read.Rows.CellFor(Field.Toxicity) is { } cell)
                findings.Doubt(
                    cell,
                    "is entered as free of toxicity but has no start date, so is taken as not dosed yet; if they were dosed, give the date or remove the column",
                    read.Patient.Id
                );
        }
    }
}
