using System.Diagnostics;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Files.Patients.Formats;
using Posology.Files.Writing;

namespace Posology.Files.Records;

/// <summary>A trial's SQLite file: an append-only hash chain, used within one transaction.</summary>
internal sealed class RecordStore : IDisposable
{
    private const int Format = Course.Latest;
    private const int ApplicationId = 0x504F534F;
    private const int SecondsToWaitForLock = 120;

    // SQLite's result codes.
    private const int Busy = 5;
    private const int ReadOnly = 8;
    private const int DiskError = 10;
    private const int DiskFull = 13;
    private const int CannotOpen = 14;
    private const int NotADatabase = 26;

    private const string Schema = """
        CREATE TABLE entries (
          number INTEGER PRIMARY KEY AUTOINCREMENT, time TEXT NOT NULL, author TEXT NOT NULL, version TEXT NOT NULL,
          body TEXT NOT NULL, data BLOB, data_hash TEXT NOT NULL, hash TEXT NOT NULL);
        CREATE TRIGGER no_update BEFORE UPDATE ON entries BEGIN SELECT RAISE(ABORT, 'A trial record is never overwritten.'); END;
        CREATE TRIGGER no_delete BEFORE DELETE ON entries BEGIN SELECT RAISE(ABORT, 'A trial record is never overwritten.'); END;
        """;

    private readonly SqliteConnection connection;
    private readonly List<RecordEntry> entries = [];
    private long format = Format;
    private bool wasUpgraded;

