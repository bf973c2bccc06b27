using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Files.Writing;

namespace Posology.Files.Records;

/// <summary>Copies of a record: a backup to restore from, and plain files for an archive or an inspector.</summary>
internal static class RecordCopies
{
    private const int LongestName = 80;

    // An entry's file never changes, so one that differs is not the entry's.
    private static readonly OutputKind HandedIn = new("the file of this entry of the record", _ => false);

    /// <summary>
    /// Returns the last entry copied. The only file that it replaces is an earlier backup of the same record.
    /// </summary>
    public static RecordEntry Backup(string record, string copy, CancellationToken cancellation)
    {
        if (Path.GetFullPath(record) == Path.GetFullPath(copy))
            throw new InvalidInputException("this is the record itself; name another file for the backup.", copy);

        return RecordStore.Use(
            record,
            writes: false,
            store =>
            {
                var backups = new OutputKind("an earlier backup of the record", path =>
                    LastHashOf(path, cancellation) is { } last && store.Entries.Any(entry => entry.Hash == last)
                );
                WriteGuard.Check(copy, backups);
                if (LastHashOf(copy, cancellation) != store.Entries[^1].Hash)
                    store.CopyTo(copy, backups);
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
                var withFiles = history.Entries.Where(entry => store.FileOf(entry) is not null).ToList();
                var rows = history.Entries.Select(entry =>
                    Row(entry, describe(history, entry), withFiles.Contains(entry))
                );
                var logs = new ArchiveLogs(folder, history, rows);
                logs.Check();
                withFiles.ForEach(entry => FileOf(entry).Check());
                foreach (var entry in withFiles)
                {
                    cancellation.ThrowIfCancellationRequested();
                    FileOf(entry).Write();
                }

                logs.Write();
                return withFiles.Count + 2;

                OutputSet FileOf(RecordEntry entry) =>
                    new OutputSet(isPrivate: true).Add(
                        Path.Combine(folder, FileName(entry)),
                        store.FileOf(entry)!,
                        HandedIn
                    );
            },
            cancellation
        );

    private static object?[] Row(RecordEntry entry, string description, bool hasFile) =>
        [
            entry.Number,
            entry.Time,
            entry.Author,
            entry.Version,
            description,
            hasFile ? FileName(entry) : null,
            hasFile ? entry.DataHash : null,
            entry.Hash,
        ];

    /// <summary>Null if it is not a whole record.</summary>
    private static string? LastHashOf(string copy, CancellationToken cancellation)
    {
        try
        {
            return RecordStore.Use(copy, writes: false, store => store.Entries[^1].Hash, cancellation);
        }
        catch (Exception exception) when (exception is InvalidInputException or BrokenRecordException)
        {
            return null;
        }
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
