using System.Globalization;
using Posology.Studies;

namespace Posology.Files.Patients.Formats;

/// <summary>What a file says of a cell besides its text.</summary>
internal enum CellKind : byte
{
    Text,

    /// <summary>The file's own number, written in the invariant culture, so that it needs no guessing.</summary>
    Number,

    /// <summary>A number that a spreadsheet shows as a percentage.</summary>
    Percent,

    /// <summary>The file's own date, written year first.</summary>
    Date,

    /// <summary>A formula that gave an error. Its text is empty.</summary>
    Failed,

    /// <summary>A formula that no spreadsheet program has worked out. Its text is empty.</summary>
    Uncalculated,
}

/// <summary>A cell's trimmed text.</summary>
internal readonly record struct CellText(string Text, CellKind Kind = CellKind.Text)
{
    // Old tools end a file with Ctrl-Z or zeros, and some write the byte-order mark twice.
    private static readonly char[] Invisible = ['\uFEFF', '\u200B', '\u001A', '\0'];

    public static CellText Empty { get; } = new("");

    public bool IsNumber => Kind is CellKind.Number or CellKind.Percent;
    public bool IsEmpty => Text.Length == 0 && Kind == CellKind.Text;

    public static CellText Of(string? raw)
    {
        // Spreadsheets protect text as ="007".
        string text = (raw ?? "").Trim().Trim(Invisible).Trim();
        return new(text is ['=', '"', .., '"'] ? text[2..^1].Trim() : text);
    }

    public static CellText Of(double number) => new(number.ToString(CultureInfo.InvariantCulture), CellKind.Number);

    public static CellText Of(DateOnly date) =>
        new(date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture), CellKind.Date);
}

/// <param name="Line">Its line, row or record, from 1; 0 for the names of a data set's variables.</param>
/// <param name="Cells">Its cells.</param>
internal sealed record SheetRow(int Line, CellText[] Cells)
{
    public bool IsHidden { get; init; }

    /// <summary>Whether a quote opens in it and swallows what follows.</summary>
    public bool HasOpenQuote { get; init; }

    public bool IsEmpty => !HasOpenQuote && Array.TrueForAll(Cells, cell => cell.IsEmpty);

    public CellText this[int column] => column < Cells.Length ? Cells[column] : CellText.Empty;
}

/// <summary>
/// A worksheet, a data set, or a text file as split by one delimiter. Rows are read only when enumerated.
/// </summary>
internal sealed record Sheet(DataFile File, string? Name, IEnumerable<SheetRow> Rows)
{
    public const int MostRows = 5_000_000;
    public const int MostColumns = 2000;

    public string InWords =>
        Name is null ? File.Name : $"the {(IsHidden ? "hidden " : "")}sheet '{Name}' of {File.Name}";

    public char? Delimiter { get; init; }
    public bool IsHidden { get; init; }
    public IReadOnlySet<int> HiddenColumns { get; init; } = new HashSet<int>();

    /// <summary>Whether it is a statistical data set, whose first row is sure to be its header.</summary>
    public bool IsDataSet { get; init; }

    /// <summary>A data set's description of each column.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>Day 0 of a date that is a plain number, if the format has its own.</summary>
    public DateOnly? DayZero { get; init; }

    /// <summary>Whether its text is not Unicode, and no setting says what it is.</summary>
    public bool IsEncodingGuessed { get; init; }

    public static DateOnly? DayZeroOf(DateOrigin origin) =>
        origin switch
        {
            DateOrigin.Excel => new(1899, 12, 30),
            DateOrigin.Sas => new(1960, 1, 1),
            DateOrigin.R => new(1970, 1, 1),
            _ => null,
        };
}
