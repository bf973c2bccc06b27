using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Wordprocessing;

namespace Posology.Reports.Word;

/// <summary>
/// The Word file's styles. Headings and captions have Word's own names, so they take on a protocol's look when pasted.
/// </summary>
internal static class WordStyles
{
    public const int TableHalfPoints = 17;

    public static void AddTo(MainDocumentPart main)
    {
        var bullet = new Level(
            new NumberingFormat { Val = NumberFormatValues.Bullet },
            new LevelText { Val = "•" },
            new PreviousParagraphProperties(new Indentation { Left = "400", Hanging = "260" })
        )
        {
            LevelIndex = 0,
        };
        main.AddNewPart<NumberingDefinitionsPart>().Numbering = new(
            new AbstractNum(bullet) { AbstractNumberId = 1 },
            new NumberingInstance(new AbstractNumId { Val = 1 }) { NumberID = 1 }
        );
        main.AddNewPart<StyleDefinitionsPart>().Styles = new(
            new DocDefaults(
                new RunPropertiesDefault(
                    new RunPropertiesBaseStyle(
                        new RunFonts
                        {
                            Ascii = "Arial",
                            HighAnsi = "Arial",
                            ComplexScript = "Arial",
                        }
                    )
                )
            ),
            Style("Normal", "Normal", 20, after: 120),
            Style("Title", "Title", 36, after: 80, bold: true),
            Style(
                "Heading1",
                "heading 1",
                28,
                before: 360,
                after: 120,
                bold: true,
                keep: true,
                colour: "005A8F",
                outline: 0
            ),
            Style("Heading2", "heading 2", 23, before: 260, after: 80, bold: true, keep: true, outline: 1),
            Style("Caption", "caption", 18, before: 120, after: 60, bold: true, keep: true),
            Style("Figure", "Figure", 20, before: 80, after: 40, keep: true),
            Style("Lead", "Lead", 22, before: 120, after: 140, bold: true, extra: Fill("EEF5FA")),
            Style("Warning", "Warning", 20, after: 120, extra: Fill("FFF6E5")),
            Style("Act", "Act", 20, after: 120, bold: true, extra: Fill("FDE7E4")),
            Style("Note", "Note", 17, after: 140, colour: "56606B"),
            Style(
                "ListBullet",
                "List Bullet",
                20,
                after: 60,
                extra: new NumberingProperties(new NumberingId { Val = 1 })
            ),
            Style("TOC1", "toc 1", 20, after: 40, colour: "005A8F"),
            Style("Listing", "Listing", 16, after: 0, extra: Fill("EEF5FA")),
            Style("TableText", "Table Text", TableHalfPoints, before: 20, after: 20)
        );
    }

    private static Shading Fill(string colour) => new() { Val = ShadingPatternValues.Clear, Fill = colour };

    private static Style Style(
        string id,
        string name,
        int halfPoints,
        int after,
        int before = 0,
        bool bold = false,
        bool keep = false,
        string colour = "000000",
        int outline = 9,
        OpenXmlElement? extra = null
    ) =>
        new(
            new StyleName { Val = name },
            new PrimaryStyle(),
            new StyleParagraphProperties(
                new[]
                {
                    new KeepNext { Val = keep },
                    extra,
                    new SpacingBetweenLines { Before = $"{before}", After = $"{after}" },
                    new OutlineLevel { Val = outline },
                }.OfType<OpenXmlElement>()
            ),
            new StyleRunProperties(
                new Bold { Val = bold },
                new Color { Val = colour },
                new FontSize { Val = $"{halfPoints}" }
            )
        )
        {
            Type = StyleValues.Paragraph,
            StyleId = id,
            Default = id == "Normal",
        };
}
