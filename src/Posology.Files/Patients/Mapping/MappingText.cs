using System.Collections.Immutable;
using System.Text.RegularExpressions;
using Posology.Configuration;
using Posology.Files.Patients.Formats;
using Posology.Files.Studies;
using Posology.Studies;

namespace Posology.Files.Patients.Mapping;

/// <summary>Between a mapping that is being worked on and its <c>[patients]</c> table.</summary>
internal static partial class MappingText
{
    /// <summary>Starts the comment in which a mapping's text asks a question.</summary>
    public const string QuestionMark = "# Decide: ";

    private static readonly string[] Placing = ["columns", "sheet", "filter_column", "filter_value", "table", "absent"];

    /// <summary>A study's mapping, with each of its tables found in the export.</summary>
    /// <exception cref="InvalidInputException">The export has no table for one of them.</exception>
    public static MappingDraft Read(MappingDraft empty, Study mapped)
    {
        var settings = (Settings)mapped.Source.Get(MappingFile.Key)!;
        var layout = mapped.Content.Layout;
        var draft = empty with { Rules = Placing.Aggregate(settings, (rest, key) => rest.Without(key)) };
        foreach (var (index, table) in layout.Tables.Index())
        {
            var survey = Find(empty, table);
            var columns = table.IsOnlyTable
                ? ColumnsFound(survey, table.Columns, layout)
                : table.Columns.ToImmutableSortedDictionary();
            var where = table.IsOnlyTable
                ? table.Filters.Aggregate(Settings.Empty, (all, filter) =>
                    all.Set(filter.Column, SettingValue.From(filter.Values.Codes[0]))
                )
                : settings.Get(Invariant($"table.{index}.where")) as Settings ?? Settings.Empty;
            if (!columns.ContainsKey(Field.Patient))
                columns = columns.Add(
                    Field.Patient,
                    ColumnsFound(survey, columns, layout).GetValueOrDefault(Field.Patient) ?? survey.Id!.Name
                );
            if (columns.Count > 1)
                draft = Adding(draft, new(survey, where, columns) { Places = [(table.File, table.Sheet)] });
        }

        return draft;
    }

    /// <summary>The columns that the reader would take from a lone table: those that are named, and those with usual names.</summary>
    public static ImmutableSortedDictionary<Field, string> ColumnsFound(
        Survey table,
        IReadOnlyDictionary<Field, string> named,
        PatientLayout layout
    )
    {
        var names = new SheetRow(0, Array.ConvertAll(table.Columns, column => new CellText(column.Name)));
        var header = new PatientHeader(table.Sheet, names, new(null, null, named, [], IsOnlyTable: true), layout);
        var unnamed = header.Columns.Keys.Where(field =>
            !named.ContainsKey(field) && !PatientHeader.DatesAnother(field)
        );
        return named
            .ToImmutableSortedDictionary()
            .AddRange(unnamed.Select(field => KeyValuePair.Create(field, header.NameOf(field))));
    }

