using System.Globalization;

namespace Posology.Configuration;

/// <summary>Follows a dotted name through tables and lists.</summary>
internal static class SettingsPath
{
    private const int MostParts = 32;

    /// <summary>Null if the part is a name.</summary>
    public static int? Position(string part) =>
        int.TryParse(part, CultureInfo.InvariantCulture, out int index) ? index : null;

    public static SettingValue? Child(SettingValue? node, string part) =>
        node?.Content switch
        {
            Settings table => table[part],
            ImmutableArray<SettingValue> list when Position(part) is { } index => list.ElementAtOrDefault(index),
            _ => null,
        };

    /// <summary>Why nothing can be set at a path; null if something can.</summary>
    public static string? FaultIn(string path, Settings root)
    {
        string[] parts = path.Split('.');
        if (parts.Length > MostParts || parts.Contains(""))
            return Invariant($"a path is up to {MostParts} names with one dot between each, like limits.max_toxicity");

        SettingValue? node = new(root);
        for (int depth = 0; depth < parts.Length; depth++)
        {
            if (FaultAt(node, string.Join('.', parts[..depth]), parts[depth]) is { } fault)
                return fault;
            node = Child(node, parts[depth]);
        }

        return null;
    }

    // The part may be an item's name, or else the name of one of its settings.
    private static string Example(ImmutableArray<SettingValue> list, string part)
    {
        int named = list.ToList().FindIndex(item => part.Equals(Child(item, "name")?.Content));
        return named >= 0 ? Invariant($"{named}") : $"0.{part}";
    }

    private static string? FaultAt(SettingValue? node, string above, string part)
    {
        int? index = Position(part);
        return node?.Content switch
        {
            Settings => null,
            null when index is null => null,
            null or ImmutableArray<SettingValue> { IsEmpty: true } => $"{above} has no items; set it to a whole list",
            ImmutableArray<SettingValue> list when index is null =>
                $"{above} is a list; pick an item by its number from 0, as in {above}.{Example(list, part)}",
            ImmutableArray<SettingValue> list when index < 0 || index >= list.Length => Invariant(
                $"{above} has no item {index}; its items are numbered from 0 to {list.Length - 1}"
            ),
            ImmutableArray<SettingValue> => null,
            _ => $"{above} is a single value, and has no parts",
        };
    }
}
