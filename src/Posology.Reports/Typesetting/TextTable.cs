using Posology.Reports.Documents;

namespace Posology.Reports.Typesetting;

/// <summary>Fits tables into lines of a given width. Headers and words may wrap, and figures may not.</summary>
/// <param name="width">In characters.</param>
/// <param name="showsBold">Whether marked cells get a terminal's codes for bold.</param>
internal sealed class TextTable(int width, bool showsBold)
{
    private const int Gap = 2;

    // Labels are squeezed this far to keep a table whole. If it must be split anyway, they get more.
    private const int SqueezedText = 10;
    private const int RoomyText = 22;

    /// <summary>The table, in as many parts as it takes to fit.</summary>
    public IEnumerable<Table> Parts(Table table)
    {
        int figures = table.Header.Count - table.TextColumns;
        int fewestParts = table.Parts().Count();
        if (fewestParts == 1 && Total(Least(table, SqueezedText)) <= width)
            return [table];
        for (int parts = fewestParts; parts < figures; parts++)
        {
            var split = table.Parts(columnsInEach: (figures + parts - 1) / parts).ToList();
            if (split.TrueForAll(part => Total(Least(part, RoomyText)) <= width))
                return split;
        }

        return figures > 1 ? table.Parts(columnsInEach: 1) : [table];
    }

    public List<string> Lines(Table table)
    {
        int[] widths = Widths(table);
        string rule = new('─', Total(widths));
        var header = new Entry[widths.Length];
        for (int column = 0; column < header.Length; column++)
            header[column] = table.Header[column];

        List<string> lines = [rule];
        lines.AddRange(Row(header, widths, table.TextColumns));
        lines.Add(rule);
        foreach (var row in table.Rows)
            lines.AddRange(Row(row, widths, table.TextColumns));
        lines.Add(rule);
        return lines;
    }

    private static int Total(int[] widths)
    {
        int total = 0;
        foreach (int column in widths)
            total += column + Gap;
        return total;
    }

    private static int LongestWord(string text)
    {
        int longest = 0;
        foreach (string word in text.Split(' '))
            longest = Math.Max(longest, word.Length);
        return longest;
    }

    /// <summary>Each column's width if nothing wraps.</summary>
    private static int[] Natural(Table table)
    {
        int[] widths = new int[table.Header.Count];
        for (int column = 0; column < widths.Length; column++)
        {
            widths[column] = table.Header[column].Length;
            foreach (var row in table.Rows)
                widths[column] = Math.Max(widths[column], row[column].Text.Length);
        }

        return widths;
    }

    /// <summary>Each column's width if all that may wrap does, down to this much for the words together.</summary>
    private static int[] Least(Table table, int forText)
    {
        int[] widths = new int[table.Header.Count];
        for (int column = 0; column < widths.Length; column++)
        {
            widths[column] = LongestWord(table.Header[column]);
            foreach (var row in table.Rows)
                widths[column] = Math.Max(widths[column], Needs(row[column].Text, column));
        }

        return widths;

        int Needs(string cell, int column) =>
            column < table.TextColumns
                ? Math.Max(LongestWord(cell), Math.Min(cell.Length, forText / table.TextColumns))
                : cell.Length;
    }

    private List<string> Row(Entry[] row, int[] widths, int textColumns)
    {
        var wrapped = new List<string>[row.Length];
        int height = 0;
        for (int column = 0; column < row.Length; column++)
        {
            wrapped[column] = TextLayout.Wrap(row[column].Text, widths[column]);
            height = Math.Max(height, wrapped[column].Count);
        }

        List<string> lines = [];
        for (int line = 0; line < height; line++)
        {
            string[] cells = new string[row.Length];
            for (int column = 0; column < row.Length; column++)
                cells[column] = Cell(line < wrapped[column].Count ? wrapped[column][line] : "", column);
            lines.Add(string.Concat(cells).TrimEnd());
        }

        return lines;

        string Cell(string text, int column)
        {
            string padded = column < textColumns ? text.PadRight(widths[column]) : text.PadLeft(widths[column]);
            string cell = $" {TextLayout.Printable(padded)} ";
            return showsBold && row[column].Marked ? $"\e[1m{cell}\e[0m" : cell;
        }
    }

    // Spare room goes first to the words, the narrowest column first, and then to the headers of the figures.
    private int[] Widths(Table table)
    {
        int[] natural = Natural(table);
        if (Total(natural) <= width)
            return natural;

        int[] widths = Least(table, SqueezedText);
        int wordsStillShort = table.TextColumns;
        foreach (int column in NarrowestFirst(natural, 0, table.TextColumns))
        {
            int share = Spare() / wordsStillShort--;
            widths[column] = Math.Min(natural[column], widths[column] + share);
        }

        foreach (int column in NarrowestFirst(natural, table.TextColumns, widths.Length))
        {
            if (natural[column] - widths[column] <= Spare())
                widths[column] = natural[column];
        }

        return widths;

        int Spare() => Math.Max(0, width - Total(widths));
    }

    private static IEnumerable<int> NarrowestFirst(int[] widths, int from, int before) =>
        Enumerable.Range(from, before - from).OrderBy(column => widths[column]);
}
