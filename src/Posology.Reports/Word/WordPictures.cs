using DocumentFormat.OpenXml.Packaging;
using Posology.Reports.Documents;
using Graphics = DocumentFormat.OpenXml.Drawing;
using Pictures = DocumentFormat.OpenXml.Drawing.Pictures;
using Placing = DocumentFormat.OpenXml.Drawing.Wordprocessing;
using Text = DocumentFormat.OpenXml.Wordprocessing;

namespace Posology.Reports.Word;

/// <summary>Puts each drawing in a Word file as one picture.</summary>
internal sealed class WordPictures(MainDocumentPart main)
{
    // English Metric Units in a CSS pixel, less a little so that a full row of panels fits the text width.
    private const double Emu = 9450;
    private const string PictureKind = "http://schemas.openxmlformats.org/drawingml/2006/picture";

    private uint count;

    public Text.Run Run(Drawing drawing)
    {
        string name = $"Chart {++count}";
        string part = $"chart{count}";
        using var content = new MemoryStream(Metafile.Of(drawing));
        main.AddImagePart(ImagePartType.Emf, part).FeedData(content);

        long width = (long)(drawing.Width * Emu);
        long height = (long)(drawing.Height * Emu);
        var picture = new Pictures.Picture(
            new Pictures.NonVisualPictureProperties(
                new Pictures.NonVisualDrawingProperties { Id = count, Name = name },
                new Pictures.NonVisualPictureDrawingProperties()
            ),
            new Pictures.BlipFill(
                new Graphics.Blip { Embed = part },
                new Graphics.Stretch(new Graphics.FillRectangle())
            ),
            new Pictures.ShapeProperties(
                new Graphics.Transform2D(
                    new Graphics.Offset { X = 0, Y = 0 },
                    new Graphics.Extents { Cx = width, Cy = height }
                ),
                new Graphics.PresetGeometry { Preset = Graphics.ShapeTypeValues.Rectangle }
            )
        );
        var inline = new Placing.Inline(
            new Placing.Extent { Cx = width, Cy = height },
            new Placing.DocProperties
            {
                Id = count,
                Name = name,
                Description = XmlText.Legal(drawing.Description),
            },
            new Graphics.Graphic(new Graphics.GraphicData(picture) { Uri = PictureKind })
        )
        {
            DistanceFromLeft = 0,
            DistanceFromRight = 0,
            DistanceFromTop = 0,
            DistanceFromBottom = 0,
        };
        return new(new Text.Drawing(inline));
    }
}
