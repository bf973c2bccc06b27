using System.Globalization;
using Posology.Configuration;
using Posology.Files.Patients.Formats;

namespace Posology.Files.Patients;

/// <summary>A table with a row for each dose or cohort. Read as patients, 0 of 3 and 1 of 6 would be 0 of 1 and 1 of 1.</summary>
internal static class CountTables
{
    private const int MostRows = 200;
    private const int LargestCohort = 100;

    private static readonly string[] CountKeys =
    [
        "n",
        "patients",
        "subjects",
        "pts",
        "npts",
        "npat",
        "npatients",
        "nsubjects",
        "numpatients",
        "numsubjects",
        "numberofpatients",
        "numberofsubjects",
        "noofpatients",
        "#patients",
        "treated",
        "ntreated",
        "patientstreated",
        "numbertreated",
        "enrolled",
        "nenrolled",
        "nevaluable",
        "total",
    ];

    private static readonly string[] OfOnePatient =
    [
        "patient",
        "patientid",
        "subject",
        "subjectid",
        "usubjid",
        "subjid",
        "recordid",
        "t",
        "m",
    ];

    public static void Refuse(PatientHeader header) => Refuse(header.Sheet, header.Row, [.. header.Columns.Values]);

    /// <param name="inUse">The columns that are known to hold something else.</param>
    public static void Refuse(Sheet sheet, SheetRow header, int[] inUse)
    {
        int[] candidates =
        [
            .. Enumerable
                .Range(0, header.Cells.Length)
                .Except(inUse)
                .Where(column => CountKeys.Contains(ColumnName.KeyOf(header[column].Text))),
        ];

        // Beside a column that is plainly of patients, N is a number or a stage.
        if (header.Cells.Any(cell => OfOnePatient.Contains(ColumnName.KeyOf(cell.Text))))
            candidates = Array.FindAll(candidates, column =>
                ColumnName.KeyOf(header[column].Text) is not ("n" or "total" or "treated" or "enrolled")
            );
        if (candidates.Length == 0)
            return;

        var body = sheet
            .Rows.SkipWhile(row => row.Line <= header.Line)
            .Where(row => !row.IsEmpty)
            .Take(MostRows)
            .ToList();
        foreach (int column in candidates.Where(column => AreCounts([.. body.Select(row => row[column].Text)])))
        {
            throw new InvalidInputException(
                $"column {Findings.Quote(header[column].Text)} counts patients, so this is a table of counts by dose or cohort. "
                    + "Posology reads one row a patient; give each patient a row. If that column is something else, rename it.",
                sheet.File.Path,
                header.Line
            );
        }
    }

    // Row numbers run 1, 2, 3, and a stage of nodal disease, which is also called N, is often 0.
    private static bool AreCounts(string[] values)
    {
        int[] counts =
        [
            .. values.Select(text => int.TryParse(text, CultureInfo.InvariantCulture, out int count) ? count : -1),
        ];
        int[] treated = [.. counts.Reverse().SkipWhile(count => count == 0).Reverse()];
        bool areRowNumbers = treated.SequenceEqual(Enumerable.Range(1, treated.Length));
        return !areRowNumbers
            && treated.Any(count => count > 1)
            && treated.All(count => count is >= 1 and <= LargestCohort);
    }
}
