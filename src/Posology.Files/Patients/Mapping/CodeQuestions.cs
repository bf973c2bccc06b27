using System.Text.RegularExpressions;
using Posology.Configuration;
using Posology.Files.Patients.Cells;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients.Mapping;

/// <summary>What each code means in a column of toxicities, responses or events.</summary>
internal sealed partial class CodeQuestions(MappingDraft draft, Field subject, SurveyedColumn column)
{
    private const string Pending = "pending";
    private const string Never = "never";

    /// <summary>Each meaning's setting, its words, and the usual codes that stand in a list which has no others.</summary>
    private (string Setting, string Label, string[] Usual)[] Meanings =>
        subject switch
        {
            Field.Toxicity => [("codes.yes", "Toxicity", ["yes"]), ("codes.no", "No toxicity", ["no"])],
            Field.Response =>
            [
                ("responders", "Response", ["CR", "PR"]),
                ("non_responders", "No response", ["SD", "PD"]),
                ("progression", "No response: progression", []),
            ],
            _ => [("codes.event", "The event", ["event"]), ("codes.censored", "Censored", ["censored"])],
        };

    private string Yes => Meanings[0].Setting;
    private string No => Meanings[1].Setting;
    private string OwnCodes =>
        subject is Field.Toxicity or Field.Response ? $"codes.{TableLayout.KeyOf(subject)}" : "codes.status";
    private bool ListsCodes => Meanings.Any(meaning => draft.Rules.Get(meaning.Setting) is not null);
    private bool HoldsGrades =>
        subject == Field.Toxicity
        && (draft.Rules["toxicity_grade"] is not null || (MappingProposal.HoldsGrades(column) && !ListsCodes));
    private bool IsCnsr => subject == Field.Censored && column.IsNamed(@"^cnsr\b");

    private double[] Numbers => [.. column.Values.Select(SurveyedColumn.NumberIn).OfType<double>()];

    /// <summary>A flag of Y or blank has a blank to be asked about. That of toxicity has a question of its own.</summary>
    private string[] Values =>
        [
            .. column
                .Values.Where(value => !HoldsGrades || CellReader.GradeIn(value) is null)
                .OrderBy(value => SurveyedColumn.NumberIn(value) ?? double.MaxValue)
                .ThenBy(value => value, StringComparer.Ordinal),
            .. subject != Field.Toxicity && column.RowsWith("") > 0 && (HasOnlyYeses || draft.Listed(No).Contains(""))
                ? [""]
                : Array.Empty<string>(),
        ];

    private bool HasOnlyYeses =>
        MappingProposal.HasOnlyYeses(column) || (column.IsEmpty && column.IsNamed(@"^dthfl\b"));

    /// <summary>The settings that say what a column's codes mean, and that are void for another column.</summary>
    public static string[] SettingsOf(Field field) =>
        field switch
        {
            Field.Toxicity =>
            [
                "codes.yes",
                "codes.no",
                "codes.toxicity",
                "toxicity_grade",
                "blank_toxicity",
                "unticked",
            ],
            Field.Response => ["responders", "non_responders", "progression", "codes.response"],
            Field.Event or Field.Censored => ["codes.event", "codes.censored", "codes.status"],
            _ => [],
        };

    /// <summary>With the meanings that the header's own legend gives, as in "status (1=event, 0=censored)".</summary>
    public MappingDraft Proposed()
    {
        var stated = Legend();
        if (subject == Field.Event && Values.Contains(""))
            stated[""] = No;
        foreach (string missing in Values.Where(value => Missing().IsMatch(value)))
            stated.TryAdd(missing, Pending);
        return stated.Count == 0 ? draft : With(stated);
    }

