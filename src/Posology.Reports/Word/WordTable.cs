using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Wordprocessing;
using Posology.Reports.Documents;
using Doc = Posology.Reports.Documents;
using Paragraph = DocumentFormat.OpenXml.Wordprocessing.Paragraph;
using Table = DocumentFormat.OpenXml.Wordprocessing.Table;

namespace Posology.Reports.Word;

/// <summary>A table as one of Word's own.</summary>
internal static class WordTable
{
    public static Table Of(Doc.Table table)
    {
        int[] widths = Widths(table);
        var rule = new TableBorders(
            new BottomBorder
            {
                Val = BorderValues.Single,
                Size = 4,
                Color = "D5DAE0",
            },
            new InsideHorizontalBorder
            {
                Val = BorderValues.Single,
                Size = 4,
                Color = "D5DAE0",
            }
        );
        var padding = new TableCellMarginDefault(
            new TableCellLeftMargin { Width = 60, Type = TableWidthValues.Dxa },
            new TableCellRightMargin { Width = 60, Type = TableWidthValues.Dxa }
        );
        return new([
            new TableProperties(
                new TableWidth { Width = $"{WordWriter.TextWidth}", Type = TableWidthUnitValues.Dxa },
                rule,
                new TableLayout { Type = TableLayoutValues.Fixed },
                padding
            ),
            new TableGrid(widths.Select(width => new GridColumn { Width = $"{width}" })),
            Row(
                [.. table.Header.Select(name => new Entry(name, Marked: true))],
                "EEF5FA",
                keepWithNext: true,
                new TableHeader()
            ),
            .. table.Rows.Select(
                (row, index) => Row(row, "FBF3C0", keepWithNext: table.Rows.Count < 25 && index < table.Rows.Count - 1)
            ),
        ]);

        TableRow Row(Entry[] entries, string markedFill, bool keepWithNext, params OpenXmlElement[] properties) =>
            new([
                new TableRowProperties([new CantSplit(), .. properties]),
                .. entries.Select(
                    (entry, column) =>
                        new TableCell(
                            new TableCellProperties(
                                new TableCellWidth { Width = $"{widths[column]}", Type = TableWidthUnitValues.Dxa },
                                new Shading
                                {
                                    Val = ShadingPatternValues.Clear,
                                    Fill = entry.Marked ? markedFill : "auto",
                                }
                            ),
                            new Paragraph(
                                new ParagraphProperties(
                                    new ParagraphStyleId { Val = "TableText" },
                                    new KeepNext { Val = keepWithNext },
                                    new Justification
                                    {
                                        Val =
                                            column < table.TextColumns
                                                ? JustificationValues.Left
                                                : JustificationValues.Right,
                                    }
                                ),
                                WordWriter.RunOf(entry.Text, entry.Marked)
                            )
                        )
                ),
            ]);
    }

    /// <summary>
    /// Each column gets room for its longest figure or word; what is left goes to the columns that would otherwise
    /// wrap.
    /// </summary>
    private static int[] Widths(Doc.Table table)
    {
        const double Page = WordWriter.TextWidth;
        double[] least = [.. table.Header.Select((_, column) => Math.Min(Page / 3, Unbreakable(column).Max(Room)))];
        double[] wanted = [.. table.Header.Select((name, column) => Cells(column).Append(name).Max(Room))];
        if (wanted.Sum() <= Page)
            return [.. wanted.Select(width => (int)(width * Page / wanted.Sum()))];
        if (least.Sum() >= Page)
            return [.. least.Select(width => (int)(width * Page / least.Sum()))];
        double share = (Page - least.Sum()) / (wanted.Sum() - least.Sum());
        return [.. least.Zip(wanted, (low, high) => (int)(low + share * (high - low)))];

        IEnumerable<string> Cells(int column) => table.Rows.Select(row => row[column].Text);

        IEnumerable<string> Unbreakable(int column)
        {
            var cells = column < table.TextColumns ? Cells(column).SelectMany(cell => cell.Split(' ')) : Cells(column);
            return cells.Concat(table.Header[column].Split(' '));
        }

        static double Room(string text) => 140 + Label.WidthOf(text, WordStyles.TableHalfPoints * 10, bold: true);
    }
}
