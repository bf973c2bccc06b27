using Posology.Configuration;
using Posology.Files.Records;

namespace Posology.Files.Writing;

/// <summary>The one guard that every write goes through. Only an earlier file of the same kind is ever replaced.</summary>
internal static class WriteGuard
{
    /// <param name="path">Where a file is about to be written.</param>
    /// <param name="kind">Its kind.</param>
    /// <param name="content">What it will hold, if that is known yet.</param>
    /// <exception cref="InvalidInputException">Something is in the way.</exception>
    public static void Check(string path, OutputKind kind, byte[]? content = null) => Explaining(path, () =>
        {
            if (InTheWay(path, kind, content) is { } what)
                throw new InvalidInputException($"{what}, so it was left alone; move it, or write elsewhere.", path);
        });

    /// <summary>Whether there is a file at the path, and it is an earlier one of this kind.</summary>
    public static bool HasEarlier(string path, OutputKind kind) =>
        new FileInfo(path) is { Exists: true, LinkTarget: null, Length: > 0 } && kind.IsEarlier(path);

    /// <summary>Turns the system's refusal to write into an ordinary error.</summary>
    public static void Explaining(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException($"cannot write here: {exception.Message}", path);
        }
    }

    private static string? InTheWay(string path, OutputKind kind, byte[]? content)
    {
        var file = new FileInfo(path);
        if (file.LinkTarget is not null)
            return "this is a link";
        if (Directory.Exists(path))
            return "this is a folder";
        if (!file.Exists)
            return null;
        if (kind.Earlier is null)
            return "this already exists";

        // A device has no length either.
        if (file.Length == 0)
            return file.FullName.StartsWith("/dev/", StringComparison.Ordinal) ? "this is a device" : null;

        bool isUnchanged = file.Length == content?.Length && File.ReadAllBytes(path).AsSpan().SequenceEqual(content);
        if (isUnchanged || kind.IsEarlier(path))
            return null;
        return RecordStore.IsDatabase(path)
            ? $"this is a trial record, and not {kind.Earlier}"
            : $"this is not {kind.Earlier}, or has been edited since Posology wrote it";
    }
}
