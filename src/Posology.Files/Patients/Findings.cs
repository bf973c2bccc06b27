using Posology.Conduct.Facts;
using Posology.Configuration;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>What reading an export turns up. Each cause makes one message, however many rows it concerns.</summary>
/// <param name="isOfDataFrame">Whether the user knows the export as a data frame, and has seen no file.</param>
internal sealed class Findings(bool isOfDataFrame = false)
{
    public const string InStudy = "under [patients] in the study";

    public const string AskForMapping =
        "posology map proposes a mapping, as does the button Propose a mapping on the page.";

    private const int LongestQuote = 40;
    private const int MostValues = 8;
    private const int MostLines = 5;

    private readonly List<Finding> problems = [];
    private readonly List<Finding> doubts = [];

    public List<LeftOut> LeftOut { get; } = [];
    public List<InputProblem> Warnings => [.. Grouped(doubts).Select(AsUserKnowsIt)];

    /// <summary>What a message calls a place in a table.</summary>
    public string Line => isOfDataFrame ? "row" : "line";

    /// <summary>
    /// For each warning, a key for each patient or value that it concerns. A key leaves out the file's name and the
    /// line, so that next week's export gives the same one for the same doubt.
    /// </summary>
    public string[][] WarningFacts => [.. ByCause(doubts).Select(alike => alike.Select(KeyOf).Distinct().ToArray())];

    public static string Quote(string text)
    {
        string plain = string.Concat(text.Take(LongestQuote).Select(letter => char.IsControl(letter) ? ' ' : letter));
        return text.Length > LongestQuote ? $"'{plain}…'" : $"'{plain}'";
    }

    /// <param name="cell">The cell at fault.</param>
    /// <param name="cause">What its value is or does, and the remedy, with no full stop.</param>
    /// <param name="shown">What to call it, if not by its value.</param>
    public void Reject(TableCell cell, string cause, string? shown = null) => problems.Add(Of(cell, cause, shown));

    public void Doubt(TableCell cell, string cause, string? shown = null) => doubts.Add(Of(cell, cause, shown));

    /// <summary>For a fault of a whole row, column or file.</summary>
    public void Reject(string file, int line, string message) => problems.Add(new(file, line, null, null, message));

    public void Doubt(string file, int line, string message) => doubts.Add(new(file, line, null, null, message));

    public InputProblem AsUserKnowsIt(InputProblem problem) =>
        isOfDataFrame ? problem with { File = "The patients", CountsRows = true } : problem;

    public void ThrowIfAnyProblem()
    {
        if (problems.Count > 0)
            throw new InvalidInputException([.. Grouped(problems)]);
    }

    private static Finding Of(TableCell cell, string cause, string? shown) =>
        new(
            cell.Table.Path,
            cell.Line,
            cell.Column,
            shown ?? (cell.Text.Length == 0 ? "a blank" : Quote(cell.Text)),
            cause
        );

    private static string KeyOf(Finding finding) =>
        Provenance.Hash($"{finding.Column}\n{finding.Value}\n{finding.Cause}")[..12];

    private static IEnumerable<Finding[]> ByCause(List<Finding> findings) =>
        findings
            .OrderBy(finding => finding.Line)
            .GroupBy(finding => (finding.File, finding.Column, finding.Cause))
            .Select(group => group.Distinct().ToArray())
            .OrderBy(alike => alike[0].File, StringComparer.Ordinal);

    private IEnumerable<InputProblem> Grouped(List<Finding> findings) => ByCause(findings).Select(Message);

    private InputProblem Message(Finding[] alike)
    {
        var first = alike[0];
        string what = first.Column is null
            ? first.Cause
            : $"column {Quote(first.Column)}: {Values(alike)} {first.Cause}";
        string[] lines = [.. alike.Select(finding => $"{finding.Line}").Distinct()];
        string[] shown = lines.Length > MostLines ? [.. lines[..MostLines], "others"] : lines;
        string count = lines.Length == 1 ? "" : $" This is in {lines.Length} rows: {Line}s {Names.List(shown)}.";
        return new($"{what}.{count}", first.File, first.Line);
    }

    private static string Values(Finding[] alike)
    {
        var counts = alike.CountBy(finding => finding.Value ?? "").ToList();
        if (counts.Count == 1)
            return counts[0].Key;
        var named = counts
            .Take(MostValues)
            .Select(value => value.Value == 1 ? value.Key : $"{value.Key} ({value.Value} rows)");
        string[] others = counts.Count > MostValues ? [Phrases.Count(counts.Count - MostValues, "other")] : [];
        return $"each of {Names.List([.. named, .. others])}";
    }

    private sealed record Finding(string File, int Line, string? Column, string? Value, string Cause);
}
