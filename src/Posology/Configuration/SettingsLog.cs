namespace Posology.Configuration;

/// <summary>What one pass over a settings tree found. Forms, run records and error messages all come from it.</summary>
internal sealed class SettingsLog(string? file = null)
{
    private readonly List<InputProblem> problems = [];
    private readonly List<SettingsReader> readers = [];

    public List<ResolvedSetting> Resolved { get; } = [];
    public List<InputProblem> Warnings { get; } = [];
    public bool HasProblems => problems.Count > 0;

    public SettingsReader Open(Settings table, string path = "", int line = 0)
    {
        var reader = new SettingsReader(this, table, path, line);
        readers.Add(reader);
        return reader;
    }

    public void Reject(string message, int line, string path) => problems.Add(new(message, file, line, path));

    public void Warn(string message, int line, string path) => Warnings.Add(new(message, file, line, path));

    /// <summary>
    /// Every problem so far, with the keys that nothing asked for. An inherited table's problems appear once.
    /// </summary>
    public IReadOnlyList<InputProblem> Close()
    {
        readers.ForEach(reader => reader.RejectUnknownKeys());
        readers.Clear();
        return
        [
            .. problems
                .DistinctBy(problem => (problem.Line, problem.Message, problem.Line == 0 ? problem.Setting : null))
                .OrderBy(problem => problem.Line),
        ];
    }

    public void ThrowIfInvalid()
    {
        if (Close() is { Count: > 0 } found)
            throw new InvalidInputException(found);
    }
}
