using System.Text.RegularExpressions;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients.Mapping;

/// <summary>A column that seems to give a field.</summary>
/// <param name="Table">Its table.</param>
/// <param name="Column">The column.</param>
/// <param name="Parameter">In an ADaM table of several parameters, the one whose rows give it.</param>
internal sealed record Guess(Survey Table, SurveyedColumn Column, string? Parameter = null)
{
    /// <summary>The other columns whose names fit too.</summary>
    public SurveyedColumn[] Rivals { get; init; } = [];
}

/// <summary>
/// Guesses each field's column from ADaM's conventions, then from names and values. A person must confirm it.
/// </summary>
internal sealed partial class ColumnGuesses
{
    private static readonly string[] IdNames =
    [
        "^usubjid",
        "^subjid",
        "^record id",
        @"^(patient|subject|participant|pt)( ?(id|no|number|identifier|code|#))?$",
        @"\bid$",
    ];
    private static readonly string[] DoseNames =
    [
        @"^dose\b",
        "^trt(01)?an",
        "^trt(01)?a",
        "^actarm ",
        @"dose",
        @"\b(cohort|arm|treatment)\b",
    ];

    private static readonly string[] DeathDateNames =
    [
        "^dthda?t",
        @"^dod\b",
        "(death|died).*(date|dt)",
        "date.*(death|died)",
    ];

    private readonly List<Survey> tables;
    private readonly Protocol protocol;

    public ColumnGuesses(List<Survey> surveys, Protocol protocol)
    {
        // The table of subjects comes first, since other ADaM tables repeat some of its columns.
        tables =
        [
            .. surveys
                .Where(table => IdOf(table) is not null)
                .OrderBy(table => table["PARAMCD"] is not null || table["AETERM"] is not null),
        ];
        this.protocol = protocol;
        GuessDose();
        GuessParameters();
        ByName(Field.Evaluable, column => column.HoldsFewValues, "(dlt|tox).*(eval|evl)", "^evaluable");
        ByName(
            Field.Toxicity,
            column => column.HoldsFewValues,
            @"\bdlt",
            "dose.limiting",
            "dlt",
            @"toxic|toxgr|\btox\b"
        );
        ByName(Field.Response, column => column.HoldsFewValues, @"^bor\b", "best.*response", @"respon|recist");
        if (!Fields.ContainsKey(Field.Censored))
            ByName(Field.Censored, column => column.HoldsFewValues, "cnsr|cens", "free$|^alive$");
        if (!Fields.ContainsKey(Field.Censored))
            ByName(
                Field.Event,
                column => column.HoldsFewValues,
                @"\bevent$",
                "death|died|dead|progress",
                @"\bstatus\b",
                "event"
            );
        ByName(Field.Start, column => column.HoldsDates, "^trtsdt ", "^trtsdt$", "first dos|start|c1d1");
        ByName(
            Field.Time,
            column => column.HoldsNumbers,
            @"^time\b",
            @"\b(pfs|os|efs|survival)\b",
            @"\b(days|weeks|months)\b(?!.*treat)"
        );
        if (!Fields.ContainsKey(Field.Time))
            GuessEndDates();
        if (Fields.ContainsKey(Field.Start))
            GuessFateDates();
        ByName(
            Field.Biomarker,
            column => column.HoldsNumbers,
            "biomark",
            @"marker|ctdna|\b(auc|cmax|pd)\b",
            "%|change|fall"
        );
    }

    public Dictionary<Field, Guess> Fields { get; } = [];

    /// <summary>A workbook's other sheets with the same columns, as when each cohort has its own.</summary>
    public IEnumerable<Survey> TwinsOf(Survey table) =>
        tables.Where(other =>
            other != table
            && other.Sheet.File == table.Sheet.File
            && Fields.Values.Where(guess => guess.Table == table).All(guess => other[guess.Column.Name] is not null)
        );

    public static SurveyedColumn? IdOf(Survey table) =>
        IdNames
            .Select(pattern => Array.Find(table.Columns, column => Regex.IsMatch(column.Words, pattern)))
            .FirstOrDefault(column => column is not null);

    /// <summary>
    /// The dose whose amount a label gives, as "20 mg QD" and "20" do; null if it gives none, or several.
    /// </summary>
    public static int? DoseIn(string label, Protocol protocol)
    {
        string unit = Regex.Escape(protocol.DoseUnit ?? "mg");
        var amounts = Regex
            .Matches(label, $@"(?<![\d.,])(\d+(?:[.,]\d+)?) ?{unit}(?![/\w])", RegexOptions.IgnoreCase)
            .Select(match => match.Groups[1].Value);
        double[] numbers = [.. amounts.Append(label).Select(SurveyedColumn.NumberIn).OfType<double>()];
        return numbers is [var amount] ? protocol.DoseOf(amount) : null;
    }

    // Of two names that fit alike, the plainer is likelier.
    private IEnumerable<Guess> Named(string[] patterns, bool mayBeInUse = false) =>
        from pattern in patterns
        from table in tables
        from column in table.Columns.OrderBy(column => column.Name.Length)
        where
            Regex.IsMatch(column.Words, pattern)
            && column != IdOf(table)
            && (mayBeInUse || !Fields.Values.Any(guess => guess.Column == column))
        select new Guess(table, column);

