using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Configuration;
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
    private readonly HashSet<string>[] valuesMet = [.. header.Layout.Filters.Select(_ => new HashSet<string>())];
    private readonly bool hasClosedLists = header.Layout.Filters.Any(filter => filter.Excluded is not null);
    private readonly int unitColumn = header.ColumnOf("AVALU");
    private readonly int parameterColumn = header.ColumnOf("PARAM");
    private readonly HashSet<string> keptIds = new(PatientIds.Comparer);
    private readonly Dictionary<string, Row> onlyFiltered = new(PatientIds.Comparer);
    private readonly HashSet<(string Column, string Value)> valuesFiltered = [];
    private readonly HashSet<(string Unit, string Parameter)> units = [];
    private readonly Dictionary<string, int> leftOut = [];
    private int filteredRows;

    private DataFile File => header.Sheet.File;
    private int Width => header.Row.Cells.Length;

    public SourceTable Read()
    {
        CountTables.Refuse(header);
        DoubtRowsAboveHeader();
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
        DoubtUnmetFilterValues();
        var stated = units.SelectMany(pair =>
            new[] { ColumnName.TimeUnitOf(pair.Unit), ColumnName.TimeUnitOfParameter(pair.Parameter) }
        );
        table.UnitsOfAval.UnionWith(stated.OfType<TimeUnit>());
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
        else
            Filter(row);
    }

    private void Filter(SheetRow row)
    {
        for (int filter = 0; filter < filterColumns.Length; filter++)
        {
            var wanted = header.Layout.Filters[filter].Values;
            string text = row[filterColumns[filter]].Text;
            if (valuesMet[filter].Count < wanted.Codes.Count && wanted.Has(text))
                valuesMet[filter].Add(CodeList.Key(text));
        }

        int failed = FirstFailedFilter(row);
        if (failed < filterColumns.Length)
            RejectIfUndecided(row);
        if (failed == filterColumns.Length)
            Keep(row);
        else
            SetAside(row, failed);
    }

    // A row that another filter leaves out for certain needs no decision.
    private void RejectIfUndecided(SheetRow row)
    {
        if (!hasClosedLists)
            return;
        var failed = header
            .Layout.Filters.Zip(filterColumns, (filter, column) => (Filter: filter, row[column].Text))
            .Where(test => !test.Filter.Takes(test.Text))
            .ToList();
        foreach (var (filter, text) in failed.TrueForAll(test => test.Filter.IsUndecided(test.Text)) ? failed : [])
        {
            findings.Reject(
                File.Path,
                row.Line,
                $"{filter.Column} is {(text.Length == 0 ? "blank" : Findings.Quote(text))}, and the mapping does not say whether such a row counts. "
                    + "List that value under take or leave in the table's where, or press Propose a mapping on the page"
            );
        }
    }

    private void DoubtRowsAboveHeader()
    {
        foreach (var row in header.Sheet.Rows.TakeWhile(row => row.Line < header.Row.Line).Where(strays.CouldBePatient))
            findings.Doubt(
                File.Path,
                row.Line,
                "the row looks like a patient, but is above the header and is not read; move it below"
            );
    }

    // If no row was taken at all, that has been said already.
    private void DoubtUnmetFilterValues()
    {
        foreach (
            var (filter, met) in header
                .Layout.Filters.Zip(valuesMet)
                .Where(pair => table.Rows.Count > 0 && pair.First.Excluded is null)
        )
        {
            string[] unmet =
            [
                .. filter.Values.Codes.Where(code => !met.Contains(CodeList.Key(code))).Select(Findings.Quote),
            ];
            if (unmet.Length > 0)
                findings.Doubt(
                    File.Path,
                    0,
                    $"no row has {Names.List(unmet, "or")} in {filter.Column}; check its spelling under where in the study"
                );
        }
    }

    private void LeaveOut(string kind) => leftOut[kind] = leftOut.GetValueOrDefault(kind) + 1;

    private void LeaveOutWithWarning(SheetRow row, string kind)
    {
        LeaveOut(kind);
        findings.Doubt(File.Path, row.Line, $"the row looks like {kind} and not a patient, so it is left out");
    }

    private int FirstFailedFilter(SheetRow row)
    {
        for (int filter = 0; filter < filterColumns.Length; filter++)
        {
            if (!header.Layout.Filters[filter].Takes(row[filterColumns[filter]].Text))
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
        if (units.Count < MostValuesListed)
            units.Add(
                (unitColumn < 0 ? "" : row[unitColumn].Text, parameterColumn < 0 ? "" : row[parameterColumn].Text)
            );

        var kept = Project(row);
        table.Rows.Add(kept);
        keptIds.Add(kept.Id);
        onlyFiltered.Remove(kept.Id);
    }

    private void SetAside(SheetRow row, int failed)
    {
        filteredRows++;
        if (
            header.Layout.Filters[failed] is { Range: { } range } filter
            && !range.CanPlace(row[filterColumns[failed]].Text)
        )
            findings.Doubt(
                File.Path,
                row.Line,
                $"the row's {filter.Column} is blank or cannot be compared with the range, so the row is left out; check that it should be"
            );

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
