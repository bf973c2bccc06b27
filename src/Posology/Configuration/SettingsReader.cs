namespace Posology.Configuration;

/// <summary>
/// Reads one table. A bad value is logged and replaced by its default, so that one pass finds every problem.
/// </summary>
internal sealed class SettingsReader(SettingsLog log, Settings table, string path, int line)
{
    private const int LongestText = 200;
    private readonly HashSet<string> known = [];
    private bool acceptsAnyKey;

    public Settings Content => table;
    public bool HasProblems => log.HasProblems;

    public bool Has(string key) => table[key] is not null;

    public double Number(string key, double fallback, Bounds bounds, string help) =>
        OptionalNumber(key, bounds, help, fallback) ?? fallback;

    public double? OptionalNumber(string key, Bounds bounds, string help, double? fallback = null) =>
        Record(
            key,
            SettingKind.Number,
            help,
            Raw(key) is { } value ? AsNumber(key, value, bounds) ?? fallback : fallback
        );

    public int Integer(string key, int fallback, int low, int high, string help) =>
        (int)Number(key, fallback, Bounds.Whole(low, high), help);

    public bool Flag(string key, bool fallback, string help)
    {
        var value = Raw(key);
        if (value is { Content: not bool })
            Mismatch(key, value, "true or false");
        return Record(key, SettingKind.Flag, help, value?.Content as bool? ?? fallback);
    }

    public string? Text(string key, string? fallback, string help) =>
        Record(
            key,
            SettingKind.Text,
            help,
            Raw(key) is { Content: not "" } value ? AsText(key, value, []) ?? fallback : fallback
        );

    public string Choice(string key, string fallback, IReadOnlyList<string> choices, string help) =>
        Record(
            key,
            SettingKind.Choice,
            help,
            Raw(key) is { } value ? AsText(key, value, choices) ?? fallback : fallback,
            choices
        );

    public T Choice<T>(string key, T fallback, string help)
        where T : struct, Enum => Names.Parse<T>(Choice(key, Names.Of(fallback), Names.All<T>(), help));

    /// <summary>The list, or the fallback when it is absent or has a bad item.</summary>
    public double[]? Numbers(string key, Bounds bounds, string help, double[]? fallback = null)
    {
        double[]? read = List(key) is { } items ? AsNumbers(key, items, bounds) : null;
        return Record(key, SettingKind.Numbers, help, read ?? fallback);
    }

    public string[]? Texts(string key, IReadOnlyList<string> choices, string help, string[]? fallback = null)
    {
        string?[]? read = List(key)?.Select(item => AsText(key, item, choices)).ToArray();
        return Record(
            key,
            SettingKind.Texts,
            help,
            read is null || read.Contains(null) ? fallback : [.. read.OfType<string>()],
            choices
        );
    }

    /// <summary>Values that a file may hold, as texts or numbers. One alone needs no brackets.</summary>
    public CodeList Codes(string key, string help, params string[] fallback)
    {
        string[] codes = Raw(key) is { } value ? AsCodes(key, value) : fallback;
        return new(Record(key, SettingKind.Texts, help, codes));
    }

    /// <summary>Codes among which "" stands for a blank cell.</summary>
    public CodeList CodesOrBlank(string key, string help, params string[] fallback)
    {
        string[] codes = Raw(key) is { } value ? AsCodes(key, value, allowsBlank: true) : fallback;
        return new(Record(key, SettingKind.Texts, help, codes));
    }

    /// <summary>A list in which each item is a code or a list of codes.</summary>
    public CodeList[] CodeGroups(string key, string help)
    {
        string[][] groups = [.. (List(key) ?? []).Select(item => AsCodes(key, item))];
        Record(key, SettingKind.Texts, help, Array.ConvertAll(groups, group => string.Join(" | ", group)));
        return Array.ConvertAll(groups, group => new CodeList(group));
    }

    public ImmutableArray<SettingValue>? List(string key)
    {
        var value = Raw(key);
        if (value is { Content: not ImmutableArray<SettingValue> })
            Mismatch(key, value, "a list in square brackets");
        return value?.Content as ImmutableArray<SettingValue>?;
    }

    /// <summary>
    /// A nested table, laid over <paramref name="inherited"/> if given. An absent table reads as empty.
    /// </summary>
    public SettingsReader Table(string key, Settings? inherited = null)
    {
        var value = Raw(key);
        if (value is { Content: not Settings })
            Mismatch(key, value, "a table of settings");
        var own = value?.Content as Settings ?? Settings.Empty;
        return log.Open(inherited?.Overlay(own) ?? own, PathOf(key), value?.Line ?? line);
    }

