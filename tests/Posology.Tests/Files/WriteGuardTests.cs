using System.IO.Compression;
using Posology.Files;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Files.Writing;

namespace Posology.Tests.Files;

/// <summary>Every command that writes, with each sort of thing in its way.</summary>
public sealed class WriteGuardTests : Scratch
{
    private const string Study = """
        doses = [10, 20, 40]
        [[design]]
        name = "BOIN"
        kind = "boin"
        cohorts = 3
        [[scenario]]
        name = "a"
        toxicity = [0.1, 0.3, 0.5]
        [calibration.search]
        cohorts = [3, 4]
        """;

    /// <summary>A command, with OUT for its folder, and the files that it writes there.</summary>
    private static readonly Dictionary<string, string[]> Writers = new()
    {
        ["init OUT"] = ["study.toml", "synthetic-patients.csv"],
        ["simulate study.toml --trials 5 --benchmark 9 --out OUT"] =
        [
            "doses.csv",
            "summary.csv",
            "differences.csv",
            "benchmark.csv",
            "run.json",
        ],
        ["calibrate study.toml --trials 5 --out OUT"] =
        [
            "candidates.csv",
            "frontier.csv",
            "calibrated.toml",
            "run.json",
        ],
        ["simulate study.toml --trials 6 --shard 1/2 --out OUT"] = ["shard.json"],
        ["merge part-1 part-2 --out OUT"] = ["summary.csv", "run.json"],
        ["simulate study.toml --trace 1 --out OUT"] = ["snapshot-001.csv", "snapshot-002.csv"],
        ["paths study.toml --out OUT/paths.html"] = ["paths.html"],
        ["report results --trials 0 --out OUT"] = ["report.html", "report.docx"],
        ["report s.trial --out OUT"] = ["s-report-1.html", "s-report-1.docx"],
        ["map study.toml export.csv --out OUT/mapping.toml"] = ["mapping.toml"],
        ["trial start study.toml OUT/new.trial"] = ["new.trial", "new.trial-journal"],
        ["trial backup s.trial OUT/copy.trial"] = ["copy.trial", "copy.trial-journal"],
        ["trial export s.trial OUT"] = ["entry-001-study.toml", "log.csv", "log.json"],
    };

    public static TheoryData<string> Commands => [.. Writers.Keys];

    [Theory]
    [MemberData(nameof(Commands))]
    public void NoForeignByteChanges(string command)
    {
        Prepare();
        Do("trial start study.toml other.trial").Succeeded();
        Do("trial export other.trial other-archive").Succeeded();
        Do("report other.trial").Succeeded();
        Do("paths study.toml --out chart.html").Succeeded();
        Do("report results --trials 0").Succeeded();
        Write("mine.csv", "design,scenario,level,selected_percent,mine\n");
        Write("mine.json", "{\"format\": 1, \"entries\": [], \"mine\": true}");
        Write("mine.html", "<!DOCTYPE html>\n<html>\n<p>Mine</p></html>");
        string[] otherKinds = command.Split(' ') switch
        {
            ["report", "s.trial", ..] => ["results/report.html", "results/report.docx", "chart.html"],
            ["paths", ..] => ["results/report.html", "other-report-1.html"],
            _ => ["other-report-1.html", "other-report-1.docx", "chart.html"],
        };
        string[] obstacles =
        [
            "mine.csv",
            "mine.json",
            "mine.html",
            "other.trial",
            "part-2/shard.json",
            "other-archive/log.csv",
            "other-archive/log.json",
            "export.csv",
            "a folder",
            .. otherKinds,
        ];

        int number = 0;
        foreach (string name in Writers[command])
        {
            foreach (
                string obstacle in obstacles.Where(obstacle =>
                    obstacle != "a folder" || !name.EndsWith("-journal", StringComparison.Ordinal)
                )
            )
            {
                string folder = Directory.CreateDirectory(At($"out-{++number}")).Name;
                if (obstacle == "a folder")
                    Directory.CreateDirectory(At($"{folder}/{name}"));
                else
                    File.Copy(At(obstacle), At($"{folder}/{name}"));
                AssertRefusedAndUnchanged(command, folder, $"{obstacle} at {name}");
            }
        }
    }

    [Theory]
    [InlineData("simulate study.toml --trials 5 --out OUT", "summary.csv")]
    [InlineData("calibrate study.toml --trials 5 --out OUT", "calibrated.toml")]
    [InlineData("simulate study.toml --trace 1 --out OUT", "snapshot-001.csv")]
    [InlineData("paths study.toml --out OUT/paths.html", "paths.html")]
    [InlineData("report results --trials 0 --out OUT", "report.html")]
    [InlineData("report results --trials 0 --out OUT", "report.docx")]
    [InlineData("trial export s.trial OUT", "entry-001-study.toml")]
    [InlineData("trial export s.trial OUT", "log.csv")]
    public void ItsOwnFileIsReplacedUntilSomeoneEditsIt(string command, string name)
    {
        Prepare();
        Do(command.Replace("OUT", "out", StringComparison.Ordinal)).Succeeded();
        Write(
            "study.toml",
            Study
                .Replace("0.1, 0.3", "0.4, 0.45", StringComparison.Ordinal)
                .Replace("40]", "50]", StringComparison.Ordinal)
        );
        Do("simulate study.toml --trials 7 --out results").Succeeded();
        Do("trial assign s.trial P1").Succeeded();
        Do(command.Replace("OUT", "out", StringComparison.Ordinal)).Succeeded();

        if (name.EndsWith(".docx", StringComparison.Ordinal))
            EditInside(At($"out/{name}"));
        else
            File.AppendAllText(At($"out/{name}"), "# my note\n");
        AssertRefusedAndUnchanged(command, "out", name);
    }

