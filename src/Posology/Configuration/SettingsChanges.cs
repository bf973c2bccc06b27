using System.Diagnostics.CodeAnalysis;

namespace Posology.Configuration;

/// <summary>Compares two studies' settings. The order of keys, and the lines that they are on, make no difference.</summary>
[Experimental(Provisional.Id)]
public static class SettingsChanges
{
    private const int MostNamed = 5;

    /// <summary>The parts that differ, such as <c>limits.max_toxicity</c> and <c>scenario 'peak'</c>.</summary>
    public static IReadOnlyList<string> Between(Settings first, Settings second)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        return [.. Differences(first, second, "")];
    }

    /// <summary>The first few as a phrase; null if there are none.</summary>
    public static string? InWords(IReadOnlyList<string> parts)
    {
        ArgumentNullException.ThrowIfNull(parts);
        if (parts.Count == 0)
            return null;
        return Names.List(
            parts.Count <= MostNamed ? parts : [.. parts.Take(MostNamed), Invariant($"{parts.Count - MostNamed} more")]
        );
    }

    internal static bool AreSame(SettingValue? first, SettingValue? second) =>
        (first?.Content, second?.Content) switch
        {
            (Settings one, Settings other) => one.Keys.Union(other.Keys).All(key => AreSame(one[key], other[key])),
            (ImmutableArray<SettingValue> one, ImmutableArray<SettingValue> other) => one.Length == other.Length
                && one.Zip(other).All(pair => AreSame(pair.First, pair.Second)),
            var (one, other) => Equals(one, other),
        };

    private static IEnumerable<string> Differences(Settings first, Settings second, string above)
    {
        foreach (string key in first.Keys.Union(second.Keys).Where(key => !AreSame(first[key], second[key])))
        {
            string[] inner = (first[key]?.Content ?? second[key]?.Content) switch
            {
                Settings => [.. Differences(TableIn(first[key]), TableIn(second[key]), $"{above}{key}.")],
                ImmutableArray<SettingValue> =>
                [
                    .. ChangedItems(Named(first[key]), Named(second[key])).Select(name => $"{key} '{name}'"),
                ],
                _ => [],
            };
            foreach (string part in inner.DefaultIfEmpty(above + key))
                yield return part;
        }
    }

    private static Settings TableIn(SettingValue? value) => value?.Content as Settings ?? Settings.Empty;

    private static ILookup<string, SettingValue> Named(SettingValue? list) =>
        (list?.Content as ImmutableArray<SettingValue>? ?? [])
            .Where(item => TableIn(item)["name"]?.Content is string)
            .ToLookup(item => (string)TableIn(item)["name"]!.Content);

    private static IEnumerable<string> ChangedItems(
        ILookup<string, SettingValue> first,
        ILookup<string, SettingValue> second
    ) =>
        first
            .Concat(second)
            .Select(items => items.Key)
            .Distinct()
            .Where(name => !AreSame(first[name].FirstOrDefault(), second[name].FirstOrDefault()));
}
