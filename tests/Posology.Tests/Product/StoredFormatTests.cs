using Posology.Files.Records;
using Posology.Files.Results;
using Posology.Files.Studies;

namespace Posology.Tests.Product;

/// <summary>
/// What the first release stored must open whole in every later one. The fixtures' patients are synthetic.
/// </summary>
public sealed class StoredFormatTests : Scratch
{
    [Fact]
    public void AStudyKeepsTheValueOfEverySetting()
    {
        var listed = Run("check", Fixture("study.toml"), "--settings")
            .Succeeded()
            .Split('\n')
            .Select(line => line.Split("  #")[0])
            .ToHashSet();
        Assert.All(File.ReadLines(Fixture("settings.txt")), setting => Assert.Contains(setting, listed));
        Assert.Single(StudyFile.Load(Fixture("calibration/calibrated.toml")).Designs);
    }

    [Theory]
    [InlineData("results")]
    [InlineData("calibration")]
    public void AResultFolderGivesItsFiguresAndAReport(string folder)
    {
        StoredTables.AssertStillGiven(Fixture(folder));
        Run("report", Fixture(folder), "--trials", $"{Effort.Count(10, 1000)}", "--out", Folder).Succeeded();
        Assert.Contains("Posology 1.0.0", Read("report.html"), StringComparison.Ordinal);
    }

    [Fact]
    public void ShardsStillMerge()
    {
        Run("merge", Fixture("shard-1"), Fixture("shard-2"), "--out", Folder).Succeeded();
        Assert.Equal(
            RunResults.Read(Fixture("results")).Results.Select(result => result.CorrectPercent),
            RunResults.Read(Folder).Results.Select(result => result.CorrectPercent)
        );
    }

    [Fact]
    public void ATrialRecordVerifiesAndGoesOn()
    {
        File.Copy(Fixture("study.trial"), At("study.trial"));
        var history = new TrialRecord(At("study.trial")).Read();
        Assert.Empty(Verification.Replay(history, Token));
        Assert.Equal(5, history.Entries.Select(entry => entry.Request.GetType()).Distinct().Count());
        Assert.Equal(3, history.Position.State.Stage);
        Assert.Equal([0, 5, 5, 0], history.Standing.Decision.Places);
        Run("trial", "assign", At("study.trial"), "next").Succeeded();
        Run("trial", "verify", At("study.trial")).Succeeded();
        Run("report", At("study.trial")).Succeeded();
    }

    [Theory]
    [InlineData("misdose.trial", "Entry 5 ", "Hold: start nobody on levels 4 and 5", "Safety hold on levels 4 and 5")]
    [InlineData("closed-and-escalated.trial", "Entry 4 ", "Hold: enrol nobody", "the committee has closed level 2")]
    [InlineData("retaken-and-stopped.trial", "", "Stop the trial", "")]
    public void ARecordWithAFaultSinceCorrectedIsNotCalledDamaged(
        string name,
        string entry,
        string headline,
        string alert
    )
    {
        File.Copy(Fixture(name), At(name));
        string verdict = Run("trial", "verify", At(name)).Succeeded();
        Assert.Equal(
            entry.Length > 0,
            verdict.Contains(
                $"{entry}was made by Posology 1.0.0, under rules since corrected",
                StringComparison.Ordinal
            )
        );
        string status = Run("trial", "status", At(name)).Succeeded();
        Assert.StartsWith(headline, status, StringComparison.Ordinal);
        Assert.Contains(alert, status, StringComparison.Ordinal);

        string resumed = Run("trial", "override", At(name), "--reopen", "2", "--reason", "To go on").Succeeded();
        Assert.Matches("^(Treat the next 2 patients at level 2|Hold: .* Randomise the next 6)", resumed);
        Run("trial", "verify", At(name)).Succeeded();
    }

    [Fact]
    public void ACheckpointResumes()
    {
        File.Copy(Fixture("checkpoint/checkpoint.json"), At("checkpoint.json"));
        var outcome = Run("simulate", Fixture("checkpoint/study.toml"), "--out", Folder);
        Assert.Contains("Resuming", outcome.Errors, StringComparison.Ordinal);
        Assert.Equal(200_000, Assert.Single(RunResults.Read(Folder).Results).Trials);
    }

    private static string Fixture(string name) => Repository.PathOf($"tests/Posology.Tests/Fixtures/format-1/{name}");
}
