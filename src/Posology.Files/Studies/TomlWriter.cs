using System.Text;
using Posology.Configuration;

namespace Posology.Files.Studies;

/// <summary>Writes settings as a study file that reads back the same.</summary>
internal static class TomlWriter
{
    private const int LongestInlineTable = 90;

    public static string Write(Settings settings)
    {
        var text = new StringBuilder();
        WriteTable(text, settings, path: "");
        return text.ToString();
    }

    public static string Inline(SettingValue value) =>
        value.Content switch
        {
            string text => Quote(text),
            Settings { Entries.IsEmpty: true } => "{}",
            Settings table => $"{{ {string.Join(", ", table.Entries.Select(Assignment))} }}",
            ImmutableArray<SettingValue> list => $"[{string.Join(", ", list.Select(Inline))}]",
            double.NaN => "nan",
            double.PositiveInfinity => "inf",
            double.NegativeInfinity => "-inf",
            _ => SettingsText.Brief(value),
        };

    private static string Assignment(KeyValuePair<string, SettingValue> entry) =>
        $"{Key(entry.Key)} = {Inline(entry.Value)}";

    private static void WriteTable(StringBuilder text, Settings table, string path)
    {
        foreach (var (key, value) in table.Entries.Where(entry => !IsSection(entry.Value)))
            text.Append(Key(key)).Append(" = ").Append(Inline(value)).Append('\n');
        foreach (var (key, value) in table.Entries.Where(entry => IsSection(entry.Value)))
        {
            string name = path + Key(key);
            foreach (var section in value.Content is ImmutableArray<SettingValue> list ? list : [value])
            {
                text.Append(value.Content is Settings ? $"\n[{name}]\n" : $"\n[[{name}]]\n");
                WriteTable(text, (Settings)section.Content, name + ".");
            }
        }

        bool IsSection(SettingValue value)
        {
            bool isAtTop = path.Length == 0;
            if (value.Content is Settings)
                return isAtTop || Inline(value).Length > LongestInlineTable;
            return isAtTop && IsListOfTables(value);
        }
    }

    public static bool IsListOfTables(SettingValue value) =>
        value.Content is ImmutableArray<SettingValue> { IsEmpty: false } list
        && list.All(item => item.Content is Settings);

    public static string Key(string key) =>
        key.Length > 0 && key.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-')
            ? key
            : Quote(key);

    private static string Quote(string text) => $"\"{string.Concat(text.Select(Escaped))}\"";

    private static string Escaped(char letter)
    {
        if (letter is '"' or '\\')
            return $"\\{letter}";
        return char.IsControl(letter) ? Invariant($"\\u{(int)letter:X4}") : letter.ToString();
    }
}
