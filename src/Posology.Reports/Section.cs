using System.Diagnostics.CodeAnalysis;
using Posology.Configuration;
using Posology.Files;
using Posology.Reports.Documents;
using Posology.Reports.Html;
using Posology.Reports.Typesetting;

namespace Posology.Reports;

/// <summary>
/// Part of a document: prose, tables and charts, to be shown as text or HTML or put in a <see cref="Report"/>.
/// Its wording and layout are for people, and may change between releases.
/// </summary>
public sealed class Section
{
    private Section(IEnumerable<Block> blocks) => Blocks = [.. blocks];

    /// <summary>Nothing.</summary>
    public static Section Empty { get; } = new([]);

    /// <summary>The paragraphs in it that are warnings.</summary>
    [Experimental(Provisional.Id)]
    public IReadOnlyList<string> Warnings =>
        [
            .. Blocks
                .OfType<Paragraph>()
                .Where(paragraph => paragraph.Tone == Tone.Warning)
                .Select(paragraph => paragraph.Text),
        ];

    /// <summary>Whether any table has a cell that is the point of its row, such as the right dose's.</summary>
    public bool HasMarks =>
        Blocks.OfType<Table>().SelectMany(table => table.Rows).Any(row => row.Any(cell => cell.Marked));

    internal IReadOnlyList<Block> Blocks { get; }

    /// <summary>A main heading.</summary>
    public static Section Heading(string text) => new([new Heading(1, text)]);

    /// <summary>A paragraph. Like all text here, it is never read as markup.</summary>
    public static Section Text(string text) => new([new Paragraph(text)]);

    /// <summary>A paragraph that stands out as the answer.</summary>
    public static Section Lead(string text) => new([new Paragraph(text, Tone.Lead)]);

    /// <summary>A paragraph that stands out as a warning.</summary>
    public static Section Warning(string text) => new([new Paragraph(text, Tone.Warning)]);

    /// <summary>A list.</summary>
    public static Section Bullets(IEnumerable<string> items) => new([new Bullets([.. items])]);

    /// <summary>Several sections, one after another.</summary>
    public static Section Join(params IEnumerable<Section> sections) =>
        new(sections.SelectMany(section => section.Blocks));

    /// <summary>As lines of text, without its charts.</summary>
    /// <param name="layout">How long a line may be.</param>
    /// <param name="bold">Whether marked cells get a terminal's codes for bold.</param>
    public IReadOnlyList<string> ToLines(TextLayout layout, bool bold = false)
    {
        ArgumentNullException.ThrowIfNull(layout);
        return new PlainText(layout, bold).Lines(Blocks);
    }

    /// <summary>As HTML for the body of a page that has <see cref="Report.Stylesheet"/>.</summary>
    public string ToHtml()
    {
        using var figures = new InvariantCulture();
        return HtmlWriter.Of(Blocks).ToString();
    }

    /// <summary>Its tables as CSV, with a blank line between each.</summary>
    public string ToCsv() => string.Join('\n', Blocks.OfType<Table>().Select(AsCsv));

    /// <summary>As text with whole lines.</summary>
    public override string ToString() => string.Join('\n', ToLines(TextLayout.Unlimited));

    internal static Section Of(Func<IEnumerable<Block>> write)
    {
        using var figures = new InvariantCulture();
        return new(write());
    }

    /// <summary>For what is said in single sentences.</summary>
    internal static IReadOnlyList<string> Sentences(Func<IEnumerable<string>> write)
    {
        using var figures = new InvariantCulture();
        return [.. write()];
    }

    private static string AsCsv(Table table)
    {
        var rows = table.Rows.Select(row => row.Select(entry => entry.Text == Nothing ? null : entry.Text));
        return Csv.Write(table.Header, rows);
    }
}
