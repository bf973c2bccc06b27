using System.Security.Cryptography;
using Posology.Configuration;

namespace Posology.Files.Patients.Formats;

/// <summary>
/// One file of an export. A small one is read once into memory; a large one, or one of a large folder, is streamed on each pass.
/// </summary>
internal sealed class DataFile
{
    public const int MostBytes = 1000 * InputFile.Megabyte;

    /// <summary>The most that is held in memory, and the most that a trial record keeps of one snapshot.</summary>
    public const int MostKeptBytes = 20 * InputFile.Megabyte;

    private readonly Func<Stream> open;
    private DateTime? written;

    public DataFile(string path, Func<Stream> open)
    {
        Path = path;
        this.open = open;
    }

    /// <param name="isKept">Whether a small file may stay in memory once it has been read.</param>
    public DataFile(string path, bool isKept = true)
    {
        Path = path;
        var content = new Lazy<byte[]?>(() => IsLarge() || !isKept ? null : InputFile.Read(path, 5 * MostKeptBytes));
        open = () => content.Value is { } bytes ? new MemoryStream(bytes, writable: false) : OpenOnDisk();
    }

    /// <summary>As the user gave it, for messages.</summary>
    public string Path { get; }
    public string Name => System.IO.Path.GetFileName(Path);

    /// <summary>Whether its rows are counted as a data frame counts them, from the first below the header.</summary>
    public bool IsDataFrame { get; init; }
    public string Sha256 => field ??= Hash();

    public long Length
    {
        get
        {
            using var stream = Open();
            return stream.Length;
        }
    }

    public static Func<Stream> Opener(byte[] content) => () => new MemoryStream(content, writable: false);

    /// <summary>A file's first bytes, without reading the rest of it.</summary>
    public static byte[] OpeningOf(string path, int count) => new DataFile(path, isKept: false).Opening(count);

    public Stream Open() => open();

    public byte[] AllBytes() => Opening((int)Length);

    /// <summary>Its first bytes, which tell its format.</summary>
    public byte[] Opening(int count)
    {
        using var stream = Open();
        byte[] opening = new byte[count];
        return opening[..stream.ReadAtLeast(opening, count, throwOnEndOfStream: false)];
    }

    public InvalidInputException Refusal(string message, int line = 0) => new(message, Path, line);

    private FileStream OpenOnDisk()
    {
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
