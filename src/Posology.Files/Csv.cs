using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace Posology.Files;

/// <summary>
/// Writes CSV that is the same on every system, and in which text can never run as a spreadsheet formula.
/// </summary>
internal static class Csv
{
    public static string Write(IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows)
    {
        using var text = new StringWriter();
        using var writer = new CsvWriter(text, new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n" });
        foreach (var row in rows.Prepend(header))
        {
            foreach (object? value in row)
                writer.WriteField(
                    value is string words ? AsText(words) : Convert.ToString(value, CultureInfo.InvariantCulture)
                );
            writer.NextRecord();
        }

        return text.ToString();
    }

    /// <summary>A decimal prints its digits plainly, where a double may print as 1E-04 or -0.</summary>
    public static decimal? Round(double? value, int digits) =>
        value is { } number ? Math.Round((decimal)number, digits, MidpointRounding.AwayFromZero) + 0m : null;

    private static string AsText(string text) =>
        text.TrimStart() is ['=' or '+' or '-' or '@', ..]
        && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
            ? "'" + text
            : text;
}
