using System.Text;
using Posology.Configuration;
using Posology.Files.Writing;

namespace Posology.Files;

/// <summary>Writes a file whole or not at all: the content goes to a neighbour, which is then renamed.</summary>
public static class OutputFile
{
    /// <summary>
    /// Writes UTF-8 text in place of any file there. If another program has that open, it waits a little.
    /// </summary>
    /// <exception cref="InvalidInputException">It cannot be written.</exception>
    public static void Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    internal static void Write(string path, byte[] content, bool isPrivate = false) =>
        Write(path, content, isPrivate, BusyFiles.Patience);

    /// <summary>With its own patience.</summary>
    /// <param name="patience">How long to wait for another program to let go of the file.</param>
    internal static void Write(string path, byte[] content, bool isPrivate, TimeSpan patience) => Guard(path, () =>
        {
            string temporary = Stage(path, content, isPrivate);
            try
            {
                BusyFiles.Retry(path, patience, () => File.Move(temporary, path, overwrite: true));
            }
            finally
            {
                File.Delete(temporary);
            }
        });

    /// <summary>Writes the content under an unused name beside its path, and returns that name.</summary>
    internal static string Stage(string path, byte[] content, bool isPrivate)
    {
        string temporary = Beside(path);
        try
        {
            using var stream = isPrivate
                ? PrivateFile.Create(temporary)
                : new FileStream(temporary, FileMode.CreateNew);
            stream.Write(content);
            stream.Flush(flushToDisk: true);
            return temporary;
        }
        catch (IOException)
        {
            File.Delete(temporary);
            throw;
        }
    }

    /// <summary>An unused name in the same folder, which is created if need be.</summary>
    internal static string Beside(string path)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".";
        Directory.CreateDirectory(folder);
        return Path.Combine(folder, $".{Guid.NewGuid():N}.tmp");
    }

    /// <summary>Fails now, and not after a long run, if the folder cannot be written.</summary>
    internal static void EnsureFolder(string folder) =>
        Guard(folder, () => File.Create(Beside(Path.Combine(folder, "probe")), 1, FileOptions.DeleteOnClose).Dispose());

    /// <summary>Deletes a file that is no longer needed, if it can. One left behind does no harm.</summary>
    internal static void Discard(string path)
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

    internal static void Guard(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException($"cannot write here: {exception.Message}", path);
        }
    }
}
