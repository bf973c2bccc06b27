using Posology.Files.Results;
using Posology.Files.Writing;

namespace Posology.Tests.Files;

/// <summary>Results and reports while another program, such as Excel, has one of their files open.</summary>
public sealed class BusyFileTests : Scratch
{
    [Theory]
    [InlineData("doses.csv")]
    [InlineData("run.json")]
    public void AnOpenFileLeavesTheEarlierRunWholeAndLosesNoTrial(string name)
    {
        Simulate("1").Succeeded();
        var before = Contents();
        using (Open($"results/{name}"))
            Simulate("2").Refused(name, "open in another program");
        Assert.Equal(before, Contents().Where(file => file.Key != "checkpoint.json").ToDictionary());

        Assert.Contains("Resuming", Simulate("2").Errors, StringComparison.Ordinal);
        Simulate("2", "fresh").Succeeded();
        AssertSameResults("results", "fresh");
        Assert.Equal(before.Keys, Contents().Keys);
    }

    [Fact]
    public void AFileIsTriedAgainUntilItIsFree()
    {
        string path = Write("busy.csv", "");
        int tries = 0;
        BusyFiles.Retry(path, TimeSpan.FromHours(1), () =>
        {
            if (++tries < 3)
                throw new IOException();
        });
        Assert.Equal(3, tries);
    }

    [Fact]
    public void AFailureWhileNewFilesArriveBringsTheOldOnesBack()
    {
        Write("first.csv", "old");
        var files = new OutputSet { Patience = TimeSpan.Zero };
        files.Add(At("first.csv"), "new", OutputKind.ProgramsOwn);

        // A file that vanishes once it has been written cannot arrive.
        files.Add(At("second.csv"), File.Delete, OutputKind.ProgramsOwn);
        Assert.Throws<InvalidInputException>(files.Write);
        Assert.Equal([At("first.csv")], Directory.GetFiles(Folder));
        Assert.Equal("old", Read("first.csv"));
    }

    [Fact]
    public void AnEarlierRunsOtherTablesGoWithIt()
    {
        Run("simulate", Write("study.toml", StudyText()), "--trials", "5", "--benchmark", "20", "--out", At("results"))
            .Succeeded();
        Write("results/notes.csv", "The user's own");
        Simulate("1").Succeeded();
        Assert.Equal(["differences.csv", "doses.csv", "notes.csv", "run.json", "summary.csv"], Contents().Keys);
    }

    [Fact]
    public void ACheckpointThatCannotBeSavedDoesNotEndTheRun()
    {
        Directory.CreateDirectory(At("results/checkpoint.json"));
        var plan = new SimulationPlan(StudyOf(), new() { Trials = 30 });
        List<string> notices = [];
        var runner = new Runner(plan.Study, RunRequest.Of(RunKind.Simulate, plan), At("results"), threads: 1)
        {
            Notice = notices.Add,
            CheckpointEvery = TimeSpan.Zero,
        };
        Assert.Equal(30, runner.Run().Results[0].Trials);
        Assert.Contains("could not be saved", Assert.Single(notices), StringComparison.Ordinal);
    }

    private Outcome Simulate(string seed, string folder = "results") =>
        Run("simulate", Write("study.toml", StudyText()), "--trials", "20", "--seed", seed, "--out", At(folder));

    private FileStream Open(string name) => new(At(name), FileMode.Open, FileAccess.Read, FileShare.Read);

    private SortedDictionary<string, string> Contents() =>
        new(
            Directory.GetFiles(At("results")).ToDictionary(path => Path.GetFileName(path), File.ReadAllText),
            StringComparer.Ordinal
        );
}
