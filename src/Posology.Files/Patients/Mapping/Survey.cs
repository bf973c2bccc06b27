using System.Collections.Concurrent;
using System.Text;
using System.Text.RegularExpressions;
using Posology.Conduct;
using Posology.Configuration;
using Posology.Files.Patients.Cells;
using Posology.Files.Patients.Formats;
using Posology.Files.Studies;
using Posology.Studies;

namespace Posology.Files.Patients.Mapping;

/// <summary>One table of an export, looked through with no mapping.</summary>
internal sealed class Survey(Sheet[] parts, SurveyedColumn[] columns)
{
    private const int SampleRows = 2000;
    private const int SampleBytes = 1 << 19;

    private static readonly string[] IdNames =
    [
        "^usubjid",
        "^subjid",
        "^record id",
        @"^(patient|subject|participant|pt)( ?(id|no|number|identifier|code|#))?$",
        @"\bid$",
    ];

    private readonly ConcurrentDictionary<string, Survey> filtered = [];
    private readonly HashSet<(Sheet Part, string Key)> lacking = [];

    /// <summary>The sheets that it stands for. There are several if their columns are alike. The first has the most.</summary>
    public Sheet[] Parts { get; } = parts;
    public Sheet Sheet => Parts[0];
    public SurveyedColumn[] Columns { get; } = columns;

    /// <summary>Its files or sheets, as a question names them.</summary>
    public string Name =>
        Names.List(
            Parts.Select(part =>
                part is { Name: { } sheet, IsDataSet: false } ? $"{part.File.Name}, sheet '{sheet}'" : part.File.Name
            )
        );

    /// <summary>In ADaM and SDTM, the column that says what each row measures; null if there is none.</summary>
    public SurveyedColumn? ParameterColumn =>
        this["PARAMCD"]
        ?? Array.Find(Columns, column => column.Name.EndsWith("TESTCD", StringComparison.OrdinalIgnoreCase));

    /// <summary>The column that seems to identify patients; null if there is none.</summary>
    public SurveyedColumn? Id => field ??= Ids.FirstOrDefault();

    /// <summary>Every column that may, the likeliest first.</summary>
    public IEnumerable<SurveyedColumn> Ids =>
        IdNames.SelectMany(pattern => Columns.Where(column => Regex.IsMatch(column.Words, pattern))).Distinct();

    /// <summary>Whether it is one of CDISC's lists of parameters, adverse events or the like.</summary>
    public bool IsCdiscList => ParameterColumn is not null || this["AETERM"] is not null || this["DOMAIN"] is not null;

    /// <summary>Whether some patient is on several rows.</summary>
    public bool IsLong => Id is { } id && id.Values.Any(value => id.RowsWith(value) > 1);

    /// <summary>Null if there is none of that name.</summary>
    public SurveyedColumn? this[string name] =>
        Array.Find(Columns, column => ColumnName.KeyOf(column.Name) == ColumnName.KeyOf(name));

    /// <summary>Every table of an export. Those with like columns and different patients are stacked.</summary>
    public static List<Survey> Of(Export export, Study study)
    {
        var codePage = ExportReader.CodePageOf(study);
        List<List<Survey>> stacks = [];
        foreach (var table in export.DataFiles.SelectMany(file => OfFile(file, codePage)))
        {
            if (stacks.Find(stack => stack.TrueForAll(table.StacksWith)) is { } same)
                same.Add(table);
            else
                stacks.Add([table]);
        }

        return stacks.ConvertAll(stack =>
            stack is [var only]
                ? only
                : Of([.. stack.OrderByDescending(table => table.Columns.Length).Select(table => table.Sheet)])
                    ?? stack[0]
        );
    }

    /// <summary>Of a sheet's first rows; null if it is empty.</summary>
    public static Survey? Sample(Sheet sheet) => Of([sheet with { Rows = sheet.Rows.Take(SampleRows) }]);

    /// <summary>Of the first rows of a file that the mapping does not read, and that may not be readable at all.</summary>
    public static List<Survey> Sample(DataFile file, Encoding? codePage)
    {
        try
        {
            return [.. SheetsIn(OpeningLines(file), codePage).Select(Sample).OfType<Survey>()];
        }
        catch (InvalidInputException)
        {
            return [];
        }
    }

    /// <summary>The column that identifies patients under a mapping, or else seems to.</summary>
    public SurveyedColumn? IdColumn(PatientLayout layout) =>
        layout
            .Tables.Select(table => table.Columns.GetValueOrDefault(Field.Patient))
            .OfType<string>()
            .Select(name => this[name])
            .FirstOrDefault(column => column is not null)
        ?? Id;

    public bool HasColumns(SheetRow header) => HasColumns(header.Cells.Select(cell => cell.Text));

    /// <summary>Whether it has just these columns, in any order.</summary>
    public bool HasColumns(IEnumerable<string> names) =>
        KeysOf(names).SetEquals(KeysOf(Columns.Select(column => column.Name)));

    /// <summary>The same table, looking only at some rows.</summary>
    public Survey Where(Settings where)
    {
        var reader = new SettingsLog().Open(where);
        return where.Keys.Count == 0
            ? this
            : filtered.GetOrAdd(TomlFile.Literal(where), _ =>
                Of(Parts, [.. where.Keys.Select(column => RowFilter.Read(reader, column))]) ?? this
            );
    }

