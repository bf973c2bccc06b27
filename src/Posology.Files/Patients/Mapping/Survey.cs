using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Posology.Files.Patients.Cells;
using Posology.Files.Patients.Formats;
using Posology.Studies;

namespace Posology.Files.Patients.Mapping;

/// <summary>A column's name and a sample of its values.</summary>
internal sealed partial class SurveyedColumn(string name, string label)
{
    private const int MostValues = 200;

    private readonly List<CellText> values = [];
    private readonly HashSet<string> seen = new(StringComparer.OrdinalIgnoreCase);

    public string Name { get; } = name;

    /// <summary>Its name and its label in lower case, with spaces between their words.</summary>
    public string Words { get; } = Separators().Replace($"{name} {label}", " ").Trim().ToLowerInvariant();

    /// <summary>Its different values, blanks aside.</summary>
    public IEnumerable<string> Values => values.Select(cell => cell.Text);
    public bool HasBlanks { get; private set; }
    public bool IsEmpty => values.Count == 0;

    public bool HoldsDates => Mostly(IsDate);

    /// <summary>Few patients have a date of death or leaving, and the rest may have a dash or a word.</summary>
    public bool HoldsSomeDate =>
        values.Exists(IsDate) || values.TrueForAll(cell => UsualCodes.IsDatePlaceholder(cell.Text.Replace('?', '-')));

    public bool HoldsNumbers => !HoldsDates && Mostly(cell => NumberIn(cell.Text) is not null);
    public bool HoldsFewValues => values.Count <= 8 && !HoldsDates;

    public static double? NumberIn(string text)
    {
        string plain = text.TrimEnd('%', ' ').Replace(',', '.').Replace('−', '-');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : null;
    }

    public void Add(CellText cell)
    {
        if (seen.Count >= MostValues || !seen.Add(cell.Text))
            return;
        if (UsualCodes.Pending.Has(cell.Text))
            HasBlanks = true;
        else
            values.Add(cell);
    }

    private static bool IsDate(CellText cell) => cell.Kind == CellKind.Date || LikeADate().IsMatch(cell.Text);

    private bool Mostly(Func<CellText, bool> test) => 2 * values.Count(test) > values.Count;

    [GeneratedRegex(@"[\s_.()\[\]?]+")]
    private static partial Regex Separators();

    [GeneratedRegex(
        @"^(\d{4}[/.-]\d\d?[/.-]\d\d?|\d\d?[/.-]\d\d?[/.-]\d{2,4}|\d\d?[ /-]?[A-Za-z]{3,9}[ /-]?\d{2,4})([T :].*)?$"
    )]
    private static partial Regex LikeADate();
}

/// <summary>One table of an export, looked through with no mapping.</summary>
internal sealed record Survey(Sheet Sheet, SurveyedColumn[] Columns)
{
    public static List<Survey> Of(Export export, Study study)
    {
        var codePage = ExportReader.CodePageOf(study);
        return [.. export.DataFiles.SelectMany(file => OfFile(file, codePage))];
    }

    /// <summary>Null if there is none of that name.</summary>
    public SurveyedColumn? this[string name] =>
        Array.Find(Columns, column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The same table, looking only at the rows of one ADaM parameter.</summary>
    public Survey ForParameter(string code)
    {
        int column = Array.IndexOf(Columns, this["PARAMCD"]);
        return Of(Sheet, row => row[column].Text.Equals(code, StringComparison.OrdinalIgnoreCase)) ?? this;
    }

    // A workbook's rows are all in memory. So a survey keeps none, and reads its file again if it needs them.
    private static IEnumerable<Survey> OfFile(DataFile file, Encoding? codePage)
    {
        foreach (var (index, sheet) in SheetsIn(file, codePage).Index())
        {
            if (Of(sheet) is { } survey)
                yield return survey with
                {
                    Sheet = sheet with { Rows = RowsAgain(file, codePage, index) },
                };
        }
    }

    private static IReadOnlyList<Sheet> SheetsIn(DataFile file, Encoding? codePage) =>
        FileFormats.SheetsOf(file, codePage) is [_, ..] sheets ? HeaderSearch.Likeliest(sheets) : [];

    private static IEnumerable<SheetRow> RowsAgain(DataFile file, Encoding? codePage, int index)
    {
        foreach (var row in SheetsIn(file, codePage)[index].Rows)
            yield return row;
    }

    private static bool IsSecondHeader(SheetRow row) =>
        !row.Cells.Any(cell => cell.Text is [>= '0' and <= '9', ..] or [.., >= '0' and <= '9']);

    private static Survey? Of(Sheet sheet, Func<SheetRow, bool>? keep = null)
    {
        if (HeaderSearch.PlainestHeader(sheet) is not { } header)
            return null;
        SurveyedColumn[] columns =
        [
            .. header.Cells.Select(
                (cell, column) => new SurveyedColumn(cell.Text, sheet.Labels.ElementAtOrDefault(column) ?? "")
            ),
        ];
        var rows = sheet.Rows.SkipWhile(row => row.Line <= header.Line).Take(Sheet.MostRows);
        if (!sheet.IsDataSet && rows.FirstOrDefault() is { } first && IsSecondHeader(first))
            rows = rows.Skip(1);
        foreach (var row in rows.Where(row => row.Cells.Count(cell => !cell.IsEmpty) > 1 && keep?.Invoke(row) != false))
        {
            for (int column = 0; column < columns.Length; column++)
                columns[column].Add(row[column]);
        }

        return new(sheet, columns);
    }
}
