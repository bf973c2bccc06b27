using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Files.Patients.Formats;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>Goes once through the rows under a header, and keeps only the cells that the mapping asks for.</summary>
internal sealed class TableReader(PatientHeader header, PatientLayout layout, Findings findings)
{
    public const int MostKeptRows = 500_000;
    private const int MostValuesListed = 30;

    // In ADaM these hold the value of a row's parameter. Any other column says the same on all of a patient's rows.
    private static readonly string[] ParameterColumns = ["paramcd", "param", "paramn"];
    private static readonly string[] ValueColumns = ["aval", "avalc", "chg", "pchg", "base"];

    private readonly SourceTable table = new(header);
    private readonly StrayRows strays = new(header, layout);
    private readonly int[] filterColumns = [.. header.Layout.Filters.Select(filter => header.ColumnOf(filter.Column))];
    private readonly int unitColumn = header.ColumnOf("AVALU");
    private readonly HashSet<string> keptIds = new(PatientIds.Comparer);
    private readonly Dictionary<string, Row> onlyFiltered = new(PatientIds.Comparer);
    private readonly HashSet<(string Column, string Value)> valuesFiltered = [];
    private readonly HashSet<string> units = [];
    private readonly Dictionary<string, int> leftOut = [];
    private int filteredRows;

    private DataFile File => header.Sheet.File;
    private int Width => header.Row.Cells.Length;

    public SourceTable Read()
    {
        bool hasRowNumbers = HasRowNumbers();
        foreach (var (index, row) in Body().Index())
        {
            if (index >= Sheet.MostRows || row.Cells.Length > Sheet.MostColumns)
                throw File.Refusal(
                    $"the limit is {Sheet.MostRows} rows of {Sheet.MostColumns} columns; export only what is needed.",
                    row.Line
                );
            if (table.Rows.Count + onlyFiltered.Count >= MostKeptRows)
                throw File.Refusal(
                    $"more than {MostKeptRows} rows would be used; choose fewer with a filter in the study.",
                    row.Line
                );
            if (!row.IsEmpty)
                Take(hasRowNumbers ? row with { Cells = row.Cells[Math.Min(1, row.Cells.Length)..] } : row);
        }

        foreach (var (kind, rows) in leftOut)
            findings.LeftOut.Add(new($"{kind} in {File.Name}", rows, []));
        AccountForFilter();
        DoubtHiddenColumns();
        table.UnitOfAval = units.Count == 1 ? ColumnName.TimeUnitOf(units.Single()) : null;
        return table;
    }

    private IEnumerable<SheetRow> Body() => header.Sheet.Rows.SkipWhile(row => row.Line <= header.Row.Line);

    // R's write.table numbers the rows but gives that column no header.
    private bool HasRowNumbers()
    {
        var rows = Body().Take(TrialData.MostPatients).Where(row => !row.IsEmpty);
        return rows.All(row => row.Cells.Length == Width + 1 && row[0].Text.All(char.IsAsciiDigit))
            && rows.Any(row => row[Width].Text.Length > 0);
    }

    private void Take(SheetRow row)
    {
        bool isComment = row[0].Text.StartsWith('#') && row.Cells.Skip(1).All(cell => cell.IsEmpty);
        if (row.HasOpenQuote || strays.SwallowsRows(row))
            findings.Reject(
                File.Path,
                row.Line,
                "a quote opens here and does not close on this line; close or remove it"
            );
        else if (isComment || header.IsRepeatedBy(row))
            LeaveOut(isComment ? "a comment" : "the header repeated");
        else if (strays.KindOf(row, isJustUnderHeader: table.Rows.Count + filteredRows == 0) is { } kind)
            LeaveOutWithWarning(row, kind);
        else if (row.Cells.Skip(Width).Any(cell => !cell.IsEmpty))
            findings.Reject(
                File.Path,
                row.Line,
                "the row has more cells than the header; look for a decimal comma or a stray delimiter"
            );
        else if (header.Columns.Values.All(column => row[column].IsEmpty))
            LeaveOut("nothing in the columns that are read");
        else if (PassesFilters(row))
            Keep(row);
        else
            SetAside(row);
    }

    private void LeaveOut(string kind) => leftOut[kind] = leftOut.GetValueOrDefault(kind) + 1;

    private void LeaveOutWithWarning(SheetRow row, string kind)
    {
        LeaveOut(kind);
        findings.Doubt(File.Path, row.Line, $"the row looks like {kind} and not a patient, so it is left out");
    }

