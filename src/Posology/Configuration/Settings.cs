using System.Collections;
using System.Globalization;

namespace Posology.Configuration;

/// <summary>A number, truth value, text, table or list, with the line it was written on (0 if none).</summary>
internal sealed record SettingValue(object Content, int Line = 0)
{
    /// <summary>The content as <see cref="Settings.Get"/> gives it, with no lines.</summary>
    public object Plain() =>
        Content is ImmutableArray<SettingValue> list ? list.Select(item => item.Plain()).ToArray() : Content;

    public static SettingValue From(object value) =>
        value switch
        {
            SettingValue ready => ready,
            double or bool or string or Settings => new(value),
            int or long or decimal => new(Convert.ToDouble(value, CultureInfo.InvariantCulture)),
            IEnumerable items => new(items.Cast<object>().Select(From).ToImmutableArray()),
            _ => throw new ArgumentException($"A setting cannot hold a {value.GetType().Name}.", nameof(value)),
        };
}

/// <summary>An immutable tree of named values, with the same names and shape as a study file.</summary>
public sealed class Settings
{
    internal Settings(ImmutableArray<KeyValuePair<string, SettingValue>> entries) => Entries = entries;

    /// <summary>No settings: everything takes its default.</summary>
    public static Settings Empty { get; } = new([]);

    /// <summary>The names at this level, in the order in which they were set.</summary>
    public IReadOnlyList<string> Keys => [.. Entries.Select(entry => entry.Key)];

    internal ImmutableArray<KeyValuePair<string, SettingValue>> Entries { get; }

    /// <summary>A copy with one value set.</summary>
    /// <param name="path">
    /// A dotted name such as <c>limits.max_toxicity</c>. A number picks from an existing list, from 0.
    /// </param>
    /// <param name="value">
    /// A number, <see cref="bool"/>, <see cref="string"/>, <see cref="Settings"/>, or a list of them.
    /// </param>
    /// <exception cref="InvalidInputException">
    /// The path leads nowhere, as past the end of a list. An unknown name is found when the study is created.
    /// </exception>
    public Settings With(string path, object value)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(value);
        if (SettingsPath.FaultIn(path, this) is { } fault)
            throw new InvalidInputException([new InputProblem($"{path}: {fault}.", Setting: path)]);
        return Replaced(path, SettingValue.From(value));
    }

    /// <summary>A copy without the value, table or list item at a path, if there is one.</summary>
    public Settings Without(string path) => Find(path) is null ? this : Replaced(path, null);

    /// <summary>
    /// What is written at a path: a <see cref="double"/>, <see cref="bool"/>, <see cref="string"/>,
    /// <see cref="Settings"/>, or an array of them. Null if it is left to its default.
    /// </summary>
    public object? Get(string path) => Find(path)?.Plain();

    internal SettingValue? this[string key] => IndexOf(key) is >= 0 and var index ? Entries[index].Value : null;

    internal SettingValue? Find(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        SettingValue? node = new(this);
        foreach (string key in path.Split('.'))
            node = SettingsPath.Child(node, key);
        return node;
    }

    /// <summary>
    /// Like <see cref="With"/>, but a table changes only the keys it names. The reader finds any fault.
    /// </summary>
    internal Settings Overlay(string path, SettingValue value) => Replaced(path, Merge(Find(path), value));

    internal Settings Overlay(Settings top)
    {
        var table = this;
        foreach (var (key, value) in top.Entries)
            table = table.Set(key, Merge(table[key], value));
        return table;
    }

    /// <summary>Null removes the key.</summary>
    internal Settings Set(string key, SettingValue? value)
    {
        int index = IndexOf(key);
        if (value is null)
            return index < 0 ? this : new(Entries.RemoveAt(index));
        return new(index < 0 ? Entries.Add(new(key, value)) : Entries.SetItem(index, new(key, value)));
    }

    private static SettingValue Merge(SettingValue? under, SettingValue top)
    {
        if (under?.Content is Settings table && top.Content is Settings changes)
            return top with { Content = table.Overlay(changes) };
        return top;
    }

    private static SettingValue? Replace(SettingValue? node, ReadOnlySpan<string> path, SettingValue? value)
    {
        if (path.IsEmpty)
            return value;
        if (node?.Content is ImmutableArray<SettingValue> list && SettingsPath.Position(path[0]) is { } index)
        {
            var item = Replace(list[index], path[1..], value);
            return node with { Content = item is null ? list.RemoveAt(index) : list.SetItem(index, item) };
        }

        var table = node?.Content as Settings ?? Empty;
        var child = Replace(table[path[0]], path[1..], value);
        return new(table.Set(path[0], child), node?.Line ?? value?.Line ?? 0);
    }

    private Settings Replaced(string path, SettingValue? value) =>
        (Settings)Replace(new(this), path.Split('.'), value)!.Content;

    private int IndexOf(string key)
    {
        for (int index = 0; index < Entries.Length; index++)
        {
            if (Entries[index].Key == key)
                return index;
        }

        return -1;
    }
}
