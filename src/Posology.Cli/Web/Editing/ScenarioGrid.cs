using Posology.Configuration;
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
)
{
    /// <summary>Whether it is a measure of survival, and the scenario gives another.</summary>
    public bool IsImplied { get; init; }

    public string Key => Path.Split('.')[^1];

    public bool IsTime => Key is "median" or "rmst";

    /// <summary>What is typed or pasted in one of its cells, as a number if it is one. A percentage is never a time.</summary>
    public object Figure(string text) => IsTime && text.EndsWith('%') ? text : TypedValues.Figure(text, IsRate);
}

/// <summary>A scenario as a grid with a row for each dose.</summary>
/// <param name="Doses">Each with its unit.</param>
/// <param name="Amounts">The same as numbers, by which an edit names its row.</param>
internal sealed record ScenarioGrid(string[] Doses, double[] Amounts, GridColumn[] Columns)
{
    /// <summary>Null while the study has no valid doses.</summary>
    public static ScenarioGrid? Of(Settings study, DraftPreview preview, int scenario, IReadOnlyList<FormField> fields)
    {
        string[] doses = [.. preview.Doses];
        string[] measures = Array.FindAll(ByDose.SurvivalKeys, key =>
            study.Get($"scenario.{scenario}.{key}") is not null
        );
        GridColumn[] columns = [.. preview.Columns(scenario).Select(Filled)];
        return columns.Length > 0 ? new(doses, ByDose.DosesOf(study), columns) : null;

        GridColumn Filled(ScenarioColumn column)
        {
            var items = ByDose.Items(study, column.Path, doses.Length).Take(doses.Length);
            string[] cells = [.. items.Select(item => ByDose.Blank.Equals(item) ? "" : TypedValues.Show(item))];
            string[] blank = [.. doses.Where((_, dose) => cells[dose].Length == 0)];
            string problem =
                study.Get(column.Path) is object[] && blank.Length > 0
                    ? $"{column.Title}: give a figure at {string.Join(", ", blank)}."
                    : fields.First(field => field.Setting.Path == column.Path).Problem;
            var filled = new GridColumn(
                column.Path,
                column.Title,
                column.IsRate,
                cells,
                [.. column.Implied.Select(Brief)],
                problem
            );
            return filled with
            {
                IsImplied =
                    ByDose.SurvivalKeys.Contains(filled.Key) && measures.Length > 0 && !measures.Contains(filled.Key),
            };
        }
    }

    /// <summary>The row of the dose that an edit names.</summary>
    public int RowOf(string? amount) =>
        TypedValues.Number(amount ?? "") is double dose && Array.IndexOf(Amounts, dose) is >= 0 and var row
            ? row
            : throw new InvalidInputException($"the study no longer has the dose {amount}; reload the page.");

    public GridColumn ColumnAt(string? path) =>
        Array.Find(Columns, column => column.Path == path)
        ?? throw new InvalidInputException("that is not one of the grid's columns.");

    /// <summary>To three figures, with no exponent.</summary>
    private static string Brief(double? value) => value is null ? "" : $"{double.Parse($"{value:G3}", null)}";
}
