using System.Text.RegularExpressions;
using Posology.Studies;

namespace Posology.Files.Patients.Mapping;

/// <summary>What exports call their columns. Each pattern is for a column's name and label in lower case, with spaces between the words.</summary>
internal static class UsualNames
{
    private const string Leaving =
        @"withdr|discontinu|drop.?out|(off|left).?(study|trial)|end of (study|trial)|\beos\b|lost to follow";
    private const string Done = @"assessed|\bdone\b|performed|reviewed";
    private const string Earlier = "prior|previous|baseline|history";
    private const string Dated = @"\bdate\b|dtc?\b|onset";

    /// <summary>The likeliest first.</summary>
    public static string[] Of(Field field) =>
        field switch
        {
            Field.Dose =>
            [
                @"^dose\b",
                @"^exdose\b",
                "^trt(01)?an",
                "^trt(01)?a",
                @"^actarm\b",
                "dose",
                @"\b(cohort|arm|treatment|level|dl)\b|^trt(01)?p",
            ],
            Field.Evaluable => ["(dlt|tox).*(eval|evl)", "^evaluable"],
            Field.Toxicity =>
            [
                @"\bdlt",
                "dose.limiting",
                "dlt",
                @"toxic|toxgr|\btox\b",
                @"\b(ctcae|ae|worst) grade|^grade$",
            ],
            Field.Response => [@"^bor\b", "best.*response", "respon|recist|^rsstresc"],
            Field.Censored => ["cnsr|cens", "free$|^alive$"],
            Field.Event => [@"\bevent$", "death|died|dead|progress|relaps|recur|^dthfl", @"\bstatus\b", "event"],
            Field.Start => [@"^trtsdt\b", @"^rfxstdtc\b", @"^exstdtc\b", "first dos|start|c1d1"],
            Field.Time => [@"^time\b", @"\b(pfs|os|efs|survival)\b", @"\b(days|weeks|months)\b(?!.*treat)"],
            Field.End => [@"\b(pfs|os|end)\b|^rfpendtc", "last|contact|^lstalvdt", @"\bevent\b"],
            Field.EventDate => [@"\bevent\b", @"death|died|^dthdt|progress|\bpd\b"],
            Field.DeathDate => ["^dthda?t", @"^dod\b", "(death|died).*(date|dt)", "date.*(death|died)"],
            Field.LeftDate => ["^eosdt", "^left date", $"({Leaving}).*(date|dt)", $"date.*({Leaving})"],
            Field.ToxicityDate => ["^(toxicity|dlt) date$", "(dlt|toxicity).*onset", "onset.*(dlt|toxicity)"],
            Field.Biomarker => ["biomark", @"marker|ctdna|\b(auc|cmax|pd)\b", "%|change|fall"],
            Field.Onset => [@"^astdt\b", @"^aestdtc\b", "onset", @"\b(ae|event) start", "start"],
            Field.ResponseDate =>
            [
                @"^adt\b",
                @"^rsdtc\b",
                "(scan|assess|visit|respon).*date|date.*(scan|assess|visit|respon)",
                "^date$",
            ],
            Field.DoseDate => [@"^exstdtc\b", @"^astdt\b", "(dos|admin|cycle|visit).*date|date.*(dos|admin)", "^date$"],
            Field.ToxicityForm => ["complete$"],
            _ => [],
        };

