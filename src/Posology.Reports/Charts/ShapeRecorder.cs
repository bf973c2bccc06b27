using OxyPlot;
using Posology.Reports.Documents;

namespace Posology.Reports.Charts;

/// <summary>
/// Lets OxyPlot draw into a <see cref="Drawing"/>. It does not clip, so a chart's axes must span its data.
/// </summary>
internal sealed class ShapeRecorder : RenderContextBase
{
    private readonly List<Shape> shapes = [];
    private int clips;

    public override int ClipCount => clips;

    public static Drawing Draw(PlotModel model, string description, double width, double height)
    {
        var recorder = new ShapeRecorder();
        ((IPlotModel)model).Update(updateData: true);
        ((IPlotModel)model).Render(recorder, new(0, 0, width, height));
        return model.GetLastPlotException() is { } failure
            ? throw new InvalidOperationException("A chart could not be drawn.", failure)
            : new(description, width, height, recorder.shapes);
    }

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin
    ) => Add(points, OxyColors.Undefined, stroke, thickness, dashArray);

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin
    ) => Add([.. points, .. points.Take(1)], fill, stroke, thickness, dashArray);

    // Markers are a few pixels across, so twelve sides look round.
    public override void DrawEllipse(
        OxyRect rect,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    ) =>
        Add(
            [
                .. Enumerable
                    .Range(0, 13)
                    .Select(k => new ScreenPoint(
                        rect.Center.X + rect.Width / 2 * Math.Cos(k * Math.PI / 6),
                        rect.Center.Y + rect.Height / 2 * Math.Sin(k * Math.PI / 6)
                    )),
            ],
            fill,
            stroke,
            thickness,
            null
        );

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string? fontFamily,
        double fontSize,
        double fontWeight,
        double rotation,
        HorizontalAlignment horizontalAlignment,
        VerticalAlignment verticalAlignment,
        OxySize? maxSize
    )
    {
        if (string.IsNullOrEmpty(text))
            return;
        var size = MeasureText(text, fontFamily, fontSize, fontWeight);
        shapes.Add(
            new Label(
                text,
                p.X - (int)horizontalAlignment * size.Width / 2,
                p.Y - (int)verticalAlignment * size.Height / 2,
                fontSize,
                fontWeight >= FontWeights.Bold
            )
        );
    }

    public override OxySize MeasureText(string text, string? fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text)
            ? OxySize.Empty
            : new(Label.WidthOf(text, fontSize, fontWeight >= FontWeights.Bold), 1.2 * fontSize);

    public override void PushClip(OxyRect clippingRectangle) => clips++;

    public override void PopClip() => clips--;

    private static string? Hex(OxyColor colour) =>
        colour.IsInvisible() ? null : $"{colour.R:X2}{colour.G:X2}{colour.B:X2}";

    private void Add(IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, double[]? dashes)
    {
        var outline = new Outline(
            [.. points.Select(point => (point.X, point.Y))],
            thickness > 0 ? Hex(stroke) : null,
            thickness,
            Hex(fill),
            dashes is not null
        );
        if (points.Count > 1 && (outline.Stroke ?? outline.Fill) is not null)
            shapes.Add(outline);
    }
}