    public IEnumerable<MappingQuestion> All()
    {
        MappingChoice[] choices =
        [
            .. Meanings.Select(meaning => new MappingChoice(meaning.Setting, meaning.Label)),
            new(Pending, "Still to come"),
            new(Never, "Never to be known"),
        ];
        var legend = new CodeList([.. Legend().Keys]);
        string? why = WhyFlagsAreDoubtful();
        string[] values = Values;
        QuestionPart[] parts = Array.ConvertAll(values, value => new QuestionPart(
            $"code {subject} {column.Name} {value}",
            $"{(value.Length == 0 ? "A blank" : Findings.Quote(value))} ({Phrases.Count(column.RowsWith(value), "row")})",
            value.Length == 0 ? choices.Where(choice => choice.Value == No || choice.Value == Pending) : choices,
            Meaning(value) is { } meaning ? [meaning] : [],
            answer => answer[0] == Meaning(value) && why is null ? draft : With(new() { [value] = answer[0] })
        )
        {
            IsOpen =
                Meaning(value) is null
                || value.Length == 0
                || (!legend.Has(value) && (IsFlag(value) ? why is not null : OfWord(value) is null)),
        });
        if (parts.Length == 0)
            yield break;

        string[] open = [.. values.Where((_, index) => parts[index].IsOpen)];
        var shown = (open.Length > 0 ? open : values).Select(value =>
            value.Length == 0 ? "a blank" : Findings.Quote(value)
        );
        yield return new(
            Topics.Of(subject),
            $"What does {Names.List(shown.Take(12), "or")} mean in {Findings.Quote(column.Name)}?",
            parts
        )
        {
            Why = why,
            Examples = ListsCodes ? [] : [.. Meanings.Select(meaning => $"{meaning.Setting} = []")],
        };
    }

    private static bool IsFlag(string value) =>
        SurveyedColumn.NumberIn(value) is not null || UsualCodes.Yes.Has(value) || UsualCodes.No.Has(value);

    [GeneratedRegex(@"(?<code>\w+)\s*=\s*(?<word>\p{L}[\p{L} ]*?)\s*(?=[,;/)\]]|\w+\s*=|$)")]
    private static partial Regex LegendEntry();

