using System.Text;
using System.Text.Unicode;
using Posology.Configuration;

namespace Posology.Files;

/// <summary>The one place where a user's file is opened and its bytes become text.</summary>
internal static class InputFile
{
    public const int Megabyte = 1 << 20;
    public const int EncodingSample = 400;

    static InputFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Encoding UsualCodePage => Encoding.GetEncoding(1252);

    public static byte[] Read(string path, int mostBytes)
    {
        try
        {
            if (Directory.Exists(path))
                throw new InvalidInputException("this is a folder; name a file.", path);

            // Shared, because a spreadsheet program may still have it open. A pipe has no length, so the limit is kept
            // while reading.
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using var content = new MemoryStream();
            byte[] buffer = new byte[1 << 16];
            for (int read; (read = stream.Read(buffer)) > 0; )
            {
                Limit(content.Length + read, mostBytes, path);
                content.Write(buffer, 0, read);
            }

            return content.ToArray();
        }
        catch (Exception exception)
            when (exception is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InvalidInputException("there is no such file; check the name and the folder.", path);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"the file cannot be read: {exception.Message}", path);
        }
    }

    public static void Limit(long bytes, int mostBytes, string name)
    {
        if (bytes > mostBytes)
            throw new InvalidInputException(
                Invariant(
                    $"the file is larger than the limit of {mostBytes / Megabyte} MB; check that it is the right one."
                ),
                name
            );
    }

    /// <summary>Null if there is no such encoding.</summary>
    public static Encoding? EncodingNamed(string name)
    {
        try
        {
            return Encoding.GetEncoding(name);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>
    /// What a file's first bytes show: a byte-order mark, or the look of UTF-16. Null if they show neither.
    /// </summary>
    public static Encoding? EvidentEncoding(ReadOnlySpan<byte> opening)
    {
        // A reader follows the mark, whichever encoding it is given.
        if (opening is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0xEF, 0xBB, 0xBF, ..])
            return Encoding.UTF8;

        var sample = opening[..(Math.Min(opening.Length, EncodingSample) / 2 * 2)];
        int evenZeros = 0;
        int oddZeros = 0;
        for (int k = 0; k < sample.Length; k += 2)
        {
            evenZeros += sample[k] == 0 ? 1 : 0;
            oddZeros += sample[k + 1] == 0 ? 1 : 0;
        }

        if (oddZeros * 4 > sample.Length)
            return Encoding.Unicode;
        return evenZeros * 4 > sample.Length ? Encoding.BigEndianUnicode : null;
    }

    /// <summary>
    /// Follows the evident encoding, then UTF-8, and last a code page: Windows-1252 unless one is given.
    /// </summary>
    public static string Decode(byte[] bytes, string name, Encoding? codePage, out bool guessed)
    {
        var evident = EvidentEncoding(bytes) ?? (Utf8.IsValid(bytes) ? Encoding.UTF8 : null);
        guessed = evident is null && codePage is null;
        using var reader = new StreamReader(
            new MemoryStream(bytes),
            evident ?? codePage ?? UsualCodePage,
            detectEncodingFromByteOrderMarks: true
        );

        // Old tools end a file with Ctrl-Z, and some write the mark twice.
        string text = reader
            .ReadToEnd()
            .TrimStart('\uFEFF')
            .TrimEnd('\u001A', '\0')
            .Replace("\r\r\n", "\n", StringComparison.Ordinal)
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');
        return text.Contains('\0', StringComparison.Ordinal)
            ? throw new InvalidInputException("this is not a text file; save it as plain text in UTF-8.", name)
            : text;
    }
}
