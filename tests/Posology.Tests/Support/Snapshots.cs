namespace Posology.Tests.Support;

/// <summary>
/// Compares text with its snapshot, a copy stored under Fixtures/snapshots. With POSOLOGY_ACCEPT_SNAPSHOTS=1 the text
/// replaces the snapshot, and git shows what changed.
/// </summary>
internal static class Snapshots
{
    private const string Switch = "POSOLOGY_ACCEPT_SNAPSHOTS";
    private const int MostLinesShown = 20;

    public static string Folder { get; } = Repository.PathOf("tests/Posology.Tests/Fixtures/snapshots");

    public static void AssertMatches(string name, IEnumerable<string> lines)
    {
        string path = Path.Combine(Folder, name);
        string text = string.Join('\n', lines).TrimEnd() + "\n";
        if (Environment.GetEnvironmentVariable(Switch) == "1")
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllText(path, text);
        }

        string stored = File.Exists(path) ? File.ReadAllText(path) : "";
        if (stored != text)
            Assert.Fail(
                $"{name} has changed.\n{Difference(stored.Split('\n'), text.Split('\n'))}\n"
                    + $"If the change is meant, run: {Switch}=1 dotnet test --filter-namespace Posology.Tests.Pinned"
            );
    }

    private static string Difference(string[] stored, string[] now)
    {
        string[] changes =
        [
            .. stored.Except(now).Take(MostLinesShown).Select(line => $"- {line}"),
            .. now.Except(stored).Take(MostLinesShown).Select(line => $"+ {line}"),
        ];
        return changes.Length > 0 ? string.Join('\n', changes) : "Its lines have been moved or repeated.";
    }
}
