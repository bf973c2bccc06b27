using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Files.Patients.Cells;
using Posology.Files.Patients.Formats;
using Posology.Studies;

namespace Posology.Files.Patients;

/// <summary>Every row about one patient, from every table.</summary>
internal sealed record PatientRows(string Id, List<Row> Rows)
{
    private const int LongestId = 100;

    /// <summary>Why a patient's identifier cannot be used; null if it can.</summary>
    public static string? FaultInId(string id)
    {
        if (id.Length == 0)
            return "is blank; every patient needs an identifier";
        return id.Length > LongestId || id.Any(char.IsControl)
            ? $"is not one line of at most {LongestId} characters"
            : null;
    }

    /// <summary>The patients in the order in which the table of doses first has them.</summary>
    public static List<PatientRows> Join(IEnumerable<SourceTable> tables, Findings findings)
    {
        Dictionary<string, PatientRows> byId = new(PatientIds.Comparer);
        List<PatientRows> patients = [];
        foreach (var row in tables.OrderByDescending(table => table.Has(Field.Dose)).SelectMany(table => table.Rows))
        {
            if (FaultInId(row.Id) is { } fault)
            {
                var cell = row[Field.Patient].GetValueOrDefault();
                findings.Reject(cell, fault, shown: row.Id.Length == 0 ? "the cell" : null);
                continue;
            }

            if (!byId.TryGetValue(row.Id, out var patient))
            {
                patient = new(row.Id, []);
                byId[row.Id] = patient;
                patients.Add(patient);
            }
            patient.Rows.Add(row);
        }

        return patients;
    }

    public IEnumerable<TableCell> Cells(params Field[] fields) =>
        Rows.SelectMany(row => fields.Select(field => row[field])).OfType<TableCell>();

    /// <summary>
    /// The cell that a message about a field should point to; null if no table has the field for them.
    /// </summary>
    public TableCell? CellFor(params Field[] fields) =>
        Cells(fields).OrderBy(cell => cell.Text.Length == 0).Cast<TableCell?>().FirstOrDefault();

    /// <summary>A cell that says that they died, left or had a toxicity; null if there is none.</summary>
    public TableCell? FateCell() =>
        Cells(Field.DeathDate, Field.DeathTime, Field.ToxicityDate, Field.LeftDate, Field.LeftTime)
            .Where(cell => !UsualCodes.Pending.Has(cell.Text) && !UsualCodes.IsDatePlaceholder(cell.Text))
            .Cast<TableCell?>()
            .FirstOrDefault();

    public bool HasOutcome()
    {
        Field[] outcomes =
        [
            Field.Biomarker,
            Field.Toxicity,
            Field.Response,
            Field.Time,
            Field.Event,
            Field.Censored,
            Field.EventDate,
            Field.Start,
        ];
        return Cells(outcomes)
            .Any(cell => cell.Content.Kind == CellKind.Uncalculated || !UsualCodes.Pending.Has(cell.Text));
    }
}
