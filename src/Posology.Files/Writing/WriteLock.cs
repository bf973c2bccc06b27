using System.Diagnostics;
using Posology.Configuration;

namespace Posology.Files.Writing;

/// <summary>
/// Keeps two writers apart. It is a hidden file that is held open, so the system lets go of it however the writer ends.
/// </summary>
internal static class WriteLock
{
    /// <param name="file">The lock's own file, whose folder is created if need be.</param>
    /// <param name="patience">How long to wait for another writer.</param>
    /// <param name="subject">The file or folder that a refusal names.</param>
    public static IDisposable Take(string file, TimeSpan patience, string subject)
    {
        IDisposable? held = null;
        var waited = Stopwatch.StartNew();
        WriteGuard.Explaining(subject, () =>
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(file))!);
            while ((held = TryToTake(file)) is null && waited.Elapsed < patience)
                Thread.Sleep(BusyFiles.Pause);
        });
        return held
            ?? throw new InvalidInputException(
                "another run of Posology is writing here; wait for it to end, or write elsewhere.",
                subject
            );
    }

    private static FileStream? TryToTake(string file)
    {
        try
        {
            return Open(file);
        }
        catch (IOException)
        {
            // With no file there, either its holder has just let go, or the folder cannot be written.
            return File.Exists(file) ? null : Open(file);
        }
    }

    private static FileStream Open(string file) =>
        new(file, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
}
