using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Files.Patients.Cells;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>Settles who is in the trial. Whoever is left out is named in the receipt.</summary>
internal sealed class Roster(PatientLayout layout, Findings findings, Func<TableCell, bool> isPending)
{
    private const string NoDoseOrOutcome = "no dose and no outcome";

    private static readonly string[] MarksOfLongTable =
    [
        "redcapeventname",
        "redcaprepeatinstrument",
        "visit",
        "avisit",
        "paramcd",
        "cycle",
        "exseq",
        "extrt",
        "exstdtc",
    ];

    public List<PatientRows> Of(IReadOnlyList<SourceTable> tables)
    {
        var everyone = PatientRows.Join(tables, findings);
        var leftOut = everyone.ToLookup(WhyLeftOut);
        foreach (var group in leftOut.Where(group => group.Key is not null))
            findings.LeftOut.Add(
                new(group.Key!, group.Sum(patient => patient.Rows.Count), [.. group.Select(patient => patient.Id)])
            );

        List<PatientRows> patients = [.. leftOut[null]];
        if (patients.Count > TrialData.MostPatients)
            throw tables[0]
                .Header.Sheet.File.Refusal(
                    $"there are {patients.Count} patients and the limit is {TrialData.MostPatients}."
                );
        foreach (var table in tables.Where(table => table.Has(Field.Dose)))
            RejectRepeatedIds(table);

        var lookalikes = everyone.ToLookup(patient => PatientIds.WithoutZeros(patient.Id), PatientIds.Comparer);
        foreach (var patient in patients)
            CheckIdentity(
                patient,
                lookalikes[PatientIds.WithoutZeros(patient.Id)].FirstOrDefault(other => other != patient)
            );
        foreach (var undosed in leftOut[NoDoseOrOutcome])
            CheckFateOfUndosed(undosed, patients);
        return patients;
    }

    private TableCell[] DosesOf(PatientRows patient) =>
        [.. patient.Cells(Field.Dose).Where(cell => !isPending(cell) || IsLabel(cell))];

    private bool IsLabel(TableCell cell) => layout.DoseLabels.Any(labels => labels.Has(cell.Text));

    private string? WhyLeftOut(PatientRows patient)
    {
        // Someone who crossed over from placebo has a dose as well, and the reader will ask about that.
        var doses = DosesOf(patient);
        if (doses.Length > 0 && doses.All(cell => layout.LeaveOut.Has(cell.Text)))
            return $"{Findings.Quote(doses[0].Text)}, which leave_out names";
        if (!doses.All(cell => UsualCodes.NotDosed.Has(cell.Text) && !IsLabel(cell)) || patient.HasOutcome())
            return null;

        if (patient.CellFor(Field.Patient) is { } id)
            findings.Doubt(id, "has no dose and no outcome, and is left out as not treated");
        return NoDoseOrOutcome;
    }

    // A screen failure can die too. But a row that no table of doses has may be a dosed patient's, under another spelling.
    private void CheckFateOfUndosed(PatientRows undosed, List<PatientRows> dosed)
    {
        if (undosed.Cells(Field.Dose).Any() || undosed.FateCell() is not { } cell)
            return;
        if (dosed.Find(patient => MayBeSame(patient.Id, undosed.Id)) is { } twin)
        {
            findings.Reject(
                cell,
                "belongs to an identifier that has no dose, and that looks like a dosed patient's; write the identifiers alike in every table",
                $"{Findings.Quote(undosed.Id)} (beside {Findings.Quote(twin.Id)})"
            );
        }
        else
        {
            findings.Doubt(
                cell,
                "has died, left or had a toxicity, but is in no table of doses, so that is not counted; if they were dosed, correct the identifier",
                undosed.Id
            );
        }
    }

    /// <summary>Whether two identifiers differ only by leading zeros, or by a site's or study's number before one of them.</summary>
    private static bool MayBeSame(string first, string second)
    {
        string[] one = PartsOf(first);
        string[] other = PartsOf(second);
        int shared = Math.Min(one.Length, other.Length);
        return shared > 0 && one.TakeLast(shared).SequenceEqual(other.TakeLast(shared), PatientIds.Comparer);

        static string[] PartsOf(string id) =>
            [
                .. id.Split(['-', '_', '/', '.', ' '], StringSplitOptions.RemoveEmptyEntries)
                    .Select(PatientIds.WithoutZeros),
            ];
    }

    // In a table of one row a patient, a repeated identifier is more likely a slip than a second visit.
    private void RejectRepeatedIds(SourceTable table)
    {
        var byId = table.Rows.GroupBy(row => row.Id, PatientIds.Comparer).Where(rows => rows.Key.Length > 0).ToList();
        var repeated = byId.FindAll(rows => rows.Count(row => row[Field.Dose]?.Text.Length > 0) > 1);
        bool isMarkedLong =
            table.Header.Names.Any(name => MarksOfLongTable.Contains(name.Key))
            || layout.Combined != Outcomes.None
            || table.Has(Field.DoseDate);
        if (isMarkedLong)
            return;
        if (repeated.Count > 1 && 2 * repeated.Count > byId.Count)
        {
            if (repeated.TrueForAll(rows => rows.All(row => row.Cells.SequenceEqual(rows.First().Cells))))
                findings.Doubt(
                    table.Path,
                    repeated[0].ElementAt(1).Line,
                    "most patients are on several rows that say the same, as if they had been pasted twice; each is read once"
                );
            return;
        }

        foreach (var rows in repeated)
        {
            string shown = $"{Findings.Quote(rows.Key)} (first on {findings.Line} {rows.First().Line})";
            findings.Reject(
                rows.ElementAt(1)[Field.Patient].GetValueOrDefault(),
                "is on two rows; give each patient one row",
                shown
            );
        }
    }

    private void CheckIdentity(PatientRows patient, PatientRows? lookalike)
    {
        if (patient.CellFor(Field.Patient) is not { } id)
            return;
        string shown = $"{Findings.Quote(patient.Id)} (beside {Findings.Quote(lookalike?.Id ?? "")})";
        const string Zeros = "differs from another identifier only by leading zeros, which spreadsheets drop";
        bool hasDose =
            DosesOf(patient).Length > 0
            || patient.Cells(Field.Dose).Any(cell => cell.Content.Kind == Formats.CellKind.Uncalculated);
        if (!hasDose && lookalike is not null)
            findings.Reject(id, $"{Zeros}; export the identifiers as text", shown);
        else if (!hasDose)
            findings.Reject(id, "has an outcome or a start date but no dose; enter the dose, or remove the patient");
        else if (lookalike is not null && DosesOf(lookalike).Length > 0)
            findings.Doubt(id, $"{Zeros}; they are read as two patients", shown);
    }
}
