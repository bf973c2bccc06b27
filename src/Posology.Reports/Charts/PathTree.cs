using Posology.Designs;
using Posology.Reports.Documents;
using Posology.Trials;

namespace Posology.Reports.Charts;

/// <summary>
/// Dose paths as a tree that grows to the right. A box's arrow and shade say which way its decision goes.
/// </summary>
internal sealed class PathTree
{
    private const double RowHeight = 23;
    private const double BoxHeight = 18;
    private const double TextSize = 10.5;
    private const double BranchWidth = 46;
    private const double WidestBox = 130;
    private const string Ink = "555555";

    private readonly List<Shape> shapes = [];
    private readonly Func<Prospect, string> inWords;
    private readonly double columnWidth;
    private readonly double boxWidth;
    private int rows;

    private PathTree(int depth, Func<Prospect, string> inWords)
    {
        this.inWords = inWords;
        boxWidth = Math.Min(WidestBox, (Drawing.PageWidth - 2 - depth * BranchWidth) / (depth + 1));
        columnWidth = (Drawing.PageWidth - 2 - boxWidth) / depth;
    }

    public static Drawing Draw(DosePaths paths, Protocol protocol, Func<Prospect, string> inWords)
    {
        var tree = new PathTree(paths.Depth, inWords);
        tree.Box(column: 0, tree.Branches(paths, column: 0), protocol.Amount(paths.Dose), "FFFFFF");
        return new("Tree of dose paths", Drawing.PageWidth, tree.rows * RowHeight + 8, tree.shapes);
    }

    private static (string Arrow, string Fill) StyleOf(Decision decision, int from) =>
        decision switch
        {
            { Action: TrialAction.Stop } => ("", "F6D3BC"),
            { Action: TrialAction.Treat, Next.Stage: 1, DoseIndex: { } dose } when dose > from => ("↑ ", "DCECF6"),
            { Action: TrialAction.Treat, Next.Stage: 1, DoseIndex: { } dose } when dose < from => ("↓ ", "FBF3C0"),
            { Action: TrialAction.Treat, Next.Stage: 1 } => ("= ", "F2F2F2"),
            _ => ("", "D5EFE5"),
        };

    /// <summary>Draws what follows a cohort, and returns the height at which its own box belongs.</summary>
    private double Branches(DosePaths paths, int column)
    {
        double fork = Left(column + 1) - BranchWidth + 8;
        List<double> heights = [];
        foreach (var (prospect, then) in paths.Branches)
        {
            double y = then is null ? 6 + (rows++ + 0.5) * RowHeight : Branches(then, column + 1);
            var (arrow, fill) = StyleOf(prospect.Decision, paths.Dose);
            shapes.Add(new Outline([(fork, y), (Left(column + 1), y)], Ink, 0.8));
            shapes.Add(
                new Label($"{prospect.Toxicities}/{prospect.Unknown}", (fork + Left(column + 1)) / 2, y - 7, TextSize)
            );
            Box(column + 1, y, arrow + inWords(prospect), fill);
            heights.Add(y);
        }

        double middle = (heights[0] + heights[^1]) / 2;
        shapes.Add(new Outline([(fork, heights[0]), (fork, heights[^1])], Ink, 0.8));
        shapes.Add(new Outline([(Left(column) + boxWidth, middle), (fork, middle)], Ink, 0.8));
        return middle;
    }

    private double Left(int column) => 1 + column * columnWidth;

    private void Box(int column, double y, string text, string fill)
    {
        double left = Left(column);
        double right = left + boxWidth;
        double top = y - BoxHeight / 2;
        double bottom = y + BoxHeight / 2;
        double size = Math.Min(TextSize, TextSize * (boxWidth - 6) / Label.WidthOf(text, TextSize, bold: false));
        shapes.Add(
            new Outline([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], Ink, 0.8, fill)
        );
        shapes.Add(new Label(text, (left + right) / 2, y, size));
    }
}
