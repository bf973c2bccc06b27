using System.Text.RegularExpressions;
using Posology.Configuration;

namespace Posology.Cli.Web.Editing;

/// <summary>One pasted figure, and where it would go.</summary>
internal sealed record PastedCell(GridColumn Column, int Row, double Value);

/// <summary>
/// Cells copied from a spreadsheet, placed in a scenario's grid. Headings choose the columns and doses the rows. Only
/// where it has none does it go by the cell that it was pasted into.
/// </summary>
internal sealed partial class Paste
{
    private const int MostLetters = 100_000;

    private readonly ScenarioGrid grid;
    private readonly PasteHeadings headings;
    private readonly string unit;

    /// <param name="start">The cell that it was pasted into.</param>
    public Paste(string text, ScenarioGrid grid, Func<string, string> setting, (int Row, int Column) start)
    {
        this.grid = grid;
        headings = new(grid, setting);
        unit = setting("dose_unit");
        string[][] table = WithDosesDown(Split(text), start);
        bool isHeaded = table[0].Any(PasteHeadings.IsHeading) && !table[0].Any(IsFigure);
        string[] titles = isHeaded ? table[0] : [.. table[0].Select(_ => "")];
        string[][] body = isHeaded ? table[1..] : table;
        if (body.Length == 0)
            throw new InvalidInputException("there are no figures in it.");

        int doseColumn = DoseColumn(titles, body);
        int[] rows =
            doseColumn < 0
                ? RowsFrom(isHeaded && body.Length == grid.Doses.Length ? 0 : start.Row, body.Length)
                : RowsOf(titles[doseColumn], body.Select(row => row[doseColumn]));
        int[] others = [.. Enumerable.Range(0, titles.Length).Where(index => index != doseColumn)];
        var columns = isHeaded
            ? ColumnsOf(others.Select(index => titles[index]))
            : ColumnsFrom(start.Column, others.Length);
        if (doseColumn < 0)
            Notes.Add($"It names no doses, so its first row is taken for {grid.Doses[rows[0]]}.");
        if (!isHeaded)
            Notes.Add($"It has no headings, so its first column of figures is taken for {columns[0]!.Title}.");
        foreach (var (index, column) in others.Zip(columns))
            Place(titles[index], column, rows.Zip(body, (row, cells) => (row, cells[index])));
        if (Cells.Count == 0)
            throw new InvalidInputException("there are no figures in it.");
    }

    public List<PastedCell> Cells { get; } = [];

    /// <summary>How it was read, and what was left out.</summary>
    public List<string> Notes { get; } = [];

    private static bool IsFigure(string cell) => TypedValues.Figure(cell, isRate: true) is double;

    private static string[][] Split(string text)
    {
        if (text.Length > MostLetters)
            throw new InvalidInputException(
                $"it has over {MostLetters:N0} characters; copy only the scenario's figures."
            );
        string[][] rows =
        [
            .. text.ReplaceLineEndings("\n")
                .TrimEnd('\n')
                .Split('\n')
                .Select(line => line.Split('\t', StringSplitOptions.TrimEntries)),
        ];
        int width = rows.Max(row => row.Length);
        return [.. rows.Select(row => (string[])[.. row, .. Enumerable.Repeat("", width - row.Length)])];
    }

    [GeneratedRegex(@"^(?:dose\s*)?(?:level|dl)\s*(\d+)", RegexOptions.IgnoreCase)]
    private static partial Regex Level();

    /// <summary>Decimals or a unit, which make the number before them an amount and not a level.</summary>
    [GeneratedRegex(@"^(?:[.,]\d|\s*(?:[mµμunk]?g|mcg|gy|m?iu|[mg]bq)\b)", RegexOptions.IgnoreCase)]
    private static partial Regex RestOfAmount();

    [GeneratedRegex(@"^([\d.,]+)\s*(\p{L}.*)?$")]
    private static partial Regex Amount();

    /// <summary>Turns a sheet whose doses run across. Its shape alone turns it only if it would not fit as it stands.</summary>
    private string[][] WithDosesDown(string[][] table, (int Row, int Column) start)
    {
        string[][] turned = [.. table[0].Select((_, column) => table.Select(row => row[column]).ToArray())];
        if (NamesColumns(table[0]) != NamesColumns(turned[0]))
            return NamesColumns(table[0]) ? table : turned;
        if (table[0].Any(PasteHeadings.IsHeading) || AreDoses(turned[0], table[0].Length))
            return table;

        bool fits =
            start.Row + table.Length <= grid.Doses.Length
            && start.Column + turned.Length <= grid.Columns.Length
            && grid.Columns.Skip(start.Column)
                .Take(turned.Length)
                .Count(column => ByDose.SurvivalKeys.Contains(column.Key)) <= 1;
        bool hasDosesAcross = turned.Length == grid.Doses.Length && !fits;
        return AreDoses(table[0], table.Length) || (hasDosesAcross && table.Length != turned.Length) ? turned : table;

        bool NamesColumns(string[] line) =>
            line.Any(cell => headings.ColumnOf(cell) is not null) && !line.Any(IsFigure);
    }

    /// <param name="lines">How many lines the sheet has in that direction. Doses alone would be nothing to paste.</param>
    private bool AreDoses(string[] cells, int lines)
    {
        bool areLabelled = cells.All(cell => Level().IsMatch(cell) || Amount().Match(cell).Groups[2].Success);
        int?[] rows = [.. cells.Select(RowOfAmount)];
        bool areOurs = cells.Length > 1 && !rows.Contains(null) && rows.Distinct().Count() == rows.Length;
        return lines > 1 && (areLabelled || areOurs);
    }

