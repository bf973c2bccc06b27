using System.Globalization;
using Posology.Configuration;
using Posology.Files.Studies;

namespace Posology.Cli.Web.Editing;

/// <summary>
/// Between what is typed in a field and a setting's value. What does not parse is kept as typed, and shows as an error.
/// </summary>
internal static class TypedValues
{
    private const StringSplitOptions Tidily = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    public static object Parse(string typed, SettingKind kind) =>
        kind switch
        {
            SettingKind.Number => Number(typed),
            SettingKind.Flag => typed == "true",
            SettingKind.Numbers or SettingKind.Texts when typed == "[]" => Array.Empty<object>(),
            SettingKind.Numbers => Items(typed).Select(Number),
            SettingKind.Texts => typed.Split(',', Tidily).Select(Alternatives),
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

    // Where semicolons or tabs part the items, a comma is inside one, and must not make two of it.
    public static string[] Items(string typed) =>
        typed.AsSpan().ContainsAny(";\t") ? typed.Split([';', '\t'], Tidily) : typed.Split([',', ' '], Tidily);

    private static object Alternatives(string item) =>
        item.Contains('|', StringComparison.Ordinal) ? item.Split('|', StringSplitOptions.TrimEntries) : item;

    private static string ShowItem(object item) =>
        item is object[] alternatives ? string.Join(" | ", alternatives.Select(Show)) : Show(item);
}
