using System.Globalization;
using System.Text.Json;
using CsvHelper;
using Posology.Configuration;
using Posology.Files.Writing;

namespace Posology.Files.Records;

/// <summary>An archive's two logs. They replace only logs of the same record that go no further than it does.</summary>
internal sealed class ArchiveLogs(string folder, TrialHistory history, IEnumerable<object?[]> rows)
{
    private const string Earlier = "an earlier log of this record";

    private static readonly string[] Header =
    [
        "entry",
        "time_utc",
        "author",
        "version",
        "what_happened",
        "file",
        "file_sha256",
        "entry_hash",
    ];

    private readonly string table = Csv.Write(Header, rows);

    private string Table => Path.Combine(folder, "log.csv");
    private string Json => Path.Combine(folder, "log.json");
    private OutputKind Tables => new(Earlier, path => AreFirstEntries(HashesInTable(path)) && IsUnedited(path));
    private OutputKind Jsons => new(Earlier, path => AreFirstEntries(HashesInJson(path)));

    public void Check()
    {
        bool hasOtherEntries = File.Exists(Table) && HashesInTable(Table) is [_, ..] hashes && !AreFirstEntries(hashes);
        if (hasOtherEntries)
        {
            throw new InvalidInputException(
                "this archive holds entries that are not this record's, so it was left alone; choose another folder.",
                folder
            );
        }

        WriteGuard.Check(Table, Tables);
        WriteGuard.Check(Json, Jsons);
    }

    public void Write() =>
        new OutputSet(isPrivate: true)
            .Add(Table, table, Tables)
            .Add(Json, RecordJson.Log(history) + "\n", Jsons)
            .Write();

    /// <summary>None unless it has a log's columns and no others.</summary>
    private static string[] HashesInTable(string path)
    {
        try
        {
            using var parser = new CsvParser(new StreamReader(path), CultureInfo.InvariantCulture);
            if (!parser.Read() || !Header.SequenceEqual(parser.Record!))
                return [];
            List<string> hashes = [];
            while (parser.Read())
                hashes.Add(parser[parser.Count - 1]);
            return [.. hashes];
        }
        catch (CsvHelperException)
        {
            return [];
        }
    }

    private static string[] HashesInJson(string path)
    {
        try
        {
            using var stream = File.OpenRead(path);
            using var log = JsonDocument.Parse(stream);
            var entries = log.RootElement.GetProperty("entries").EnumerateArray();
            return [.. entries.Select(entry => entry.GetProperty("hash").GetString() ?? "")];
        }
        catch (Exception exception)
            when (exception is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return [];
        }
    }

    // Another version may have put an entry in other words. But it wrote the table before the JSON, and an edit comes after.
    private bool IsUnedited(string path) =>
        table.StartsWith(File.ReadAllText(path), StringComparison.Ordinal)
        || File.GetLastWriteTimeUtc(path) <= File.GetLastWriteTimeUtc(Json);

    private bool AreFirstEntries(string[] hashes) =>
        hashes.Length > 0 && hashes.SequenceEqual(history.Entries.Take(hashes.Length).Select(entry => entry.Hash));
}
