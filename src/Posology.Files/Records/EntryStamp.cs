using Posology.Conduct.Facts;

namespace Posology.Files.Records;

/// <summary>Who made an entry of a trial record, and when. A dry run's has no time and no hash.</summary>
public sealed class EntryStamp
{
    internal EntryStamp(RecordEntry entry) => Entry = entry;

    /// <summary>From 1.</summary>
    public int Number => Entry.Number;

    /// <summary>In UTC, as ISO 8601.</summary>
    public string Time => Entry.Time;

    /// <summary>Who made it.</summary>
    public string Author => Entry.Author;

    /// <summary>Why, if they said.</summary>
    public string? Reason => Entry.Request.Reason;

    /// <summary>The version of Posology that made it.</summary>
    public string Version => Entry.Version;

    /// <summary>It vouches for every entry up to this one, and belongs in the minutes.</summary>
    public string Hash => Entry.Hash;

    /// <summary>Whether it drew a patient's dose.</summary>
    public bool IsAssignment => Entry.Request is AssignRequest;

    /// <summary>Whether it only logs an identifier repeated in the blinded view, and so changes nothing in the trial.</summary>
    public bool IsLoggedRepeat => Entry.Request is RepeatRequest;

    internal RecordEntry Entry { get; }
}