    /// <summary>As TOML, with a comment for each open question.</summary>
    public static string Write(MappingDraft draft, IEnumerable<MappingQuestion> open)
    {
        List<string> lines = ["[patients]"];
        foreach (var question in open)
        {
            string text = char.ToLowerInvariant(question.Text[0]) + $"{question.Text[1..]} {question.Why}".TrimEnd();
            lines.Add(QuestionMark + string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter)));
            lines.AddRange(question.Examples.Select(example => $"# {example}"));
        }

        if (lines.Count > 1)
            lines.Insert(
                0,
                "# Answer each question that starts with Decide by checking or changing the settings, and then delete it."
            );
        var rules = draft.Listing("absent", draft.Lacking.Select(Names.Of)).Rules;
        lines.AddRange(Lines(rules, ""));
        bool standsAlone = StandsAlone(draft, rules);
        foreach (var source in draft.Sources)
        {
            foreach (var (file, sheet, named) in PlacesOf(draft, source))
            {
                lines.AddRange(standsAlone ? [] : ["", "[[patients.table]]"]);
                lines.AddRange(Lines(Settings.Empty.Set("file", ValueOf(file)).Set("sheet", ValueOf(sheet)), ""));
                lines.AddRange(source.Where.Keys.Count == 0 ? [] : [$"where = {TomlFile.Literal(source.Where)}"]);
                var columns = named.Aggregate(Settings.Empty, (all, pair) =>
                    all.With(TableLayout.KeyOf(pair.Key), pair.Value)
                );
                lines.Add($"columns = {TomlFile.Literal(columns)}");
            }
        }

        return string.Join('\n', lines) + "\n";
    }

    private static SettingValue? ValueOf(string? text) => text is null ? null : new(text);

    // A key with dots, such as codes.yes, can be added to by another line. A table in braces cannot.
    private static IEnumerable<string> Lines(Settings settings, string prefix) =>
        settings.Entries.SelectMany(entry =>
            entry.Value.Content is Settings inner
                ? Lines(inner, $"{prefix}{entry.Key}.")
                : [$"{prefix}{entry.Key} = {TomlWriter.Inline(entry.Value)}"]
        );

    /// <summary>A lone table needs no [[patients.table]], unless the reader would then take a column that was not chosen.</summary>
    private static bool StandsAlone(MappingDraft draft, Settings rules)
    {
        if (draft.Sources is not [{ Where.Keys: [] } only] || PlacesOf(draft, only) is not [(null, _, _)])
            return false;
        var layout = new PatientLayout(new SettingsLog().Open(rules), doseCount: 0);
        return ColumnsFound(only.Table, only.Columns, layout).Count == only.Columns.Count;
    }

    /// <summary>Next month's export may name its files and sheets otherwise, so no more is said of them than is needed.</summary>
    private static (string? File, string? Sheet, ImmutableSortedDictionary<Field, string> Columns)[] PlacesOf(
        MappingDraft draft,
        Source source
    )
    {
        var table = source.Table;
        bool areAllAlike = table.Parts.All(part => ColumnsOf(part).Count == source.Columns.Count);
        if (source.Places.Length > 0)
            return [.. source.Places.Select(place => (place.File, place.Sheet, source.Columns))];
        if (draft.Tables.Count == 1 && areAllAlike)
            return [(null, null, source.Columns)];
        var places = table.Parts.Select(part => (File: FileOf(part), Sheet: SheetOf(part), Columns: ColumnsOf(part)));
        return [.. places.Where(place => place.Columns.Count > 1).DistinctBy(place => (place.File, place.Sheet))];

        ImmutableSortedDictionary<Field, string> ColumnsOf(Sheet part) =>
            source.Columns.RemoveRange(
                source.Columns.Where(pair => table.Lacks(part, pair.Value)).Select(pair => pair.Key)
            );

        string? FileOf(Sheet part)
        {
            string undated = DateInName().Replace(part.File.Name, "*");
            return !draft.Export.IsFolder ? null
                : draft.Export.Find(undated).Length == 1 ? undated
                : part.File.Name;
        }

        string? SheetOf(Sheet part) =>
            !areAllAlike
            || draft.Tables.Any(other => other != table && other.Parts.Any(sheet => sheet.File == part.File))
                ? part.Name
                : null;
    }

    private static Survey Find(MappingDraft draft, TableLayout table)
    {
        var files = draft.Export.Find(table.File);
        var placed = draft.Tables.Where(survey =>
            survey.Parts.Any(part =>
                files.Contains(part.File)
                && (
                    table.Sheet is null
                    || part.Name is null
                    || table.Sheet.Equals(part.Name, StringComparison.OrdinalIgnoreCase)
                )
            )
        );
        return placed.MaxBy(survey => table.Columns.Values.Count(name => survey[name] is not null))
            ?? throw new InvalidInputException(
                $"there is no table of patients in '{table.Sheet ?? table.File}', which the mapping reads.",
                draft.Export.Name
            );
    }

    // Each site's file may have had a table of its own.
    private static MappingDraft Adding(MappingDraft draft, Source source) =>
        draft.Sources.Find(other =>
            other.Table == source.Table
            && other.Columns.SequenceEqual(source.Columns)
            && MappingDraft.SameFilter(other.Where, source.Where)
        )
            is { } same
            ? draft.Replacing(same, same with { Places = [.. same.Places, .. source.Places] })
            : draft with
            {
                Sources = draft.Sources.Add(source),
            };

    [GeneratedRegex(@"20\d\d[-_]?\d\d([-_]?\d\d)?|\d\d[A-Za-z]{3}20\d\d")]
    private static partial Regex DateInName();
}
