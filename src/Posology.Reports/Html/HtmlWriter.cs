using Posology.Reports.Documents;
using static Posology.Reports.Html.Markup;

namespace Posology.Reports.Html;

/// <summary>Blocks as HTML.</summary>
internal static class HtmlWriter
{
    public const string Policy =
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">""";

    /// <summary>A shorter table is kept on one printed page.</summary>
    private const int LongTable = 25;

    private const string Head = $"""
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        {Policy}
        """;

    public static string Stylesheet { get; } = ReadStylesheet();

    /// <summary>One file with nothing to fetch.</summary>
    public static string Write(Report report)
    {
        var head = Lines(Trusted(Head), Element("title", report.Title), Element("style", Trusted(Stylesheet)));
        var body = Lines(
            Element("h1", report.Title),
            Element("p", report.Subtitle, ("class", "note")),
            Contents(report),
            Of(report.Blocks)
        );
        var page = Lines(Element("head", head), Element("body", Element("main", body, ("class", "report"))));
        return HtmlSeal.Sealed($"{Element("html", page, ("lang", "en"))}\n", report.Kind);
    }

    public static Markup Of(IEnumerable<Block> blocks) => Lines(blocks.Select(Of));

    private static string ReadStylesheet()
    {
        using var reader = new StreamReader(typeof(HtmlWriter).Assembly.GetManifestResourceStream("report.css")!);
        return reader.ReadToEnd();
    }

    private static Markup Contents(Report report)
    {
        if (report.Contents() is not [_, ..] parts)
            return "";
        var items = parts.Select(part => Element("li", Element("a", part.Title, ("href", $"#part-{part.Index}"))));
        return Element("nav", Element("ol", Lines(items), ("class", "contents")), ("aria-label", "Contents"));
    }

    private static Markup Of(Block block, int index) =>
        block switch
        {
            Heading { Level: 1 } heading => Element("h2", heading.Text, ("id", $"part-{index}")),
            Heading heading => Element("h3", heading.Text),
            Paragraph paragraph => Element("p", paragraph.Text, ("class", $"{paragraph.Tone}".ToLowerInvariant())),
            Bullets bullets => Element("ul", Lines(bullets.Items.Select(item => Element("li", item)))),
            Listing listing => Element("pre", listing.Text),
            Figure figure => OfFigure(figure),
            Table table => Lines(table.Parts().Select(OfTable)),
            _ => throw new ArgumentOutOfRangeException(nameof(block)),
        };

    private static Markup OfFigure(Figure figure)
    {
        var drawings = Lines(figure.Drawings.Select(drawing => Trusted(Svg.Of(drawing))));
        var caption = Element("figcaption", Numbered("Figure", figure.Number) + figure.Caption);
        return Element("figure", Lines(Element("div", drawings, ("class", "drawings")), caption));
    }

    private static Markup OfTable(Table table)
    {
        var content = Lines(
            Element("caption", Numbered("Table", table.Number) + table.Caption),
            Element("thead", Element("tr", Lines(table.Header.Select(HeaderCell)))),
            Element("tbody", Lines(table.Rows.Select(row => Element("tr", Lines(row.Select(Cell))))))
        );
        string style = table.Rows.Count < LongTable ? "wide brief" : "wide";
        return Element("div", Element("table", content), ("class", style), ("tabindex", "0"));

        // A screen reader takes an empty header for a fault.
        Markup HeaderCell(string name, int column) =>
            name.Length == 0 ? Element("td", "") : Element("th", name, ("scope", "col"), ("class", Alignment(column)));

        Markup Cell(Entry entry, int column)
        {
            string style = $"{Alignment(column)} {(entry.Marked ? "marked" : "")}".Trim();
            return column == 0
                ? Element("th", entry.Text, ("scope", "row"), ("class", style))
                : Element("td", entry.Text, ("class", style));
        }

        string Alignment(int column) => column < table.TextColumns ? "words" : "";
    }

    private static string Numbered(string kind, int? number) => number is null ? "" : $"{kind} {number}. ";
}