    /// <summary>-1 if there is none.</summary>
    private int DoseColumn(string[] titles, string[][] body)
    {
        int[] named =
        [
            .. titles.Index().Where(title => PasteHeadings.NamesDoses(title.Item)).Select(title => title.Index),
        ];
        if (named.Length > 0)
            return named.MinBy(index => titles[index].Contains("level", StringComparison.OrdinalIgnoreCase));
        return headings.ColumnOf(titles[0]) is null && AreDoses([.. body.Select(row => row[0])], titles.Length)
            ? 0
            : -1;
    }

    private int? RowOfAmount(string cell)
    {
        var amount = Amount().Match(cell);
        string itsUnit = amount.Groups[2].Value;
        bool isOurUnit =
            itsUnit.Length == 0 || unit.Length == 0 || itsUnit.Equals(unit, StringComparison.OrdinalIgnoreCase);
        int row = TypedValues.Figure(amount.Groups[1].Value, isRate: false) is double dose
            ? Array.IndexOf(grid.Amounts, dose)
            : -1;
        return isOurUnit && row >= 0 ? row : null;
    }

    private int[] RowsOf(string title, IEnumerable<string> cells)
    {
        bool isOfLevels =
            title.Contains("level", StringComparison.OrdinalIgnoreCase)
            || title.Equals("dl", StringComparison.OrdinalIgnoreCase);
        bool namesUnit =
            unit.Length > 0
            && Regex.IsMatch(title, $@"(?<!\p{{L}}){Regex.Escape(unit)}(?!\p{{L}})", RegexOptions.IgnoreCase);
        bool areLevels =
            isOfLevels
            && !namesUnit
            && cells.All(cell => int.TryParse(cell, out int level) && level >= 1 && level <= grid.Doses.Length);
        int[] rows = [.. cells.Select(RowOf)];
        if (rows.Distinct().Count() < rows.Length)
            throw new InvalidInputException("a dose is in it twice; copy one scenario at a time.");
        Notes.Add($"Its rows are matched by their {(areLevels ? "levels" : "doses")}.");
        return rows;

        int RowOf(string cell)
        {
            // Protocols number their levels from -1, 0 or 1, so in "DL1 (20 mg)" the amount decides.
            var named = Level().Match(cell);
            string amount = cell[named.Length..].Trim(' ', '(', ')', '[', ']', ':', '=', ',', '-', '–');
            bool isOurUnit = unit.Length > 0 && amount.Equals(unit, StringComparison.OrdinalIgnoreCase);
            if (named.Success && (isOurUnit || RestOfAmount().IsMatch(cell[named.Length..])))
                amount = cell[named.Groups[1].Index..];
            string level = areLevels ? cell : named.Groups[1].Value;
            bool hasAmount = !areLevels && amount.Any(char.IsDigit);
            int? row =
                !hasAmount && int.TryParse(level, out int number)
                    ? number - 1
                    : RowOfAmount(named.Success ? amount : cell);

            return row >= 0 && row < grid.Doses.Length
                ? row.Value
                : throw new InvalidInputException(
                    $"'{cell}' is not one of the study's doses, which are {string.Join(", ", grid.Doses)}."
                );
        }
    }

    private int[] RowsFrom(int first, int count) =>
        first + count <= grid.Doses.Length
            ? [.. Enumerable.Range(first, count)]
            : throw new InvalidInputException(
                $"its {count} rows do not fit from {grid.Doses[first]}; copy the doses too, or paste higher up."
            );

    private GridColumn?[] ColumnsOf(IEnumerable<string> titles)
    {
        GridColumn?[] columns = [.. titles.Select(headings.ColumnOf)];
        if (columns.All(column => column is null))
            throw new InvalidInputException(
                $"none of its headings names a column here; use {string.Join(", ", grid.Columns.Select(column => column.Title))}."
            );
        return Checked(columns);
    }

    private GridColumn?[] ColumnsFrom(int first, int count) =>
        first + count <= grid.Columns.Length
            ? Checked([.. grid.Columns.Skip(first).Take(count)])
            : throw new InvalidInputException(
                $"its {count} columns do not fit from {grid.Columns[first].Title}; copy the headings too."
            );

    private static GridColumn?[] Checked(GridColumn?[] columns)
    {
        var used = columns.OfType<GridColumn>().ToList();
        if (used.CountBy(column => column.Title).FirstOrDefault(count => count.Value > 1).Key is { } twice)
            throw new InvalidInputException($"two of its columns would be {twice}; copy one scenario at a time.");
        return used.Count(column => ByDose.SurvivalKeys.Contains(column.Key)) > 1
            ? throw new InvalidInputException("it has two measures of survival; copy only one.")
            : columns;
    }

    private void Place(string title, GridColumn? column, IEnumerable<(int Row, string Text)> cells)
    {
        if (column is null)
        {
            Notes.Add($"The column '{title}' names nothing here, and is left out.");
            return;
        }

        bool isInPercent = column.IsRate && title.Contains('%', StringComparison.Ordinal);
        if (title.Length > 0 && title != column.Title)
            Notes.Add($"'{title}' is taken for {column.Title}{(isInPercent ? ", in per cent" : "")}.");
        foreach (var (row, text) in cells)
        {
            if (column.Figure(isInPercent && !text.EndsWith('%') ? $"{text}%" : text) is double value)
                Cells.Add(new(column, row, value));
            else
                Notes.Add(
                    $"{(text.Length == 0 ? "An empty cell" : $"'{text}'")} is not a figure, so {column.Title} at {grid.Doses[row]} stays as it is."
                );
        }
    }
}
