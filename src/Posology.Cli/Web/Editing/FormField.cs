using Posology.Configuration;

namespace Posology.Cli.Web.Editing;

/// <summary>A setting that the page offers.</summary>
/// <param name="Value">Once defaults are applied; null if it has none.</param>
internal sealed record FormSetting(
    string Path,
    SettingKind Kind,
    object? Value,
    string Help,
    IReadOnlyList<string> Choices
)
{
    public static FormSetting Of(ResolvedSetting read) =>
        new(read.Path, read.Kind, read.Value, read.Help, read.Choices);
}

/// <summary>One input. Its value is empty when the study leaves the setting at its default.</summary>
internal sealed record FormField(FormSetting Setting, string Group, string Value, string Default, string Problem)
{
    /// <summary>The group of the few that are always in view.</summary>
    public const string Main = "";
    public const string Others = "other settings";
}
