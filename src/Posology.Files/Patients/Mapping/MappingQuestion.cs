using System.Diagnostics.CodeAnalysis;
using Posology.Configuration;

namespace Posology.Files.Patients.Mapping;

/// <summary>How a part of a question is answered.</summary>
[Experimental(Provisional.Id)]
public enum AnswerKind
{
    /// <summary>With one of its choices.</summary>
    One,

    /// <summary>With any that apply.</summary>
    Several,

    /// <summary>With a number.</summary>
    Number,
}

/// <summary>One thing that can be said of an export.</summary>
/// <param name="Value">What to answer with.</param>
/// <param name="Label">The same in words.</param>
[Experimental(Provisional.Id)]
public sealed record MappingChoice(string Value, string Label);

/// <summary>One part of a question, such as what one code means.</summary>
[Experimental(Provisional.Id)]
public sealed class QuestionPart
{
    internal QuestionPart(
        string key,
        string label,
        IEnumerable<MappingChoice> choices,
        string[] chosen,
        Func<string[], MappingDraft> apply
    )
    {
        Key = key;
        Label = label;
        Choices = [.. choices];
        Chosen = chosen;
        Apply = apply;
    }

    /// <summary>Tells it from every other part of every question.</summary>
    public string Key { get; }

    /// <summary>What it asks about; empty if it is the whole question.</summary>
    public string Label { get; }

    /// <summary>How it is answered.</summary>
    public AnswerKind Kind { get; internal init; }

    /// <summary>The answers that it takes.</summary>
    public IReadOnlyList<MappingChoice> Choices { get; }

    /// <summary>What the mapping says now. While the part is open, this is only a proposal, and may be empty.</summary>
    public IReadOnlyList<string> Chosen { get; }

    /// <summary>Whether the export does not settle it, and nobody has answered it.</summary>
    public bool IsOpen { get; internal set; }

    /// <summary>Whether the mapping says nothing yet of some value, so that no earlier answer can stand for this one.</summary>
    internal bool IsUndecided { get; init; }

    /// <summary>Whether ticking nothing is an answer.</summary>
    internal bool TakesNone { get; init; }

    internal Func<string[], MappingDraft> Apply { get; }
}

/// <summary>A question about how an export is read.</summary>
[Experimental(Provisional.Id)]
public sealed class MappingQuestion
{
    internal MappingQuestion(string topic, string text, params QuestionPart[] parts)
    {
        Topic = topic;
        Text = text;
        Parts = parts;
    }

    /// <summary>The heading that it goes under.</summary>
    public string Topic { get; }

    /// <summary>The question.</summary>
    public string Text { get; }

    /// <summary>Why the export does not settle it; null if nothing more needs saying.</summary>
    public string? Why { get; internal init; }

    /// <summary>What is to be answered.</summary>
    public IReadOnlyList<QuestionPart> Parts { get; }

    /// <summary>Whether some part is open.</summary>
    public bool IsOpen => Parts.Any(part => part.IsOpen);

    /// <summary>Lines that would answer it in a mapping's text.</summary>
    internal string[] Examples { get; init; } = [];
}
