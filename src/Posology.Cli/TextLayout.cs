using Posology.Reports.Documents;

namespace Posology.Cli;

/// <summary>Lays text and tables out in lines of a given width. It breaks only at spaces, so never inside a number.</summary>
internal sealed class TextLayout(int width)
{
    private const int Gap = 2;

    // Labels are squeezed this far to keep a table whole. If it must be split anyway, they get more.
    private const int SqueezedText = 10;
    private const int RoomyText = 22;

    public static TextLayout Unlimited { get; } = new(int.MaxValue / 2);

    /// <param name="indent">For the lines after the first.</param>
    public IEnumerable<string> Lines(string text, int indent = 0) =>
        Wrap(text, width - indent).Select((line, index) => index == 0 ? line : new string(' ', indent) + line);

    /// <summary>The table, in as many parts as it takes to fit.</summary>
    public IEnumerable<Table> Parts(Table table)
    {
        int figures = table.Header.Count - table.TextColumns;
        if (table.Parts().Count() == 1 && Total(Least(table, SqueezedText)) <= width)
            return [table];
        for (int parts = table.Parts().Count(); parts < figures; parts++)
        {
            var split = table.Parts(columnsInEach: (figures + parts - 1) / parts).ToList();
            if (split.TrueForAll(part => Total(Least(part, RoomyText)) <= width))
                return split;
        }

        return figures > 1 ? table.Parts(columnsInEach: 1) : [table];
    }

    /// <summary>Each line as its cells, already padded.</summary>
    public IEnumerable<Entry[]> Lines(Table table)
    {
        int[] widths = Widths(table);
        Entry[] rule = [new string('─', Total(widths))];
        return
        [
            rule,
            .. Row([.. table.Header.Select(name => new Entry(name))]),
            rule,
            .. table.Rows.SelectMany(Row),
            rule,
        ];

        IEnumerable<Entry[]> Row(Entry[] row)
        {
            var wrapped = row.Select((entry, column) => Wrap(entry.Text, widths[column])).ToList();
            return Enumerable
                .Range(0, wrapped.Max(lines => lines.Count))
                .Select(line =>
                    row.Select(
                            (entry, column) =>
                                entry with
                                {
                                    Text = Padded(wrapped[column].ElementAtOrDefault(line) ?? "", column),
                                }
                        )
                        .ToArray()
                );
        }

        string Padded(string text, int column) =>
            $" {(column < table.TextColumns ? text.PadRight(widths[column]) : text.PadLeft(widths[column]))} ";
    }

    private static List<string> Wrap(string text, int room)
    {
        if (text.Length <= room)
            return [text];
        List<string> lines = [];
        foreach (string word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (lines.Count > 0 && lines[^1].Length + 1 + word.Length <= room)
                lines[^1] += $" {word}";
            else
                lines.Add(word);
        }

        return lines;
    }

    private static int Total(int[] widths) => widths.Sum() + Gap * widths.Length;

    private static int LongestWord(string text) => text.Split(' ').Max(word => word.Length);

    private static int[] Natural(Table table) =>
        [
            .. table.Header.Select(
                (name, column) => table.Rows.Select(row => row[column].Text.Length).Append(name.Length).Max()
            ),
        ];

    /// <summary>Headers and words may wrap, and figures may not.</summary>
    private static int[] Least(Table table, int forText)
    {
        return
        [
            .. table.Header.Select(
                (name, column) =>
                    table.Rows.Select(row => Needs(row[column].Text, column)).Append(LongestWord(name)).Max()
            ),
        ];

        int Needs(string cell, int column) =>
            column < table.TextColumns
                ? Math.Max(LongestWord(cell), Math.Min(cell.Length, forText / table.TextColumns))
                : cell.Length;
    }

    // Spare room goes first to the words, the narrowest column first, and then to the headers of the figures.
    private int[] Widths(Table table)
    {
        int[] natural = Natural(table);
        int[] widths = Least(table, SqueezedText);
        var inOrder = Enumerable
            .Range(0, widths.Length)
            .OrderBy(column => (column >= table.TextColumns, natural[column]));
        foreach (int column in inOrder)
        {
            int spare = Math.Max(0, width - Total(widths));
            bool isWords = column < table.TextColumns;
            int wanted = natural[column] - widths[column];
            int share = isWords ? spare / Math.Max(1, WordsStillShort(column)) : spare;
            if (isWords || wanted <= spare)
                widths[column] += Math.Min(wanted, share);
        }

        return widths;

        int WordsStillShort(int from) =>
            Enumerable
                .Range(0, table.TextColumns)
                .Count(column => (natural[column], column).CompareTo((natural[from], from)) >= 0);
    }
}