    private bool PassesFilters(SheetRow row) => FirstFailedFilter(row) == filterColumns.Length;

    private int FirstFailedFilter(SheetRow row)
    {
        for (int filter = 0; filter < filterColumns.Length; filter++)
        {
            if (!header.Layout.Filters[filter].Values.Has(row[filterColumns[filter]].Text))
                return filter;
        }

        return filterColumns.Length;
    }

    private Row Project(SheetRow row)
    {
        string id = header.NumbersPatients ? $"{table.Rows.Count + 1}" : row[header.Columns[Field.Patient]].Text;
        return new(table, row.Line, id, Array.ConvertAll(table.Fields, field => row[header.Columns[field]]));
    }

    private void Keep(SheetRow row)
    {
        if (row.Cells.Length <= header.Columns.Values.Max())
            findings.Doubt(
                File.Path,
                row.Line,
                "the row is shorter than the header, so its last columns are treated as pending"
            );
        if (row.IsHidden)
            findings.Doubt(
                File.Path,
                row.Line,
                "the row is hidden, and has been read like any other; delete it if it should not count"
            );
        if (unitColumn >= 0 && row[unitColumn].Text.Length > 0 && units.Count < 2)
            units.Add(row[unitColumn].Text.ToLowerInvariant());

        var kept = Project(row);
        table.Rows.Add(kept);
        keptIds.Add(kept.Id);
        onlyFiltered.Remove(kept.Id);
    }

    private void SetAside(SheetRow row)
    {
        filteredRows++;
        int failed = FirstFailedFilter(row);
        if (valuesFiltered.Count < MostValuesListed)
            valuesFiltered.Add((header.Layout.Filters[failed].Column, row[filterColumns[failed]].Text));

        // Only the table that gives doses says who is in the trial. From any other, a patient is merely pending.
        if (!table.Has(Field.Dose) || header.NumbersPatients)
            return;
        var aside = Project(row);
        if (aside.Id.Length > 0 && !keptIds.Contains(aside.Id))
            onlyFiltered.TryAdd(aside.Id, aside);
    }

    private void AccountForFilter()
    {
        if (filteredRows == 0)
            return;

        var byColumn = valuesFiltered.GroupBy(entry => entry.Column, entry => Findings.Quote(entry.Value));
        string others = string.Join("; ", byColumn.Select(values => $"{values.Key} is {Phrases.Some(values)}"));
        bool choosesParameter = filterColumns.All(column => ParameterColumns.Contains(header.Names[column].Key));
        if (table.Rows.Count == 0)
        {
            string message =
                $"there is no row where {table.Filter}, only rows where {others}. "
                + "Check the filter under [patients] in the study";
            if (table.Has(Field.Dose))
                findings.Reject(File.Path, 0, message);
            else
                findings.Doubt(File.Path, 0, message);
        }

        string[] ids = [.. onlyFiltered.Keys];
        if (choosesParameter)
            table.Rows.AddRange(onlyFiltered.Values.Select(WithoutParameter));
        findings.LeftOut.Add(
            new($"the filter on {File.Name}, where {others}", filteredRows, choosesParameter ? [] : ids)
        );
        if (ids.Length == 0)
            return;
        string fate = choosesParameter
            ? "They are kept, with what such a row would give pending"
            : "They are left out, with any toxicity they had";
        findings.Doubt(
            File.Path,
            onlyFiltered.Values.Min(row => row.Line),
            $"there is no row where {table.Filter} for {Phrases.Some(ids)}. {fate}"
        );
    }

    private Row WithoutParameter(Row row)
    {
        var cells = table.Fields.Zip(row.Cells, (field, cell) => IsOfParameter(field) ? CellText.Empty : cell);
        return row with { Cells = [.. cells] };

        bool IsOfParameter(Field field) =>
            PatientHeader.OutcomeOf(field) == Outcomes.Survival || ValueColumns.Contains(table.NameOf(field).Key);
    }

    private void DoubtHiddenColumns()
    {
        foreach (var field in table.Fields.Where(field => header.Sheet.HiddenColumns.Contains(header.Columns[field])))
            findings.Doubt(
                File.Path,
                header.Row.Line,
                $"the column {Findings.Quote(header.NameOf(field))} is hidden, and has been read; "
                    + "check that it is kept up to date"
            );
    }
}
