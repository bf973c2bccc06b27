using Posology.Reports.Documents;

namespace Posology.Reports.Typesetting;

/// <summary>Blocks as lines for a terminal or a log. Figures are left out.</summary>
internal sealed class PlainText(TextLayout layout, bool showsBold)
{
    private const int Hanging = 2;

    private readonly TextTable tables = new(layout.Width, showsBold);

    public List<string> Lines(IEnumerable<Block> blocks)
    {
        List<string> lines = [];
        foreach (var block in blocks.Where(block => block is not Figure))
        {
            lines.AddRange(Lines(block));
            if (block is not Heading)
                lines.Add("");
        }

        return lines;
    }

    private IEnumerable<string> Lines(Block block) =>
        block switch
        {
            Heading heading => layout.Lines(heading.Text),
            Paragraph { Tone: Tone.Warning } warning => layout.Lines($"! {warning.Text}", Hanging),
            Paragraph { Tone: Tone.Act } urgent => layout.Lines($"!! {urgent.Text}", Hanging + 1),
            Paragraph paragraph => layout.Lines(paragraph.Text),
            Bullets bullets => bullets.Items.SelectMany(item => layout.Lines($"- {item}", Hanging)),
            Table table => tables
                .Parts(table)
                .SelectMany(part => layout.Lines(part.Caption).Concat(tables.Lines(part))),
            Listing listing => listing.Text.Split('\n').Select(TextLayout.Printable),
            _ => [],
        };
}
