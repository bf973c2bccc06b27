using System.Text.RegularExpressions;
using Posology.Configuration;

namespace Posology.Files.Patients.Cells;

/// <summary>The words that mean the same in every trial, and so need no setting.</summary>
internal static partial class UsualCodes
{
    public const string NeitherCrNorPd = "NON-CR/NON-PD";

    private static readonly Dictionary<string, string> Categories = new(StringComparer.OrdinalIgnoreCase)
    {
        ["Complete Response"] = "CR",
        ["Partial Response"] = "PR",
        ["Stable Disease"] = "SD",
        ["Progressive Disease"] = "PD",
        ["Disease Progression"] = "PD",
        ["Not Evaluable"] = "NE",
        ["Inevaluable"] = "NE",
        ["Non-CR / Non-PD"] = NeitherCrNorPd,
        ["Non-Complete Response/Non-Progressive Disease"] = NeitherCrNorPd,
    };

    public static CodeList Pending { get; } =
        CodeList.Of("", "NA", "N/A", "#N/A", "<NA>", ".", "NaN", "NULL", "pending");
    public static CodeList Never { get; } = CodeList.Of("NE", "ND", "not evaluable", "unevaluable", "not done");
    public static CodeList Yes { get; } = CodeList.Of("yes", "y", "true", "t");
    public static CodeList No { get; } = CodeList.Of("no", "n", "false", "f");
    public static CodeList Toxic { get; } = CodeList.Of("DLT", "checked");
    public static CodeList NotToxic { get; } = CodeList.Of("no DLT", "unchecked");
    public static CodeList Complete { get; } = CodeList.Of("complete", "2", "yes", "y");
    public static CodeList Incomplete { get; } = CodeList.Of("incomplete", "unverified", "0", "1", "no", "n");
    public static CodeList Event { get; } = CodeList.Of("event", "dead", "death", "died");
    public static CodeList Censored { get; } = CodeList.Of("censored", "alive");

    /// <summary>What sites write in a column of deaths or leavings for a patient who has done neither.</summary>
    private static readonly CodeList NoSuchDate = CodeList.Of(
        "alive",
        "no",
        "none",
        "not applicable",
        "ongoing",
        "on study",
        "on treatment",
        "active"
    );

    public static CodeList NotDosed { get; } =
        CodeList.Of(
            "screen failure",
            "screen fail",
            "screening failure",
            "SCRNFAIL",
            "not treated",
            "not assigned",
            "NOTASSGN"
        );

    /// <summary>
    /// A RECIST category by its short name, from "Partial Response" or "PR (Partial Response)"; else the text.
    /// </summary>
    public static string ShortCategory(string text)
    {
        if (Categories.TryGetValue(text, out string? category))
            return category;
        var parts = WithBrackets().Match(text);
        if (!parts.Success)
            return text;
        string outside = Categories.GetValueOrDefault(parts.Groups[1].Value, parts.Groups[1].Value);
        string inside = Categories.GetValueOrDefault(parts.Groups[2].Value, parts.Groups[2].Value);
        return outside.Equals(inside, StringComparison.OrdinalIgnoreCase) ? outside : text;
    }

    /// <summary>Whether it is a RECIST category, short or spelt out.</summary>
    public static bool IsCategory(string text) =>
        Categories.Values.Contains(ShortCategory(text), StringComparer.OrdinalIgnoreCase);

    public static bool IsAny(string text) =>
        Categories.ContainsKey(text)
        || new[] { Pending, Never, Yes, No, NotToxic, Event, Censored, NotDosed }.Any(codes => codes.Has(text));

    public static bool IsBelowLimit(string text) => text is ['<' or '≤', ..] || BelowLimit().IsMatch(text);

    public static bool IsAboveLimit(string text) => text is ['>' or '≥', ..] || AboveLimit().IsMatch(text);

    [GeneratedRegex(@"^([^()]{1,60}?) ?\(([^()]{1,60})\)$")]
    private static partial Regex WithBrackets();

    [GeneratedRegex(
        "^(BLQ|BQL|BL?LOQ|BLOD|LLOQ|not detected|undetectable|below (the )?(limit|L?LOQ|LOD|detection).*)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex BelowLimit();

    [GeneratedRegex("^(ALQ|AQL|ULOQ|above (the )?(limit|ULOQ).*)$", RegexOptions.IgnoreCase)]
    private static partial Regex AboveLimit();

    /// <summary>Whether a date's cell holds only a dash or a word for there being no such date.</summary>
    public static bool IsDatePlaceholder(string text) => text.All(IsRuling) || NoSuchDate.Has(text);

    // A question mark is none: it says that there is a date, and that nobody knows it.
    private static bool IsRuling(char letter) =>
        letter is '−' or '_' or '.' or '/' or ' '
        || char.GetUnicodeCategory(letter) == System.Globalization.UnicodeCategory.DashPunctuation;
}
