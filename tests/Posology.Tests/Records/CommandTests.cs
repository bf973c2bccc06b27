using System.CommandLine;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Posology.Cli;
using Posology.Files.Records;
using Posology.Files.Studies;

namespace Posology.Tests.Records;

/// <summary>The trial commands, as they are typed.</summary>
public sealed class CommandTests : RecordTest
{
    [Fact]
    public void ARefusedDryOrRepeatedCommandLeavesEveryByte()
    {
        Begin();
        string good = Write("good.csv", Csv("1NNN"));
        string bad = Write("bad.csv", Csv("1NNN").Replace("P003,0.05", "P002,0.07", StringComparison.Ordinal));
        Trial("update", good, "--as-of", "2025-06-01").Succeeded();
        byte[] before = File.ReadAllBytes(RecordPath);
        Trial("update", good, "--as-of", "2025-06-01").Succeeded();
        Trial("update", Write("short.csv", Csv("1NN"))).Refused("lacks P003");
        Trial("update", bad).Refused("line 4: column 'patient'", "line 4: column 'dose'");
        Trial("update", good, "--as-of", "2025-05-01").Refused("before the last snapshot");
        Trial("update", good, "--as-of", "01/02/2025").Refused("2026-03-31");
        Run("trial", "start", Write("study.toml", StudyText()), RecordPath).Refused("never overwritten");
        Trial("override", "--stop").Refused("needs a reason");
        Trial("assign", "--dry-run").Refused("no option '--dry-run'");
        Trial("override", "--reason", "--dryrun", "--stop").Refused("no option '--dryrun'");
        Trial("pause", "--reason", "A rehearsal", "--dry-run").Succeeded();
        string preview = Trial("update", Write("next.csv", Csv("1NNN 2NNN")), "--dry-run").Succeeded();
        Assert.StartsWith("Treat the next 3 patients at level 3", preview, StringComparison.Ordinal);
        Assert.Equal(before, File.ReadAllBytes(RecordPath));
        Assert.StartsWith("-x: level 2", Trial("assign", "--", "-x").Succeeded(), StringComparison.Ordinal);
    }

    [Fact]
    public void EveryCommandRefusesAnUnknownOption()
    {
        var root = Tool.Commands(new(TextWriter.Null, TextWriter.Null, false, false, Token));
        Assert.All(Paths(root), path => Run([.. path, "--nonsense"]).Refused("no option '--nonsense'"));

        static IEnumerable<string[]> Paths(Command command) =>
            command.Subcommands.SelectMany(sub =>
                Paths(sub).DefaultIfEmpty([]).Select(rest => (string[])[sub.Name, .. rest])
            );
    }

    [Fact]
    public void AnInterruptedCommandRecordsNothing()
    {
        Begin();
        byte[] before = File.ReadAllBytes(RecordPath);
        var interrupted = new Terminal(TextWriter.Null, TextWriter.Null, false, false, new(canceled: true));
        Assert.Equal(130, Tool.Run(["trial", "update", RecordPath, Write("good.csv", Csv("1NNN"))], interrupted));
        Assert.Equal(130, Tool.Run(["trial", "assign", RecordPath, "P001"], interrupted));
        Assert.Equal(
            130,
            Tool.Run(["trial", "start", Write("study.toml", StudyText()), At("other.trial")], interrupted)
        );
        Assert.Equal(before, File.ReadAllBytes(RecordPath));
        Assert.False(File.Exists(At("other.trial")));
    }

    [Fact]
    public void EveryCommandAndTheReportShowTheSameAlerts()
    {
        Begin("stage2.round_size = 9");
        Update(Stage1);
        string[] alerts = Warnings(Trial("update", Write("export.csv", Csv($"{Stage1} 3TTTN 5N")), "--format", "json"));
        Assert.Equal(3, alerts.Length);
        Assert.Equal(alerts, Warnings(Trial("assign", "next", "--format", "json")));
        Assert.Equal(alerts, Warnings(Trial("status", "--format", "json")));
        Run("report", RecordPath).Succeeded();
        string[] texts =
        [
            Trial("status").Output,
            Trial("assign", "next").Errors,
            System.Net.WebUtility.HtmlDecode(Read("study-report-4.html")),
        ];
        Assert.All(texts, text => Assert.All(alerts, alert => Assert.Contains(alert, text, StringComparison.Ordinal)));

        static string[] Warnings(Outcome outcome) =>
            JsonDocument.Parse(outcome.Succeeded()).RootElement.GetProperty("warnings").Deserialize<string[]>()!;
    }

