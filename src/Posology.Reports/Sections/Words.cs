using Posology.Reports.Documents;
using Posology.Trials;

namespace Posology.Reports.Sections;

/// <summary>Figures and rows for tables. <see cref="Phrases"/> has the words that alerts share.</summary>
internal static class Words
{
    /// <summary>A paragraph of those that apply.</summary>
    public static string Sentences(params string?[] sentences) => string.Join(' ', sentences.OfType<string>());

    public static string WithError(Estimate? figure, int digits = 1) =>
        figure switch
        {
            null => Nothing,
            (var value, 0) => Fixed(value, digits),
            var (value, error) => $"{Fixed(value, digits)} ({Fixed(error, digits)})",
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
}
