namespace Posology.Files.Records;

/// <summary>A record whose hash chain is intact, and whose decisions and draws follow from its data.</summary>
public sealed class VerifiedRecord
{
    internal VerifiedRecord(TrialHistory history, IReadOnlyList<string> corrected, RecordEntry? minuted)
    {
        History = history;
        Corrected = corrected;
        Minuted = minuted is null ? null : new(minuted);
    }

    /// <summary>The record that was checked.</summary>
    public TrialHistory History { get; }

    /// <summary>
    /// A sentence for each entry of an earlier release that a fault since corrected would now decide otherwise.
    /// </summary>
    public IReadOnlyList<string> Corrected { get; }

    /// <summary>The entry that has the minuted hash, if one was given.</summary>
    public EntryStamp? Minuted { get; }
}
