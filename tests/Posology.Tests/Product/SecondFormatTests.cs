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

    [Fact]
    public void ARecordsEarlyDeathsAreHeldWithoutANewSnapshot()
    {
        File.Copy(Fixture("early-deaths.trial"), At("study.trial"));
        var verified = new TrialRecord(At("study.trial")).Verify();
        Assert.Contains("P1 died on day 4", Assert.Single(verified.Corrected), StringComparison.Ordinal);
        Run("trial", "assign", At("study.trial"), "next").Refused("safety hold");
    }

    [Fact]
    public void ARecordsCommitteeCohortDoesNotBecomeAnArm()
    {
        File.Copy(Fixture("committee-cohort.trial"), At("study.trial"));
        string export = Write(
            "export.csv",
            "patient,dose,toxicity,response\nP1,10,0,1\nP2,10,0,0\nP3,10,0,0\nP4,20,0,1\nP5,20,0,0\nP6,20,0,0\nP7,30,1,0\nP8,30,1,0\nP9,30,0,0\n"
        );
        Run("trial", "update", At("study.trial"), export).Succeeded();
        var status = new TrialRecord(At("study.trial")).Verify().History.Status;
        Assert.Equal((TrialAction.Randomise, 0), (status.Action, status.Places[2]));
    }

    private static string Fixture(string name) => Repository.PathOf($"tests/Posology.Tests/Fixtures/format-2/{name}");
}
