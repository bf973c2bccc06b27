namespace Posology.Reports.Documents;

/// <summary>
/// A piece of a document. All text in it is plain: the terminal, the web page and Word each escape it in their own way.
/// </summary>
internal abstract record Block;

internal sealed record Heading(int Level, string Text) : Block;

internal enum Tone
{
    Plain,
    Lead,
    Note,
    Warning,

    /// <summary>A warning that someone must act on.</summary>
    Act,
}

internal sealed record Paragraph(string Text, Tone Tone = Tone.Plain) : Block;

internal sealed record Bullets(IReadOnlyList<string> Items) : Block;

/// <summary>Drawings side by side, wrapping when the page is full.</summary>
internal sealed record Figure(string Caption, IReadOnlyList<Drawing> Drawings) : Block
{
    public int? Number { get; init; }
}

/// <summary>Text whose lines are kept as they are, such as a study file.</summary>
internal sealed record Listing(string Text) : Block;

/// <summary>A table's cell. A marked one is the point of its row.</summary>
internal readonly record struct Entry(string Text, bool Marked = false)
{
    public static implicit operator Entry(string text) => new(text);
}

/// <param name="Caption">Shown above it.</param>
/// <param name="Header">The columns' names.</param>
/// <param name="Rows">The rows.</param>
/// <param name="TextColumns">
/// How many leading columns hold words. The rest hold figures, and are set to the right.
/// </param>
internal sealed record Table(
    string Caption,
    IReadOnlyList<string> Header,
    IReadOnlyList<Entry[]> Rows,
    int TextColumns = 1
) : Block
{
    private const int MostFigureColumns = 11;

    public int? Number { get; init; }

    /// <summary>Whether it is a later part of a table that was too wide.</summary>
    public bool IsContinued { get; private init; }

    /// <summary>The table in parts that each fit a page, repeating the leading columns.</summary>
    public IEnumerable<Table> Parts()
    {
        int figures = Header.Count - TextColumns;
        int parts = (figures + MostFigureColumns - 1) / MostFigureColumns;
        return parts <= 1 ? [this] : Parts(columnsInEach: (figures + parts - 1) / parts);
    }

    public IEnumerable<Table> Parts(int columnsInEach) =>
        Enumerable.Range(TextColumns, Header.Count - TextColumns).Chunk(columnsInEach).Select(Part);

    private Table Part(int[] columns, int index) =>
        this with
        {
            Caption = index == 0 ? Caption : $"{Caption} (continued)",
            Header = [.. Header.Take(TextColumns), .. columns.Select(column => Header[column])],
            Rows = [.. Rows.Select(row => (Entry[])[.. row[..TextColumns], .. columns.Select(column => row[column])])],
            IsContinued = index > 0,
        };
}
