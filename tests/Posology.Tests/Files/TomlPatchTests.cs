using System.Text.RegularExpressions;
using Posology.Files.Studies;

namespace Posology.Tests.Files;

/// <summary>Changing a study's settings leaves its author's text alone.</summary>
public sealed partial class TomlPatchTests
{
    private const string Awkward = """
        # The protocol's doses
        title = "Trial #3 é 😀" # a hash in quotes is no comment
        doses = [
          10, # start here
          20,
          40, # the top
        ]
        limits.max_toxicity = 0.30 # agreed with the committee

        [calibration.search] # a table with no parent of its own
        cutoffs = { toxicity = [0.5, 0.6] } # inline

        # The first
        [[scenario]]
        name = 'a'
        toxicity = [0.1, 0.2, 0.3] # rising
        [scenario.truth]
        shape = 1 # exponential

        # The second
        [[scenario]]
        name = "b"
        toxicity = [0.3, 0.4, 0.5]

        [[design]] # the only one
        kind = "boin"
        # the last word
        """;

    [Fact]
    public void OnlyWhatChangedIsWrittenAgain()
    {
        string patched = Patched(Awkward, study =>
            study.With("doses.1", 25).With("scenario.1.toxicity.0", 0.35).With("limits.min_rmst", 4)
        );
        string expected = Awkward
            .Replace("  20,", "  25,", StringComparison.Ordinal)
            .Replace("[0.3, 0.4", "[0.35, 0.4", StringComparison.Ordinal)
            .Replace("committee\n", "committee\nlimits.min_rmst = 4\n", StringComparison.Ordinal);
        Assert.Equal(expected + "\n", patched);
    }

    [Fact]
    public void ACommentNeverComesToStandBesideAnotherFigure() =>
        Assert.Contains(
            "# Beside 10: # start here\n# Beside 40: # the top\ndoses = [20, 40, 80]",
            Patched(Awkward, study => study.With("doses", new[] { 20, 40, 80 })),
            StringComparison.Ordinal
        );

    [Fact]
    public void AScenariosCommentsGoWithItAndNoOthers()
    {
        string patched = Patched(Awkward, study => study.Without("scenario.0"));
        Assert.Equal(["# The first", "# rising", "# exponential"], Comments(Awkward).Except(Comments(patched)));
        Assert.Contains("# inline\n\n# The second\n[[scenario]]", patched, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("examples/starter.toml")]
    [InlineData("examples/paper.toml")]
    [InlineData("examples/dreamm.toml")]
    public void RandomChangesReadBackAndKeepEveryComment(string? example)
    {
        string original = example is null ? Awkward : TomlFile.Read(Repository.PathOf(example)).Text;
        var random = new Random(1);
        for (int round = 0; round < 20; round++)
        {
            string text = original;
            for (int step = 0; step < 8; step++)
            {
                var wanted = Changed(TomlFile.FromText(text, "study").ToSettings(), random);
                text = Patched(text, _ => wanted);
                Assert.Empty(SettingsChanges.Between(wanted, TomlFile.FromText(text, "study").ToSettings()));
                Assert.All(Comments(original), comment => Assert.Contains(comment, text, StringComparison.Ordinal));

                // The last resort gathers every comment at the top.
                Assert.True(
                    text.IndexOf(Comments(original)[^1], StringComparison.Ordinal)
                        > text.IndexOf("[[", StringComparison.Ordinal),
                    text
                );
            }
        }
    }

    [Theory]
    [InlineData("[scenario.truth]\nshape = 2\n[[scenario]]\ntruth.shape = 3", true)]
    [InlineData("[scenario.truth]\nshape = 2\n[scenario.truth]\nshape = 3", false)]
    [InlineData("truth.shape = 2\n[scenario.truth]\nshape = 3", false)]
    [InlineData("name = 'a'\nname = 'b'", false)]
    public void AKeyIsRepeatedOnlyWithinOneScenario(string rest, bool isValid) =>
        Assert.Equal(
            isValid,
            Xunit.Record.Exception(TomlFile.FromText($"[[scenario]]\n{rest}", "study").ToSettings) is null
        );

    private static Settings Changed(Settings study, Random random)
    {
        string[] paths =
        [
            "title",
            "doses",
            "limits.max_toxicity",
            "limits.min_rmst",
            "calendar.accrual_rate",
            "scenario.0.toxicity",
            "scenario.1.median",
            "scenario.0.truth.shape",
            "scenario.1.truth.drift",
            "design.0.stage1.crm.skeleton",
            "design.0.cutoffs.toxicity",
            "calibration.objective",
            "calibration.search.cutoffs.toxicity",
            "model.toxicity.intercept.mean",
        ];
        string path = paths[random.Next(paths.Length)];
        return random.Next(5) switch
        {
            0 when study.Get(string.Join('.', path.Split('.')[..^1])) is Settings { Keys.Count: > 1 } => study.Without(
                path
            ),
            1 => study.With(path, Enumerable.Range(0, random.Next(1, 6)).Select(_ => random.NextDouble())),
            2 => study.With(path, "say \"#\" twice"),
            3 => study.With(
                "scenario",
                ((object[])study.Get("scenario")!).Append(Settings.Empty.With("name", $"new {random.Next()}"))
            ),
            _ => study.With(path, random.Next(100)),
        };
    }

    private static string Patched(string text, Func<Settings, Settings> change)
    {
        var file = TomlFile.FromText(text, "study");
        return file.With(change(file.ToSettings())).Text;
    }

    private static string[] Comments(string text) => [.. Comment().Matches(text).Select(match => match.Value)];

    [GeneratedRegex("(?<=^| )# .*", RegexOptions.Multiline)]
    private static partial Regex Comment();
}
