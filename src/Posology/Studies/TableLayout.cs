using Posology.Configuration;

namespace Posology.Studies;

/// <summary>What a column of a patient file holds.</summary>
internal enum Field
{
    Patient,
    Dose,
    Biomarker,
    Toxicity,
    Response,
    Time,
    Event,
    Censored,
    Start,
    End,
    EventDate,
    Elapsed,
    Evaluable,
    FollowUpEnded,
    ToxicityDate,
    DeathDate,
    LeftDate,
    DeathTime,
    LeftTime,

    /// <summary>When an adverse event began, which says whether it is inside the toxicity window.</summary>
    Onset,
    ResponseDate,
    DoseDate,

    /// <summary>Whether the form that has the toxicity is complete.</summary>
    ToxicityForm,
}

internal static class FieldKinds
{
    public static Field[] Dates { get; } =
    [
        Field.Start,
        Field.End,
        Field.EventDate,
        Field.ToxicityDate,
        Field.DeathDate,
        Field.LeftDate,
        Field.Onset,
        Field.ResponseDate,
        Field.DoseDate,
    ];

    /// <summary>Those whose every value is a code.</summary>
    public static Field[] Coded { get; } =
    [
        Field.Dose,
        Field.Toxicity,
        Field.Response,
        Field.Event,
        Field.Censored,
        Field.Evaluable,
        Field.FollowUpEnded,
        Field.ToxicityForm,
    ];

    /// <summary>Times from the first dose.</summary>
    public static Field[] Times { get; } = [Field.Time, Field.Elapsed, Field.DeathTime, Field.LeftTime];
}

/// <summary>One table of an export, and what is taken from it.</summary>
/// <param name="File">Its file's name, with or without the extension; null if the export is one file.</param>
/// <param name="Sheet">Its worksheet, if that must be said.</param>
/// <param name="Columns">The name of each field's column.</param>
/// <param name="Filters">All must be met.</param>
/// <param name="IsOnlyTable">Whether it holds every field, so that a column with a usual name needs no mention.</param>
internal sealed record TableLayout(
    string? File,
    string? Sheet,
    IReadOnlyDictionary<Field, string> Columns,
    IReadOnlyList<RowFilter> Filters,
    bool IsOnlyTable
)
{
    public static string KeyOf(Field field) => Names.Of(field).Replace('-', '_');

    /// <summary>The table that <c>[patients]</c> itself describes.</summary>
    public static TableLayout ReadOnlyTable(SettingsReader patients)
    {
        var columns = ReadColumns(patients.Table("columns"));
        string? column = patients.Text(
            "filter_column",
            null,
            "Read only rows where this column, such as PARAMCD, has the filter value"
        );
        string? value = patients.Text("filter_value", null, "That value, such as OS");
        if (column is null != value is null)
            patients.Reject(
                column is null ? "filter_value" : "filter_column",
                "give both filter_column and filter_value"
            );
        RowFilter[] filters = column is null || value is null ? [] : [new(column, CodeList.Of(value))];
        return new(null, patients.Text("sheet", null, "The worksheet to read"), columns, filters, IsOnlyTable: true);
    }

    /// <summary>One <c>[[patients.table]]</c>.</summary>
    /// <param name="idColumn">The identifier's column in any table that does not name its own.</param>
    public static TableLayout Read(SettingsReader table, string? idColumn)
    {
        string? file = table.Text(
            "file",
            null,
            "The file's name, with or without its extension; * stands for any letters"
        );
        string? sheet = table.Text("sheet", null, "The worksheet");
        var columns = ReadColumns(table.Table("columns"));
        if (columns.Keys.All(field => field == Field.Patient))
            table.Reject("columns", "say what this table gives, as in columns = { time = \"AVAL\" }");
        if (idColumn is not null)
            columns.TryAdd(Field.Patient, idColumn);

        var where = table.Table("where");
        var filters = where.Content.Keys.Select(column => RowFilter.Read(where, column));
        return new(file, sheet, columns, [.. filters], IsOnlyTable: false);
    }

    private static Dictionary<Field, string> ReadColumns(SettingsReader names)
    {
        Dictionary<Field, string> columns = [];
        foreach (var field in Enum.GetValues<Field>())
        {
            if (names.Text(KeyOf(field), null, $"Name of the {Names.Of(field).Replace('-', ' ')} column") is { } name)
                columns[field] = name;
        }

        if (columns.ContainsKey(Field.Event) && columns.ContainsKey(Field.Censored))
            names.Reject("censored", "name either an event column or a censored column, not both");
        return columns;
    }
}
