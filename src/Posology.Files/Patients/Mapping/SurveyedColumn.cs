using System.Globalization;
using System.Text.RegularExpressions;
using Posology.Files.Patients.Cells;
using Posology.Files.Patients.Formats;

namespace Posology.Files.Patients.Mapping;

/// <summary>A column's name and a sample of its values.</summary>
internal sealed partial class SurveyedColumn(string name, string label)
{
    private const int MostValues = 200;

    private readonly List<CellText> values = [];
    private readonly Dictionary<string, int> rows = new(StringComparer.OrdinalIgnoreCase);

    public string Name { get; } = name;

    /// <summary>Its name and its label in lower case, with spaces between their words.</summary>
    public string Words { get; } = Separators().Replace($"{name} {label}", " ").Trim().ToLowerInvariant();

    /// <summary>Its different values, blanks aside.</summary>
    public IEnumerable<string> Values => values.Select(cell => cell.Text);
    public bool HasBlanks { get; private set; }
    public bool IsEmpty => values.Count == 0;

    /// <summary>Whether its values could be days or seconds from the day 0 of SAS, R or Excel.</summary>
    public bool HoldsDateCounts =>
        Mostly(cell => NumberIn(cell.Text) is (>= 10_000 and < 100_000) or (>= 1e9 and < 1e10));

    public bool HoldsDates => Mostly(IsDate);

    /// <summary>Few patients have a date of death or leaving, and the rest may have a dash or a word.</summary>
    public bool HoldsSomeDate =>
        values.Exists(IsDate) || values.TrueForAll(cell => UsualCodes.IsDatePlaceholder(cell.Text.Replace('?', '-')));

    public bool HoldsNumbers => !HoldsDates && Mostly(cell => NumberIn(cell.Text) is not null);
    public bool HoldsFewValues => values.Count <= 8 && !HoldsDates;

    public static double? NumberIn(string text)
    {
        string plain = text.TrimEnd('%', ' ').Replace(',', '.').Replace('−', '-');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : null;
    }

    /// <summary>Its header and its first values, as a list of choices shows it.</summary>
    public string WithSample =>
        IsEmpty
            ? $"{Name} (empty)"
            : $"{Name} ({string.Join(", ", Values.Take(3).Select(value => Findings.Quote(value)[1..^1]))}{(values.Count > 3 ? ", …" : "")})";

    public bool IsNamed(string pattern) => Regex.IsMatch(Words, pattern);

    public int RowsWith(string value) => rows.GetValueOrDefault(value);

    public void Add(CellText cell)
    {
        if (rows.TryGetValue(cell.Text, out int count))
            rows[cell.Text] = count + 1;

        // A column of figures soon has its sample, and a word further down is still a code to be asked about.
        int most =
            rows.Count >= MostValues && !cell.Text.AsSpan().ContainsAnyInRange('0', '9') ? 2 * MostValues : MostValues;
        if (rows.Count >= most || !rows.TryAdd(cell.Text, 1))
            return;
        if (UsualCodes.Pending.Has(cell.Text))
            HasBlanks = true;
        else
            values.Add(cell);
    }

    private static bool IsDate(CellText cell) => cell.Kind == CellKind.Date || LikeADate().IsMatch(cell.Text);

    private bool Mostly(Func<CellText, bool> test) => 2 * values.Count(test) > values.Count;

    [GeneratedRegex(@"[\s_.()\[\]?]+")]
    private static partial Regex Separators();

    [GeneratedRegex(
        @"^(\d{4}[/.-]\d\d?[/.-]\d\d?|\d\d?[/.-]\d\d?[/.-]\d{2,4}|\d\d?[ /-]?[A-Za-z]{3,9}[ /-]?\d{2,4})([T :].*)?$"
    )]
    private static partial Regex LikeADate();
}
