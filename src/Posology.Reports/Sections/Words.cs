using Posology.Reports.Documents;
using Posology.Trials;

namespace Posology.Reports.Sections;

/// <summary>Figures and rows for tables. <see cref="Phrases"/> has the words that alerts share.</summary>
internal static class Words
{
    public const string ErrorLabel = "Largest Monte Carlo error";

    /// <summary>A paragraph of those that apply.</summary>
    public static string Sentences(params string?[] sentences) => string.Join(' ', sentences.OfType<string>());

    public static string WithError(Estimate? figure, int digits = 1) =>
        figure switch
        {
            null => Nothing,
            (var value, 0) => Fixed(value, digits),
            var (value, error) => $"{Fixed(value, digits)} (MC error {Fixed(error, digits)})",
        };

    public static string Range(CredibleInterval? interval, int digits) =>
        interval is var (lower, upper) ? $"{Fixed(lower, digits)}–{Fixed(upper, digits)}" : Nothing;

    public static string[] DoseHeader(Protocol protocol, params string[] leading) =>
        [.. leading, .. Enumerable.Range(1, protocol.DoseCount).Select(level => $"Level {level}")];

    public static Entry[] DoseRow(Protocol protocol, string label, Func<int, Entry> cell) =>
        [label, .. Enumerable.Range(0, protocol.DoseCount).Select(cell)];

    public static Entry[] AmountRow(Protocol protocol) =>
        DoseRow(protocol, protocol.DoseUnit is null ? "Dose" : $"Dose ({protocol.DoseUnit})", dose =>
            $"{protocol.Doses[dose]}"
        );

    /// <summary>A label of the biomarker, with its unit if it has one.</summary>
    public static string WithUnit(Protocol protocol, string label) =>
        protocol.Endpoints.BiomarkerUnit is { } unit ? $"{label} ({unit})" : label;

    public static string Percent(double share) => $"{Plain(100 * share)}%";

    /// <summary>
    /// A table's last row: the largest Monte Carlo error in each column. There is none under exact figures.
    /// </summary>
    public static IEnumerable<Entry[]> ErrorRow(IReadOnlyList<Estimate?[]> rows, params int[] digits)
    {
        if (rows.All(row => row.All(figure => figure is null or { Error: 0 })))
            yield break;
        var largest = rows[0].Select((_, column) => rows.Max(row => row[column]?.Error));
        yield return
        [
            ErrorLabel,
            .. largest.Select((error, column) => Fixed(error, digits.Length > 0 ? digits[column] : 2)),
        ];
    }
}
