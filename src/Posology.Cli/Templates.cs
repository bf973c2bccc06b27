using Posology.Configuration;

namespace Posology.Cli;

/// <summary>The studies that a new one can start from.</summary>
internal static class Templates
{
    public static IReadOnlyList<Template> All { get; } =
    [
        new("starter", "Five doses, DEMO beside Focus, and three scenarios, to adapt"),
        new("practice", "Focus and DEMO beside 3+3, BOIN with backfill and other designs of today, at matched sizes"),
        new("boin", "A BOIN trial for the MTD beside 3+3, on toxicity alone"),
        new("dreamm", "The paper's redesign of the DREAMM myeloma trials"),
        new("paper", "The paper's ten scenarios, with DEMO and its comparators"),
    ];

    public static string[] Names => [.. All.Select(template => template.Name)];

    public static string Text(string name) =>
        Names.Contains(name)
            ? Resources.Text($"{name}.toml")
            : throw new InvalidInputException(
                $"there is no template '{name}'; choose from {string.Join(", ", Names)}."
            );
}

internal sealed record Template(string Name, string Description);
