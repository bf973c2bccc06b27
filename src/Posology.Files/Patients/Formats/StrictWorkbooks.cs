using System.IO.Compression;
using System.Text;

namespace Posology.Files.Patients.Formats;

/// <summary>
/// Excel's Strict Open XML workbook has the usual cells under other namespaces (ISO/IEC 29500), which the Excel library
/// does not know.
/// </summary>
internal static class StrictWorkbooks
{
    private static readonly (string Strict, string Usual)[] Namespaces =
    [
        ("http://purl.oclc.org/ooxml/spreadsheetml/main", "http://schemas.openxmlformats.org/spreadsheetml/2006/main"),
        (
            "http://purl.oclc.org/ooxml/officeDocument/relationships",
            "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
        ),
    ];

    /// <summary>The workbook under the usual namespaces. The caller has checked how far it expands.</summary>
    public static Stream OpenAsUsual(DataFile file)
    {
        using var archive = new ZipArchive(file.Open());
        bool isStrict =
            archive.GetEntry("xl/workbook.xml") is { } book
            && TextOf(book).Contains(Namespaces[0].Strict, StringComparison.Ordinal);
        if (!isStrict)
            return file.Open();

        var bytes = new MemoryStream();
        using (var usual = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var part in archive.Entries.Where(entry => Path.GetExtension(entry.Name) is ".xml" or ".rels"))
            {
                string text = Namespaces.Aggregate(TextOf(part), (xml, names) =>
                    xml.Replace(names.Strict, names.Usual, StringComparison.Ordinal)
                );
                using var stream = usual.CreateEntry(part.FullName, CompressionLevel.Fastest).Open();
                stream.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        bytes.Position = 0;
        return bytes;
    }

    private static string TextOf(ZipArchiveEntry part)
    {
        using var reader = new StreamReader(part.Open());
        return reader.ReadToEnd();
    }
}