    [Fact]
    public void NoCommandReplacesItsInput()
    {
        Prepare();
        Do("calibrate study.toml --trials 5 --out found").Succeeded();
        var before = Contents(".");
        Do("paths s.trial --out s.trial").Refused("this is a trial record");
        Do("paths study.toml --out study.toml").Refused("left alone");
        Do("calibrate found/calibrated.toml --trials 6 --out found").Refused("the study being run");
        Do("calibrate found/calibrated.toml --slurm --out found").Refused("the study being run");
        Do("trial backup s.trial s.trial").Refused("the record itself");
        Assert.Throws<InvalidInputException>(() => OutputFile.Write(At("s.trial"), "text"));
        Assert.Throws<InvalidInputException>(() => TomlFile.FromText(Study, "study").Save(At("s.trial")));
        Assert.Equal(before, Contents("."));
    }

    [Fact]
    public void TheUsersTablesOutliveARunThatHasNoneOfTheirNames()
    {
        Prepare();
        Write("results/benchmark.csv", "mine");
        Write("results/checkpoint.json", "mine");
        Do("simulate study.toml --trials 6 --out results").Succeeded();
        Assert.Equal(("mine", "mine"), (Read("results/benchmark.csv"), Read("results/checkpoint.json")));
    }

    [Fact]
    public void AnArchiveThatGoesFurtherThanTheRecordIsLeftAlone()
    {
        Prepare();
        Do("trial backup s.trial early.trial").Succeeded();
        Do("trial assign s.trial P1").Succeeded();
        Do("trial export s.trial archive").Succeeded();
        AssertRefusedAndUnchanged("trial export early.trial OUT", "archive", "a longer log");
    }

    [Theory]
    [InlineData("format-1")]
    [InlineData("format-2")]
    public void AnEarlierVersionsResultsAreReplacedButNotOnceEdited(string format)
    {
        Write("study.toml", Study);
        string[] runs = Directory.GetFiles(
            Repository.PathOf($"tests/Posology.Tests/Fixtures/{format}"),
            "run.json",
            SearchOption.AllDirectories
        );
        Assert.NotEmpty(runs);
        foreach (var (number, run) in runs.Index())
        {
            string folder = Directory.CreateDirectory(At($"old-{number}")).Name;
            foreach (string file in Directory.GetFiles(Path.GetDirectoryName(run)!))
                File.WriteAllBytes(At($"{folder}/{Path.GetFileName(file)}"), File.ReadAllBytes(file));

            string table = $"{folder}/summary.csv";
            string written = Read(table);
            Write(table, written.Replace("\n", ",notes\n", StringComparison.Ordinal));
            AssertRefusedAndUnchanged("calibrate study.toml --trials 5 --out OUT", folder, "a table with notes");
            Write(table, written);

            // What this version writes there meanwhile does not make the rest foreign.
            Do($"simulate study.toml --trace 1 --out {folder}").Succeeded();
            Do($"simulate study.toml --trials 5 --out {folder}").Succeeded();
            Do($"calibrate study.toml --trials 5 --out {folder}").Succeeded();
        }
    }

    [Fact]
    public void AnEarlierVersionsSnapshotsAreReplaced()
    {
        Write("study.toml", Study);
        Do("simulate study.toml --trace 1 --out old").Succeeded();
        Directory.Delete(At("old/.posology"), recursive: true);
        File.SetLastWriteTimeUtc(At("old/snapshot-003.csv"), DateTime.UtcNow.AddDays(1));
        Write("study.toml", Study.Replace("[10,", "[5,", StringComparison.Ordinal));
        AssertRefusedAndUnchanged("simulate study.toml --trace 1 --out OUT", "old", "a later file");

        // A longer trial left its last snapshots behind. What is replaced on its looks alone is kept.
        File.Copy(At("old/snapshot-003.csv"), At("old/snapshot-004.csv"));
        File.SetLastWriteTimeUtc(At("old/snapshot-004.csv"), DateTime.UtcNow.AddDays(1));
        string second = File.ReadAllText(At("old/snapshot-002.csv"));
        Do("simulate study.toml --trace 1 --out old").Succeeded();
        Assert.NotEqual(second, File.ReadAllText(At("old/snapshot-002.csv")));
        Assert.Equal(second, File.ReadAllText(At("old/.posology/replaced/snapshot-002.csv")));
    }

    [Fact]
    public void AnEmptyPathIsAnOrdinaryError() => Run("trial", "backup", "", "").Refused("is empty");

