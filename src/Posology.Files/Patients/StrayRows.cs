using System.Text.RegularExpressions;
using Posology.Configuration;
using Posology.Files.Patients.Cells;
using Posology.Files.Patients.Formats;
using Posology.Studies;

namespace Posology.Files.Patients;

/// <summary>Tells the rows that people add to a sheet from those that hold patients.</summary>
internal sealed partial class StrayRows(PatientHeader header, PatientLayout layout)
{
    private const int RowsCompared = 1000;

    private IEnumerable<int> ValueColumns =>
        header.Columns.Where(column => column.Key != Field.Patient).Select(column => column.Value);

    /// <summary>What a row is, if it is plainly not a patient's; otherwise null.</summary>
    /// <param name="isJustUnderHeader">Whether no patient's row has come yet.</param>
    public string? KindOf(SheetRow row, bool isJustUnderHeader)
    {
        if (header.Sheet.IsDataSet)
            return null;
        if (IsTotal(row))
            return "a total";
        if (IsNote(row))
            return "a note";
        return isJustUnderHeader && IsLabels(row) && !SharesAValueBelow(row) ? "a second header row" : null;
    }

    /// <summary>Whether a row has an identifier, and figures or codes in most of the other columns that are read.</summary>
    public bool CouldBePatient(SheetRow row)
    {
        string[] values = [.. ValueColumns.Select(column => row[column].Text)];
        int likely = values.Count(text => text.Length > 0 && (HasDigitFirst(text) || IsCode(text)));
        bool hasId = !header.Columns.TryGetValue(Field.Patient, out int id) || row[id].Text.Length > 0;
        return hasId && 2 * likely > values.Length && !IsTotal(row);
    }

    /// <summary>Whether two stray quotes have made one cell of some patients' rows.</summary>
    public bool SwallowsRows(SheetRow row)
    {
        if (header.Sheet.Delimiter is not { } delimiter)
            return false;
        var runOn = row.Cells.Where(cell => cell.Text.AsSpan().ContainsAny('\n', '\r'));
        return runOn
            .SelectMany(cell => cell.Text.Split('\n', '\r').Skip(1))
            .Any(line => LooksLikeRow(line.Split(delimiter)));
    }

    private static bool HasDigitFirst(string text) => text.TrimStart(' ', '"', '-') is [>= '0' and <= '9', ..];

    // "Died" and "Censored" head columns as often as they fill them.
    private static bool CouldBeLabel(string code) => UsualCodes.Event.Has(code) || UsualCodes.Censored.Has(code);

    private bool LooksLikeRow(string[] parts)
    {
        int[] columns = [.. header.Columns.Values];
        int values = columns.Count(column => column < parts.Length && IsValue(parts[column].Trim()));
        return parts.Length > columns.Max() && values >= Math.Min(3, columns.Length - 1);

        bool IsValue(string text) => text.Length == 0 || HasDigitFirst(text) || IsCode(text);
    }

    private bool IsCode(string text)
    {
        var codes = layout.Codes;
        CodeList[] ofDoses = [.. layout.DoseLabels, layout.LeaveOut];
        CodeList[] ofResponse = [layout.Responders, layout.NonResponders];
        CodeList[] ofOthers = [codes.Yes, codes.No, codes.Event, codes.Censored, codes.Pending, codes.Never];
        return UsualCodes.IsAny(text) || ofDoses.Concat(ofResponse).Concat(ofOthers).Any(list => list.Has(text));
    }

    private bool IsTotal(SheetRow row)
    {
        string id = header.Columns.TryGetValue(Field.Patient, out int column) ? row[column].Text : "";
        return id.Length > 0 ? Summary().IsMatch(id) : row.Cells.Any(cell => Summary().IsMatch(cell.Text));
    }

    // A lone identifier is a patient about whom nothing is known yet, and a lone code has lost its patient.
    private bool IsNote(SheetRow row)
    {
        int filled = Array.FindIndex(row.Cells, cell => !cell.IsEmpty);
        if (Array.FindLastIndex(row.Cells, cell => !cell.IsEmpty) != filled)
            return false;
        string text = row[filled].Text;
        return text.Count(char.IsWhiteSpace) >= 2 && !IsCode(text);
    }

    // A patient's words turn up again in their columns, and a header's do not, unless all of it is repeated.
    private bool SharesAValueBelow(SheetRow row)
    {
        var below = header.Sheet.Rows.SkipWhile(other => other.Line <= row.Line).Take(RowsCompared);
        int[] filled = [.. ValueColumns.Where(column => !row[column].IsEmpty && !CouldBeLabel(row[column].Text))];
        return below.Any(other =>
            !other.Cells.SequenceEqual(row.Cells) && filled.Any(column => other[column] == row[column])
        );
    }

    private bool IsLabels(SheetRow row)
    {
        string[] filled = [.. ValueColumns.Select(column => row[column].Text).Where(text => text.Length > 0)];
        bool hasNoValue = !filled.Any(text => HasDigitFirst(text) || (IsCode(text) && !CouldBeLabel(text)));
        string id = header.Columns.TryGetValue(Field.Patient, out int idColumn) ? row[idColumn].Text : "";
        return filled.Length > 0
            && hasNoValue
            && !id.Any(char.IsAsciiDigit)
            && (id.Length == 0 || filled.Length >= Math.Min(3, header.Columns.Count - 1));
    }

    [GeneratedRegex(
        @"\b(sub-?)?totals?\b|^(sum|mean|average|median|count|overall|all patients)\b[^0-9]*(\(.*\))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Summary();
}
