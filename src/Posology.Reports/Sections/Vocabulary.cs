using System.Text.RegularExpressions;
using Posology.Conduct.Facts;
using Posology.Files.Records;
using Posology.Reports.Documents;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Reports.Sections;

/// <summary>
/// Puts a study's own names for its endpoints in place of our general words. Settings, quotations and the user's own
/// text are left as they are.
/// </summary>
internal sealed partial class Vocabulary
{
    private readonly Endpoints names;
    private readonly string[] usersText;

    private Vocabulary(Endpoints names, IEnumerable<string?> usersText)
    {
        this.names = names;
        string?[] own = [names.Toxicity, names.Response, names.Survival, names.Biomarker, names.BiomarkerUnit];
        var usual = Endpoints.Usual;
        this.usersText =
        [
            .. own.Except([usual.Toxicity, usual.Response, usual.Survival, usual.Biomarker])
                .Concat(usersText)
                .OfType<string>()
                .Where(text => Terms().IsMatch(text))
                .Distinct(),
        ];
    }

    /// <summary>For text that is all our own.</summary>
    public static Vocabulary Of(Protocol protocol) => new(protocol.Endpoints, [protocol.DoseUnit]);

    public static Vocabulary Of(Study study) => new(study.Protocol.Endpoints, TextIn(study));

    public static Vocabulary Of(TrialHistory history)
    {
        var inEntries = history.Entries.SelectMany(entry =>
            new[] { entry.Author, entry.Request.Reason?.TrimEnd('.'), (entry.Request as UpdateRequest)?.Source }
        );
        return new(
            history.Study.Protocol.Endpoints,
            [.. TextIn(history.Study), .. inEntries, .. history.Position.Seats.Keys]
        );
    }

    public string Say(string text) =>
        names == Endpoints.Usual
            ? text
            : Terms().Replace(text, term => IsUsers(text, term) ? term.Value : Replacement(term));

    public IEnumerable<Block> Say(IEnumerable<Block> blocks) => names == Endpoints.Usual ? blocks : blocks.Select(Say);

    private static IEnumerable<string?> TextIn(Study study) =>
        [
            study.Title,
            study.Protocol.DoseUnit,
            .. study.Designs.Select(design => design.Name),
            .. study.Content.Sweeps.SelectMany(sweep => sweep.Labels),
            .. study.Content.Strata,
            .. study.Content.Scenarios.SelectMany(scenario => new[] { scenario.Name, scenario.Rationale }),
        ];

    private static string Plural(string name)
    {
        if (name.EndsWith('s'))
            return name;
        return name.EndsWith("ty", StringComparison.Ordinal) ? $"{name[..^1]}ies" : $"{name}s";
    }

    // An abbreviation is read letter by letter: "an SAE", but "a DLT".
    private static string Article(string name)
    {
        bool isSpeltOut = name.Length > 1 && char.IsUpper(name[1]);
        return (isSpeltOut ? "AEFHILMNORSX" : "AEIOU").Contains(name[0], StringComparison.OrdinalIgnoreCase)
            ? "an"
            : "a";
    }

    // A word that touches a dot, an underscore, a quote or an equals sign is the name of a setting or a column.
    [GeneratedRegex(
        """
            (?<![\w.'"\[/-])
            (?<term>
                a\ toxicity | toxicity | toxicities | (?<=Pr\()too\ toxic
              | an?\ response\ rate | response\ rates? | response(?=(?:\ and\ \w+)?\ rules?\b) | (?<=Pr\()too\ few\ responses | ^responses$
              | (?:a\ )?survival | ^events$ | (?:RMST|median)(?=\ \((?:days|weeks|months|years)\))
              | biomarkers? )
            (?![\w"\]:-] | \.\w | '(?!s) | \ =)
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Terms();

    private Block Say(Block block) =>
        block switch
        {
            Heading heading => heading with { Text = Say(heading.Text) },
            Paragraph paragraph => paragraph with { Text = Say(paragraph.Text) },
            Bullets bullets => new Bullets([.. bullets.Items.Select(Say)]),
            Figure figure => figure with { Caption = Say(figure.Caption) },
            Table table => table with
            {
                Caption = Say(table.Caption),
                Header = [.. table.Header.Select(Say)],
                Rows =
                [
                    .. table.Rows.Select(row => Array.ConvertAll(row, entry => entry with { Text = Say(entry.Text) })),
                ],
            },
            _ => block,
        };

    private bool IsUsers(string text, Match term) =>
        usersText.Any(own =>
        {
            int from = Math.Max(0, term.Index + term.Length - own.Length - "a ".Length);
            int start = text.IndexOf(own, from, StringComparison.Ordinal);
            return start >= 0 && start <= term.Index + "a ".Length;
        });

    private string Replacement(Match term)
    {
        var usual = Endpoints.Usual;
        bool namesToxicity = names.Toxicity != usual.Toxicity;
        bool namesResponse = names.Response != usual.Response;
        bool namesSurvival = names.Survival != usual.Survival;
        bool namesBiomarker = names.Biomarker != usual.Biomarker;
        string? words = term.Value.ToLowerInvariant() switch
        {
            "a toxicity" when namesToxicity => $"{Article(names.Toxicity)} {names.Toxicity}",
            "toxicity" when namesToxicity => names.Toxicity,
            "toxicities" when namesToxicity => Plural(names.Toxicity),
            "too toxic" when namesToxicity => $"{names.Toxicity} rate too high",
            "a response rate" when namesResponse => $"{Article(names.Response)} {names.Response}",
            "response rate" or "response" when namesResponse => names.Response,
            "response rates" when namesResponse => Plural(names.Response),
            "too few responses" when namesResponse => $"{names.Response} too low",
            "responses" when namesResponse => $"responses ({names.Response})",
            "a survival" when namesSurvival => $"{Article(names.Survival)} {names.Survival}",
            "survival" when namesSurvival => names.Survival,
            "events" when namesSurvival => $"{names.Survival} events",
            "rmst" when namesSurvival => $"RMST of {names.Survival}",
            "median" when namesSurvival => $"median {names.Survival}",
            "biomarker" when namesBiomarker => names.Biomarker,
            "biomarkers" when namesBiomarker => $"{names.Biomarker} results",
            _ => null,
        };
        if (words is null)
            return term.Value;

        // A name such as ctDNA keeps its own case.
        bool takesCapital = char.IsUpper(term.Value[0]) && !words.Split(' ')[0].Any(char.IsUpper);
        return takesCapital ? Capital(words) : words;
    }
}
