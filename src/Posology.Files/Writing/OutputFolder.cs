using System.Text;
using Posology.Configuration;

namespace Posology.Files.Writing;

/// <summary>
/// A folder of results or snapshots. A table cannot say who wrote it, so the folder keeps a list of what Posology wrote
/// there, with each file's SHA-256. A file that is not on the list, or has been edited, is the user's.
/// </summary>
internal sealed class OutputFolder(string folder)
{
    /// <summary>It is there only while files are being replaced, and so after a kill at that moment.</summary>
    public const string UnfinishedName = "POSOLOGY-UNFINISHED.txt";

    private const int LargestFile = 512 * InputFile.Megabyte;
    private const string NotesFolder = ".posology";
    private const string Unfinished =
        "Posology was stopped while it was replacing the files in this folder, so some may be missing.\n"
        + "Run the same command again.\n";

    public bool IsUnfinished => File.Exists(PathOf(UnfinishedName));

    private string ListPath => NotePath("files.sha256");

    public string PathOf(string name) => Path.Combine(folder, name);

    /// <summary>Where the folder keeps a note that is of use only to Posology.</summary>
    public string NotePath(string name) => Path.Combine(folder, NotesFolder, name);

    public void WriteNote(string name, byte[] content) =>
        new OutputSet().Add(NotePath(name), content, OutputKind.Bookkeeping).Write();

    /// <summary>Keeps any other run out of the folder, until it is disposed of.</summary>
    public IDisposable Lock() => WriteLock.Take(PathOf(".posology-run.lock"), TimeSpan.Zero, folder);

    public bool IsListed(string path) => Listed().Contains(LineOf(path));

    /// <summary>Whether the list has a file of this name, whatever it now holds.</summary>
    public bool HasListed(string path) => Listed().Any(line => NameIn(line) == Path.GetFileName(path));

    /// <summary>Replaces a set of files, whole or not at all. The caller holds the <see cref="Lock"/>.</summary>
    /// <param name="files">The last is the first to go and the last to arrive.</param>
    /// <param name="outdated">The names of an earlier set's other files. They go, unless they are the user's.</param>
    /// <param name="staying">The names of an earlier set's files that stay. They go on the list, if an earlier version kept none.</param>
    /// <param name="kindOf">Each name's kind.</param>
    public void Replace(
        IReadOnlyList<(string Name, string Text)> files,
        IEnumerable<string> outdated,
        IEnumerable<string> staying,
        Func<string, OutputKind> kindOf
    )
    {
        string[] earlier = [.. files.Select(file => file.Name).Union(outdated).Where(IsEarlier)];
        var set = new OutputSet();
        foreach (var (name, text) in files.SkipLast(1))
            set.Add(PathOf(name), text, kindOf(name));
        foreach (string name in earlier.Except(files.Select(file => file.Name)))
            set.Remove(PathOf(name), kindOf(name));
        set.Add(PathOf(files[^1].Name), files[^1].Text, kindOf(files[^1].Name));
        set.Check();

        // An earlier version's file is known only by its looks, which an edit may have kept.
        string[] adopted = [.. earlier.Union(staying.Where(IsEarlier))];
        foreach (string name in adopted.Where(name => !IsListed(PathOf(name))))
            WriteNote(Path.Combine("replaced", name), File.ReadAllBytes(PathOf(name)));

        // The list has the old files as well as the new, so it is right whenever the swap is cut short.
        var stillThere = Listed()
            .Where(line => File.Exists(PathOf(NameIn(line))) && LineOf(PathOf(NameIn(line))) == line);
        var lines = stillThere
            .Union(adopted.Select(name => LineOf(PathOf(name))))
            .Union(files.Select(file => Line(Provenance.Hash(file.Text), file.Name)));
        WriteNote(Path.GetFileName(ListPath), Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => line + "\n"))));
        MarkedAsUnfinished(set.Write);

        bool IsEarlier(string name) => WriteGuard.HasEarlier(PathOf(name), kindOf(name));
    }

    private static string Line(string hash, string name) => $"{hash}  {name}";

    private static string NameIn(string line) => Path.GetFileName(line.Split("  ", 2)[^1]);

    // Version control may have changed the ends of the lines, which is no edit.
    private static string LineOf(string path)
    {
        string text = new FileInfo(path).Length <= LargestFile ? File.ReadAllText(path) : "";
        return Line(Provenance.Hash(text.Replace("\r\n", "\n", StringComparison.Ordinal)), Path.GetFileName(path));
    }

    private string[] Listed() => File.Exists(ListPath) ? File.ReadAllLines(ListPath) : [];

    private void MarkedAsUnfinished(Action swap)
    {
        string mark = PathOf(UnfinishedName);
        bool wasUnfinished = IsUnfinished;
        new OutputSet().Add(mark, Unfinished, new("Posology's own mark", _ => false)).Write();
        try
        {
            swap();
        }
        catch (InvalidInputException) when (!wasUnfinished)
        {
            OutputSet.Discard(mark);
            throw;
        }

        OutputSet.Discard(mark);
    }
}