    [Fact]
    public void MergedResultsKnowTheirStudy()
    {
        Prepare();
        Do("merge part-1 part-2 --out merged").Succeeded();
        Assert.Null(StudyRun.ChangesSince(At("merged")));
        Write("study.toml", Study.Replace("0.1, 0.3", "0.2, 0.3", StringComparison.Ordinal));
        Assert.Contains("in scenario 'a'", StudyRun.ChangesSince(At("merged")), StringComparison.Ordinal);
    }

    [Fact]
    public void TwoRunsCannotShareAFolder()
    {
        Prepare();
        using (new OutputFolder(At("results")).Lock())
            Do("simulate study.toml --trials 6 --out results").Refused("another run of Posology is writing here");
        Do("simulate study.toml --trials 6 --out results").Succeeded();
    }

    [Fact]
    public void AMistypedCommandDoesNotLoseAStoppedRun()
    {
        using var stop = new CancellationTokenSource();
        var stopped = StudyRun.Simulation(StudyFile.Load(Write("study.toml", Study)), new() { Trials = 4000 });
        var monitor = new RunMonitor
        {
            Cancellation = stop.Token,
            Progress = (_, share) =>
            {
                if (share > 0.2)
                    stop.Cancel();
            },
        };
        Assert.ThrowsAny<OperationCanceledException>(() => stopped.Run(At("results"), monitor));
        Do("report results").Refused("has not finished");

        Assert.Contains(
            "Its trials are kept",
            Do("simulate study.toml --trials 5 --out results").Errors,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "Resuming",
            Do("simulate study.toml --trials 4000 --out results").Errors,
            StringComparison.Ordinal
        );
        Do("simulate study.toml --trials 4000 --out fresh").Succeeded();
        AssertSameResults("results", "fresh");
    }

    [Theory]
    [InlineData(4)]
    [InlineData(6)]
    [InlineData(8)]
    [InlineData(11)]
    public void AKillLeavesASetWholeOrMarkedAndTheNextRunMendsIt(int rename)
    {
        Effort.SkipUnlessFull();
        string strace = Require("strace");
        Prepare();
        string[] whole =
        [
            .. Contents("results").Keys.Where(name => !name.Contains("study-of", StringComparison.Ordinal)),
        ];
        const string Calls = "rename,renameat,renameat2,link,linkat";
        string[] killing =
        [
            "-f",
            "-o",
            "trace.log",
            "-e",
            $"trace={Calls}",
            "-e",
            $"inject={Calls}:signal=KILL:when={rename}",
        ];
        var killed = Finish(Start(strace, [.. killing, "dotnet", ToolPath, "simulate", "study.toml", "--trials", "6"]));
        Assert.NotEqual(0, killed.Exit);

        bool isMarked = File.Exists(At($"results/{OutputFolder.UnfinishedName}"));
        Assert.True(isMarked || whole.All(name => File.Exists(At($"results/{name}"))));
        Do("simulate study.toml --trials 6 --out results").Succeeded();
        Assert.Equal(
            whole,
            Contents("results").Keys.Where(name => !name.Contains("study-of", StringComparison.Ordinal))
        );
    }

    private static void EditInside(string wordFile)
    {
        using var archive = ZipFile.Open(wordFile, ZipArchiveMode.Update);
        using var body = archive.GetEntry("word/document.xml")!.Open();
        body.Seek(0, SeekOrigin.End);
        body.Write("<!-- mine -->"u8);
    }

    private void Prepare()
    {
        Write("study.toml", Study);
        Write("export.csv", "patient,dose,toxicity\nP1,10,0\n");
        Do("simulate study.toml --trials 5 --out results").Succeeded();
        Do("simulate study.toml --trials 6 --shard 1/2 --out part-1").Succeeded();
        Do("simulate study.toml --trials 6 --shard 2/2 --out part-2").Succeeded();
        Do("trial start study.toml s.trial").Succeeded();
    }

    private void AssertRefusedAndUnchanged(string command, string folder, string what)
    {
        var before = Contents(folder);
        var outcome = Do(command.Replace("OUT", folder, StringComparison.Ordinal));
        Assert.True(
            outcome.Exit == 2 && outcome.Errors.Contains(At(folder), StringComparison.Ordinal),
            $"{what}: {outcome}"
        );
        Assert.Equal(before, Contents(folder));
    }

    /// <summary>Runs a command whose files are all in the test's folder.</summary>
    private Outcome Do(string command)
    {
        string[] words = command.Split(' ');
        int named = words[0] == "trial" ? 2 : 1;
        return Run([
            .. words[..named],
            .. words[named..].Select(word => char.IsAsciiLetterLower(word[0]) ? At(word) : word),
        ]);
    }

    private SortedDictionary<string, string> Contents(string folder) =>
        new(
            Directory
                .GetFiles(At(folder), "*", SearchOption.AllDirectories)
                .ToDictionary(
                    path => Path.GetRelativePath(At(folder), path),
                    path => Provenance.Hash(File.ReadAllBytes(path))
                ),
            StringComparer.Ordinal
        );
}
