using System.Globalization;
using Posology.Files.Studies;

namespace Posology.Tests.Files;

public sealed class StudyFileTests : Scratch
{
    [Theory]
    [InlineData("0.05, 0.1, 0.2", "0.1, 0.05, 0.2", 1, "doses must increase")]
    [InlineData("[0.05, 0.1, 0.2, 0.45, 0.65, 0.85]", "[1]", 1, "2 to 20 doses")]
    [InlineData("0.28, 0.5]", "0.28, 1.2]", 8, "a probability from 0 to 1, but found 1.2")]
    [InlineData("0.28, 0.5]", "0.28, nan]", 8, "but found NaN")]
    [InlineData("3.2, 2.2]", "3.2, 12.5]", 10, "unreachable")]
    [InlineData("0.42, 0.44]", "0.42]", 9, "5 values for 6 doses")]
    [InlineData("response =", "respnse =", 9, "nearest valid key here is 'response'")]
    [InlineData("kind = \"demo\"", "cutoffs = { toxicty = 0.5 }", 3, "nearest valid key here is 'toxicity'")]
    [InlineData("\"demo\"", "\"dmeo\"", 3, "\"demo\", \"focus\", \"dfce\", \"u-boin\", \"gen-1-2\", \"3+3\"")]
    [InlineData("kind = \"demo\"", "stage3.per_dose = 6", 3, "at least stage1.per_dose")]
    [InlineData("kind = \"demo\"", "stage3.per_dose = \"24\"", 3, "but found the text")]
    [InlineData("[[design]]", "[design]", 2, "double brackets")]
    [InlineData("\"rising\"", "“rising”", 6, "straight quotes")]
    [InlineData("doses =", "format = 2\ndoses =", 1, "later Posology")]
    [InlineData("rmst =", "weibull_rate = [1, 1, 1, 1, 1, 1]\nrmst =", 10, "not both")]
    [InlineData(
        "[[design]]",
        "[[sweep]]\nsetting = \"cutoffs.toxicity\"\nvalues = [0.5,\n 3]\n[[design]]",
        5,
        "but found 3"
    )]
    [InlineData("[[design]]", "[[sweep]]\nsetting = \"cutofs.toxicity\"\nvalues = [0.5]\n[[design]]", 4, "'cutoffs'")]
    public void ABadStudyExitsWithItsLineAndCause(string old, string changed, int line, string cause)
    {
        string path = Write("bad.toml", StudyText("kind = \"demo\"").Replace(old, changed, StringComparison.Ordinal));
        Run("check", path).Refused($"bad.toml, line {line}:", cause);
        Run("simulate", path, "--out", At("out")).Refused(cause);
        Assert.False(Directory.Exists(At("out")));
    }

    [Fact]
    public void EveryProblemComesOutInOnePass() =>
        Assert.Equal(
            [3, 4, 5],
            Assert
                .Throws<InvalidInputException>(() => StudyOf("cutoffs.toxicity = 2\nshortlist.best = 0\nstagee1 = {}"))
                .Problems.Select(problem => problem.Line)
        );

    [Theory]
    [InlineData("--trials", "0", "trials must be")]
    [InlineData("--trials", "many", "many")]
    [InlineData("--threads", "0", "threads must be")]
    [InlineData("--design", "absent", "no design named 'absent'")]
    [InlineData("--scenario", "absent", "no scenario named 'absent'")]
    [InlineData("--shard", "0/2", "I from 1 to N")]
    [InlineData("--trace", "0", "from 1")]
    public void ABadOptionExitsWithItsCause(string option, string value, string cause) =>
        Run("simulate", Write("study.toml", StudyText()), option, value, "--out", At("out")).Refused(cause);

    [Fact]
    public void SweepsCrossAndReachEveryKindOfSetting()
    {
        var cells = StudyOf(
            "name = \"a\"",
            """
            truth.shape = 3
            [[design]]
            name = "b"
            [[sweep]]
            setting = "truth.shape"
            values = [1, 2]
            [[sweep]]
            setting = "limits.max_toxicity"
            values = [0.1, 0.6]
            labels = ["strict", "lax"]
            designs = ["b"]
            """
        ).Cells;
        Assert.Equal(
            [
                "a [truth.shape=1]",
                "a [truth.shape=2]",
                "b [truth.shape=1; strict]",
                "b [truth.shape=1; lax]",
                "b [truth.shape=2; strict]",
                "b [truth.shape=2; lax]",
            ],
            cells.Select(cell => cell.Label)
        );
        Assert.Equal(
            [(1, 4), (2, 4), (1, 2), (1, 5), (2, 2), (2, 5)],
            cells.Select(cell => ((int)cell.Scenario.Truth.Shape, cell.Scenario.Mtd.GetValueOrDefault()))
        );
    }

    [Fact]
    public void EveryExampleReadsBackTheSameAfterWriting() =>
        Assert.All(Directory.GetFiles(Repository.PathOf("examples"), "*.toml"), path =>
        {
            var study = StudyFile.Load(path);
            var again = StudyFile.Parse(TomlWriter.Write(study.Source.With("title", "\"quoted\" \\ é")));
            Assert.Empty(study.Warnings);
            Assert.Equal("\"quoted\" \\ é", again.Title);
            Assert.Equal(Values(study), Values(again));
            Assert.Equal(study.Cells.Select(cell => cell.Label), again.Cells.Select(cell => cell.Label));
        });

    [Fact]
    public void TheLibraryIgnoresTheCallersCulture()
    {
        string[] plain = Words();
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (
            german.NumberFormat.NumberDecimalSeparator,
            german.NumberFormat.NumberGroupSeparator,
            german.NumberFormat.NegativeSign
        ) = (",", ".", "−");
        CultureInfo.CurrentCulture = german;
        try
        {
            Assert.Equal(plain, Words());
        }
        finally
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        }

        static string[] Words() =>
            [
                TomlWriter.Write(StudyOf().Source),
                .. After(StudyOf(), "1NNN").Reasons,
                Assert.Throws<InvalidInputException>(() => StudyOf("cutoffs.toxicity = -1.5")).Message,
                $"{Posology.Files.Patients.PatientFile.Load(PosteriorCases.PathOf("early", ".csv"), StudyOf()).Patients[0].Biomarker == 4.862}",
            ];
    }

    [Fact]
    public void AStudyInACodePageIsReadWithAWarning()
    {
        File.WriteAllBytes(At("old.toml"), System.Text.Encoding.Latin1.GetBytes($"{Doses}title\u00A0= \"Étude\"\r\n"));
        var study = StudyFile.Load(At("old.toml"));
        Assert.Equal(("Étude", 2), (study.Title, Assert.Single(study.Warnings).Line));
    }

    [Fact]
    public void InitWritesAWorkingStudyAndNeverOverwrites()
    {
        Run("init", At("new")).Succeeded();
        Assert.Contains(
            "is acceptable",
            Run("analyze", At("new/study.toml"), At("new/synthetic-patients.csv")).Succeeded(),
            StringComparison.Ordinal
        );
        Run("init", At("new")).Refused("already exists");
    }

    private static IEnumerable<string> Values(Study study) =>
        study
            .Log.Resolved.Where(setting => setting.Value is not null && setting.Path != "title")
            .Select(setting => $"{setting.Path} {SettingsText.Brief(SettingValue.From(setting.Value!))}");
}
