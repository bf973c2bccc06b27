using System.Text;

namespace Posology.Files.Writing;

/// <summary>
/// Files of one folder that belong together, replaced all at once or not at all. Each is written under a hidden name
/// and then renamed. Every old one is moved aside before any new one comes in, so not even a crash leaves some of each.
/// </summary>
/// <param name="isPrivate">Whether only their owner may read them.</param>
internal sealed class OutputSet(bool isPrivate = false)
{
    private readonly List<Output> outputs = [];

    /// <summary>How long to wait for another program to let go of a file.</summary>
    public TimeSpan Patience { get; init; } = BusyFiles.Patience;

    /// <summary>
    /// How the hidden names begin. They follow from the first file's name, so the next writer of the same set finds
    /// whatever a killed one left.
    /// </summary>
    private string Prefix => $".posology-{Provenance.Hash(Path.GetFileName(outputs[0].Path))[..12]}";

    private string Folder => Path.GetDirectoryName(Path.GetFullPath(outputs[0].Path)) ?? ".";

    /// <summary>Deletes a file that is no longer needed, if it can. One left behind does no harm.</summary>
    public static void Discard(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // The work that made it has succeeded, and must not be reported as a failure.
        }
    }

    /// <summary>The last one added is the first to go and the last to arrive.</summary>
    public OutputSet Add(string path, byte[] content, OutputKind kind) => Adding(new(path, kind, content, null));

    public OutputSet Add(string path, string text, OutputKind kind) => Add(path, Encoding.UTF8.GetBytes(text), kind);

    /// <param name="fill">Writes the content into an empty file, given its path.</param>
    public OutputSet Add(string path, Action<string> fill, OutputKind kind) => Adding(new(path, kind, [], fill));

    /// <summary>Removes the file with the rest of the old set, if it is an earlier one of this kind.</summary>
    public OutputSet Remove(string path, OutputKind kind) =>
        WriteGuard.HasEarlier(path, kind) ? Adding(new(path, kind, null, null)) : this;

    /// <summary>Refuses now whatever <see cref="Write"/> would refuse.</summary>
    public void Check() => outputs.ForEach(output => WriteGuard.Check(output.Path, output.Kind, output.Content));

    public void Write()
    {
        Check();
        using var writing = WriteLock.Take(Path.Combine(Folder, $"{Prefix}.lock"), Patience, outputs[0].Path);
        DiscardHiddenFiles();
        try
        {
            foreach (var output in outputs.Where(output => output.Content is not null))
                WriteGuard.Explaining(output.Path, () => Stage(output));

            // Something may have come in the way meanwhile.
            Check();
            if (outputs is [{ Content: not null } only])
                Arrive(only, overwrite: File.Exists(only.Path));
            else
                Swap();
        }
        finally
        {
            outputs.ForEach(output => Discard(Staged(output)));
        }

        DiscardHiddenFiles();
    }

    private OutputSet Adding(Output output)
    {
        outputs.Add(output);
        return this;
    }

    private string Staged(Output output) => Hidden(output, "new");

    private string Aside(Output output) => Hidden(output, "old");

    private string Hidden(Output output, string age) =>
        Path.Combine(Folder, Invariant($"{Prefix}-{outputs.IndexOf(output)}-{age}.tmp"));

    // A folder may let files in and yet refuse to list them.
    private void DiscardHiddenFiles()
    {
        var everyFile = new EnumerationOptions { AttributesToSkip = 0, IgnoreInaccessible = true };
        Array.ForEach(Directory.GetFiles(Folder, $"{Prefix}-*", everyFile), Discard);
    }

    private void Stage(Output output)
    {
        string staged = Staged(output);
        using (var stream = isPrivate ? PrivateFile.Create(staged) : new FileStream(staged, FileMode.CreateNew))
        {
            stream.Write(output.Content);
            stream.Flush(flushToDisk: true);
        }

        output.Fill?.Invoke(staged);
    }

    private void Swap()
    {
        List<Output> setAside = [];
        List<Output> arrived = [];
        try
        {
            foreach (var output in outputs.Where(output => File.Exists(output.Path)).Reverse())
            {
                MoveAside(output);
                setAside.Add(output);
            }

            foreach (var output in outputs.Where(output => output.Content is not null))
            {
                Arrive(output, overwrite: false);
                arrived.Add(output);
            }
        }
        catch
        {
            arrived.ForEach(output => Discard(output.Path));
            foreach (var output in Enumerable.Reverse(setAside))
                WriteGuard.Explaining(output.Path, () => File.Move(Aside(output), output.Path));
            throw;
        }
    }

    // Elsewhere than on Windows an open file can be moved, so its lock is tried first.
    private void MoveAside(Output output) => Patiently(output, () =>
        {
            File.Open(output.Path, FileMode.Open, FileAccess.Read, FileShare.None).Dispose();
            File.Move(output.Path, Aside(output));
        });

    private void Arrive(Output output, bool overwrite) =>
        Patiently(output, () => File.Move(Staged(output), output.Path, overwrite));

    private void Patiently(Output output, Action change) =>
        WriteGuard.Explaining(output.Path, () => BusyFiles.Retry(output.Path, Patience, change));

    /// <param name="Content">Null if the file is to go.</param>
    private sealed record Output(string Path, OutputKind Kind, byte[]? Content, Action<string>? Fill);
}
