using Posology.Trials;

namespace Posology.Validation;

internal static class Markdown
{
    public static string Table(string[] header, IEnumerable<string[]> rows)
    {
        string[][] all = [header, [.. header.Select(_ => "---")], .. rows];
        return string.Join('\n', all.Select(row => $"| {string.Join(" | ", row)} |"));
    }

    public static string WithError(Estimate figure) => $"{figure.Value:0.0} ({figure.Error:0.0})";
}
