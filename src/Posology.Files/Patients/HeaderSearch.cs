using Posology.Configuration;
using Posology.Files.Patients.Formats;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>Finds a table's header, on whichever sheet, under whichever delimiter and below whatever titles.</summary>
internal static class HeaderSearch
{
    private const int MostTitleRows = 50;

    /// <summary>There are several if several sheets have the same columns.</summary>
    public static PatientHeader[] Find(IReadOnlyList<Sheet> sheets, TableLayout layout, PatientLayout study)
    {
        var file = sheets[0].File;
        PatientHeader[] best =
        [
            .. Candidates(sheets, layout.Sheet).Select(sheet => Best(sheet, layout, study)).OfType<PatientHeader>(),
        ];
        if (best.Length == 0)
            throw file.Refusal(
                "the file is empty; it needs the header patient,dose,biomarker,toxicity,response,time,event.",
                line: 1
            );

        PatientHeader[] usable =
        [
            .. best.Where(header => !header.Problems().Any()).OrderByDescending(header => header.Columns.Count),
        ];
        if (usable is [{ Sheet.Name: null } likeliestDelimiter, ..])
            return [likeliestDelimiter];
        if (!usable.All(header => header.HasSameColumnsAs(usable[0])))
        {
            string names = Names.List(usable.Select(header => $"'{header.Sheet.Name}'"));
            throw file.Refusal(
                $"the sheets {names} all hold patients, in different columns; to read them all, give each a [[patients.table]]. "
                    + "If only one is current, name it as sheet under [patients] in the study."
            );
        }

        if (usable.Length > 0)
            return usable;

        // Split on spaces, any sentence can look like a header, so the complaint is about the likeliest table.
        var likeliest = Likeliest([.. best.Select(header => header.Sheet)]);
        var nearest = best.Where(header => likeliest.Contains(header.Sheet)).MaxBy(header => header.Columns.Count)!;
        CountTables.Refuse(nearest);
        string where = nearest.Sheet is { Name: { } name, IsDataSet: false } ? $"on the sheet '{name}', " : "";
        throw new InvalidInputException([
            .. nearest.Problems().Select(problem => new InputProblem(where + problem, file.Path, nearest.Row.Line)),
        ]);
    }

    /// <summary>A text file under its likeliest delimiter, or all of any other file's visible sheets.</summary>
    public static IReadOnlyList<Sheet> Likeliest(IReadOnlyList<Sheet> sheets) =>
        sheets[0].Delimiter is null
            ? [.. sheets.Where(sheet => !sheet.IsHidden).DefaultIfEmpty(sheets[0])]
            : [sheets.MaxBy(Regularity)!];

    /// <summary>The first row with about as many names as the table has columns; null if the sheet is empty.</summary>
    public static SheetRow? PlainestHeader(Sheet sheet)
    {
        var rows = FirstRows(sheet);
        int widest = rows.Select(Filled).DefaultIfEmpty().Max();
        return rows.Find(row => sheet.IsDataSet || Filled(row) >= 0.75 * widest);

        static int Filled(SheetRow row) => row.Cells.Count(cell => !cell.IsEmpty);
    }

    private static List<SheetRow> FirstRows(Sheet sheet) =>
        [.. sheet.Rows.Take(100 * MostTitleRows).Where(row => !row.IsEmpty).Take(sheet.IsDataSet ? 1 : MostTitleRows)];

    // How many rows share one width of several cells. Spaces come last, so they win only where nothing else splits.
    private static int Regularity(Sheet sheet)
    {
        var widths = FirstRows(sheet).Select(row => row.Cells.Length).Where(width => width > 1);
        return widths.CountBy(width => width).Select(width => width.Value).DefaultIfEmpty().Max();
    }

    private static IEnumerable<Sheet> Candidates(IReadOnlyList<Sheet> sheets, string? wanted)
    {
        // A hidden sheet is often last month's data. A study that names a sheet can still read a CSV file.
        if (wanted is null || sheets[0].Name is null)
            return sheets.Where(sheet => !sheet.IsHidden);

        var named = sheets.Where(sheet => wanted.Equals(sheet.Name, StringComparison.OrdinalIgnoreCase)).ToList();
        if (named.Count > 0)
            return named;
        string names = Phrases.Some(sheets.Select(sheet => $"'{sheet.Name}'"));
        throw sheets[0]
            .File.Refusal(
                $"there is no sheet named '{wanted}', only {names}; correct sheet under [patients] in the study."
            );
    }

    private static PatientHeader? Best(Sheet sheet, TableLayout layout, PatientLayout study)
    {
        var best = FirstRows(sheet)
            .Select(row => new PatientHeader(sheet, row, layout, study))
            .MaxBy(header => header.Columns.Count);
        return best?.Columns.Count == 0 && PlainestHeader(sheet) is { } plainest
            ? new(sheet, plainest, layout, study)
            : best;
    }
}
