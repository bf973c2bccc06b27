using Posology.Configuration;
using Posology.Files.Writing;
using Posology.Reports.Documents;
using Posology.Reports.Html;
using Posology.Reports.Word;

namespace Posology.Reports;

/// <summary>A whole document. Its tables and figures are numbered in order.</summary>
public sealed class Report
{
    private const int FewestPartsForContents = 5;

    /// <summary>A document of your own, from sections.</summary>
    public Report(string title, string subtitle, params IEnumerable<Section> sections)
    {
        ArgumentNullException.ThrowIfNull(title);
        ArgumentNullException.ThrowIfNull(subtitle);
        Title = title;
        Subtitle = subtitle;
        Blocks = Numbered(Section.Join(sections).Blocks);
    }

    /// <summary>The styles that <see cref="Section.ToHtml"/> needs.</summary>
    public static string Stylesheet => HtmlWriter.Stylesheet;

    /// <summary>The title.</summary>
    public string Title { get; }

    /// <summary>The line under it.</summary>
    public string Subtitle { get; }

    /// <summary>Whether only their owner may read the files that it saves, as befits a live trial's data.</summary>
    public bool IsConfidential { get; init; }

    internal IReadOnlyList<Block> Blocks { get; }
    internal ReportKind Kind { get; init; } = ReportKind.Other;

    private OutputKind HtmlFiles => new($"an earlier {Kind.Name}", path => HtmlSeal.IsIntact(path, Kind));
    private OutputKind WordFiles => new($"an earlier {Kind.Name}", path => WordSeal.IsIntact(path, Kind));

    /// <summary>One HTML file, with nothing to fetch.</summary>
    public string ToHtml()
    {
        using var figures = new InvariantCulture();
        return HtmlWriter.Write(this);
    }

    /// <summary>A Word file's content.</summary>
    public byte[] ToWord()
    {
        using var figures = new InvariantCulture();
        return WordWriter.Write(this);
    }

    /// <summary>
    /// Writes an .html and a .docx file. They replace only an earlier report of the same kind that nobody has edited.
    /// If either cannot be replaced, neither is.
    /// </summary>
    /// <param name="stem">Their path without its extension.</param>
    /// <exception cref="InvalidInputException">Something else is in the way, or they cannot be written there.</exception>
    public void Save(string stem) =>
        new OutputSet(IsConfidential)
            .Add(stem + ".html", ToHtml(), HtmlFiles)
            .Add(stem + ".docx", ToWord(), WordFiles)
            .Write();

    /// <summary>Writes only the HTML, under this very name.</summary>
    /// <exception cref="InvalidInputException">Something else is in the way, or it cannot be written there.</exception>
    public void SaveHtml(string path) => new OutputSet(IsConfidential).Add(path, ToHtml(), HtmlFiles).Write();

    /// <summary>The main headings, with their places among the blocks; none for a short document.</summary>
    internal IReadOnlyList<(int Index, string Title)> Contents()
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
