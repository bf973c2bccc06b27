using System.Security.Cryptography;
using Posology.Configuration;

namespace Posology.Files.Patients.Formats;

/// <summary>
/// One file of an export. A small one is read once into memory; a large one is streamed on each pass.
/// </summary>
internal sealed class DataFile
{
    public const int MostBytes = 1000 * InputFile.Megabyte;

    /// <summary>The most that is held in memory, and the most that a trial record keeps of one snapshot.</summary>
    public const int MostKeptBytes = 20 * InputFile.Megabyte;

    private readonly Lazy<byte[]?> content;
    private DateTime? written;

    public DataFile(string path, byte[] bytes)
    {
        Path = path;
        content = new(bytes);
    }

    /// <param name="isKept">Whether a small file may stay in memory once it has been read.</param>
    public DataFile(string path, bool isKept = true)
    {
        Path = path;
        content = new(() => IsLarge() || !isKept ? null : InputFile.Read(path, 5 * MostKeptBytes));
    }

    /// <summary>As the user gave it, for messages.</summary>
    public string Path { get; }
    public string Name => System.IO.Path.GetFileName(Path);
    public long Length => content.Value?.Length ?? new FileInfo(Path).Length;

    /// <summary>Null if it is streamed.</summary>
    public byte[]? Bytes => content.Value;
    public string Sha256 => field ??= Hash();

    /// <summary>A file's first bytes, without reading the rest of it.</summary>
    public static byte[] OpeningOf(string path, int count) => new DataFile(path, isKept: false).Opening(count);

    public Stream Open()
    {
        if (content.Value is { } bytes)
            return new MemoryStream(bytes, writable: false);
        try
        {
            var lastWritten = File.GetLastWriteTimeUtc(Path);
            written ??= lastWritten;
            if (written != lastWritten)
                throw Refusal("the file changed while it was being read; wait until the export has finished.");
            return new FileStream(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 1 << 16);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw Refusal($"the file cannot be read: {exception.Message}");
        }
    }

    /// <summary>Its first bytes, which tell its format.</summary>
    public byte[] Opening(int count)
    {
        using var stream = Open();
        byte[] opening = new byte[count];
        return opening[..stream.ReadAtLeast(opening, count, throwOnEndOfStream: false)];
    }

    public InvalidInputException Refusal(string message, int line = 0) => new(message, Path, line);

    // A pipe has no length, and so counts as small.
    private bool IsLarge()
    {
        long length = File.Exists(Path) ? new FileInfo(Path).Length : 0;
        InputFile.Limit(length, MostBytes, Path);
        return length > MostKeptBytes;
    }

    private string Hash()
    {
        using var stream = Open();
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }
}
