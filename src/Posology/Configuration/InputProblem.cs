namespace Posology.Configuration;

/// <summary>One thing wrong with a user's input.</summary>
/// <param name="Message">The cause and, where there is one, the remedy.</param>
/// <param name="File">The file it is in, when it came from one.</param>
/// <param name="Line">The line or row, from 1; 0 when unknown.</param>
/// <param name="Setting">The dotted path of the setting at fault, when there is one.</param>
public sealed record InputProblem(string Message, string? File = null, int Line = 0, string? Setting = null)
{
    /// <summary>Whether its line is a row of a data frame.</summary>
    internal bool CountsRows { get; init; }

    /// <summary>The part of the setting's path that the message does not give.</summary>
    private string InTable()
    {
        string[] parts = Setting?.Split('.') ?? [];
        for (int depth = 0; depth < parts.Length; depth++)
        {
            if (Message.Contains(string.Join('.', parts[depth..]), StringComparison.Ordinal))
                return depth == 0 ? "" : $"in {string.Join('.', parts[..depth])}, ";
        }

        return "";
    }

    /// <summary>The problem as <c>file, line N: message</c>. With no line, it names the table.</summary>
    public override string ToString() =>
        (File, Line) switch
        {
            (null, 0) => InTable() + Message,
            (null, _) => Invariant($"line {Line}: {Message}"),
            (_, 0) => $"{File}: {InTable()}{Message}",
            _ => Invariant($"{File}, {(CountsRows ? "row" : "line")} {Line}: {Message}"),
        };
}