    public IReadOnlyList<SettingsReader> Tables(string key, int most)
    {
        if (Raw(key) is not { } value)
            return [];
        if (value.Content is not ImmutableArray<SettingValue> list || list.Any(item => item.Content is not Settings))
            Reject(key, $"each {key} is a table that starts with [[{PathOf(key)}]], in double brackets");
        else if (list.Length > most)
            Reject(key, Invariant($"there are {list.Length} of these and the limit is {most}; split the study"));
        else
            return
            [
                .. list.Select(
                    (item, index) => log.Open((Settings)item.Content, Invariant($"{PathOf(key)}.{index}"), item.Line)
                ),
            ];
        return [];
    }

    public SettingValue? Raw(string key)
    {
        known.Add(key);
        return table[key];
    }

    public void Require(string key, string example)
    {
        if (!Has(key))
            Reject(key, $"this setting is missing; add {key} = {example}");
    }

    public void Reject(string key, string cause) =>
        log.Reject($"{key}: {cause}.", table[key]?.Line ?? line, PathOf(key));

    public void Warn(string key, string cause) => log.Warn($"{key}: {cause}.", table[key]?.Line ?? line, PathOf(key));

    /// <summary>For a table whose valid keys cannot be known, as when its kind is wrong.</summary>
    public void AcceptAnyKey() => acceptsAnyKey = true;

    public void RejectUnknownKeys()
    {
        foreach (var (key, value) in table.Entries.Where(entry => !acceptsAnyKey && !known.Contains(entry.Key)))
            log.Reject(
                $"unknown key '{key}'; the nearest valid key here is '{Misplaced(key) ?? Names.Nearest(key, known)}'.",
                value.Line,
                PathOf(key)
            );
    }

    private string PathOf(string key) => path.Length == 0 ? key : $"{path}.{key}";

    /// <summary>Where a table within this one has a setting of that very name; null if none or several do.</summary>
    private string? Misplaced(string key)
    {
        string here = PathOf("");
        var inner = log
            .Resolved.Select(setting => setting.Path)
            .Where(other => other.StartsWith(here, StringComparison.Ordinal))
            .Select(other => other[here.Length..]);
        string[] matches = [.. inner.Where(other => other.Split('.') is [_, var last] && last == key).Distinct()];
        return matches is [var only] ? only : null;
    }

    private T Record<T>(string key, SettingKind kind, string help, T value, IReadOnlyList<string>? choices = null)
    {
        log.Resolved.Add(new(PathOf(key), kind, value, help, choices ?? []));
        return value;
    }

    private double? AsNumber(string key, SettingValue value, Bounds bounds)
    {
        if (value.Content is double number && bounds.Allows(number))
            return number;
        Mismatch(key, value, bounds.Description);
        return null;
    }

    private double[]? AsNumbers(string key, ImmutableArray<SettingValue> items, Bounds bounds)
    {
        double[] numbers = new double[items.Length];
        bool areAllValid = true;
        for (int index = 0; index < numbers.Length; index++)
        {
            double? number = AsNumber(key, items[index], bounds);
            numbers[index] = number ?? 0;
            areAllValid &= number is not null;
        }

        return areAllValid ? numbers : null;
    }

    private string? AsText(string key, SettingValue value, IReadOnlyList<string> choices)
    {
        bool isChoice = choices.Count > 0;
        if (value.Content is string { Length: > 0 and <= LongestText } text)
        {
            bool isAllowed = isChoice ? choices.Contains(text) : !text.Any(char.IsControl);
            if (isAllowed)
                return text;
        }

        string expected = isChoice
            ? Names.List(choices.Select(choice => $"\"{choice}\""), "or")
            : Invariant($"one line of text in quotes, 1 to {LongestText} characters long");
        Mismatch(key, value, expected);
        return null;
    }

    private string[] AsCodes(string key, SettingValue value, bool allowsBlank = false)
    {
        var items = value.Content as ImmutableArray<SettingValue>? ?? [value];
        var codes = items.Select(item =>
            item.Content switch
            {
                double number => Invariant($"{number}"),
                "" when allowsBlank => "",
                _ => AsText(key, item, []),
            }
        );
        return [.. codes.OfType<string>()];
    }

    private void Mismatch(string key, SettingValue value, string expected)
    {
        string found = value.Content switch
        {
            double number => Invariant($"{number}"),
            bool flag => flag ? "true" : "false",
            string text => $"the text \"{string.Concat(text.Take(40).Where(letter => !char.IsControl(letter)))}\"",
            Settings => "a table",
            _ => "a list",
        };
        log.Reject($"{key}: expected {expected}, but found {found}.", value.Line, PathOf(key));
    }
}
