namespace Posology.Files.Writing;

/// <summary>
/// Files that belong together, replaced all at once or not at all. Every old one is moved aside before any new one
/// comes in, so not even a crash leaves some of each.
/// </summary>
internal sealed class OutputSet(bool isPrivate = false)
{
    private readonly List<(string Path, byte[]? Content)> files = [];

    /// <summary>The last one added is the first to go and the last to arrive.</summary>
    public void Add(string path, byte[] content) => files.Add((path, content));

    public void Add(string path, string text) => Add(path, System.Text.Encoding.UTF8.GetBytes(text));

    public void Remove(string path) => files.Add((path, null));

    public void Write()
    {
        List<(string Path, string Beside)> staged = [];
        List<(string Path, string Beside)> setAside = [];
        List<string> arrived = [];
        try
        {
            foreach (var (path, content) in files.Where(file => file.Content is not null))
                OutputFile.Guard(path, () => staged.Add((path, OutputFile.Stage(path, content!, isPrivate))));
            foreach (string path in files.Select(file => file.Path).Where(File.Exists).Reverse())
                setAside.Add((path, MoveAside(path)));
            foreach (var (path, beside) in staged)
            {
                OutputFile.Guard(path, () =>
                    BusyFiles.Retry(beside, BusyFiles.Patience, () => File.Move(beside, path))
                );
                arrived.Add(path);
            }
        }
        catch
        {
            arrived.ForEach(File.Delete);
            setAside.ForEach(old => File.Move(old.Beside, old.Path));
            staged.ForEach(unused => OutputFile.Discard(unused.Beside));
            throw;
        }

        setAside.ForEach(old => OutputFile.Discard(old.Beside));
    }

    // Elsewhere than on Windows an open file can be moved, so its lock is tried first.
    private static string MoveAside(string path)
    {
        string beside = OutputFile.Beside(path);
        BusyFiles.Retry(path, BusyFiles.Patience, () =>
        {
            File.Open(path, FileMode.Open, FileAccess.Read, FileShare.None).Dispose();
            File.Move(path, beside);
        });
        return beside;
    }
}
