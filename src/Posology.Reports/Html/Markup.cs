using System.Net;

namespace Posology.Reports.Html;

/// <summary>
/// A piece of HTML. Text becomes one only by being escaped, so a user's words can never be taken for tags.
/// </summary>
internal sealed class Markup
{
    private readonly string html;

    private Markup(string html) => this.html = html;

    public static implicit operator Markup(string text) => new(WebUtility.HtmlEncode(text));

    /// <summary>For markup that is all our own, or that its writer has escaped.</summary>
    public static Markup Trusted(string html) => new(html);

    public static Markup Lines(params IEnumerable<Markup> pieces) => new(string.Join('\n', pieces));

    /// <param name="tag">The element's name.</param>
    /// <param name="content">What is inside it.</param>
    /// <param name="attributes">One with an empty value is left out.</param>
    public static Markup Element(string tag, Markup content, params (string Name, string Value)[] attributes)
    {
        var written = attributes
            .Where(attribute => attribute.Value.Length > 0)
            .Select(attribute => $" {attribute.Name}=\"{WebUtility.HtmlEncode(attribute.Value)}\"");
        return new($"<{tag}{string.Concat(written)}>{content}</{tag}>");
    }

    public override string ToString() => html;
}
