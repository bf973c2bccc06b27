using System.Xml.Linq;
using Posology.Reports.Documents;

namespace Posology.Reports.Html;

/// <summary>A drawing as inline SVG. It has no ids, so any number can share a page.</summary>
internal static class Svg
{
    private static readonly XNamespace Space = "http://www.w3.org/2000/svg";

    public static string Of(Drawing drawing) =>
        new XElement(
            Space + "svg",
            new XAttribute("viewBox", $"0 0 {drawing.Width:0.#} {drawing.Height:0.#}"),
            new XAttribute("width", $"{Math.Floor(1000 * drawing.Width / Drawing.PageWidth) / 10}%"),
            new XAttribute("role", "img"),
            new XAttribute("aria-label", drawing.Description),
            drawing.Shapes.Select(Element)
        ).ToString(SaveOptions.DisableFormatting);

    private static XElement Element(Shape shape) =>
        shape switch
        {
            Outline line => new(
                Space + "polyline",
                new XAttribute("points", string.Join(' ', line.Points.Select(point => $"{point.X:0.#},{point.Y:0.#}"))),
                new XAttribute("fill", line.Fill is null ? "none" : $"#{line.Fill}"),
                line.Stroke is null
                    ? null
                    : new XAttribute[] { new("stroke", $"#{line.Stroke}"), new("stroke-width", line.Thickness) },
                line.Dashed ? new XAttribute("stroke-dasharray", "5 3") : null
            ),
            Label label => new(
                Space + "text",
                new XAttribute("x", $"{label.X:0.#}"),
                new XAttribute("y", $"{label.Y:0.#}"),
                new XAttribute("dy", "0.35em"),
                new XAttribute("text-anchor", "middle"),
                new XAttribute("font-size", $"{label.Size:0.##}"),
                // Whatever font stands in for Arial, the text keeps the room that the layout gave it.
                new XAttribute("textLength", $"{label.Width:0.#}"),
                new XAttribute("lengthAdjust", "spacingAndGlyphs"),
                label.Bold ? new XAttribute("font-weight", "bold") : null,
                XmlText.Legal(label.Text)
            ),
            _ => throw new ArgumentOutOfRangeException(nameof(shape)),
        };
}
