using System.Globalization;
using Posology.Configuration;

namespace Posology.Trials;

/// <summary>How figures, doses and rules are put into words, the same in alerts and in reports.</summary>
internal static class Phrases
{
    public const string Nothing = "–";
    private const int MostNamed = 10;

    public static string Fixed(double? value, int digits)
    {
        if (value is not { } number)
            return Nothing;

        // Adding zero turns a negative zero into zero.
        double rounded = Math.Round(number, digits, MidpointRounding.AwayFromZero) + 0.0;
        return rounded.ToString($"F{digits}", CultureInfo.InvariantCulture);
    }

    /// <summary>A setting, without the noise of a converted unit.</summary>
    public static string Plain(double value) => Invariant($"{value:G6}");

    /// <summary>To this many significant figures, without an exponent where one can be avoided.</summary>
    public static string Rounded(double value, int figures) =>
        Plain(double.Parse(value.ToString($"G{figures}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));

    /// <summary>Three figures or so, for a value on a scale of the user's choosing.</summary>
    public static string Measured(double? value)
    {
        double size = Math.Abs(value ?? 0);
        bool needsExponent = size is > 0 and (< 0.01 or >= 1e7);
        return needsExponent ? Invariant($"{value:G3}") : Fixed(value, size >= 100 ? 0 : 2);
    }

    public static string Date(DateOnly date) => Invariant($"{date:yyyy-MM-dd}");

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    public static string Level(int? dose) => dose is null ? "none" : $"level {dose + 1}";

    public static string Levels(DoseSet doses)
    {
        if (doses.IsEmpty)
            return "none";
        string numbers = Names.List(doses.ToArray().Select(dose => $"{dose + 1}"));
        return doses.Count == 1 ? $"level {numbers}" : $"levels {numbers}";
    }

    /// <summary>A list that may be long: "a, b and 12 others".</summary>
    public static string Some(IEnumerable<string> items)
    {
        string[] all = [.. items];
        bool isLong = all.Length > MostNamed + 2;
        return Names.List(isLong ? [.. all[..MostNamed], $"{all.Length - MostNamed} others"] : all);
    }

    /// <summary>A list of which no item may be left out.</summary>
    public static string All(IEnumerable<string> items) => Names.List(items);

    public static string Capital(string text) => text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    public static string Of(Rule rule) => rule == Rule.Activity ? "biomarker step" : Names.Of(rule).Replace('-', ' ');

    public static string Of(Outcomes outcomes)
    {
        var each = Enum.GetValues<Outcomes>().Where(one => one != Outcomes.None && outcomes.HasFlag(one));
        return Names.List(each.Select(Names.Of));
    }

    public static string Of(StopReason reason) =>
        reason == StopReason.Committee ? "committee's decision" : Names.Of(reason).Replace('-', ' ');

    /// <summary>What a rule's probability is the probability of.</summary>
    public static string Risk(Rule rule) =>
        rule switch
        {
            Rule.Elimination => "Pr(too toxic), own count",
            Rule.MarginalToxicity => "Pr(too toxic), marginal",
            Rule.Activity => "Pr(deciding single step above)",
            Rule.Toxicity => "Pr(too toxic)",
            Rule.Response => "Pr(too few responses)",
            _ => "Pr(survival too short)",
        };
}
