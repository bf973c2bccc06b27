using Microsoft.Data.Sqlite;
using Posology.Files.Records;

namespace Posology.Tests.Records;

public sealed class IntegrityTests : RecordTest
{
    [Theory]
    [InlineData(
        "UPDATE entries SET body = replace(body, '\"toxicity\":false', '\"toxicity\":true') WHERE number = 2",
        "entry 2 has been changed"
    )]
    [InlineData("UPDATE entries SET author = 'someone else' WHERE number = 1", "entry 1 has been changed")]
    [InlineData("UPDATE entries SET time = '2020-01-01T00:00:00Z' WHERE number = 3", "entry 3 has been changed")]
    [InlineData("UPDATE entries SET data = x'00' WHERE number = 2", "entry 2 has been changed")]
    [InlineData("DELETE FROM entries WHERE number = 2", "entry 2 is missing")]
    [InlineData("DELETE FROM entries WHERE number = 3", "entry 3 is missing")]
    public void AnEditedRecordFailsVerification(string edit, string cause)
    {
        Begin();
        Update("1NNN");
        Record.Assign("P004");
        Assert.Throws<SqliteException>(() => Execute(edit));
        Run("trial", "verify", RecordPath).Succeeded();

        Execute($"DROP TRIGGER no_update; DROP TRIGGER no_delete; {edit}");
        foreach (
            var outcome in new[] { Run("trial", "verify", RecordPath), Run("trial", "assign", RecordPath, "P005") }
        )
            Assert.True(outcome.Exit == 1 && outcome.Errors.Contains(cause, StringComparison.Ordinal), outcome.Errors);
    }

    [Fact]
    public void AWellHashedButWrongDecisionFailsTheReplay()
    {
        Begin();
        var rehearsal = new TrialRecord(RecordPath) { IsDryRun = true };
        var honest = rehearsal.Update(new(System.Text.Encoding.UTF8.GetBytes(Csv("1NNN")), "a.csv")).Latest;
        var toxic = rehearsal.Update(new(System.Text.Encoding.UTF8.GetBytes(Csv("1NTN")), "a.csv")).Latest;
        RecordStore.Use(
            RecordPath,
            writes: true,
            store => store.Append("forger", new(toxic.Request, honest.Result), null),
            Token
        );
        Assert.Contains(
            "entry 2 does not replay",
            Assert.Throws<BrokenRecordException>(Verify).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void SimultaneousAssignmentsNeverShareAPlace()
    {
        Begin();
        Update("1NNN 2NTN 2NTN 2NNN");
        var outcomes = Enumerable
            .Range(0, 12)
            .Select(k => Launch(["trial", "assign", RecordPath, $"new-{k % 11}"]))
            .ToList()
            .Select(Finish)
            .ToList();
        Assert.Equal(
            [1, 1, 1, 2, 2, 2, 3, 3, 3],
            Verify().Position.Awaiting.Select(patient => patient.Dose + 1).Order()
        );
        Assert.Equal(
            9,
            outcomes.Where(outcome => outcome.Exit == 0).Select(outcome => outcome.Output).Distinct().Count()
        );
        Assert.All(outcomes.Where(outcome => outcome.Exit != 0), outcome => outcome.Refused("no place is open"));
    }

    // Writing takes a few milliseconds of a run, so most kills are timed from the moment that SQLite's journal appears.
    [Fact]
    public void AKilledUpdateIsWholeOrAbsent()
    {
        Begin();
        byte[] before = File.ReadAllBytes(RecordPath);
        string snapshot = Write("export.csv", "Notes" + new string('.', 400_000) + "\n" + Csv("1NNN"));
        var random = new Random(1);
        var counts = new List<int>();
        var interrupted = 0;
        for (int kill = 0; kill < 100 && (Effort.IsFull || !HasSeenEveryOutcome()); kill++)
        {
            File.WriteAllBytes(RecordPath, before);
            using var process = Launch(["trial", "update", RecordPath, snapshot]);
            if (kill % 2 == 0)
                process.WaitForExit(random.Next(500));
            while (kill % 2 == 1 && !File.Exists(RecordPath + "-journal") && !process.HasExited)
                Thread.Yield();
            Thread.Sleep(kill % 4 == 1 ? random.Next(30) : 0);
            process.Kill();
            process.WaitForExit();
            interrupted += File.Exists(RecordPath + "-journal") ? 1 : 0;

            var history = Verify();
            Assert.Equal(
                history.Entries.Count == 1 ? (0, 1) : (3, 2),
                (history.Position.Snapshot.Length, history.Standing.Decision.Dose.GetValueOrDefault() + 1)
            );
            counts.Add(history.Entries.Count);
            File.Delete(RecordPath + "-journal");
        }

        Assert.Equal([1, 2], counts.Distinct().Order());
        Assert.NotEqual(0, interrupted);

        bool HasSeenEveryOutcome() => counts.Contains(1) && counts.Contains(2) && interrupted > 0;
    }

    private void Execute(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={RecordPath};Pooling=False");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }
}
