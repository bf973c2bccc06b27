using Posology.Reports.Sections;
using Posology.Simulation;
using Posology.Trials;

namespace Posology.Cli.Web;

/// <summary>One of a scenario's lists, with a cell for each dose.</summary>
/// <param name="Cells">What the study gives.</param>
/// <param name="Implied">For a measure of survival that it does not give, what follows from the one that it does.</param>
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

    /// <param name="scenario">Null while the study has a problem that stops it being read.</param>
    public static ScenarioGrid Of(Protocol protocol, IReadOnlyList<FormField> fields, Scenario? scenario)
    {
        var words = Vocabulary.Of(protocol);
        string unit = protocol.TimeUnitName;
        double time = Field("surviving_at").Setting.Value as double? ?? 0;
        return new(
            [.. protocol.AllDoses.ToArray().Select(protocol.Amount)],
            [
                Column("biomarker_mean", DoseRows.MeanBiomarker(protocol), isRate: false),
                Column("toxicity", "Toxicity rate", isRate: true),
                Column("response", "Response rate", isRate: true),
                Column("median", $"Median ({unit})", isRate: false, dose => dose.Median()),
                Column("surviving", $"Survival at {protocol.InWords(time)}", isRate: true, dose => dose.Survival(time)),
                Column("rmst", $"RMST ({unit})", isRate: false, dose => dose.Rmst),
            ]
        );

        FormField Field(string key) =>
            fields.First(field => field.Setting.Path.Split('.') is [_, _, var last] && last == key);

        GridColumn Column(string key, string title, bool isRate, Func<DoseTruth, double?>? implied = null)
        {
            var field = Field(key);
            string[] given = field.Value.Split(", ");
            string[] cells =
            [
                .. Enumerable.Range(0, protocol.DoseCount).Select(dose => given.ElementAtOrDefault(dose) ?? ""),
            ];
            bool isImplied = implied is not null && scenario?.Gives(Outcomes.Survival) == true;
            string[] follows = isImplied
                ? [.. scenario!.Doses.Select(dose => implied!(dose) is { } value ? Phrases.Rounded(value, 3) : "")]
                : [];
            return new(
                field.Setting.Path,
                words.Say(title),
                isRate,
                [.. cells.Select(cell => cell == Blank ? "" : cell)],
                follows,
                field.Problem
            );
        }
    }
}
