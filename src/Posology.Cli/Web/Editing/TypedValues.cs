using System.Globalization;
using System.Text.RegularExpressions;
using Posology.Configuration;
using Posology.Files.Studies;

namespace Posology.Cli.Web.Editing;

/// <summary>
/// Between what is typed in a field and a setting's value. What does not parse is kept as typed, and shows as an error.
/// </summary>
internal static partial class TypedValues
{
    private const StringSplitOptions Tidily = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    public static object Parse(string typed, SettingKind kind) =>
        kind switch
        {
            SettingKind.Number => Number(typed),
            SettingKind.Flag => typed == "true",
            SettingKind.Numbers or SettingKind.Texts when typed == "[]" => Array.Empty<object>(),
            SettingKind.Numbers => Items(typed).Select(Number).ToArray(),
            SettingKind.Texts => SplitOutsideQuotes(typed, ',')
                .Where(item => item.Length > 0)
                .Select(Alternatives)
                .ToArray(),
            _ => typed,
        };

    public static string Show(object? value) =>
        value switch
        {
            null => "",
            bool flag => flag ? "true" : "false",
            object[] list => list.Length == 0 ? "[]" : string.Join(", ", list.Select(ShowItem)),
            Settings table => TomlFile.Literal(table),
            _ => Invariant($"{value}"),
        };

    public static object Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number)
            ? number
            : text;

    /// <summary>A figure as a spreadsheet may write it: 0.25, 0,25 or, for a rate, 25%. Anything else stays as text.</summary>
    public static object Figure(string text, bool isRate)
    {
        string digits = DecimalComma().Replace(text.Replace('−', '-').TrimEnd('%').Trim(), "$1.$2");
        if (Number(digits) is not double number)
            return text;
        return isRate && text.EndsWith('%')
            ? double.Parse($"{number / 100:G12}", CultureInfo.InvariantCulture)
            : number;
    }

    // Where semicolons or tabs part the items, a comma is inside one, and must not make two of it.
    public static string[] Items(string typed) =>
        typed.AsSpan().ContainsAny(";\t") ? typed.Split([';', '\t'], Tidily) : typed.Split([',', ' '], Tidily);

    private static object Alternatives(string item) =>
        SplitOutsideQuotes(item, '|') is { Length: > 1 } several ? Array.ConvertAll(several, Unquoted) : Unquoted(item);

    private static string[] SplitOutsideQuotes(string text, char mark)
    {
        string masked = QuotedItem().Replace(text, quoted => new string('"', quoted.Length));
        List<string> parts = [];
        foreach (var range in masked.AsSpan().Split(mark))
            parts.Add(text[range].Trim());
        return [.. parts];
    }

    private static string Unquoted(string item) =>
        item is ['"', .. var inside, '"'] ? inside.Replace("\"\"", "\"", StringComparison.Ordinal) : item;

    private static string ShowItem(object item) =>
        item switch
        {
            object[] alternatives => string.Join(" | ", alternatives.Select(ShowItem)),
            string text when text.Length == 0 || text.AsSpan().ContainsAny(",|\"") =>
                $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
            _ => Show(item),
        };

    // Quotes keep a comma or a bar inside one item, as in a CSV file.
    [GeneratedRegex("(?<=(^|[,|]) *)\"([^\"]|\"\")*\"")]
    private static partial Regex QuotedItem();

    // "1,000" could be one or a thousand, so it is left as it is, and refused.
    [GeneratedRegex(@"^(-?\d+),(\d{1,2}|\d{4,}|(?<=^-?0,)\d{3})$")]
    private static partial Regex DecimalComma();
}
