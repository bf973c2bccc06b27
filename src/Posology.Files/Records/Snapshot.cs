using Posology.Files.Patients;

namespace Posology.Files.Records;

/// <summary>A data export, as it is handed to a trial record. It has every patient so far.</summary>
/// <param name="export">The files.</param>
public sealed class Snapshot(Export export)
{
    internal Snapshot(byte[] content, string name, DateOnly? asOf = null, bool proceed = false)
        : this(Export.Of(content, name))
    {
        AsOf = asOf;
        Proceed = proceed;
    }

    /// <summary>The files.</summary>
    public Export Export { get; } = export ?? throw new ArgumentNullException(nameof(export));

    /// <summary>The date of the data; by default the latest date in them.</summary>
    public DateOnly? AsOf { get; init; }

    /// <summary>Take the look now, though places are unfilled or outcomes pending. It needs a reason.</summary>
    public bool Proceed { get; init; }
}
