namespace Posology.Files.Records;

/// <summary>A trial record has been changed by something other than Posology. Restore it from a backup.</summary>
public sealed class BrokenRecordException : Exception
{
    internal BrokenRecordException(string message)
        : base(message) { }
}