    [GeneratedRegex(@"^(missing|unk|unknown|nask|-+)$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();

    private Dictionary<string, string> Legend()
    {
        Dictionary<string, string> meanings = [];
        foreach (Match entry in LegendEntry().Matches(column.Name))
        {
            // Yes and no say nothing of a status unless its name says of what.
            string word = entry.Groups["word"].Value;
            bool isClear = !IsFlag(word) || (subject is Field.Toxicity or Field.Response && !IsNamedForAbsence);
            if (isClear && (OfWord(word) ?? OfFlag(word)) is { } meaning)
                meanings[entry.Groups["code"].Value] =
                    meaning == No && UsualCodes.ShortCategory(word).Equals("PD", StringComparison.OrdinalIgnoreCase)
                        ? "progression"
                        : meaning;
        }

        return meanings;
    }

    private bool IsNamedForAbsence =>
        Regex.IsMatch(column.Words.Split('=')[0], @"free\b|^(no|non|not|without)\b|alive|tolerat");

    /// <summary>Null if 1 or Yes plainly means that the outcome happened, or for a censored column that it did not.</summary>
    private string? WhyFlagsAreDoubtful()
    {
        if (HoldsGrades || IsCnsr || !column.Values.Any(IsFlag))
            return null;
        if (Numbers.Any(number => number is not (0 or 1)))
            return "Its numbers are not only 0 and 1, so none of them is taken for yes or no.";
        if (column.Name.Contains('=', StringComparison.Ordinal) || IsNamedForAbsence)
            return "Its name does not say plainly what a yes would mean.";
        if (Numbers is [1] && !column.HasBlanks && column.RowsWith("1") > 1)
            return "Everyone has a 1, which may be the first of several codes.";
        bool isPlain = subject switch
        {
            Field.Response => Numbers.Length == 0
                || !column.IsNamed(@"best|^bor\b|code|categor|recist") && !column.Values.Any(UsualCodes.IsCategory)
                || column.IsNamed("^response$"),
            Field.Event => column.IsNamed("event|death|died|dead|progress|^dthfl"),
            Field.Censored => column.IsNamed(@"\b(censored|cnsr)\b"),
            _ => true,
        };
        return isPlain ? null : "Its name does not say which value is which.";
    }

    /// <summary>What a word means in any trial; null if it is no such word.</summary>
    private string? OfWord(string value)
    {
        string category = UsualCodes.ShortCategory(value).ToUpperInvariant();
        if (UsualCodes.Never.Has(category))
            return Never;
        if (UsualCodes.Pending.Has(value))
            return Pending;
        var (yes, no) = subject switch
        {
            Field.Toxicity => (UsualCodes.Toxic, UsualCodes.NotToxic),
            Field.Response => (CodeList.Of("CR", "PR"), CodeList.Of("SD", "PD", UsualCodes.NeitherCrNorPd)),
            _ => (UsualCodes.Event, UsualCodes.Censored),
        };
        return yes.Has(category) ? Yes
            : no.Has(category) ? No
            : null;
    }

    private string? OfFlag(string value)
    {
        double? number = SurveyedColumn.NumberIn(value);
        bool? isYes =
            UsualCodes.Yes.Has(value) || number == 1 || (IsCnsr && number > 1) ? true
            : UsualCodes.No.Has(value) || number == 0 ? false
            : null;
        return isYes is null ? null
            : isYes != (subject == Field.Censored) ? Yes
            : No;
    }

    /// <summary>What the mapping takes a value for; null if it gives it no meaning that can be trusted.</summary>
    private string? Meaning(string value)
    {
        (string Meaning, string Setting)[] lists =
        [
            .. Meanings.Reverse().Select(meaning => (meaning.Setting, meaning.Setting)),
            (Never, $"{OwnCodes}.{Never}"),
            (Pending, $"{OwnCodes}.{Pending}"),
            (Never, $"codes.{Never}"),
            (Pending, $"codes.{Pending}"),
        ];
        string[] spellings = [value, subject == Field.Response ? UsualCodes.ShortCategory(value) : value];
        if (Array.Find(lists, list => spellings.Any(CodeList.Of(draft.Listed(list.Setting)).Has)).Meaning is { } listed)
            return listed;

        string? usual = OfWord(value);
        if (usual is Pending or Never)
            return usual;
        bool isClosed = subject != Field.Response && draft.Listed(Yes).Length > 0 && draft.Listed(No).Length > 0;
        bool isNumber = SurveyedColumn.NumberIn(value) is not null;
        bool numbersAreFlags = !ListsCodes && (IsCnsr || Numbers.All(number => number is 0 or 1));
        if (isClosed || HoldsGrades || (isNumber && !numbersAreFlags))
            return null;

        // With responders of the study's own, a partial response that they leave out is no response.
        return subject == Field.Response && usual == Yes && draft.Rules["responders"] is not null
            ? (UsualCodes.ShortCategory(value).Equals("PR", StringComparison.OrdinalIgnoreCase) ? No : null)
            : usual ?? OfFlag(value);
    }

    /// <summary>With some codes given new meanings. Once one code is listed they all must be, so the rest are listed as they stand.</summary>
    private MappingDraft With(Dictionary<string, string> changes)
    {
        var changed = new CodeList([.. changes.Keys, .. changes.Keys.Select(UsualCodes.ShortCategory)]);
        var result = draft;
        foreach (string unknown in new[] { Pending, Never })
        {
            var own = changes
                .Where(change => change.Value == unknown && OfWord(change.Key) != unknown)
                .Select(change => change.Key);
            result = result.Listing($"{OwnCodes}.{unknown}", Kept($"{OwnCodes}.{unknown}").Concat(own));
        }

        bool movesACategory =
            subject == Field.Response && changes.Keys.Any(code => OfWord(code) is not (null or Pending or Never));
        if (!ListsCodes && !movesACategory && changes.Values.All(meaning => meaning is Pending or Never))
            return result;

        var meanings = Values
            .Where(value => !changed.Has(value))
            .Select(value => (Code: value, Meaning: Meaning(value)))
            .Concat(changes.Select(change => (Code: change.Key, Meaning: (string?)change.Value)))
            .ToLookup(pair => pair.Meaning, pair => pair.Code);
        foreach (var (setting, _, usual) in Meanings)
        {
            var defaults = usual.Where(code =>
                !changed.Has(code) && !Meanings.Any(other => CodeList.Of(draft.Listed(other.Setting)).Has(code))
            );
            string[] codes = [.. Kept(setting), .. meanings[setting]];
            bool needsUsual =
                subject == Field.Response ? draft.Rules.Get(setting) is null : codes.Length == 0 && !HoldsGrades;
            string[] all = [.. needsUsual ? defaults : [], .. codes];
            result =
                all.Length == 0 && subject == Field.Response && usual.Length > 0
                    ? result.With(setting, all)
                    : result.Listing(setting, all);
        }

        return result;

        IEnumerable<string> Kept(string setting) => draft.Listed(setting).Where(code => !changed.Has(code));
    }
}
