namespace Posology.Reports.Documents;

internal abstract record Shape;

/// <summary>A line, or with a fill a polygon. Colours are six hex digits.</summary>
internal sealed record Outline(
    IReadOnlyList<(double X, double Y)> Points,
    string? Stroke,
    double Thickness,
    string? Fill = null,
    bool Dashed = false
) : Shape;

/// <summary>One line of text around its centre. It is never rotated.</summary>
internal sealed record Label(string Text, double X, double Y, double Size, bool Bold = false) : Shape
{
    public double Width => WidthOf(Text, Size, Bold);

    /// <summary>In Arial. Charts are laid out without any font on the machine.</summary>
    public static double WidthOf(string text, double size, bool bold) =>
        size * text.Sum(letter => ArialWidths.Of(letter, bold));
}

/// <summary>A picture as plain shapes in CSS pixels, which both SVG and Word can show sharply.</summary>
internal sealed record Drawing(string Description, double Width, double Height, IReadOnlyList<Shape> Shapes)
{
    /// <summary>The width of a printed page's text.</summary>
    public const double PageWidth = 660;
}
