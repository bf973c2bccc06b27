using System.Text.Json;

namespace Posology.Configuration;

/// <summary>How choices are spelt in files, and the nearest spelling to a wrong one.</summary>
internal static class Names
{
    /// <summary><c>NoSafeDose</c> is written <c>no-safe-dose</c>.</summary>
    public static string Of<T>(T value)
        where T : struct, Enum => Spelt(value.ToString());

    // These two hand over to code that is not generic, which is compiled ahead and not again for each kind of choice.
    public static string[] All<T>()
        where T : struct, Enum => All(typeof(T));

    public static T Parse<T>(string name)
        where T : struct, Enum => (T)Parse(typeof(T), name);

    public static string? Nearest(string word, IEnumerable<string> known)
    {
        string typed = word[..Math.Min(word.Length, 60)].ToLowerInvariant();
        return known.MinBy(name => Distance(typed, name));
    }

    /// <summary>"a", "a and b", "a, b and c".</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and")
    {
        string[] all = [.. items];
        return all.Length < 2 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }

    private static string Spelt(string member) => JsonNamingPolicy.KebabCaseLower.ConvertName(member);

    private static string[] All(Type choice) => Array.ConvertAll(Enum.GetNames(choice), Spelt);

    private static object Parse(Type choice, string name) =>
        Enum.Parse(choice, Enum.GetNames(choice).First(member => Spelt(member) == name));

    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int k = 1; k <= b.Length; k++)
            {
                int byAddingOrDropping = Math.Min(row[k], row[k - 1]) + 1;
                int byChanging = diagonal + (letter == b[k - 1] ? 0 : 1);
                diagonal = row[k];
                row[k] = Math.Min(byAddingOrDropping, byChanging);
            }
        }

        return row[b.Length];
    }
}
