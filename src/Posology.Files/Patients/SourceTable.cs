using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Files.Patients.Formats;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>One cell, with where it came from.</summary>
internal readonly record struct TableCell(SourceTable Table, int Line, Field Field, CellText Content)
{
    public string Text => Content.Text;
    public string Column => Table.Header.NameOf(Field);
}

/// <summary>The cells of one row that the mapping asks for, in the order of its table's fields.</summary>
internal sealed record Row(SourceTable Table, int Line, string Id, CellText[] Cells)
{
    /// <summary>The fields that do not count on this row, because of its date.</summary>
    public Field[] Skipped { get; init; } = [];

    /// <summary>Null if its table has no such column, or it is skipped.</summary>
    public TableCell? this[Field field] =>
        Array.IndexOf(Table.Fields, field) is >= 0 and var index && Array.IndexOf(Skipped, field) < 0
            ? new(Table, Line, field, Cells[index])
            : null;

    /// <summary>In a column of grades, whether it is an event's row. A lone table has other rows too, which have no onset.</summary>
    public bool IsAdverseEvent => !Table.Header.Layout.IsOnlyTable || this[Field.Onset] is { Text.Length: > 0 };

    public Row Skipping(params Field[] fields) => this with { Skipped = [.. Skipped, .. fields] };
}

/// <summary>One table of an export: its header, and the rows that were taken from it.</summary>
internal sealed class SourceTable(PatientHeader header)
{
    public PatientHeader Header { get; } = header;
    public Field[] Fields { get; } = [.. header.Columns.Keys.Order()];
    public List<Row> Rows { get; } = [];
    public string Path => Header.Sheet.File.Path;

    /// <summary>The units of time that AVALU and PARAM give for ADaM's AVAL, on the rows that were taken.</summary>
    public HashSet<TimeUnit> UnitsOfAval { get; } = [];

    /// <summary>Which rows were taken, in words; null if all were.</summary>
    public string? Filter =>
        Header.Layout.Filters.Count == 0 ? null : Names.List(Header.Layout.Filters.Select(filter => filter.InWords));

    public bool Has(Field field) => Header.Columns.ContainsKey(field);

    public ColumnName NameOf(Field field) => Header.Names[Header.Columns[field]];

    public IEnumerable<TableCell> Cells(params Field[] fields) =>
        fields.SelectMany(field => Rows.Select(row => row[field])).OfType<TableCell>();

    public TableReceipt Receipt(Func<Field, string?> unitOf, Func<Field, CodeReceipt[]?> codesOf)
    {
        var sheet = Header.Sheet;
        ColumnReceipt[] columns =
        [
            .. Fields.Select(field => new ColumnReceipt(TableLayout.KeyOf(field), Header.NameOf(field), unitOf(field))
            {
                Codes = codesOf(field),
            }),
        ];
        return new(sheet.File.Name, sheet.File.Sha256, sheet.Name, Filter, Rows.Count, columns);
    }
}