    [Fact]
    public void WhatIsLeftOfABlockIsNotShown()
    {
        Begin();
        Update(Stage1);
        string blinded = Trial("status", "--blinded").Succeeded();
        for (int k = 0; k < 8; k++)
            Assign($"new-{k}");
        Assert.StartsWith(
            "Randomise the next patient, assigning them one at a time",
            Trial("status").Succeeded(),
            StringComparison.Ordinal
        );
        Assert.Equal(blinded, Trial("status", "--blinded").Succeeded());
        Assert.DoesNotMatch(@"\d", blinded);
    }

    [Fact]
    public void EachRecordHasASeedOfItsOwnThatOnlyItsOwnerCanRead()
    {
        byte[] study = Encoding.UTF8.GetBytes(StudyText());
        ulong seed = Record.Start(TomlFile.FromBytes(study, "study")).Position.Start.Seed;
        Assert.NotEqual(
            seed,
            new TrialRecord(At("other.trial")).Start(TomlFile.FromBytes(study, "study")).Position.Start.Seed
        );
        Trial("backup", At("copy.trial")).Succeeded();
        Trial("export", At("out")).Succeeded();
        string[] shown =
        [
            Trial("log", "--format", "json").Succeeded(),
            .. Directory.GetFiles(At("out")).Select(File.ReadAllText),
        ];
        Assert.All(shown, text => Assert.DoesNotContain($"{seed}", text, StringComparison.Ordinal));
        Run("report", RecordPath).Succeeded();
        Assert.All([RecordPath, At("copy.trial"), At("out/log.csv"), At("study-report-1.docx")], AssertPrivate);
    }

    [Fact]
    public void AnExportHasEveryFileAsItWasHandedIn()
    {
        byte[] study = [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(StudyText().ReplaceLineEndings("\r\n"))];
        File.WriteAllBytes(At("study.toml"), study);
        Run("trial", "start", At("study.toml"), RecordPath, "--author", "=cmd").Succeeded();
        Trial("update", Write("week 1.csv", Csv("1NNN"))).Succeeded();
        Trial("export", At("out")).Succeeded();
        Trial("export", At("out")).Succeeded();
        Assert.Equal(study, File.ReadAllBytes(At("out/entry-001-study.toml")));
        Assert.Equal(Read("week 1.csv"), Read("out/entry-002-week_1.csv"));
        Assert.Contains(
            $"entry-001-study.toml,{Convert.ToHexStringLower(SHA256.HashData(study))}",
            Read("out/log.csv"),
            StringComparison.Ordinal
        );
        Assert.Contains(",'=cmd,", Read("out/log.csv"), StringComparison.Ordinal);

        Write("log.csv", "Somebody's notes");
        Trial("export", Folder).Refused("not an earlier log of this record");
    }

    [Fact]
    public void AMinutedHashShowsARecordRolledBackToItsBackup()
    {
        string first = Begin().Latest.Hash;
        Trial("backup", At("copy.trial")).Succeeded();
        string minuted = Update("1NNN").Latest.Hash;
        Assert.Contains(
            "that of entry 1 of 2",
            Trial("verify", "--hash", first[..12].ToUpperInvariant()).Succeeded(),
            StringComparison.Ordinal
        );
        Assert.Equal(1, Run("trial", "verify", At("copy.trial"), "--hash", minuted).Exit);
        Trial("verify", "--hash", "abc").Refused("at least the first 12");

        Run("trial", "backup", At("copy.trial"), RecordPath).Refused("not an earlier backup");
        Trial("backup", Write("notes.txt", "Somebody's notes")).Refused("not an earlier backup");
        Trial("backup", At("copy.trial")).Succeeded();
        Run("trial", "verify", At("copy.trial"), "--hash", minuted).Succeeded();
    }

    private static void AssertPrivate(string path)
    {
        if (OperatingSystem.IsWindows())
            Assert.True(new FileInfo(path).GetAccessControl().AreAccessRulesProtected);
        else
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(path));
    }

    private Outcome Trial(string command, params string[] rest) => Run(["trial", command, RecordPath, .. rest]);
}
