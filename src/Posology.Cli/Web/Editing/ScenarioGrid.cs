using Posology.Reports;

namespace Posology.Cli.Web.Editing;

/// <summary>One of a scenario's lists, with a cell for each dose.</summary>
/// <param name="Cells">What the study gives.</param>
/// <param name="Implied">
/// For a measure of survival that it does not give, what follows from the one that it does.
/// </param>
internal sealed record GridColumn(
    string Path,
    string Title,
    bool IsRate,
    string[] Cells,
    string[] Implied,
    string Problem
);

/// <summary>A scenario as a grid with a row for each dose.</summary>
internal sealed record ScenarioGrid(string[] Doses, GridColumn[] Columns)
{
    /// <summary>What the page sends for a cell that is still empty.</summary>
    private const string Blank = "?";

    /// <summary>Null while the study has no valid doses.</summary>
    public static ScenarioGrid? Of(DraftPreview preview, int scenario, IReadOnlyList<FormField> fields)
    {
        string[] doses = [.. preview.Doses];
        GridColumn[] columns = [.. preview.Columns(scenario).Select(Filled)];
        return columns.Length > 0 ? new(doses, columns) : null;

        GridColumn Filled(ScenarioColumn column)
        {
            var field = fields.First(field => field.Setting.Path == column.Path);
            string[] given = field.Value.Split(", ");
            var cells = doses.Select((_, dose) => dose < given.Length && given[dose] != Blank ? given[dose] : "");
            return new(
                column.Path,
                column.Title,
                column.IsRate,
                [.. cells],
                [.. column.Implied.Select(Brief)],
                field.Problem
            );
        }
    }

    /// <summary>To three figures, with no exponent.</summary>
    private static string Brief(double? value) => value is null ? "" : $"{double.Parse($"{value:G3}", null)}";
}
