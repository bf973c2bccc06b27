using System.Text.RegularExpressions;
using Tomlyn.Syntax;

namespace Posology.Files.Studies;

/// <summary>Finds lines and comments in TOML text that ends with a line break. Every place is an offset into it.</summary>
internal sealed partial class TomlLines(string text)
{
    public static int StartOf(SyntaxNode node) => node.Span.Start.Offset;

    public static int EndOf(SyntaxNode node) => node.Span.End.Offset + 1;

    public int LineStart(int offset) => offset == 0 ? 0 : text.LastIndexOf('\n', offset - 1) + 1;

    /// <summary>The start of the line after the one in which something ends.</summary>
    public int NextLine(int end) => text.IndexOf('\n', end) + 1;

    /// <summary>The start of the comment lines that stand right above a line, and of a blank line above those.</summary>
    public int StartWithComments(int lineStart)
    {
        int start = lineStart;
        while (start > 0 && LineBefore(start).StartsWith('#'))
            start = LineStart(start - 1);
        return start > 0 && LineBefore(start).Length == 0 ? LineStart(start - 1) : start;
    }

    /// <summary>The comments in a stretch that begins outside any quotes, each as a line of its own.</summary>
    public string CommentsIn(int start, int end) =>
        string.Concat(Comments(start, end).Select(comment => $"{comment.Value}\n"));

    /// <summary>The same, each with the figures that it stood beside, so that it still says what it is about.</summary>
    public string CommentedLinesIn(int start, int end) =>
        string.Concat(
            from comment in Comments(start, end)
            let beside = text[Math.Max(start, LineStart(start + comment.Index))..(start + comment.Index)]
                .Trim(' ', '\t', ',', '[')
            select beside.Length == 0 ? $"{comment.Value}\n" : $"# Beside {beside}: {comment.Value}\n"
        );

    private IEnumerable<Match> Comments(int start, int end) =>
        QuotedOrComment().Matches(text[start..end]).Where(match => match.Value[0] == '#');

    private string LineBefore(int lineStart) => text[LineStart(lineStart - 1)..lineStart].Trim();

    [GeneratedRegex(
        """"
            """(\\.|[^\\])*?"{3,5}|'''.*?'{3,5}|"(\\.|[^"\\])*"|'[^']*'|#[^\n]*
            """",
        RegexOptions.Singleline
    )]
    private static partial Regex QuotedOrComment();
}
