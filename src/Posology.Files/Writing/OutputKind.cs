using Posology.Files.Records;

namespace Posology.Files.Writing;

/// <summary>A kind of file that Posology writes, and how to know an earlier one that may be replaced.</summary>
/// <param name="Earlier">Such a file in words, as in "an earlier backup of the record"; null if none is ever replaced.</param>
/// <param name="IsEarlier">Whether the file at a path is one, as Posology wrote it.</param>
internal sealed record OutputKind(string? Earlier, Func<string, bool> IsEarlier)
{
    /// <summary>It replaces nothing.</summary>
    public static OutputKind New { get; } = new(null, _ => false);

    /// <summary>A file that a program has asked for by name. Not even that replaces a trial record.</summary>
    public static OutputKind ProgramsOwn { get; } = new("a file to write over", path => !RecordStore.IsDatabase(path));

    /// <summary>Posology's own notes, in a place that no user writes to.</summary>
    public static OutputKind Bookkeeping { get; } = new("one of Posology's notes", _ => true);
}
