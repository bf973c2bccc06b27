using System.Collections.Immutable;
using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients.Mapping;

/// <summary>Some rows of one table, and the column that gives each field there.</summary>
/// <param name="Where">The filter, as a mapping writes it.</param>
internal sealed record Source(Survey Table, Settings Where, ImmutableSortedDictionary<Field, string> Columns)
{
    /// <summary>The files and sheets as a mapping named them; empty if it is new.</summary>
    public (string? File, string? Sheet)[] Places { get; init; } = [];

    /// <summary>The table, looking only at the rows that the filter takes.</summary>
    public Survey Rows => Table.Where(Where);

    /// <summary>The first field that it gives, by which questions know it.</summary>
    public Field Subject => Columns.Keys.First(given => given != Field.Patient);

    public static Source Of(Survey table) =>
        new(table, Settings.Empty, ImmutableSortedDictionary<Field, string>.Empty.Add(Field.Patient, table.Id!.Name));
}

/// <summary>A mapping that is being worked on, beside the export that it is for.</summary>
/// <param name="Tables">Every table of the export that has patients. Those with the same columns are stacked.</param>
/// <param name="Rules">Its settings, other than those that say where a column is.</param>
internal sealed record MappingDraft(
    Study Study,
    Export Export,
    IReadOnlyList<Survey> Tables,
    Settings Rules,
    ImmutableList<Source> Sources
)
{
    public Protocol Protocol => Study.Protocol;

    /// <summary>The column that says whether the survival time ended in the event.</summary>
    public Field Status => Has(Field.Censored) ? Field.Censored : Field.Event;

    public IEnumerable<Field> Fields => Sources.SelectMany(source => source.Columns.Keys).Distinct();

    /// <summary>The outcomes for which it does not have every column that they need.</summary>
    public IEnumerable<Outcomes> Lacking =>
        PatientHeader
            .Lacking([.. Fields], PatientLayout.Standard)
            .Select(PatientHeader.OutcomeOf)
            .Where(outcome => outcome != Outcomes.None)
            .Distinct();

    public bool Has(Field field) => SourceOf(field) is not null;

    public Source? SourceOf(Field field) => Sources.Find(source => source.Columns.ContainsKey(field));

    /// <summary>A field's column, in the rows that are read; null if it has none.</summary>
    public SurveyedColumn? ColumnOf(Field field) =>
        SourceOf(field) is { } source ? source.Rows[source.Columns[field]] : null;

    /// <summary>A setting's codes, or its one value, as text.</summary>
    public string[] Listed(string path) => TextsIn(Rules.Get(path));

    public static string[] TextsIn(object? value) =>
        value switch
        {
            null or Settings => [],
            object[] items => [.. items.SelectMany(TextsIn)],
            _ => [Invariant($"{value}")],
        };

    public MappingDraft With(string path, object? value) =>
        this with
        {
            Rules = value is null ? Rules.Without(path) : Rules.With(path, value),
        };

    public MappingDraft Without(params string[] paths) =>
        paths.Aggregate(this, (draft, path) => draft.With(path, null));

    /// <summary>With these codes in a list, or with no such setting if there are none.</summary>
    public MappingDraft Listing(string path, IEnumerable<string> codes) =>
        With(path, codes.DistinctBy(CodeList.Key).ToArray() is [_, ..] all ? all : null);

    public MappingDraft Replacing(Source old, Source changed) => this with { Sources = Sources.Replace(old, changed) };

    public MappingDraft WithoutColumn(Field field)
    {
        var rest = Sources.Select(source => source with { Columns = source.Columns.Remove(field) });
        return this with
        {
            Sources = [.. rest.Where(source => source.Columns.Keys.Any(given => given != Field.Patient))],
        };
    }

    /// <param name="where">The rows, if they are not those that the table's other columns are read from.</param>
    public MappingDraft WithColumn(Field field, Survey table, string column, Settings? where = null)
    {
        var shared = Sources.Find(source =>
            source.Table == table && (where is null ? SharesRows(source, field) : SameFilter(source.Where, where))
        );
        var source = shared ?? Source.Of(table) with { Where = where ?? Settings.Empty };
        var others = this with { Sources = shared is null ? Sources : Sources.Remove(shared) };
        others = others.WithoutColumn(field);
        var all = others.Sources.Add(source with { Columns = source.Columns.SetItem(field, column) });
        return this with { Sources = [.. all.OrderBy(one => one.Subject)] };
    }

    public static bool SameFilter(Settings first, Settings second) =>
        TomlFile.Literal(first) == TomlFile.Literal(second);

    // In a table of parameters, each outcome has rows of its own.
    private static bool SharesRows(Source source, Field field) =>
        source.Table.ParameterColumn is null
        || source.Columns.Keys.Any(given => given != Field.Patient && TopicOf(given) == TopicOf(field));

    private static Outcomes TopicOf(Field field) =>
        field switch
        {
            Field.Onset or Field.ToxicityForm => Outcomes.Toxicity,
            Field.ResponseDate => Outcomes.Response,
            _ => PatientHeader.OutcomeOf(field),
        };
}
