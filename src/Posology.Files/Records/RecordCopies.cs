using System.Text;
using Posology.Conduct.Facts;
using Posology.Configuration;

namespace Posology.Files.Records;

/// <summary>Copies of a record: a backup to restore from, and plain files for an archive or an inspector.</summary>
internal static class RecordCopies
{
    private const int LongestName = 80;

    /// <summary>
    /// Returns the last entry copied. The only file that it replaces is an earlier backup of the same record.
    /// </summary>
    public static RecordEntry Backup(string record, string copy, CancellationToken cancellation)
    {
        if (Path.GetFullPath(record) == Path.GetFullPath(copy))
            throw new InvalidInputException("this is the record itself; name another file for the backup.", copy);

        string? replaced = Path.Exists(copy) ? LastHashOf(copy, cancellation) : null;
        return RecordStore.Use(
            record,
            writes: false,
            store =>
            {
                if (replaced is not null && !store.Entries.Any(entry => entry.Hash == replaced))
                    throw NotAnEarlierBackup(copy);
                if (replaced != store.Entries[^1].Hash)
                    store.CopyTo(copy);
                return store.Entries[^1];
            },
            cancellation
        );
    }

    /// <summary>
    /// Writes each file that was handed in, byte for byte, and the log. The seed stays in the record.
    /// </summary>
    /// <param name="describe">An entry in words.</param>
    /// <returns>How many files were written.</returns>
    public static int Export(
        string record,
        string folder,
        Func<TrialHistory, RecordEntry, string> describe,
        CancellationToken cancellation
    ) =>
        RecordStore.Use(
            record,
            writes: false,
            store =>
            {
                var history = new TrialHistory(store.Entries);
                RefuseIfAnothersExport(folder, history);
                List<object?[]> rows = [];
                int files = 0;
                foreach (var entry in history.Entries)
                {
                    cancellation.ThrowIfCancellationRequested();
                    string? name = null;
                    if (store.FileOf(entry) is { } content)
                    {
                        name = FileName(entry);
                        OutputFile.Write(Path.Combine(folder, name), content, isPrivate: true);
                        files++;
                    }

                    rows.Add([
                        entry.Number,
                        entry.Time,
                        entry.Author,
                        entry.Version,
                        describe(history, entry),
                        name,
                        name is null ? null : entry.DataHash,
                        entry.Hash,
                    ]);
                }

                string[] header =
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
                WriteText(Path.Combine(folder, "log.csv"), Csv.Write(header, rows));
                WriteText(Path.Combine(folder, "log.json"), RecordJson.Log(history) + "\n");
                return files + 2;
            },
            cancellation
        );

    private static void WriteText(string path, string text) =>
        OutputFile.Write(path, Encoding.UTF8.GetBytes(text), isPrivate: true);

    private static string LastHashOf(string copy, CancellationToken cancellation)
    {
        try
        {
            return RecordStore.Use(copy, writes: false, store => store.Entries[^1].Hash, cancellation);
        }
        catch (Exception exception) when (exception is InvalidInputException or BrokenRecordException)
        {
            throw NotAnEarlierBackup(copy);
        }
    }

    private static InvalidInputException NotAnEarlierBackup(string copy) =>
        new(
            "this already exists and is not an earlier backup of the record, so it was left alone; "
                + "choose another name.",
            copy
        );

    private static void RefuseIfAnothersExport(string folder, TrialHistory history)
    {
        string log = Path.Combine(folder, "log.csv");
        bool isOurs =
            File.Exists(log)
            && File.ReadLines(log)
                .Take(2)
                .Any(line => line.EndsWith(history.Entries[0].Hash, StringComparison.Ordinal));
        if (!isOurs && (File.Exists(log) || File.Exists(Path.Combine(folder, "log.json"))))
            throw new InvalidInputException(
                "this folder has a log that is not this record's, and it was left alone; choose another folder.",
                folder
            );
    }

    // The name came from a user, so only plain characters are kept of it.
    private static string FileName(RecordEntry entry)
    {
        string given = entry.Request switch
        {
            UpdateRequest update => update.StoredAs ?? update.Source,
            RemapRequest => "mapping.toml",
            _ => "study.toml",
        };
        var plain = given
            .TakeLast(LongestName)
            .Select(letter => char.IsLetterOrDigit(letter) || letter is '.' or '-' ? letter : '_');
        return $"entry-{entry.Number:000}-{string.Concat(plain).TrimEnd('.')}";
    }
}
