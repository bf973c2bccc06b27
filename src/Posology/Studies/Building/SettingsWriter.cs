using Posology.Configuration;

namespace Posology.Studies.Building;

/// <summary>Collects the settings that were given. One that is null is left to its default.</summary>
internal sealed class SettingsWriter
{
    private Settings table = Settings.Empty;

    public void Set(string path, object? value)
    {
        if (value is not null)
            table = table.With(path, value);
    }

    public void SetChoice<T>(string path, T? choice)
        where T : struct, Enum
    {
        // A number cast to the type has no name, and is then refused by the reader like any wrong word.
        if (choice is { } chosen)
            Set(path, Names.Of(chosen));
    }

    /// <summary>With the settings that have no property of their own. To give one both ways is refused.</summary>
    public Settings Joined(Settings more)
    {
        ArgumentNullException.ThrowIfNull(more);
        if (GivenTwice(table, more) is { } path)
        {
            string message = $"{path}: this is given both by its property and in More; remove one of them.";
            throw new InvalidInputException([new InputProblem(message, Setting: path)]);
        }

        return table.Overlay(more);
    }

    private static string? GivenTwice(Settings typed, Settings more)
    {
        foreach (var (key, value) in more.Entries)
        {
            if (typed[key] is not { } same)
                continue;
            if (same.Content is not Settings inTyped || value.Content is not Settings inMore)
                return key;
            if (GivenTwice(inTyped, inMore) is { } below)
                return $"{key}.{below}";
        }

        return null;
    }
}
