using System.Text;
using Posology.Conduct;
using Posology.Configuration;
using Posology.Files.Patients.Formats;
using Posology.Files.Patients.Mapping;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>Finds a mapping's tables in an export. Files and sheets with the same columns are stacked, as when each site sends its own.</summary>
internal sealed class TableSearch(Export export, PatientLayout layout, Encoding? codePage)
{
    private readonly Dictionary<DataFile, IReadOnlyList<Sheet>> sheets = [];

    /// <summary>The sheets of each file that has been opened.</summary>
    public IReadOnlyDictionary<DataFile, IReadOnlyList<Sheet>> Opened => sheets;

    /// <summary>An old copy has the same columns too, and so has a site that numbers its patients from 1 as another does.</summary>
    public static void RefuseSharedPatients(IReadOnlyList<SourceTable> stacked)
    {
        var shared = stacked
            .SelectMany(table => table.Rows)
            .Where(row => row.Id.Length > 0)
            .GroupBy(row => row.Id, row => row.Table, PatientIds.Comparer)
            .Where(patient => patient.Distinct().Count() > 1)
            .ToList();
        if (shared.Count == 0)
            return;

        Sheet[] parts = [.. shared[0].Distinct().Select(table => table.Header.Sheet)];
        bool areSheets = parts.All(part => part.File == parts[0].File);
        string names = Names.List(parts.Select(part => $"'{(areSheets ? part.Name : part.File.Name)}'"));
        throw parts[0]
            .File.Refusal(
                $"the table could be any of {(areSheets ? "the sheets " : "")}{names}. They cannot be stacked, since they share "
                    + $"{Phrases.Some(shared.Select(patient => patient.Key))}. If one is an old copy, remove it, or name the current one as "
                    + $"{(areSheets ? "sheet" : "file")} {Findings.InStudy}. If these are different patients, give each an identifier of their own."
            );
    }

    /// <summary>The header of each part of a table.</summary>
    public PatientHeader[] Find(TableLayout table)
    {
        var files = export.Find(table.File);
        if (files is [var only])
            return HeaderSearch.Find(SheetsOf(only), table, layout);

        // A folder may hold notes beside its data.
        var withPatients = Array.FindAll(files, file =>
            table.File is not null || Survey.Sample(file, codePage).Any(survey => survey.IdColumn(layout) is not null)
        );
        var found = Array.ConvertAll(withPatients, file => FindOrNull(file, table));
        PatientHeader[] parts = [.. found.SelectMany(headers => headers ?? [])];
        if (parts.Length > 0 && !found.Contains(null) && parts.All(part => part.HasSameColumnsAs(parts[0])))
            return parts;

        string names = Phrases.Some(files.Select(file => $"'{file.Name}'"));
        throw new InvalidInputException(
            table.File is null
                ? $"the folder has several files of data, {names}, and they do not all have the columns that are read; "
                    + $"say how to join them with [[patients.table]] in the study. {Findings.AskForMapping}"
                : $"'{table.File}' could be any of {names}, and they do not all have the columns that are read; "
                    + "give its whole name as file under [[patients.table]], or remove the others.",
            export.Name
        );
    }

    private PatientHeader[]? FindOrNull(DataFile file, TableLayout table)
    {
        var all = SheetsOf(file);
        try
        {
            return HeaderSearch.Find(all, table, layout);
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    private IReadOnlyList<Sheet> SheetsOf(DataFile file)
    {
        if (!sheets.TryGetValue(file, out var known))
        {
            known = FileFormats.SheetsOf(file, codePage);
            sheets[file] = known;
        }

        return known.Count > 0 ? known : throw file.Refusal("the workbook has no worksheet.");
    }
}