    private void GuessDose()
    {
        var candidates = Named(DoseNames).Where(guess => !guess.Column.HoldsDates && !guess.Column.IsEmpty).Distinct();
        Guess[] ranked =
        [
            .. candidates.OrderBy(guess => IsBesideThePoint(Field.Dose, guess)).ThenByDescending(DosesGiven),
        ];
        if (ranked is [var best, .. var others])
            Fields[Field.Dose] = best with
            {
                Rivals = [.. others.Where(guess => DosesGiven(guess) > 0).Select(guess => guess.Column)],
            };

        int DosesGiven(Guess guess) =>
            guess.Column.Values.Select(value => DoseIn(value, protocol)).OfType<int>().Distinct().Count();
    }

    private void GuessEndDates()
    {
        ByName(Field.End, column => column.HoldsDates, @"\b(pfs|os|end)\b", "last|contact", @"\bevent\b");
        if (!Fields.TryGetValue(Field.End, out var end))
            return;

        // A date of PFS is that of the event already, and a later death is not.
        bool datesEventToo = Regex.IsMatch(end.Column.Words, @"\bpfs\b");
        if (!datesEventToo)
            ByName(Field.EventDate, column => column.HoldsDates, @"\bevent\b", "death|died|^dthdt|progress");
    }

    /// <summary>The columns that seem to date deaths, if none was taken for that.</summary>
    public IEnumerable<SurveyedColumn> UnreadDeathDates =>
        Fields.ContainsKey(Field.DeathDate)
            ? []
            : tables
                .SelectMany(table => table.Columns)
                .Where(column => Array.Exists(DeathDateNames, name => Regex.IsMatch(column.Words, name)));

    private void GuessFateDates()
    {
        const string Leaving = @"withdr|discontinu|off.?study|end of study|\beos\b|lost to follow";
        ByName(Field.DeathDate, column => column.HoldsSomeDate, DeathDateNames);
        ByName(
            Field.LeftDate,
            column => column.HoldsSomeDate,
            "^eosdt",
            "^left date",
            $"({Leaving}).*(date|dt)",
            $"date.*({Leaving})"
        );
        ByName(
            Field.ToxicityDate,
            column => column.HoldsDates,
            "^(toxicity|dlt) date$",
            "(dlt|toxicity).*onset",
            "onset.*(dlt|toxicity)"
        );
    }

    private void GuessParameters()
    {
        foreach (var table in tables.Where(table => table["PARAMCD"] is not null))
        {
            string[] codes = [.. table["PARAMCD"]!.Values];
            if (table["CNSR"] is not null && (Preferred(codes, "PFS", "OS") ?? codes.FirstOrDefault()) is { } endpoint)
            {
                FromParameter(Field.Time, table, "AVAL", endpoint);
                FromParameter(Field.Censored, table, "CNSR", endpoint);
            }

            if (Preferred(codes, "BOR", "CBOR", "BESTRESP") is { } response)
                FromParameter(Field.Response, table, "AVALC", response);
            if (Preferred(codes, "DLT") is { } toxicity)
                FromParameter(Field.Toxicity, table, "AVALC", toxicity);
        }

        static string? Preferred(string[] codes, params string[] wanted) =>
            wanted.Intersect(codes, StringComparer.OrdinalIgnoreCase).FirstOrDefault();
    }

    private void FromParameter(Field field, Survey table, string column, string code)
    {
        if (!Fields.ContainsKey(field) && table.ForParameter(code)[column] is { } values)
            Fields[field] = new(table, values, code);
    }

    private void ByName(Field field, Func<SurveyedColumn, bool> fits, params string[] patterns)
    {
        // In a table of parameters, most columns mean something else on each parameter's rows.
        // A date of death or leaving may be the end of the survival time as well.
        var fitting = Named(patterns, mayBeInUse: field is Field.DeathDate or Field.LeftDate)
            .Where(guess => fits(guess.Column) || guess.Column.IsEmpty);
        var plain = fitting.Where(guess =>
            guess.Table["PARAMCD"] is null || guess.Table == Fields.GetValueOrDefault(Field.Dose)?.Table
        );
        Guess[] possible = [.. plain.Where(guess => !NotAnOutcome().IsMatch(guess.Column.Words)).Distinct()];
        if (Array.Find(possible, guess => !IsBesideThePoint(field, guess)) is { } best)
            Fields.TryAdd(field, best with { Rivals = [.. possible.Except([best]).Select(guess => guess.Column)] });
    }

    // "DLT evaluable" is no toxicity, and "time to response" no survival time.
    private static bool IsBesideThePoint(Field field, Guess guess)
    {
        string? qualifiers = field switch
        {
            Field.Dose => @"plan|assign|^trt(01)?p|reduc|limiting",
            Field.Toxicity => @"eval|evl|period|window|complet|\bnon\b",
            Field.Response => "eval|evl|time|duration",
            Field.Biomarker => "base|screen",
            Field.Time => "respon|dlt|toxic|treat|exposure",
            Field.End or Field.LeftDate => "treat|dos|drug",
            Field.DeathDate => @"progress|recur|relaps|\bor\b|\bpd\b|censor|contact|\blast\b",
            Field.Event => "adverse|^ae|serious|smok|performance|ecog",
            _ => null,
        };
        return qualifiers is not null && Regex.IsMatch(guess.Column.Words, qualifiers);
    }

    [GeneratedRegex(@"^(redcap|event name|evntdesc|cnsdtdsc)|_complete$| complete$")]
    private static partial Regex NotAnOutcome();
}