    /// <summary>Whether one of its sheets is without a column that another has.</summary>
    public bool Lacks(Sheet part, string column) => lacking.Contains((part, ColumnName.KeyOf(column)));

    public bool IsTwinOf(Survey other) => other != this && HasColumns(other.Columns.Select(column => column.Name));

    private static HashSet<string> KeysOf(IEnumerable<string> names) =>
        [.. names.Select(ColumnName.KeyOf).Where(key => key.Length > 0)];

    // Opening a text file reads all of it, to be sure of its encoding.
    private static DataFile OpeningLines(DataFile file)
    {
        if (Path.GetExtension(file.Name).ToLowerInvariant() is not (".csv" or ".tsv" or ".txt"))
            return file;
        byte[] opening = file.Opening(SampleBytes);
        int end = opening.Length < SampleBytes ? opening.Length : opening.AsSpan().LastIndexOf((byte)'\n');
        return end == opening.Length || end < 0 ? file : new(file.Path, DataFile.Opener(opening[..end]));
    }

    // A workbook's rows are all in memory. So a survey keeps none, and reads its file again if it needs them.
    private static IEnumerable<Survey> OfFile(DataFile file, Encoding? codePage)
    {
        foreach (var (index, sheet) in SheetsIn(file, codePage).Index())
        {
            var light = sheet with { Rows = RowsAgain(file, codePage, index) };
            if (Of([sheet]) is { } survey)
                yield return new([light], survey.Columns);
        }
    }

    private static IReadOnlyList<Sheet> SheetsIn(DataFile file, Encoding? codePage) =>
        FileFormats.SheetsOf(file, codePage) is [_, ..] sheets ? HeaderSearch.Likeliest(sheets) : [];

    private static IEnumerable<SheetRow> RowsAgain(DataFile file, Encoding? codePage, int index)
    {
        foreach (var row in SheetsIn(file, codePage)[index].Rows)
            yield return row;
    }

    private static Survey? Of(Sheet[] parts, IReadOnlyList<RowFilter>? filters = null)
    {
        if (HeaderSearch.PlainestHeader(parts[0]) is not { } header)
            return null;
        SurveyedColumn[] columns =
        [
            .. header.Cells.Select(
                (cell, column) => new SurveyedColumn(cell.Text, parts[0].Labels.ElementAtOrDefault(column) ?? "")
            ),
        ];
        var survey = new Survey(parts, columns);
        foreach (var part in parts)
            survey.Add(part, filters ?? []);
        return survey;
    }

    // A row of labels has no figures and no codes, and its words do not turn up again below.
    private static bool CouldBeLabels(SheetRow row) =>
        !row.Cells.Any(cell =>
            cell.Text is [>= '0' and <= '9', ..] or [.., >= '0' and <= '9']
            || UsualCodes.Yes.Has(cell.Text)
            || UsualCodes.No.Has(cell.Text)
        );

    // A site may have added a few columns of its own.
    private bool StacksWith(Survey other)
    {
        var own = KeysOf(Columns.Select(column => column.Name));
        var theirs = KeysOf(other.Columns.Select(column => column.Name));
        bool areAlike =
            (own.IsSubsetOf(theirs) || theirs.IsSubsetOf(own))
            && 2 * Math.Min(own.Count, theirs.Count) > Math.Max(own.Count, theirs.Count)
            && Math.Min(own.Count, theirs.Count) > 2;
        return (areAlike || IsTwinOf(other))
            && Id is not null
            && other.Id is not null
            && !Id.Values.Intersect(other.Id.Values, PatientIds.Comparer).Any();
    }

    private void Add(Sheet part, IReadOnlyList<RowFilter> filters)
    {
        if (HeaderSearch.PlainestHeader(part) is not { } header)
            return;
        int[] places =
            part == Sheet
                ? [.. Enumerable.Range(0, Columns.Length)]
                : Array.ConvertAll(Columns, column => PlaceOf(column.Name));
        lacking.UnionWith(
            Columns
                .Where((_, column) => places[column] == int.MaxValue)
                .Select(column => (part, ColumnName.KeyOf(column.Name)))
        );
        (RowFilter Filter, int Place)[] tests = [.. filters.Select(filter => (filter, PlaceOf(filter.Column)))];

        SheetRow? labels = null;
        foreach (var (index, row) in part.Rows.SkipWhile(row => row.Line <= header.Line).Take(Sheet.MostRows).Index())
        {
            if (index == 0 && !part.IsDataSet && CouldBeLabels(row))
                labels = row;
            else if (row.Cells.Count(cell => !cell.IsEmpty) > 1 && !row.Cells.SequenceEqual(header.Cells))
                Take(row);
        }

        if (
            labels is not null
            && Columns
                .Zip(places)
                .Any(pair => !labels[pair.Second].IsEmpty && pair.First.RowsWith(labels[pair.Second].Text) > 0)
        )
            Take(labels);

        int PlaceOf(string name) =>
            Array.FindIndex(header.Cells, cell => ColumnName.KeyOf(cell.Text) == ColumnName.KeyOf(name))
                is >= 0
                    and var place
                ? place
                : int.MaxValue;

        void Take(SheetRow row)
        {
            foreach (var (filter, place) in tests)
            {
                if (!filter.Takes(row[place].Text))
                    return;
            }

            for (int column = 0; column < Columns.Length; column++)
                Columns[column].Add(row[places[column]]);
        }
    }
}
