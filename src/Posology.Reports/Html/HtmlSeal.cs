using Posology.Files;
using Posology.Reports.Documents;

namespace Posology.Reports.Html;

/// <summary>Tells an HTML file that Posology wrote, and nobody has edited, from any other.</summary>
internal static class HtmlSeal
{
    private const string Doctype = "<!DOCTYPE html>\n";
    private const string Opening = "<!-- Posology ";
    private const int LargestFile = 200 * InputFile.Megabyte;

    /// <summary>The seal is a comment on the second line.</summary>
    public static string Sealed(string page, ReportKind kind) => $"{Doctype}<!-- {kind.Seal(page)} -->\n{page}";

    public static bool IsIntact(string path, ReportKind kind)
    {
        string text = new FileInfo(path).Length <= LargestFile ? File.ReadAllText(path) : "";
        if (text.Split('\n', 3) is not [_, var second, var page])
            return false;
        if (second.StartsWith(Opening, StringComparison.Ordinal))
            return text == Sealed(page, kind) || Plain(text) == Sealed(Plain(page), kind);

        bool isFromEarlierVersion =
            text.StartsWith(Doctype.TrimEnd(), StringComparison.Ordinal)
            && text.Contains(HtmlWriter.Policy, StringComparison.Ordinal)
            && text.Contains("<main class=\"report\">", StringComparison.Ordinal)
            && text.TrimEnd().EndsWith("</html>", StringComparison.Ordinal);
        return isFromEarlierVersion && ReportKind.OfUnsealed(text) == kind;

        // Version control may have changed the ends of the lines, which is no edit.
        static string Plain(string lines) => lines.Replace("\r\n", "\n", StringComparison.Ordinal);
    }
}
