using Posology.Configuration;

namespace Posology.Cli.Web.Editing;

/// <summary>A study's designs or scenarios, known by their names. Their places change as others come and go.</summary>
internal static class NamedItems
{
    private const string Counted = "calibration.scenarios";
    private const string Weights = "calibration.weights";

    /// <param name="list">"design" or "scenario".</param>
    public static string[] Of(Settings study, string list) =>
        [
            .. ItemsIn(study, list)
                .Select(
                    (item, index) =>
                        (item as Settings)?.Get("name") as string ?? UsualName(item as Settings, list, index)
                ),
        ];

    /// <summary>With one more, which starts as a copy of the last and so suits the rest of the study.</summary>
    public static Settings Adding(Settings study, string list)
    {
        object[] items = ItemsIn(study, list);
        string[] taken = Of(study, list);
        string name = Enumerable
            .Range(items.Length + 1, items.Length + 1)
            .Select(number => $"{list} {number}")
            .First(free => !taken.Contains(free));
        var added = (items.LastOrDefault() as Settings ?? Settings.Empty).With("name", name);
        bool weighsEvery = list == "scenario" && ItemsIn(study, Counted) is [] && ItemsIn(study, Weights) is [_, ..];
        if (weighsEvery)
        {
            object[] weights = ItemsIn(study, Weights);
            study = study.With(
                Weights,
                weights.Take(items.Length).Append(ByDose.Blank).Concat(weights.Skip(items.Length))
            );
        }

        return study.With(list, items.Append(added));
    }

    public static Settings Removing(Settings study, string list, int index)
    {
        string[] names = Of(study, list);
        bool isOnlyOne = names.Count(name => name == names[index]) == 1;
        if (list == "scenario")
        {
            object[] counted = ItemsIn(study, Counted);
            int weight = counted.Length == 0 ? index : Array.IndexOf(counted, names[index]);
            if (isOnlyOne || counted.Length == 0)
                study = study.Without($"{Weights}.{weight}");

            // A scenario with no name is known, and seeded, by its place, which is about to change.
            for (int later = index + 1; later < names.Length; later++)
                study = study.With($"{list}.{later}.name", names[later]);
        }

        // An empty list would stand for all of them, so its last name is left for the user to settle.
        foreach (
            string path in ListsNaming(study, list).Where(path => isOnlyOne && ItemsIn(study, path).Length > 1).ToList()
        )
            study = study.With(path, ItemsIn(study, path).Where(name => !names[index].Equals(name)));
        return study.Without($"{list}.{index}");
    }

    /// <summary>Carries a change of name, if an edit made one, to the lists that use it.</summary>
    public static Settings FollowingName(Settings before, Settings after, string list, int index)
    {
        string old = Of(before, list)[index];
        string[] names = Of(after, list);
        if (names[index] == old)
            return after;
        if (names.Count(name => name == names[index]) > 1)
            throw new InvalidInputException($"another {list} is named '{names[index]}'; give each a name of its own.");

        // If a copy has been renamed, the lists still mean the one that it was copied from.
        foreach (string path in names.Contains(old) ? [] : ListsNaming(before, list))
            after = after.With(path, ItemsIn(after, path).Select(name => old.Equals(name) ? names[index] : name));
        return after;
    }

    private static string UsualName(Settings? item, string list, int index) =>
        list == "design" ? item?.Get("kind") as string ?? "demo" : $"{index + 1}";

    private static object[] ItemsIn(Settings study, string path) => study.Get(path) as object[] ?? [];

    private static IEnumerable<string> ListsNaming(Settings study, string list)
    {
        var paths =
            list == "scenario" ? [Counted] : ItemsIn(study, "sweep").Select((_, sweep) => $"sweep.{sweep}.designs");
        return paths.Where(path => study.Get(path) is object[]);
    }
}
