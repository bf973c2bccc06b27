using DocumentFormat.OpenXml.Packaging;
using Posology.Reports.Documents;

namespace Posology.Reports.Word;

/// <summary>Tells a Word file that Posology wrote, and nobody has edited, from any other.</summary>
internal static class WordSeal
{
    public static void AddTo(WordprocessingDocument file, ReportKind kind)
    {
        file.MainDocumentPart!.Document!.Save();
        file.PackageProperties.Identifier = kind.Seal(BodyOf(file.MainDocumentPart));
    }

    public static bool IsIntact(string path, ReportKind kind)
    {
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using var file = WordprocessingDocument.Open(stream, isEditable: false);

            // Word and LibreOffice add this part whenever they save.
            if (file.ExtendedFilePropertiesPart is not null || file.MainDocumentPart is not { } main)
                return false;

            string body = BodyOf(main);
            if (file.PackageProperties.Identifier is { } seal)
                return seal == kind.Seal(body);
            return HasOurStyles(main) && ReportKind.OfUnsealed(body) == kind;
        }
        catch (Exception exception)
            when (exception
                    is OpenXmlPackageException
                        or FormatException
                        or InvalidDataException
                        or System.Xml.XmlException
            )
        {
            return false;
        }
    }

    private static string BodyOf(OpenXmlPart part)
    {
        using var reader = new StreamReader(part.GetStream(FileMode.Open, FileAccess.Read));
        return reader.ReadToEnd();
    }

    // Every version has had these.
    private static bool HasOurStyles(MainDocumentPart main) =>
        main.StyleDefinitionsPart is { } part
        && BodyOf(part) is var styles
        && Array.TrueForAll(["Lead", "Warning", "Note", "TableText"], id =>
            styles.Contains($"styleId=\"{id}\"", StringComparison.Ordinal)
        );
}
