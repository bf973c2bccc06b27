using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using Posology.Reports.Documents;
using Posology.Trials;

namespace Posology.Reports.Charts;

/// <summary>
/// One chart in the house style: Okabe and Ito's colour-blind-safe palette, with a different marker for each colour.
/// </summary>
internal sealed class Chart
{
    public const int Blue = 0;
    public const int Vermilion = 1;
    public const int Green = 2;
    public const int Black = 6;
    public const int Grey = 7;
    public const int Styles = 7;
    private const double FontSize = 11;
    private static readonly string[] Colours =
    [
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
        "#000000",
        "#999999",
    ];
    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Triangle,
        MarkerType.Square,
        MarkerType.Diamond,
        MarkerType.Star,
        MarkerType.Plus,
        MarkerType.Cross,
        MarkerType.Circle,
    ];

    private readonly string yTitle;
    private readonly PlotModel model;
    private readonly LinearAxis across;
    private readonly LinearAxis up;
    private string[] columns = [];

    public Chart(string xTitle, string yTitle)
    {
        this.yTitle = yTitle;
        across = Axis(AxisPosition.Bottom, xTitle);
        up = Axis(AxisPosition.Left, null);
        up.MajorGridlineStyle = LineStyle.Solid;
        up.MajorGridlineColor = OxyColor.Parse("#E8E8E8");
        model = new()
        {
            DefaultFontSize = FontSize,
            Culture = System.Globalization.CultureInfo.InvariantCulture,
            PlotAreaBorderThickness = new(1, 0, 0, 1),
            Padding = new(10, 26, 14, 4),
            Axes = { across, up },
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.BottomCenter,
                    LegendOrientation = LegendOrientation.Horizontal,
                    LegendMargin = 2,
                    LegendPadding = 2,
                    LegendItemSpacing = 12,
                    LegendLineSpacing = 3,
                },
            },
        };
    }

    /// <summary>A chart across the doses, which stand evenly at 1, 2, 3 and so on.</summary>
    /// <param name="withNone">Whether one more column stands for no dose.</param>
    public static Chart ByDose(Protocol protocol, string yTitle, bool withNone = false)
    {
        string xTitle = protocol.DoseUnit is { } unit ? $"Dose ({Short(unit, 16)})" : "Dose";
        var amounts = protocol.Doses.Select(Plain);
        var chart = new Chart(xTitle, yTitle) { columns = [.. withNone ? amounts.Append("None") : amounts] };
        chart.across.MajorStep = 1;
        return chart.X(0.5, chart.columns.Length + 0.5);
    }

    /// <summary>User text short enough for an axis or a legend.</summary>
    public static string Short(string text, int most) =>
        text.Length <= most ? text : string.Concat(text.EnumerateRunes().Take(most - 1)) + "…";

    public Chart X(double from, double to) => Span(across, from, to);

    public Chart Y(double from, double to) => Span(up, from, to);

    /// <summary>Named rows from the top down, the first at y = 0 and the next at y = 1.</summary>
    public Chart Rows(IReadOnlyList<string> names)
    {
        up.StartPosition = 1;
        up.EndPosition = 0;
        up.MajorStep = 1;
        up.MajorGridlineStyle = LineStyle.None;
        across.MajorGridlineStyle = LineStyle.Solid;
        across.MajorGridlineColor = up.MajorGridlineColor;
        up.LabelFormatter = row => names.ElementAtOrDefault((int)Math.Round(row)) ?? "";
        return Y(-0.6, names.Count - 0.4);
    }

    public Chart Line(
        IEnumerable<(double X, double Y)> points,
        int style,
        string? name = null,
        bool markers = false,
        bool dashed = false,
        double thickness = 1.6
    )
    {
        var line = new LineSeries
        {
            Title = name,
            Color = Colour(style),
            StrokeThickness = thickness,
            LineStyle = dashed ? LineStyle.Dash : LineStyle.Solid,
            MinimumSegmentLength = 0,
            MarkerType = markers ? Markers[style] : MarkerType.None,
            MarkerSize = 3,
            MarkerFill = Colour(style),
            MarkerStroke = Colour(style),
        };

        line.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        model.Series.Add(line);
        return this;
    }

    public Chart Dots(IEnumerable<(double X, double Y)> points, int style, string? name = null, double size = 3.5)
    {
        var dots = new ScatterSeries
        {
            Title = name,
            MarkerType = Markers[style],
            MarkerSize = size,
            MarkerFill = Colour(style),
            MarkerStroke = Colour(style),
            MarkerStrokeThickness = style is >= 4 and < Grey ? 1.4 : 0,
        };
        dots.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        if (dots.Points.Count > 0)
            model.Series.Add(dots);
        return this;
    }

    /// <summary>A bar from zero along one of the <see cref="Rows"/>.</summary>
    public Chart Bar(int row, double length, int style)
    {
        model.Annotations.Add(
            new OxyPlot.Annotations.RectangleAnnotation
            {
                MinimumX = 0,
                MaximumX = length,
                MinimumY = row - 0.33,
                MaximumY = row + 0.33,
                Fill = Colour(style),
                Layer = OxyPlot.Annotations.AnnotationLayer.BelowSeries,
            }
        );
        return this;
    }

    /// <summary>One of several series of upright bars, which stand side by side in each column.</summary>
    public Chart Columns(IEnumerable<double> heights, int series, int seriesCount, string? name)
    {
        double width = 0.76 / seriesCount;
        var bars = new RectangleBarSeries
        {
            Title = name,
            FillColor = Colour(series),
            StrokeThickness = 0,
            LabelFormatString = null,
        };
        foreach (var (column, height) in heights.Index())
        {
            double left = column + 1 - 0.38 + series * width;
            bars.Items.Add(new(left, 0, left + width, height));
        }

        model.Series.Add(bars);
        return this;
    }

    public Chart Limit(double y, int style) =>
        Line([(across.Minimum, y), (across.Maximum, y)], style, dashed: true, thickness: 1);

    /// <summary>Shades a dose level's column.</summary>
    public Chart Shade(int level)
    {
        model.Annotations.Add(
            new OxyPlot.Annotations.RectangleAnnotation
            {
                MinimumX = level - 0.4,
                MaximumX = level + 0.4,
                Fill = OxyColor.Parse("#FBF3C0"),
                Layer = OxyPlot.Annotations.AnnotationLayer.BelowAxes,
            }
        );
        return this;
    }

    /// <summary>The vertical axis has its title above it, where it reads without turning the page.</summary>
    public Drawing Draw(string description, double width, double height)
    {
        const double Indent = 8;
        if (columns.Length > 0)
            LabelColumns(width);
        var drawing = ShapeRecorder.Draw(model, description, width, height);
        string title = Fitted(yTitle, width - 2 * Indent);
        var label = new Label(title, Indent + Label.WidthOf(title, FontSize, bold: true) / 2, 10, FontSize, Bold: true);
        return drawing with { Shapes = [.. drawing.Shapes, label] };
    }

    private static string Fitted(string title, double room)
    {
        int letters = title.Length;
        while (letters > 1 && Label.WidthOf(Short(title, letters), FontSize, bold: true) > room)
            letters--;
        return Short(title, letters);
    }

    private static OxyColor Colour(int style) => OxyColor.Parse(Colours[style]);

    private static LinearAxis Axis(AxisPosition position, string? title) =>
        new()
        {
            Position = position,
            Title = title,
            AxisTitleDistance = 6,
            MinorTickSize = 0,
            MajorTickSize = 4,
            IntervalLength = position == AxisPosition.Left ? 26 : 50,
            MinimumPadding = 0.06,
            MaximumPadding = 0.06,
        };

    private Chart Span(Axis axis, double from, double to)
    {
        axis.Minimum = from;
        axis.Maximum = to;
        return this;
    }

    // Where the labels would touch, only every so many are shown, counted from the last.
    private void LabelColumns(double width)
    {
        const double AroundPlot = 75;
        double widest = columns.Max(name => Label.WidthOf(name, FontSize, bold: false));
        int every = (int)Math.Ceiling((widest + 5) * columns.Length / (width - AroundPlot));
        model.Padding = new(10, 26, Math.Max(14, widest / 2 - 4), 4);
        across.LabelFormatter = place =>
        {
            int column = (int)Math.Round(place);
            return (columns.Length - column) % every == 0 ? columns.ElementAtOrDefault(column - 1) ?? "" : "";
        };
    }
}
