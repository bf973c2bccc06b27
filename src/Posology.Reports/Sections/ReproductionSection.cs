using Posology.Calibration;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Reports.Documents;

namespace Posology.Reports.Sections;

/// <summary>How many trials were simulated and why, and all that is needed to simulate them again.</summary>
internal static class ReproductionSection
{
    private const int MostLines = 400;

    public static IEnumerable<Block> Blocks(RunResults run)
    {
        var plan = run.Plan;
        string study = TomlWriter.Write(plan.Study.Source.Without(PastSearch.Key)).Trim();
        bool isListed = study.Count('\n') < MostLines;
        string options = plan.IsExact ? "--exact" : $"--trials {plan.Trials} --seed {plan.Seed}";
        string[] designs = run.Request.Designs.Length < plan.Study.Designs.Count ? run.Request.Designs : [];
        string[] scenarios = run.Request.Scenarios.Length < plan.Study.ScenarioNames.Count ? run.Request.Scenarios : [];
        options += string.Concat(designs.Select(name => $" --design {Argument(name)}"));
        options += string.Concat(scenarios.Select(name => $" --scenario {Argument(name)}"));
        string[] unquotable = [.. designs.Concat(scenarios).Where(name => !IsSafeInQuotes(name))];
        string which = isListed ? "the study below" : "that study";
        return
        [
            new Paragraph(
                plan.IsExact
                    ? "Nothing was simulated: the figures are summed over every path that a trial can take."
                    : Precision(plan.Trials)
            ),
            new Table(
                "The run",
                ["Item", "Value"],
                [
                    ["Software", $"Posology {run.Version}"],
                    ["Seed", $"{plan.Seed}"],
                    ["Trials a scenario", plan.IsExact ? "None" : $"{plan.Trials}"],
                    ["SHA-256 of the study and options", run.Request.Hash()],
                ],
                TextColumns: 2
            ),
            new Paragraph(
                "The same version, study and seed give the same figures on any number of threads. "
                    + "Posology's source is open, under the MIT licence. "
                    + "The file run.json holds the study and every resolved setting. "
                    + $"Save {which} as study.toml, and run:"
            ),
            new Listing($"posology simulate study.toml {options}"),
            .. HowToQuote(unquotable),
            .. isListed ? [new Heading(2, "The study"), new Listing(study)] : Array.Empty<Block>(),
        ];
    }

    // The reader's shell is not known, and each acts on different characters within quotes.
    private static bool IsSafeInQuotes(string name) =>
        name.All(letter => char.IsLetterOrDigit(letter) || " .,:+-_/=()".Contains(letter, StringComparison.Ordinal));

    private static string Argument(string name) => IsSafeInQuotes(name) ? $"\"{name}\"" : "NAME";

    private static Block[] HowToQuote(string[] names) =>
        names.Length == 0
            ? []
            :
            [
                new Paragraph("For each NAME give the next of these, quoted as your shell requires:"),
                new Bullets(names),
            ];

    // A percentage is least sure at 50, where its standard error is 50 / √trials.
    private static string Precision(int trials)
    {
        const int ForOnePoint = 10_000;
        double margin = Math.Min(100, 1.96 * 50 / Math.Sqrt(trials));
        return Words.Sentences(
            $"Each design was simulated {Count(trials, "time")} in each scenario.",
            "With 95% confidence, that puts any one scenario's percentage within "
                + $"{Rounded(margin, 2)} points of its true value.",
            "Designs meet the same virtual patients, so their differences are surer than that.",
            trials < ForOnePoint ? $"It would take {ForOnePoint} to be within one point." : null
        );
    }
}
