using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Wordprocessing;
using Posology.Reports.Documents;
using Doc = Posology.Reports.Documents;
using Paragraph = DocumentFormat.OpenXml.Wordprocessing.Paragraph;

namespace Posology.Reports.Word;

/// <summary>
/// A report as a Word file with real headings, captions and tables, so that it can be pasted into a protocol.
/// </summary>
internal sealed class WordWriter(MainDocumentPart main)
{
    // In twentieths of a point, on A4.
    public const int TextWidth = PageWidth - 2 * Margin;
    private const int PageWidth = 11906;
    private const int PageHeight = 16838;
    private const int Margin = 990;

    private readonly WordPictures pictures = new(main);

    public static byte[] Write(Report report)
    {
        using var stream = new MemoryStream();
        using (var file = WordprocessingDocument.Create(stream, WordprocessingDocumentType.Document))
        {
            new WordWriter(file.AddMainDocumentPart()).Fill(report);
            file.PackageProperties.Title = XmlText.Legal(report.Title);
            WordSeal.AddTo(file, report.Kind);
        }

        return stream.ToArray();
    }

    public static Run RunOf(string text, bool bold = false) =>
        new(new Text(XmlText.Legal(text)) { Space = SpaceProcessingModeValues.Preserve })
        {
            RunProperties = bold ? new(new Bold()) : null,
        };

    private static Paragraph Styled(string style, string text) => Styled(style, [RunOf(text)]);

    private static Paragraph Styled(string style, IEnumerable<OpenXmlElement> content) =>
        new([new ParagraphProperties(new ParagraphStyleId { Val = style }), .. content]);

    // Without this, Word opens the file in compatibility mode.
    private static Settings TodaysWord() =>
        new(
            new Compatibility(
                new CompatibilitySetting
                {
                    Name = CompatSettingNameValues.CompatibilityMode,
                    Uri = "http://schemas.microsoft.com/office/word",
                    Val = "15",
                }
            )
        );

    /// <summary>The number is a field, so Word renumbers it among a protocol's own captions.</summary>
    private static Paragraph Caption(string style, string kind, int? number, string text, bool repeatsNumber = false)
    {
        if (number is null)
            return Styled(style, text);
        var field = new SimpleField(RunOf($"{number}"))
        {
            Instruction = $@"SEQ {kind} {(repeatsNumber ? @"\c" : @"\* ARABIC")}",
        };
        return Styled(style, [RunOf($"{kind} "), field, RunOf($". {text}")]);
    }

    /// <summary>Links without page numbers, which only Word itself could work out.</summary>
    private static List<Paragraph> Contents(Report report)
    {
        var lines = report
            .Contents()
            .Select(part => Styled("TOC1", [new Hyperlink(RunOf(part.Title)) { Anchor = Bookmark(part.Index) }]))
            .ToList();
        if (lines.Count == 0)
            return [];

        var firstLink = lines[0].LastChild!;
        firstLink.InsertBeforeSelf(Mark(FieldCharValues.Begin));
        firstLink.InsertBeforeSelf(new Run(new FieldCode(@"TOC \o ""1-1"" \h \n")));
        firstLink.InsertBeforeSelf(Mark(FieldCharValues.Separate));
        lines[^1].AppendChild(Mark(FieldCharValues.End));
        return [Styled("Caption", "Contents"), .. lines];

        static Run Mark(FieldCharValues kind) => new(new FieldChar { FieldCharType = kind });
    }

    private static string Bookmark(int index) => $"_Toc{index:00000000}";

    private static OpenXmlElement[] TablePart(Doc.Table part) =>
        [
            Caption("Caption", "Table", part.Number, part.Caption, part.IsContinued),
            WordTable.Of(part),
            Styled("TableText", ""),
        ];

    private void Fill(Report report)
    {
        WordStyles.AddTo(main);
        main.AddNewPart<DocumentSettingsPart>().Settings = TodaysWord();
        main.Document = new(
            new Body([
                Styled("Title", report.Title),
                Styled("Note", report.Subtitle),
                .. Contents(report),
                .. report.Blocks.SelectMany(Elements),
                Page(),
            ])
        );
    }

    private SectionProperties Page()
    {
        var footer = main.AddNewPart<FooterPart>();
        footer.Footer = new(
            new Paragraph(
                new ParagraphProperties(new Justification { Val = JustificationValues.Center }),
                new SimpleField(RunOf("1")) { Instruction = "PAGE" }
            )
        );
        return new(
            new FooterReference { Type = HeaderFooterValues.Default, Id = main.GetIdOfPart(footer) },
            new PageSize { Width = PageWidth, Height = PageHeight },
            new PageMargin
            {
                Top = Margin,
                Bottom = Margin,
                Left = Margin,
                Right = Margin,
                Header = 500,
                Footer = 500,
                Gutter = 0,
            }
        );
    }

    private IEnumerable<OpenXmlElement> Elements(Block block, int index) =>
        block switch
        {
            Heading heading =>
            [
                Styled(
                    $"Heading{heading.Level}",
                    [
                        new BookmarkStart { Id = $"{index}", Name = Bookmark(index) },
                        RunOf(heading.Text),
                        new BookmarkEnd { Id = $"{index}" },
                    ]
                ),
            ],
            Doc.Paragraph { Tone: Tone.Plain } plain => [Styled("Normal", plain.Text)],
            Doc.Paragraph paragraph => [Styled(paragraph.Tone.ToString(), paragraph.Text)],
            Bullets bullets => bullets.Items.Select(item => Styled("ListBullet", item)),
            Listing listing => listing.Text.Split('\n').Select(line => Styled("Listing", line)),
            Doc.Table table => table.Parts().SelectMany(TablePart),
            Figure figure => [.. Rows(figure), Caption("Note", "Figure", figure.Number, figure.Caption)],
            _ => throw new ArgumentOutOfRangeException(nameof(block)),
        };

    private IEnumerable<Paragraph> Rows(Figure figure)
    {
        int abreast = Math.Max(1, (int)(Doc.Drawing.PageWidth / figure.Drawings[0].Width + 0.01));
        return figure.Drawings.Chunk(abreast).Select(row => Styled("Figure", row.Select(pictures.Run)));
    }
}
