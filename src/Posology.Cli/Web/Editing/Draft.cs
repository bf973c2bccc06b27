using System.Text.Json.Serialization;

namespace Posology.Cli.Web.Editing;

/// <summary>A text to go back or forward to.</summary>
/// <param name="Change">What lies between it and the next, in words, such as "the change to doses".</param>
internal sealed record DraftStep(string Text, string Change);

/// <summary>A study as the page has it, with the way back from each edit.</summary>
/// <param name="Base">The file's text when the edits began, which shows whether it has changed since.</param>
/// <param name="Text">The text with the edits.</param>
internal sealed record Draft(string Base, string Text)
{
    private const int MostSteps = 100;
    private const int MostLetters = 4_000_000;

    /// <summary>The latest is last.</summary>
    public DraftStep[] Earlier { get; init; } = [];

    /// <summary>What has been undone. The latest is last.</summary>
    public DraftStep[] Later { get; init; } = [];

    /// <summary>The field that the last edit was typed in, and during which stay in it; null if it was not typed.</summary>
    public string? Field { get; init; }

    /// <summary>What the last edit did that its author may not expect.</summary>
    public string? Notice { get; init; }

    [JsonIgnore]
    public bool HasEdits => Text != Base;

    /// <summary>
    /// The text that an edit of this field starts from. Keystrokes during one stay are one edit, made afresh each time, so
    /// that what is typed on the way to a value loses nothing.
    /// </summary>
    public string Before(string field) => IsTypingIn(field) ? Earlier[^1].Text : Text;

    public bool IsTypingIn(string? field) => field is not null && field == Field && Earlier.Length > 0;

    public Draft With(string text, string change, string? field = null, string? notice = null)
    {
        if (text == Text)
            return this;
        var earlier = IsTypingIn(field) ? Earlier : Trimmed([.. Earlier, new(Text, change)]);
        return new(Base, text)
        {
            Earlier = earlier,
            Field = field,
            Notice = notice,
        };
    }

    public Draft Undone() =>
        Earlier is [.. var rest, var last]
            ? new(Base, last.Text) { Earlier = rest, Later = [.. Later, last with { Text = Text }] }
            : this;

    public Draft Redone() =>
        Later is [.. var rest, var next]
            ? new(Base, next.Text) { Earlier = [.. Earlier, next with { Text = Text }], Later = rest }
            : this;

    public Draft Saved() => this with { Base = Text, Field = null, Notice = null };

    private static DraftStep[] Trimmed(DraftStep[] steps)
    {
        while (steps.Length > MostSteps || steps.Sum(step => step.Text.Length) > MostLetters)
            steps = steps[1..];
        return steps;
    }
}
