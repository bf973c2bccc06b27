using Microsoft.Data.Sqlite;
using Posology.Configuration;
using Posology.Files.Patients.Formats;
using Posology.Files.Writing;

namespace Posology.Files.Records;

/// <summary>
/// A crash in mid-write leaves RECORD-journal, which SQLite plays back into whatever file next has the record's name.
/// That mends the record that crashed, and ruins any other ("How To Corrupt An SQLite Database File", section 1.4).
/// </summary>
internal static class Journals
{
    // SQLITE_READONLY_ROLLBACK: a journal awaits playback, and nobody holds a lock on its database.
    private const int AwaitsPlayback = 776;

    /// <summary>A journal gets these first bytes once it is ready to be played back.</summary>
    private static ReadOnlySpan<byte> Ready => [0xD9, 0xD5, 0x05, 0xF9, 0x20, 0xA1, 0x63, 0xD7];

    /// <summary>For a name at which a new record or a copy is about to be put.</summary>
    public static void RefuseIfLeftAt(string record)
    {
        if (!File.Exists(Of(record)))
            return;
        throw new InvalidInputException(
            $"this journal belongs to an earlier {Path.GetFileName(record)}, and would spoil a record of that name; "
                + "move it away together with that record, or choose another name.",
            Of(record)
        );
    }

    /// <summary>For a record about to be opened, which may have been copied over the one that crashed.</summary>
    public static void KeepFromSpoiling(string record)
    {
        try
        {
            var journal = new FileInfo(Of(record));
            if (!journal.Exists || !DataFile.OpeningOf(journal.FullName, Ready.Length).AsSpan().SequenceEqual(Ready))
                return;
            int lost = EntriesItWouldLose(record);
            if (lost == 0)
                return;

            if (!HasLostItsWriter(record) || File.GetLastWriteTimeUtc(journal.FullName) != journal.LastWriteTimeUtc)
                return;

            // That entry is whole. It may be a crash's, or one that a restored copy has and a patient was dosed on, so it stays.
            if (lost == 1)
            {
                journal.Delete();
                return;
            }
        }
        catch (Exception exception)
            when (exception is IOException or UnauthorizedAccessException or InvalidInputException)
        {
            // The journal has gone, or the folder cannot be written, and then SQLite cannot play it back either.
            return;
        }

        throw new InvalidInputException(
            $"this journal was left by another copy of {Path.GetFileName(record)}, and would spoil the one that is here now. "
                + "The record is whole without it. Move the journal to another folder, and run the command again.",
            Of(record)
        );
    }

    private static string Of(string record) => $"{record}-journal";

    /// <summary>A commit can take any time on a network share, so only SQLite's lock tells a slow writer from a dead one.</summary>
    private static bool HasLostItsWriter(string record)
    {
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = Path.GetFullPath(record),
            Mode = SqliteOpenMode.ReadOnly,
            Pooling = false,
            DefaultTimeout = 1,
        };
        try
        {
            using var connection = new SqliteConnection(settings.ToString());
            connection.Open();
            using var read = connection.CreateCommand();
            read.CommandText = "PRAGMA schema_version";
            read.ExecuteScalar();
            return false;
        }
        catch (SqliteException exception)
        {
            return exception.SqliteExtendedErrorCode == AwaitsPlayback;
        }
    }

    /// <summary>Found by playing the journal into a copy. It is 0 unless the record is whole without the journal.</summary>
    private static int EntriesItWouldLose(string record)
    {
        string copy = Path.Combine(
            Path.GetDirectoryName(Path.GetFullPath(record))!,
            $".posology-{Guid.NewGuid():N}.tmp"
        );
        try
        {
            if (RecordStore.CopyWithoutJournal(record, copy) is not { } asItStands)
                return 0;
            File.Copy(Of(record), Of(copy));
            return RecordStore.EntriesIn(copy) is { } left ? Math.Max(0, asItStands - left) : int.MaxValue;
        }
        finally
        {
            OutputSet.Discard(copy);
            OutputSet.Discard(Of(copy));
        }
    }
}
