using Microsoft.Data.Sqlite;

namespace Posology.Tests.Records;

/// <summary>What a crash in mid-write leaves beside a record.</summary>
public sealed class JournalTests : RecordTest
{
    [Fact]
    public void ARecordIsMendedByItsOwnJournal()
    {
        Crash();
        Assert.Equal(4, Verify().Entries.Count);
        Assert.False(File.Exists(At("study.trial-journal")));
    }

    [Fact]
    public void ABackupCopiedOverTheRecordIsNotSpoiledByIt()
    {
        Crash();
        File.Copy(At("backup.trial"), RecordPath, overwrite: true);
        Run("trial", "status", RecordPath).Refused("study.trial-journal", "another copy");
        Assert.Equal(File.ReadAllBytes(At("backup.trial")), File.ReadAllBytes(RecordPath));

        File.Delete(At("study.trial-journal"));
        Assert.Single(Verify().Entries);
        Assert.Equal(["backup.trial", "study.trial"], Directory.GetFiles(Folder).Select(Path.GetFileName).Order());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void ACopyThatHasGoneFurtherLosesNoEntry(int further)
    {
        Crash();
        Directory.CreateDirectory(At("elsewhere"));
        foreach (string name in new[] { "study.trial", "study.trial-journal" })
            File.Copy(At(name), At($"elsewhere/{name}"));
        for (int patient = 1; patient <= further; patient++)
            Run("trial", "assign", At("elsewhere/study.trial"), $"N{patient}").Succeeded();
        File.Copy(At("elsewhere/study.trial"), RecordPath, overwrite: true);

        // It is either refused or kept, whichever the journal would have done to it.
        Run("trial", "status", RecordPath);
        File.Delete(At("study.trial-journal"));
        Assert.Equal(4 + further, Verify().Entries.Count);
    }

    // The files are as in the last moment of a commit: the entry is whole, and the journal is ready to undo it.
    [Fact]
    public void ASlowWritersJournalIsLeftAlone()
    {
        Crash();
        string journal = $"{RecordPath}-journal";
        byte[] ready = File.ReadAllBytes(journal);
        Run("trial", "assign", RecordPath, "N1").Succeeded();
        using var writer = new SqliteConnection($"Data Source={RecordPath};Pooling=false");
        writer.Open();
        using var locking = writer.CreateCommand();
        locking.CommandText = "BEGIN EXCLUSIVE";
        locking.ExecuteNonQuery();
        File.WriteAllBytes(journal, ready);

        Posology.Files.Records.Journals.KeepFromSpoiling(RecordPath);
        Assert.Equal(ready, File.ReadAllBytes(journal));
    }

    // The record and its journal are copied while a write is under way, and put back once it has been abandoned.
    private void Crash()
    {
        Begin("kind = \"boin\"");
        Record.Backup(At("backup.trial"));
        UpdateEach("1NNN 2NNN 3NNN");
        (string Path, byte[] Content)[] left;
        using (var connection = new SqliteConnection($"Data Source={RecordPath};Pooling=false"))
        {
            connection.Open();
            using var write = connection.CreateCommand();
            write.CommandText =
                "PRAGMA cache_size = 20; BEGIN IMMEDIATE; "
                + "INSERT INTO entries VALUES (5, 't', 'a', 'v', 'b', zeroblob(10), 'h', 'h'); "
                + "INSERT INTO entries VALUES (6, 't', 'a', 'v', 'b', zeroblob(900000), 'h', 'h')";
            write.ExecuteNonQuery();
            left = [.. new[] { RecordPath, $"{RecordPath}-journal" }.Select(path => (path, Shared(path)))];
        }

        foreach (var (path, content) in left)
            File.WriteAllBytes(path, content);

        static byte[] Shared(string path) => Posology.Files.InputFile.Read(path, int.MaxValue);
    }
}
