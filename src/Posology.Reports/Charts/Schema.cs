using Posology.Reports.Documents;

namespace Posology.Reports.Charts;

/// <summary>A design's stages as boxes joined by arrows.</summary>
internal static class Schema
{
    private const double Gap = 22;
    private const double Size = 11;
    private const double Leading = 15;
    private const double Padding = 8;

    public static Drawing Draw(IReadOnlyList<(string Title, string[] Points)> stages)
    {
        double width = (Drawing.PageWidth - 2 - Gap * (stages.Count - 1)) / stages.Count;
        var wrapped = stages
            .Select(stage => stage.Points.Select(point => Wrap(point, width - 2 * Padding)).ToList())
            .ToList();
        double height = 34 + wrapped.Max(points => points.Sum(lines => lines.Count * Leading + 6)) + 2;
        var shapes = new List<Shape>();
        foreach (var (index, stage) in stages.Index())
        {
            double left = 1 + index * (width + Gap);
            double centre = left + width / 2;
            double middle = height / 2;
            double y = 42;
            shapes.AddRange(
                Box(left, width, height, "FFFFFF"),
                Box(left, width, 27, "DCECF6"),
                new Label(stage.Title, centre, 14, 12, Bold: true)
            );
            foreach (var lines in wrapped[index])
            {
                shapes.AddRange(lines.Select((line, row) => new Label(line, centre, y + row * Leading, Size)));
                y += lines.Count * Leading + 6;
            }

            if (index > 0)
                shapes.Add(
                    new Outline(
                        [
                            (left - Gap + 5, middle - 8),
                            (left - 4, middle),
                            (left - Gap + 5, middle + 8),
                            (left - Gap + 5, middle - 8),
                        ],
                        null,
                        0,
                        "0072B2"
                    )
                );
        }

        return new("The stages of the design", Drawing.PageWidth, height + 2, shapes);
    }

    private static Outline Box(double left, double width, double bottom, string fill) =>
        new([(left, 1), (left + width, 1), (left + width, bottom), (left, bottom), (left, 1)], "0072B2", 1, fill);

    private static List<string> Wrap(string text, double width)
    {
        var lines = new List<string>();
        foreach (string word in text.Split(' ').Select(word => Chart.Short(word, 18)))
        {
            if (lines.Count > 0 && Label.WidthOf($"{lines[^1]} {word}", Size, bold: false) <= width)
                lines[^1] += $" {word}";
            else
                lines.Add(word);
        }

        return lines;
    }
}
