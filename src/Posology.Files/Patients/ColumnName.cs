using System.Text.RegularExpressions;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>A column's header, split into its name and any unit: "Dose (mg)", "time_days".</summary>
/// <param name="Key">The whole header, in the form in which names are compared.</param>
/// <param name="BareKey">The same without the unit.</param>
/// <param name="Unit">What stands in brackets, or a last word that is a unit.</param>
internal sealed partial record ColumnName(string Key, string BareKey, string? Unit)
{
    /// <summary>The unit, if it is one of time.</summary>
    public TimeUnit? TimeUnit => TimeUnitOf(Unit ?? "");

    /// <summary>Whether the unit is one in which a dose could be given, and not some other remark.</summary>
    public bool HasDoseUnit => Unit is not null && DoseUnit().IsMatch(Unit);

    public static ColumnName Of(string header)
    {
        var parts = WithUnit().Match(header.Length <= 200 ? header : "");
        return parts.Success
            ? new(KeyOf(header), KeyOf(parts.Groups["name"].Value), parts.Groups["unit"].Value.Trim())
            : new(KeyOf(header), KeyOf(header), null);
    }

    // Case, spaces, dots and underscores are all that exports change in a name.
    public static string KeyOf(string name) =>
        string.Concat(name.Where(letter => letter is not ('_' or '.' or '-' or '?') && !char.IsWhiteSpace(letter)))
            .ToLowerInvariant();

    public static TimeUnit? TimeUnitOf(string word) =>
        word.ToLowerInvariant().Replace("in ", "", StringComparison.Ordinal).TrimEnd('s', '.') switch
        {
            "day" or "d" => Trials.TimeUnit.Days,
            "week" or "wk" or "w" => Trials.TimeUnit.Weeks,
            "month" or "mo" or "mth" => Trials.TimeUnit.Months,
            "year" or "yr" or "y" => Trials.TimeUnit.Years,
            _ => null,
        };

    /// <summary>The unit of time in an ADaM parameter's name, such as "Overall Survival (months)" or "PFS in days".</summary>
    public static TimeUnit? TimeUnitOfParameter(string parameter) =>
        TimeWord().Matches(parameter) is [var only] ? TimeUnitOf(only.Groups["unit"].Value) : null;

    /// <summary>Whether two spellings are of one unit, as mg/m2 and mg/m² are.</summary>
    public static bool AreSameUnit(string first, string second) => Spelling(first) == Spelling(second);

    private static string Spelling(string unit)
    {
        string plain = unit.ToLowerInvariant().Replace('²', '2').Replace('µ', 'u').Replace('μ', 'u');
        return string.Concat(plain.Replace("mcg", "ug", StringComparison.Ordinal).Where(char.IsLetterOrDigit));
    }

    [GeneratedRegex(
        @"^(?<name>.+?)\s*[(\[](?<unit>[^()\[\]]*)[)\]]$|^(?<name>.+?)[\s_.,]+(in[\s_.])?(?<unit>days?|weeks?|months?|years?|(m|u|mc)g([/_.](kg|m2))?)\.?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex WithUnit();

    [GeneratedRegex(@"^([mnuµμk]?g|mcg|[mµμ]l|m?iu|[mg]bq|gy|mci)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex DoseUnit();

    // In "Survival at 6 months" the word is no unit.
    [GeneratedRegex(@"(?:[(\[,]\s*|\bin\s+)(?<unit>days?|weeks?|months?|years?)\b(?!\s*\d)", RegexOptions.IgnoreCase)]
    private static partial Regex TimeWord();
}
