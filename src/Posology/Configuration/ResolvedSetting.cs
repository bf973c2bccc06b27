namespace Posology.Configuration;

/// <summary>What a setting holds.</summary>
public enum SettingKind
{
    /// <summary>A number.</summary>
    Number,

    /// <summary>True or false.</summary>
    Flag,

    /// <summary>One line of text.</summary>
    Text,

    /// <summary>One of a few words.</summary>
    Choice,

    /// <summary>A list of numbers.</summary>
    Numbers,

    /// <summary>A list of texts.</summary>
    Texts,
}

/// <summary>A setting as it was read, and what it means.</summary>
public sealed class ResolvedSetting
{
    internal ResolvedSetting(string path, SettingKind kind, object? value, string help, IReadOnlyList<string> choices)
    {
        Path = path;
        Kind = kind;
        Read = value;
        Help = help;
        Choices = [.. choices];
    }

    /// <summary>Its dotted name, as <see cref="Settings.With"/> takes it.</summary>
    public string Path { get; }

    /// <summary>What it holds.</summary>
    public SettingKind Kind { get; }

    /// <summary>
    /// Its value once defaults are applied, as <see cref="Settings.Get"/> gives one; null if it has none.
    /// </summary>
    public object? Value => Read is null ? null : SettingValue.From(Read).Plain();

    /// <summary>What it means, in a few words.</summary>
    public string Help { get; }

    /// <summary>The words that it may hold; empty if any will do.</summary>
    public IReadOnlyList<string> Choices { get; }

    /// <summary>The reader's own value, which a design may be using.</summary>
    internal object? Read { get; }
}
