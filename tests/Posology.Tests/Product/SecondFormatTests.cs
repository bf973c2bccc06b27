using Posology.Files.Records;
using Posology.Files.Results;
using Posology.Files.Studies;

namespace Posology.Tests.Product;

/// <summary>
/// What version 1.1.0 stored must open whole in every later one. The fixtures' patients are synthetic.
/// </summary>
public sealed class SecondFormatTests : Scratch
{
    [Fact]
    public void AStudyKeepsTheValueOfEverySettingAndItsSearch()
    {
        string[] listed =
        [
            .. Run("check", Fixture("study.toml"), "--settings")
                .Succeeded()
                .Split('\n')
                .Select(line => line.Split("  #")[0]),
        ];
        Assert.Empty(File.ReadLines(Fixture("settings.txt")).Except(listed));

        var calibrated = StudyFile.Load(Fixture("calibration/calibrated.toml"));
        Assert.True(calibrated.Content.PastSearch!.Gave(calibrated.TableOf(calibrated.BuiltIn(null))));
    }

    [Theory]
    [InlineData("results")]
    [InlineData("exact")]
    [InlineData("calibration")]
    public void AResultFolderGivesItsFiguresAndAReport(string folder)
    {
        StoredTables.AssertStillGiven(Fixture(folder));
        Run("report", Fixture(folder), "--trials", "10", "--out", Folder).Succeeded();
        Assert.Contains("Posology 1.1.0", Read("report.html"), StringComparison.Ordinal);
    }

    [Fact]
    public void ShardsStillMerge()
    {
        Run("merge", Fixture("shard-1"), Fixture("shard-2"), "--out", Folder).Succeeded();
        Assert.Equal(File.ReadAllText(Fixture("results/doses.csv")), Read("doses.csv"));
    }

    [Fact]
    public void ACheckpointResumes()
    {
        File.Copy(Fixture("checkpoint/checkpoint.json"), At("checkpoint.json"));
        var outcome = Run("simulate", Fixture("exact/study.toml"), "--trials", "1000000", "--out", Folder);
        Assert.Contains("Resuming", outcome.Errors, StringComparison.Ordinal);
        Assert.Equal(1_000_000, Assert.Single(RunResults.Read(Folder).Results).Trials);
    }

    [Fact]
    public void ARecordWithEveryKindOfEntryVerifiesAndGoesOn()
    {
        File.Copy(Fixture("study.trial"), At("study.trial"));
        var history = new TrialRecord(At("study.trial")).Read();
        Assert.Empty(Verification.Replay(history, Token));
        Assert.Equal(10, history.Entries.Select(entry => entry.Request.GetType()).Distinct().Count());
        Assert.Equal(TrialAction.Randomise, history.Standing.Decision.Action);
        Run("trial", "assign", At("study.trial"), "next", "--stratum", "first line").Succeeded();
        Run("trial", "verify", At("study.trial")).Succeeded();
        Run("report", At("study.trial")).Succeeded();
    }

    private static string Fixture(string name) => Repository.PathOf($"tests/Posology.Tests/Fixtures/format-2/{name}");
}
