using System.Text.RegularExpressions;
using CsCheck;
using Posology.Designs;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Reports;
using Posology.Reports.Documents;
using Posology.Reports.Sections;

namespace Posology.Tests.Reports;

/// <summary>What must be true of the words, whatever the settings.</summary>
public sealed class ProseTests
{
    private const string Named =
        "endpoints = { toxicity = \"SAE\", response = \"ORR\", survival = \"PFS\", biomarker = \"ctDNA\" }\n";

    private static readonly string[] Slips =
    [
        @"[1-9]\d*\.\d{5}|\b0\.0*[1-9]\d{4}",
        @"\bbest [01]\b",
        @"(?<![\d.]|[Ss]tage |[Ll]evel |round |within |of )\b1 (patients|doses|cohorts|rounds|looks|months|weeks|days|years|trials|scenarios)\b",
        @"\b([02-9]|\d\d) (patient|dose|cohort|round|month|week|trial)\b(?![ -]\w)",
        @"\S  \S|\.\.(?!\.)| [,.](?!\d)|− -|-0\.0+\b|NaN|∞|Infinity",
        @"\ba (SAE|ORR)\b",
    ];

    [Theory]
    [MemberData(nameof(RandomStudies.Kinds), MemberType = typeof(RandomStudies))]
    public void AReportIsWellWordedAndInTheStudysOwnTerms(string kind, string? rules) =>
        Gen.Select(RandomStudies.Of(kind, rules), Seeded.OneOf("months", "weeks"), Seeded.OneOf("higher", "lower"))
            .Check(Effort.Count(2, 6), drawn =>
            {
                var (text, unit, direction) = drawn;
                string top =
                    $"time_unit = \"{unit}\"\nbiomarker.direction = \"{direction}\"\nlimits.min_rmst = 3\n"
                    + "limits.rmst_horizon = 12\n";
                var study = StudyFile.Parse(Named + top + text);
                var plan = new SimulationPlan(study, new() { Trials = 2 });
                var blocks = SimulationReport.Of(new(plan, Simulate(study, 2), null, "1.0.0"), trials: 2).Blocks;
                string[] texts = [.. blocks.SkipLast(1).SelectMany(TextOf)];

                Assert.Empty(
                    texts.SelectMany(line =>
                        Slips.Where(slip => Regex.IsMatch(line, slip)).Select(slip => Around(line, slip))
                    )
                );
                const string General =
                    @"(?<![\w.\[])([Tt]oxicit(y|ies)|[Rr]esponse rate|[Ss]urvival|[Bb]iomarker)(?![\w:\]]|\.\w)";
                var drawings = blocks.OfType<Figure>().SelectMany(figure => figure.Drawings);
                var labels = drawings.SelectMany(drawing => drawing.Shapes.OfType<Label>()).Select(label => label.Text);
                Assert.Empty(
                    texts
                        .Concat(labels)
                        .Where(line => Regex.IsMatch(line, General))
                        .Select(line => Around(line, General))
                );
                Assert.DoesNotContain(texts, line =>
                    line.Contains(direction == "higher" ? "downward step" : "upward step", StringComparison.Ordinal)
                );
                AssertStatesItsSize(study.BuiltIn(null));
            });

    [Theory]
    [InlineData("Toxicity in 2 toxicities, after a toxicity.", "SAE in 2 SAEs, after an SAE.")]
    [InlineData(
        "Set cutoffs.toxicity, max_toxicity or toxicity = 1.",
        "Set cutoffs.toxicity, max_toxicity or toxicity = 1."
    )]
    [InlineData("The column 'toxicity' has toxicity.", "The column 'toxicity' has SAE.")]
    [InlineData("In poor survival, survival is short.", "In poor survival, PFS is short.")]
    [InlineData("Biomarker and response rate", "ctDNA and ORR")]
    public void NamesReplaceOnlyOurOwnWords(string general, string named)
    {
        var words = Vocabulary.Of(StudyFile.Parse(Named + StudyText("name = \"poor survival\"")));
        Assert.Equal(named, words.Say(general));
        Assert.Equal(named, words.Say(named));
    }

    [Theory]
    [InlineData("toxicity")]
    [InlineData("Survival")]
    [InlineData("response rate")]
    [InlineData("a toxicity of note")]
    public void AScenarioKeepsANameThatIsOneOfOurOwnTerms(string name)
    {
        var study = StudyFile.Parse(Named + StudyText("kind = \"boin\"")).With("scenario.0.name", name);
        var run = new RunResults(new(study, new() { Trials = 2 }), Simulate(study, 2), null, "1.0.0");
        var blocks = SimulationReport.Of(run, trials: 0).Blocks;
        Assert.Contains(blocks.OfType<Heading>(), heading => heading.Text == $"Scenario {name}");
        Assert.Contains(blocks.OfType<Table>(), table => table.Rows.Any(row => row[0].Text == name));
    }

    // Each size is worked out by hand, for the six doses of the tests' study.
    [Theory]
    [InlineData("kind = \"3+3\"", 6 * 6)]
    [InlineData("kind = \"boin\"\ncohorts = 7\ncohort_size = 4", 7 * 4)]
    [InlineData("kind = \"crm\"\ncohorts = 11\ncohort_size = 2\ntitration = true", 11 * 2)]
    [InlineData("kind = \"boin12\"", 12 * 3)]
    [InlineData("kind = \"u-boin\"\npatients = 41", 41)]
    [InlineData("kind = \"focus\"\nmax_patients = 77", 77)]
    [InlineData("stage3.per_dose = 25", 6 * 25)]
    [InlineData("max_patients = 53", 53)]
    public void TheProtocolStatesTheMaximumSize(string design, int most) =>
        Assert.Contains(DesignProse.Blocks(StudyOf(design).BuiltIn(null)).SelectMany(TextOf), line =>
            Regex.IsMatch(line, $"at most {most} (evaluable )?patients")
        );

    // This checks only that every design states a size. The test above and the snapshots check the figure.
    private static void AssertStatesItsSize(BuiltInDesign design) =>
        Assert.Contains(DesignProse.Blocks(design).SelectMany(TextOf), line =>
            line.Contains($"at most {design.MostPatients} ", StringComparison.Ordinal)
        );

    private static string Around(string line, string pattern)
    {
        int from = Math.Max(0, Regex.Match(line, pattern).Index - 25);
        return line[from..Math.Min(line.Length, from + 48)];
    }

    private static IEnumerable<string> TextOf(Block block) =>
        block switch
        {
            Heading heading => [heading.Text],
            Paragraph paragraph => [paragraph.Text],
            Bullets bullets => bullets.Items,
            Figure figure => [figure.Caption],
            Table table =>
            [
                table.Caption,
                .. table.Header,
                .. table.Rows.SelectMany(row => row).Select(entry => entry.Text),
            ],
            _ => [],
        };
}
