using Posology.Cli;
using Posology.Files.Patients;
using Posology.Files.Records;
using Posology.Files.Results;
using Posology.Reports;

namespace Posology.Tests.Product;

/// <summary>Progress, Ctrl-C, and an output that cannot be written.</summary>
public sealed class LongCommandTests : Scratch
{
    [Fact]
    public void AScriptHearsNothingFromAnOrdinaryUpdate()
    {
        List<string> said = [];
        using var watch = new Watch(said.Add, () => Assert.Fail("Nobody interrupted it."));
        watch.ExpectScript();
        foreach (int second in Enumerable.Range(1, 9))
            watch.Tick(TimeSpan.FromSeconds(second));
        Assert.Equal(["Working: 8 s so far"], said);
    }

    [Fact]
    public void ASilentCommandSaysWhatItIsDoingAfterTwoSecondsAndUntilItHasAnswered()
    {
        List<string> said = [];
        using var watch = new Watch(said.Add, () => Assert.Fail("Nobody interrupted it."));
        watch.Doing("Reading the patients");
        foreach (int second in Enumerable.Range(1, 7))
            watch.Tick(TimeSpan.FromSeconds(second));
        watch.Doing(null);
        watch.Tick(TimeSpan.FromHours(1));
        Assert.Equal(["Reading the patients: 2 s so far", "Reading the patients: 6 s so far"], said);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CtrlCEndsACommandAtOnceUnlessItHasBegunToWrite(bool isWriting)
    {
        bool wasEnded = false;
        using var watch = new Watch(_ => { }, () => wasEnded = true);
        if (isWriting)
            watch.BeginWriting();
        watch.Interrupt();
        Assert.Equal(!isWriting, wasEnded);
        Assert.Throws<OperationCanceledException>(watch.BeginWriting);
    }

    [Fact]
    public void ACommandStopsAtTheFirstSignalAndWritesNothing()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs signals and a named pipe.");

        // It waits for a study that never comes, as it might for any long step.
        Finish(Start("mkfifo", ["slow.toml"])).Succeeded();
        var waiting = Launch(["paths", "slow.toml", "--out", "paths.html"]);
        Assert.Contains("so far", waiting.StandardError.ReadLine(), StringComparison.Ordinal);
        Finish(Start("sh", ["-c", $"kill -TERM {waiting.Id}"])).Succeeded();
        Assert.Equal(Tool.Interrupted, Finish(waiting).Exit);
        Assert.False(File.Exists(At("paths.html")));
    }

    [Theory]
    [InlineData("exec >/dev/full", "No space left")]
    [InlineData("mkfifo pipe; exec 3<>pipe >pipe 3<&-", "Broken pipe")]
    public void AnOutputThatCannotBeWrittenIsAnOrdinaryError(string redirection, string cause)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs /dev/full.");
        Run("trial", "start", Write("study.toml", StudyText("kind = \"boin\"")), At("s.trial")).Succeeded();
        Finish(Start("sh", ["-c", $"{redirection}; exec dotnet \"$0\" trial assign s.trial P1", ToolPath]))
            .Refused(cause, "has been recorded");
        Assert.Equal(2, new TrialRecord(At("s.trial")).Read().Log.Count);
    }

    [Fact]
    public void AReportSimulatesOnceForEachRun()
    {
        string study = Write("study.toml", StudyText("kind = \"boin\""));
        Run("simulate", study, "--trials", "40", "--out", At("results")).Succeeded();
        var (first, firstSteps) = Report();
        var (second, secondSteps) = Report();
        Assert.True(firstSteps > 0);
        Assert.Equal((first, 0), (second, secondSteps));

        Run("simulate", study, "--trials", "40", "--seed", "2", "--out", At("results")).Succeeded();
        Assert.Equal(SimulationReport.Of(RunResults.Read(At("results"))).ToHtml(), Report().Html);
        Assert.ThrowsAny<OperationCanceledException>(() =>
            SimulationReport.OfFolder(At("results"), 30, new() { Cancellation = new(canceled: true) })
        );

        (string Html, int Steps) Report()
        {
            int steps = 0;
            var report = SimulationReport.OfFolder(
                At("results"),
                monitor: new() { Progress = (_, _) => Interlocked.Increment(ref steps) }
            );
            return (report.ToHtml(), steps);
        }
    }

    [Fact]
    public void HiddenFilesDoNotCountTowardsAFoldersLimit()
    {
        Directory.CreateDirectory(At("export"));
        foreach (int number in Enumerable.Range(0, 1500))
            Write($"export/._{number}", "");
        Write("export/patients.csv", "patient,dose,toxicity\nP1,0.05,0\n");
        Assert.Equal("patients.csv", Assert.Single(Export.At(At("export")).Files).Name);
    }
}
