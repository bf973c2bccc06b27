using System.Globalization;
using System.Text.Json;

namespace Posology.Files.Patients.Formats;

/// <summary>CDISC Dataset-JSON: version 1.1 as one document or with a row a line, and version 1.0.</summary>
internal static class DatasetJsonSheets
{
    public static Sheet Read(DataFile file)
    {
        var columns = Columns(file);
        return new(file, null, Rows(file, columns))
        {
            IsDataSet = true,
            Labels = columns.ConvertAll(column => column.GetValueOrDefault("label", "")),
            DayZero = SasDates.DayZero,
        };
    }

    // The columns may come after the rows, so they have a pass of their own.
    private static List<Dictionary<string, string>> Columns(DataFile file)
    {
        using var json = new JsonTokens(file);
        bool isFound = false;
        while (!isFound && json.Read())
        {
            bool namesColumns = json is { Type: JsonTokenType.PropertyName, Text: "columns" or "items" };
            isFound = namesColumns && json.Read() && json.Type == JsonTokenType.StartArray;
        }

        List<Dictionary<string, string>> columns = [];
        int depth = json.Depth;
        string name = "";
        while (isFound && json.Read() && json.Depth > depth && columns.Count <= Sheet.MostColumns)
        {
            if (json.Type == JsonTokenType.StartObject && json.Depth == depth + 1)
                columns.Add([]);
            else if (json.Type == JsonTokenType.PropertyName)
                name = json.Text;
            else if (
                json.Depth == depth + 2
                && columns.Count > 0
                && name is "name" or "label" or "dataType" or "displayFormat"
            )
                columns[^1][name] = json.Text;
        }

        if (columns.Count > Sheet.MostColumns)
            throw file.Refusal(
                $"the data set has more than {Sheet.MostColumns} columns; export only those that are needed."
            );
        if (columns.Count == 0 || !columns.TrueForAll(column => column.ContainsKey("name")))
            throw file.Refusal(
                "this is JSON, but not CDISC Dataset-JSON, which names its columns; export it as that, or as CSV."
            );
        return columns;
    }

    private static IEnumerable<SheetRow> Rows(DataFile file, List<Dictionary<string, string>> columns)
    {
        yield return new(0, [.. columns.Select(column => CellText.Of(column["name"]))]);

        Variable[] variables =
        [
            .. columns.Select(column => new Variable(
                IsDecimal: column.GetValueOrDefault("dataType") == "decimal",
                SasDates.UnitsInDay(column.GetValueOrDefault("displayFormat", ""))
            )),
        ];
        using var json = new JsonTokens(file);
        int rows = 0;
        int rowDepth = 0;
        int? promised = null;
        while (json.Read())
        {
            if (json is { Type: JsonTokenType.PropertyName, Text: "rows" or "itemData" } && json.Read())
                rowDepth = json.Depth + 1;
            else if (json is { Type: JsonTokenType.PropertyName, Text: "records" } && json.Read())
                promised = int.TryParse(json.Text, out int records) ? records : null;
            else if (json.Type == JsonTokenType.EndArray && json.Depth == rowDepth - 1)
                rowDepth = 0;
            else if (json.Type == JsonTokenType.StartArray && json.Depth == rowDepth)
                yield return Row(file, json, variables, ++rows);
        }

        if (promised is { } count && count != rows)
            throw file.Refusal($"the data set says that it has {count} records, but has {rows}; export it again.");
    }

    private static bool IsValue(JsonTokenType token) =>
        token is not (JsonTokenType.EndArray or JsonTokenType.StartArray or JsonTokenType.StartObject);

    private static SheetRow Row(DataFile file, JsonTokens json, Variable[] variables, int line)
    {
        var cells = new CellText[variables.Length];
        int count = 0;
        while (json.Read() && count < cells.Length && IsValue(json.Type))
        {
            cells[count] = Cell(json, variables[count]);
            count++;
        }

        if (count < cells.Length || json.Type != JsonTokenType.EndArray)
            throw file.Refusal(
                $"the record does not have one value for each of the {cells.Length} columns; "
                    + "export the data set again.",
                line
            );
        return new(line, cells);
    }

    private static CellText Cell(JsonTokens json, Variable variable)
    {
        // Version 1.0 keeps a date as SAS does, and a later one as text.
        if (json.Type == JsonTokenType.Number && variable.UnitsInDay is not null)
            return SasDates.Cell(double.Parse(json.Text, CultureInfo.InvariantCulture), variable.UnitsInDay);

        // A decimal is written as a string, so that it keeps its digits.
        bool isNumber = json.Type == JsonTokenType.Number || (variable.IsDecimal && json.Text.Length > 0);
        return isNumber ? new(json.Text, CellKind.Number) : CellText.Of(json.Text);
    }

    private sealed record Variable(bool IsDecimal, int? UnitsInDay);
}
