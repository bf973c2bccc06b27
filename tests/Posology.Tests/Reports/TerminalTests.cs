using System.Text.RegularExpressions;
using Posology.Cli;
using Posology.Studies.Building;

namespace Posology.Tests.Reports;

public sealed class TerminalTests : Scratch
{
    [Fact]
    public void TwentyDosesFitEightyColumnsAndEveryNumberStaysWhole()
    {
        var settings = new StudyOutline
        {
            Basics = new() { Doses = [.. Enumerable.Range(1, 20).Select(dose => 112.5 * dose)] },
            PatientsAMonth = 3,
            LeastMedian = 4,
            HopedResponse = 0.45,
            HopedMedian = 9,
            Biomarker = new()
            {
                Inactive = 1000,
                Active = 4000,
                Spread = 900,
            },
        }
            .Propose()
            .Source;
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
