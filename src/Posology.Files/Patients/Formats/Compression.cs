using System.IO.Compression;

namespace Posology.Files.Patients.Formats;

/// <summary>Compressed Dataset-JSON. Its specification says zlib, and CDISC's own examples use gzip.</summary>
internal static class Compression
{
    /// <summary>The file's content, unpacked if its first bytes say that it is compressed.</summary>
    public static Stream Unpacked(DataFile file) =>
        file.Opening(2) switch
        {
            [0x1F, 0x8B] => new GZipStream(file.Open(), CompressionMode.Decompress),
            [0x78, 0x01 or 0x5E or 0x9C or 0xDA] => new ZLibStream(file.Open(), CompressionMode.Decompress),
            _ => file.Open(),
        };

    /// <summary>The first bytes of that; none if it cannot be unpacked.</summary>
    public static byte[] UnpackedOpening(DataFile file, int count)
    {
        try
        {
            using var stream = Unpacked(file);
            byte[] opening = new byte[count];
            return opening[..stream.ReadAtLeast(opening, count, throwOnEndOfStream: false)];
        }
        catch (InvalidDataException)
        {
            return [];
        }
    }
}
