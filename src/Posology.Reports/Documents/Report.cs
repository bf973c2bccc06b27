namespace Posology.Reports.Documents;

/// <summary>A whole document. Its tables and figures are numbered in order.</summary>
internal sealed class Report(string title, string subtitle, IEnumerable<Block> blocks)
{
    private const int FewestPartsForContents = 5;

    public string Title { get; } = title;
    public string Subtitle { get; } = subtitle;
    public IReadOnlyList<Block> Blocks { get; } = Numbered(blocks);

    /// <summary>The main headings, with their places among the blocks; none for a short document.</summary>
    public IReadOnlyList<(int Index, string Title)> Contents()
    {
        var parts = Blocks.Index().Where(entry => entry.Item is Heading { Level: 1 }).ToList();
        return parts.Count < FewestPartsForContents
            ? []
            : [.. parts.Select(entry => (entry.Index, ((Heading)entry.Item).Text))];
    }

    private static List<Block> Numbered(IEnumerable<Block> blocks)
    {
        int tables = 0;
        int figures = 0;
        return [.. blocks.Select(Numbered)];

        Block Numbered(Block block) =>
            block switch
            {
                Table table => table with { Number = ++tables },
                Figure figure => figure with { Number = ++figures },
                _ => block,
            };
    }
}
