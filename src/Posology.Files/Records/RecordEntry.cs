using Posology.Conduct.Facts;

namespace Posology.Files.Records;

internal sealed record EntryBody(Request Request, Result Result);

/// <summary>One line of the audit trail.</summary>
/// <param name="Number">From 1.</param>
/// <param name="Time">In UTC, as ISO 8601.</param>
/// <param name="Author">Who made it.</param>
/// <param name="Version">Posology's version.</param>
/// <param name="DataHash">The SHA-256 of the file handed in, or else that of the entry before.</param>
/// <param name="Hash">Covers all of this and the entry before.</param>
/// <param name="Request">What was asked.</param>
/// <param name="Result">What came of it.</param>
internal sealed record RecordEntry(
    int Number,
    string Time,
    string Author,
    string Version,
    string DataHash,
    string Hash,
    Request Request,
    Result Result
)
{
    /// <summary>
    /// Whoever knows the seed knows the coming assignments, so nothing that leaves the record has it.
    /// </summary>
    public RecordEntry WithoutSeed() =>
        Request is StartRequest start ? this with { Request = start with { Seed = 0 } } : this;
}
