using System.Text.RegularExpressions;
using Posology.Cli;

namespace Posology.Tests.Reports;

public sealed class TerminalTests : Scratch
{
    [Fact]
    public void TwentyDosesFitEightyColumnsAndEveryNumberStaysWhole()
    {
        var basics = Settings
            .Empty.With("doses", Enumerable.Range(1, 20).Select(dose => 112.5 * dose))
            .With("calendar.accrual_rate", 3);
        var settings = new StudyOutline(basics, LeastMedian: 4, 0.45, HopedMedian: 9, new(1000, 4000, 900)).Propose();
        string study = Write("study.toml", Posology.Files.Studies.TomlWriter.Write(settings));
        Run("simulate", study, "--trace", "1", "--out", At("trace")).Succeeded();
        string patients = Directory.GetFiles(At("trace")).Order(StringComparer.Ordinal).ElementAt(12);
        Run("trial", "start", study, At("study.trial")).Succeeded();
        Run("trial", "update", At("study.trial"), patients).Succeeded();
        string[][] commands =
        [
            ["check", study],
            ["simulate", study, "--trials", "2", "--by-dose", "--out", At("results")],
            ["simulate", study, "--trace", "1"],
            ["boundaries", study, "--every-patient"],
            ["analyze", study, patients],
            ["trial", "status", At("study.trial")],
            ["trial", "log", At("study.trial")],
        ];
        foreach (string[] command in commands)
        {
            string narrow = Narrow(command);
            Assert.DoesNotContain(narrow.Split('\n'), line => line.TrimEnd().Length > 80);
            Assert.Equal(Numbers(Run(command).Succeeded()), Numbers(narrow));
        }

        static SortedSet<string> Numbers(string text) =>
            [.. Regex.Matches(text, @"\d[\d./–]*\d|\d").Select(match => match.Value)];
    }

    [Fact]
    public void ManyResultsLeadWithTheComparisonAndLeaveDosesToAnOption()
    {
        string[] command = ["simulate", Repository.PathOf("examples/paper.toml"), "--trials", "2", "--out", Folder];
        string brief = Run(command).Succeeded();
        Assert.StartsWith("Designs side by side", brief, StringComparison.Ordinal);
        Assert.DoesNotContain(
            "selected %  ",
            brief.Replace("Overdose selected", "", StringComparison.Ordinal),
            StringComparison.Ordinal
        );
        Assert.Contains("hazard ratio of 20", brief, StringComparison.Ordinal);
        Assert.Contains("standard: selected %", Run([.. command, "--by-dose"]).Succeeded(), StringComparison.Ordinal);
    }

    [Fact]
    public void AHintQuotesItsPath()
    {
        string hint = Run("init", At("my trial")).Succeeded();
        Assert.Contains(
            $"posology simulate \"{Path.Combine(At("my trial"), "study.toml")}\"",
            hint,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(0.2, "1 s")]
    [InlineData(600, "10 min")]
    [InlineData(9000, "2.5 h")]
    public void TimeLeftIsInAUnitThatSuitsIt(double seconds, string words) =>
        Assert.Equal(words, TimeLeft.InWords(TimeSpan.FromSeconds(seconds)));

    private static string Narrow(string[] command)
    {
        using var output = new StringWriter();
        Assert.Equal(
            0,
            Tool.Run(command, new(output, TextWriter.Null, false, false, Token) { OutputLayout = new(80) })
        );
        return output.ToString();
    }
}
