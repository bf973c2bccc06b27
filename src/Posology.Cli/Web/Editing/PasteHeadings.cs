using System.Text.RegularExpressions;
using Posology.Configuration;

namespace Posology.Cli.Web.Editing;

/// <summary>What the words in a spreadsheet's heading mean, for one scenario's grid.</summary>
/// <param name="setting">The value in force of one of the study's settings, as text.</param>
internal sealed partial class PasteHeadings(ScenarioGrid grid, Func<string, string> setting)
{
    /// <summary>Words, and not a figure, a dose with its unit, or a code for a missing figure.</summary>
    public static bool IsHeading(string cell) => cell.Any(char.IsLetter) && !NoHeading().IsMatch(cell);

    public static bool NamesDoses(string heading) => DoseHeading().IsMatch(heading);

    /// <summary>Null if it names none of the grid's columns.</summary>
    public GridColumn? ColumnOf(string heading)
    {
        if (NamesDoses(heading) || !IsHeading(heading))
            return null;
        bool isInPercent = heading.Contains('%', StringComparison.Ordinal);
        string bare = heading.Replace("(%)", "", StringComparison.Ordinal).TrimEnd('%', ',', ' ');
        if (
            Array.Find(grid.Columns, column => IsSame(column.Title) || IsSame(column.Key)) is { } exact
            && !(isInPercent && exact.IsTime)
        )
            return exact;

        GridColumn[] named = Array.FindAll(grid.Columns, column =>
            WordsFor(column.Key).Any(word => Has(heading, word))
        );

        // The time's name alone stands for whichever measure of it the scenario gives.
        if (named.Length == 0 && IsSame(setting("endpoints.survival")))
            named =
            [
                grid.Columns.First(column =>
                    ByDose.SurvivalKeys.Contains(column.Key) && (!column.IsImplied || column == grid.Columns[^1])
                ),
            ];
        if (named.Length > 1)
            throw new InvalidInputException(
                $"the heading '{heading}' could mean {named[0].Title} or {named[1].Title}; make it one of those."
            );

        if (isInPercent && named is [{ IsTime: true }])
            throw new InvalidInputException(
                $"the heading '{heading}' is a percentage with no time; make it {grid.Columns.First(column => column.Key == "surviving").Title}, if that is what it is."
            );

        var unit = UnitOfTime().Match(heading);
        bool isOtherUnit =
            unit.Success && !setting("time_unit").StartsWith(unit.Groups[1].Value, StringComparison.OrdinalIgnoreCase);
        return named is [{ IsTime: true }] && isOtherUnit
            ? throw new InvalidInputException(
                $"the heading '{heading}' is not in {setting("time_unit")}, as the study is; convert the figures."
            )
            : named.FirstOrDefault();

        bool IsSame(string words) =>
            WithoutBrackets(bare).Equals(WithoutBrackets(words), StringComparison.OrdinalIgnoreCase)
            && (!UnitOfTime().IsMatch(heading) || bare.Equals(words, StringComparison.OrdinalIgnoreCase));
    }

    private static bool Has(string heading, string word) =>
        word.Length > 0
        && Regex.IsMatch(heading, $@"(?<!\p{{L}}){Regex.Escape(word)}s?(?!\p{{L}})", RegexOptions.IgnoreCase);

    private static string WithoutBrackets(string words) => words.Split('(')[0].Trim();

    private string[] WordsFor(string key) =>
        key switch
        {
            "biomarker_mean" => [setting("endpoints.biomarker"), "biomarker"],
            "toxicity" => [setting("endpoints.toxicity"), "toxicity", "tox", "DLT"],
            "response" => [setting("endpoints.response"), "response", "ORR"],
            "median" => ["median", $"m{setting("endpoints.survival")}"],
            "rmst" => ["RMST", "restricted mean"],
            _ => [],
        };

    [GeneratedRegex(
        @"^(n/?a|n[der]|nan|null|#.*|[<>≤≥~]?\s*[-+]?[\d.,]+(e[-+]?\d+)?\s*(%|[mµun]?g\b.*|iu\b.*|gy\b.*|months?|weeks?|days?)?|(dose\s*)?(level|dl)\s*\d+.*)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NoHeading();

    [GeneratedRegex(
        @"^(doses?|dose levels?|levels?|dl)\s*(\(.*\)|\[.*\]|,.*|(_|in\s+)?([mµμunk]?g|mcg)([/_]\w+)*)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex DoseHeading();

    [GeneratedRegex(@"\b(day|week|month|year)s?\b", RegexOptions.IgnoreCase)]
    private static partial Regex UnitOfTime();
}