    // Even a reader opens it for writing, so that it can roll back what a killed writer left.
    // SQLite falls back to reading if it must.
    private RecordStore(string path, bool ignoresJournal = false)
    {
        string whole = Path.GetFullPath(path);
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = ignoresJournal ? $"file:{Uri.EscapeDataString(whole)}?immutable=1" : whole,
            Mode = SqliteOpenMode.ReadWrite,
            Pooling = false,
            DefaultTimeout = 1,
        };
        try
        {
            connection = new(settings.ToString());
        }
        catch (TypeInitializationException exception)
        {
            throw new InvalidInputException(
                "SQLite, which keeps trial records, could not be loaded. On Linux it needs glibc 2.28 or later; "
                    + $"otherwise install Posology again. The system said: {exception.GetBaseException().Message.Split('\n')[0]}",
                path
            );
        }
    }

    public IReadOnlyList<RecordEntry> Entries => entries;

    private CancellationToken Cancellation { get; init; }

    /// <summary>Whether a file is of the kind that records are, and not text.</summary>
    public static bool IsDatabase(string path) =>
        File.Exists(path)
        && new FileInfo(path).Length > 0
        && DataFile.OpeningOf(path, 16).AsSpan().SequenceEqual("SQLite format 3\0"u8);

    public static RecordEntry Create(
        string path,
        string author,
        EntryBody first,
        byte[] data,
        CancellationToken cancellation
    )
    {
        if (Path.Exists(path))
            throw new InvalidInputException(
                "this already exists, and a record is never overwritten; choose another name.",
                path
            );

        RecordEntry? entry = null;
        Build(
            path,
            OutputKind.New,
            store =>
            {
                store.Execute($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Format}; {Schema}");
                entry = store.Append(author, first, data);
            },
            cancellation
        );
        return entry!;
    }

    /// <summary>
    /// Checks the chain and hands over the record. A writer holds the lock throughout, and commits only if
    /// <paramref name="work"/> returns and nobody has interrupted it.
    /// </summary>
    public static T Use<T>(
        string path,
        bool writes,
        Func<RecordStore, T> work,
        CancellationToken cancellation = default
    )
    {
        if (!File.Exists(path))
            throw new InvalidInputException(
                "there is no such trial record; create one with: posology trial start STUDY RECORD.",
                path
            );

        Journals.KeepFromSpoiling(path);
        using var store = new RecordStore(path) { Cancellation = cancellation };
        return store.Guarded(path, () =>
        {
            store.Execute(writes ? "BEGIN IMMEDIATE" : "BEGIN");
            store.CheckKind(path);
            store.ReadChain();
            var result = work(store);
            cancellation.ThrowIfCancellationRequested();
            store.Execute("COMMIT");
            if (store.wasUpgraded)
                PrivateFile.Restrict(path);
            return result;
        });
    }

    /// <summary>How many entries the file has, once any journal beside it is played back; null if it is not a whole record.</summary>
    public static int? EntriesIn(string path) => EntriesIfWhole(path, ignoresJournal: false, _ => { });

    /// <summary>Copies the file as it stands, whatever journal lies beside it, and counts its entries likewise.</summary>
    public static int? CopyWithoutJournal(string path, string copy) =>
        EntriesIfWhole(path, ignoresJournal: true, store =>
        {
            PrivateFile.Create(copy).Dispose();
            using var target = new RecordStore(copy);
            target.connection.Open();
            store.connection.BackupDatabase(target.connection);
        });

    public RecordEntry Append(string author, EntryBody content, byte[]? data)
    {
        // An earlier release would ignore some of what an entry records, so it must refuse the record from now on.
        wasUpgraded |= format < Format;
        if (wasUpgraded)
            Execute($"PRAGMA user_version = {Format}");

        string time = Invariant($"{DateTime.UtcNow:yyyy-MM-ddTHH:mm:ssZ}");
        string body = JsonSerializer.Serialize(content, Json.Compact);
        string dataHash = DataHash(data);
        string hash = Link(time, author, Provenance.Version, body, dataHash);
        int number = entries.Count + 1;
        Execute(
            "INSERT INTO entries VALUES ($0, $1, $2, $3, $4, $5, $6, $7)",
            number,
            time,
            author,
            Provenance.Version,
            body,
            data,
            dataHash,
            hash
        );
        entries.Add(new(number, time, author, Provenance.Version, dataHash, hash, content.Request, content.Result));
        return entries[^1];
    }

    /// <summary>The file that was handed in with an entry, byte for byte; null if there was none.</summary>
    public byte[]? FileOf(RecordEntry entry) =>
        Execute("SELECT data FROM entries WHERE number = $0", entry.Number) as byte[];

    /// <summary>Copies the record as this transaction sees it, and checks the copy before it takes its name.</summary>
    public void CopyTo(string path, OutputKind kind) =>
        Build(
            path,
            kind,
            copy =>
            {
                connection.BackupDatabase(copy.connection);
                copy.ReadChain();
            },
            Cancellation
        );

    public void Dispose() => connection.Dispose();

    // A record is built beside its place and then moved there, so that it is whole or absent.
    private static void Build(string path, OutputKind kind, Action<RecordStore> fill, CancellationToken cancellation)
    {
        Journals.RefuseIfLeftAt(path);
        new OutputSet(isPrivate: true).Add(path, Fill, kind).Write();

        void Fill(string staged)
        {
            using var store = new RecordStore(staged);
            store.Guarded(path, () =>
            {
                fill(store);
                return true;
            });
            cancellation.ThrowIfCancellationRequested();
        }
    }

    private static int? EntriesIfWhole(string path, bool ignoresJournal, Action<RecordStore> then)
    {
        try
        {
            using var store = new RecordStore(path, ignoresJournal);
            return store.Guarded(path, () =>
            {
                store.ReadChain();
                then(store);
                return store.Execute("PRAGMA quick_check") is "ok" ? store.entries.Count : (int?)null;
            });
        }
        catch (Exception exception) when (exception is BrokenRecordException or InvalidInputException)
        {
            return null;
        }
    }

    private static EntryBody? Parse(string body)
    {
        try
        {
            return JsonSerializer.Deserialize<EntryBody>(body, Json.Compact);
        }
        catch (Exception exception) when (exception is JsonException or NotSupportedException)
        {
            return null;
        }
    }

    private T Guarded<T>(string path, Func<T> work)
    {
        try
        {
            connection.Open();
            Execute("PRAGMA synchronous = EXTRA");
            return work();
        }
        catch (SqliteException exception)
        {
            throw exception.SqliteErrorCode switch
            {
                NotADatabase => new InvalidInputException("this is not a Posology trial record.", path),
                Busy => new InvalidInputException(
                    "another program is holding the record; close it and try again.",
                    path
                ),
                ReadOnly or DiskError or DiskFull or CannotOpen => new InvalidInputException(
                    $"the record could not be used, and is unchanged: {exception.Message}",
                    path
                ),
                _ => new BrokenRecordException($"the database is damaged: {exception.Message}"),
            };
        }
    }

    private void CheckKind(string path)
    {
        if (Execute("PRAGMA application_id") is not (long)ApplicationId)
            throw new InvalidInputException("this is not a Posology trial record.", path);
        format = Execute("PRAGMA user_version") as long? ?? 0;
        if (format > Format)
            throw new InvalidInputException(
                "this record was written by a later Posology; install the newer release.",
                path
            );
    }

    private void ReadChain()
    {
        using var command = connection.CreateCommand();
        command.CommandText =
            "SELECT number, time, author, version, body, data, data_hash, hash FROM entries ORDER BY number";
        using (var row = command.ExecuteReader())
        {
            while (row.Read())
                entries.Add(ReadEntry(row));
        }

        // SQLite remembers the highest number it has given out, which shows entries cut from the end.
        long? highest = Execute("SELECT seq FROM sqlite_sequence WHERE name = 'entries'") as long?;
        if (entries is not [{ Request: StartRequest }, ..] || highest != entries.Count)
            throw new BrokenRecordException($"entry {entries.Count + 1} is missing.");
    }

    private RecordEntry ReadEntry(SqliteDataReader row)
    {
        int number = entries.Count + 1;
        if (row["number"] as long? != number)
            throw new BrokenRecordException($"entry {number} is missing.");

        object data = row["data"];
        string body = Text("body");
        string dataHash = Text("data_hash");
        bool dataIsIntact = data is DBNull or byte[] && dataHash == DataHash(data as byte[]);
        if (!dataIsIntact || Text("hash") != Link(Text("time"), Text("author"), Text("version"), body, dataHash))
            throw new BrokenRecordException($"entry {number} has been changed: it does not match its hash.");

        var content = Parse(body) ?? throw new BrokenRecordException($"entry {number} cannot be read.");
        return new(
            number,
            Text("time"),
            Text("author"),
            Text("version"),
            dataHash,
            Text("hash"),
            content.Request,
            content.Result
        );

        string Text(string column) => row[column] as string ?? "";
    }

    private string DataHash(byte[]? data) =>
        data is null ? entries.LastOrDefault()?.DataHash ?? "" : Provenance.Hash(data);

    // No field can hold a line break, so the joined text is unambiguous.
    private string Link(string time, string author, string version, string body, string dataHash) =>
        Provenance.Hash(
            $"{entries.LastOrDefault()?.Hash}\n{entries.Count + 1}\n{time}\n{author}\n{version}\n{dataHash}\n{body}"
        );

    // The lock is waited for a second at a time, so that the wait can be interrupted.
    private object? Execute(string sql, params object?[] values)
    {
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        foreach (var (index, value) in values.Index())
            command.Parameters.AddWithValue($"${index}", value ?? DBNull.Value);

        var waited = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                return command.ExecuteScalar();
            }
            catch (SqliteException exception)
                when (exception.SqliteErrorCode == Busy && waited.Elapsed.TotalSeconds < SecondsToWaitForLock)
            {
                Cancellation.ThrowIfCancellationRequested();
            }
        }
    }
}
