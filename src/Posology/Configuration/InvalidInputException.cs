namespace Posology.Configuration;

/// <summary>A user's input cannot be used. Holds every problem found in one pass.</summary>
public sealed class InvalidInputException : Exception
{
    internal InvalidInputException(IReadOnlyList<InputProblem> problems)
        : base(string.Join(Environment.NewLine, problems)) => Problems = problems;

    /// <summary>Creates one with a single problem.</summary>
    /// <param name="message">The cause and the remedy.</param>
    /// <param name="file">The file that it is in, if any.</param>
    /// <param name="line">The line, from 1; 0 when unknown.</param>
    public InvalidInputException(string message, string? file = null, int line = 0)
        : this([new InputProblem(message, file, line)]) { }

    /// <summary>The problems, in the order of their lines.</summary>
    public IReadOnlyList<InputProblem> Problems { get; }
}
