using Posology.Configuration;
using Posology.Reports.Html;

namespace Posology.Cli;

/// <summary>The studies that a new one can start from.</summary>
internal static class Templates
{
    public static IReadOnlyList<(string Name, string Description)> All { get; } =
    [
        ("starter", "Five doses, DEMO beside Focus, and three scenarios, to adapt"),
        ("practice", "Focus and DEMO beside 3+3, BOIN with backfill and other designs of today, at matched sizes"),
        ("boin", "A BOIN trial for the MTD beside 3+3, on toxicity alone"),
        ("dreamm", "The paper's redesign of the DREAMM myeloma trials"),
        ("paper", "The paper's ten scenarios, with DEMO and its comparators"),
    ];

    public static string Text(string name) =>
        All.Any(template => template.Name == name)
            ? HtmlWriter.Resource(typeof(Templates), $"{name}.toml")
            : throw new InvalidInputException(
                $"there is no template '{name}'; choose {Names.List(All.Select(template => template.Name), "or")}."
            );
}
