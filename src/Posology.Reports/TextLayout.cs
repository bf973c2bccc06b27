namespace Posology.Reports;

/// <summary>Lays text out in lines of a given width. It breaks only at spaces, so never inside a number.</summary>
public sealed class TextLayout
{
    /// <summary>For lines of up to this many characters.</summary>
    public TextLayout(int width)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        Width = width;
    }

    /// <summary>Whole lines, which programs can search.</summary>
    public static TextLayout Unlimited { get; } = new(int.MaxValue / 2);

    internal int Width { get; }

    /// <summary>
    /// Text in lines. A control character, which could move the cursor or recolour a screen, becomes a space.
    /// </summary>
    /// <param name="text">The text.</param>
    /// <param name="indent">For the lines after the first.</param>
    public IReadOnlyList<string> Lines(string text, int indent = 0)
    {
        ArgumentNullException.ThrowIfNull(text);
        var lines = Wrap(Printable(text), Width - indent);
        for (int later = 1; later < lines.Count; later++)
            lines[later] = new string(' ', indent) + lines[later];
        return lines;
    }

    internal static string Printable(string text)
    {
        char[] letters = text.ToCharArray();
        for (int k = 0; k < letters.Length; k++)
        {
            if (char.IsControl(letters[k]))
                letters[k] = ' ';
        }

        return new(letters);
    }

    internal static List<string> Wrap(string text, int room)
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
}