    /// <summary>"DLT evaluable" is no toxicity, "time to response" no survival time, and a planned dose may not have been given.</summary>
    public static bool IsBesideThePoint(Field field, SurveyedColumn column)
    {
        string? qualifiers = field switch
        {
            Field.Dose =>
                @"plan|assign|random|intend|nominal|prescri|^trt(01)?p|^arm(cd)?\b|^dose\d+p\b|reduc|\blast\b|current|final|cumul|total",
            Field.Evaluable => @"respon|effic|pk|recist|(in|un|non ?-?|not )eval",
            Field.Toxicity => $@"eval|evl|period|window|complet|\bnon\b|{Done}|{Earlier}|{Dated}",
            Field.Response => $"eval|evl|time|duration|{Done}|{Earlier}|{Dated}",
            Field.Biomarker => "base|screen",
            Field.Start => @"adverse|^ae|^astdt|screen|consent|prior",
            Field.Time => $"respon|dlt|toxic|treat|exposure|elapsed|diagnos|{Earlier}",
            Field.End or Field.LeftDate => "treat|dos|drug|adverse|^ae|dlt|period|cycle|window",
            Field.EventDate => "adverse|^ae",
            Field.DeathDate => @"progress|recur|relaps|\bor\b|\bpd\b|censor|contact|\blast\b|adverse|^ae",
            Field.Event => "adverse|^ae|serious|smok|performance|ecog",
            _ => null,
        };
        return qualifiers is not null && column.IsNamed(qualifiers);
    }

    /// <summary>Whether a header says, and says no more than, that a yes is a toxicity or a response. A legend in brackets aside.</summary>
    public static bool NamesOnlyTheOutcome(SurveyedColumn column)
    {
        const string Outcome = "dlts?|dltfl|dose|limiting|tox|toxicity|response|responder|responded|bor|avalc";
        const string Harmless = "any|had|a|flag|fl|yn|y|n|yes|no|occurred|observed|best|overall|objective|[0-9]+";
        string[] words = Regex.Split(column.Name.Split('(')[0].ToLowerInvariant(), "[^a-z0-9]+");
        return words.All(word => Regex.IsMatch(word, $"^({Outcome}|{Harmless}|)$"));
    }

    public static bool SaysWhetherRelated(SurveyedColumn column) =>
        column.IsNamed(@"^(aerel|arel|trtemfl)\b|relat(ed|ion)|causal|attribut");

    public static bool IsActualDose(SurveyedColumn column) =>
        column.IsNamed(@"actual|given|received|administered|starting|^actarm|^trt(01)?a|^dose\d+a\b|^exdose\b");

    public static bool IsNoDose(SurveyedColumn column) =>
        column.IsNamed(@"limiting|\bunits?$|^exdos(u|frm|frq|rgm)|^dose\d+u\b|frequency");

    public static bool IsCdiscDate(SurveyedColumn column) =>
        column.IsNamed(@"^(trtsdt|rfxstdtc|exstdtc|astdt|aestdtc|adt|rsdtc)\b");

    public static bool IsDate(SurveyedColumn column) => column.IsNamed(Dated);

    /// <summary>"PFS event" is a status, and "time to event" is not.</summary>
    public static bool IsStatus(SurveyedColumn column) =>
        column.IsNamed("event|status|cens|cnsr|flag|indicator")
        && !column.IsNamed(@"\b(time|days|weeks|months|years)\b");

    /// <summary>A header that also speaks of the event, as "1 = event, 0 = censored" does, is not that of a censored column.</summary>
    public static Field StatusFieldOf(SurveyedColumn column) =>
        Of(Field.Censored).Any(column.IsNamed) && !column.Name.Contains('=', StringComparison.Ordinal)
            ? Field.Censored
            : Field.Event;

    /// <summary>"PFS", "OS" or the like; null if the words name no one endpoint.</summary>
    public static string? EndpointIn(string words)
    {
        if (
            Regex.Match(words, @"\b(pfs|os|efs|dfs|rfs|ttp)\b", RegexOptions.IgnoreCase) is
            { Success: true } abbreviation
        )
            return abbreviation.Value.ToUpperInvariant();
        if (Regex.IsMatch(words, @"progress|\bpd\b", RegexOptions.IgnoreCase))
            return "PFS";
        return Regex.IsMatch(words, "overall survival|death|died|dead|vital|^dth", RegexOptions.IgnoreCase)
            ? "OS"
            : null;
    }

    /// <summary>Whether a column describes REDCap's form or ADaM's row, and not the patient.</summary>
    public static bool IsAboutTheForm(SurveyedColumn column) =>
        column.IsNamed("^(redcap|event name|evntdesc|cnsdtdsc)| complete$");
}
