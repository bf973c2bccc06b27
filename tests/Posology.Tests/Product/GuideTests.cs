using System.Net;
using Posology.Files.Records;
using Posology.Files.Results;
using static Posology.Tests.Support.ManualPage;

namespace Posology.Tests.Product;

/// <summary>Each guide is followed from the top, and must lead where its text says.</summary>
public sealed class GuideTests : Scratch
{
    private static readonly int Trials = Effort.Count(10, 100);

    private readonly List<(string Command, string Output)> transcript = [];

    [Fact]
    public void DesigningATrialEndsInAReportOnTheWinner()
    {
        Follow("design-a-trial.md");
        Assert.Contains("is valid: 6 doses", OutputOf("check"), StringComparison.Ordinal);
        Assert.Contains("BOIN with target 0.25", OutputOf("boundaries"), StringComparison.Ordinal);
        Assert.Matches(@"^Trial 2 .* toxic top\r?\n[\s\S]*The trial is over", OutputOf("--trace 2"));

        // The search has the starting design and 3 × 2 × 2 others.
        var search = RunResults.Read(At("dreamm/calibration")).Calibration!;
        Assert.Equal(13, search.Candidates.Length);

        // The last run has the winner first, beside Focus, in calendar time, under each of two truths.
        var final = RunResults.Read(At("dreamm/final"));
        Assert.Equal(["DEMO", "Focus"], final.Study.Designs.Select(design => design.Name));
        Assert.True(final.Study.Content.PastSearch!.Gave(final.Study.TableOf(final.Study.BuiltIn(null))));
        Assert.Equal(4, final.Designs.Count);
        Assert.All(final.Results, result => Assert.NotNull(result.MeanDuration));

        // The search ran from seed 1, and gave the calibrated study a seed far from that.
        Assert.Equal(1 + 1_000_000_007, final.Plan.Seed);

        string report = WebUtility.HtmlDecode(Read("dreamm/final/report.html"));
        Assert.Contains("is the winner of this search", report, StringComparison.Ordinal);
        Assert.True(File.Exists(At("dreamm/final/report.docx")));
    }

    [Fact]
    public void RunningATrialGivesTheDecisionsThatTheGuideDescribes()
    {
        Follow("run-a-trial.md");
        (string Command, string Begins)[] expected =
        [
            ("start study.toml study.trial", "Treat the next 3 patients at level 1"),
            ("assign", "P001: level 1"),
            ("--dry-run", "Treat the next 3 patients at level 2"),
            ("override", "Hold"),
            ("answer", "Treat the next 3 patients at level 3"),
            ("pause", "Pause"),
            ("resume", "Treat the next 3 patients at level 3"),
            ("verify", "Verified"),
        ];
        Assert.All(expected, step => Assert.StartsWith(step.Begins, OutputOf(step.Command), StringComparison.Ordinal));

        // The dry run recorded nothing. The backup was taken after the start, the assignment and the update.
        var history = new TrialRecord(At("study.trial")).Read();
        Assert.Equal(7, history.Entries.Count);
        var backup = new TrialRecord(At("backups/study.trial")).Read();
        Assert.Equal(history.Entries[2].Hash, backup.Latest.Hash);
        Assert.Equal(2, backup.Standing.Decision.Dose + 1);
        Assert.Equal(Read("export.csv"), Read("archive/entry-003-export.csv"));

        // The rehearsal's first look is the simulator's.
        string rehearsed = OutputOf("update rehearsal.trial").Split('\n')[0].Trim();
        string simulated = OutputOf("--trace 2")
            .Split('\n')
            .Single(line => line.StartsWith("Stage 1, look 1.", StringComparison.Ordinal));
        Assert.EndsWith(rehearsed, simulated.Trim(), StringComparison.Ordinal);
    }

    [Fact]
    public void TheMergedShardsAreTheSameBytesAsASingleRun()
    {
        Follow("cluster.md");
        Run("simulate", At("study.toml"), "--trials", $"{Trials}", "--out", At("single")).Succeeded();
        AssertSameResults("single", "results");
    }

    // A TOML block is added to the page's study, as its text says.
    private void Follow(string page)
    {
        foreach (var (kind, text) in Blocks(Repository.PathOf($"docs/{page}")))
        {
            if (kind == "toml")
                File.AppendAllText(At("dreamm/study.toml"), $"\n{text}");
            if (kind.StartsWith("csv ", StringComparison.Ordinal))
                Write(kind[4..], text);
            foreach (string[] words in kind == "sh" ? Commands(text) : [])
            {
                string[] arguments = words[0] is "simulate" or "calibrate"
                    ? [.. words, "--trials", $"{Trials}"]
                    : words;
                transcript.Add((string.Join(' ', words), Finish(Launch(arguments)).Succeeded()));
            }
        }
    }

    /// <summary>What the guide's one command with these words printed.</summary>
    private string OutputOf(string words) =>
        Assert.Single(transcript, step => step.Command.Contains(words, StringComparison.Ordinal)).Output;
}
