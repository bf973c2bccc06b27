using System.Text.RegularExpressions;
using Posology.Configuration;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients.Mapping;

/// <summary>A column that seems to give a field.</summary>
/// <param name="Table">Its table.</param>
/// <param name="Column">The column.</param>
/// <param name="Parameter">In a table of several parameters, the one whose rows give it.</param>
internal sealed record Guess(Survey Table, SurveyedColumn Column, string? Parameter = null)
{
    /// <summary>The other columns whose names fit too.</summary>
    public SurveyedColumn[] Rivals { get; init; } = [];

    public Settings? Where =>
        Parameter is null ? null : Settings.Empty.Set(Table.ParameterColumn!.Name, SettingValue.From(Parameter));
}

/// <summary>
/// Guesses each field's column from CDISC's conventions, then from names and values. Whatever is doubtful about a guess
/// becomes a question.
/// </summary>
internal sealed class ColumnGuesses
{
    private readonly List<Survey> tables;
    private readonly Protocol protocol;

    public ColumnGuesses(IEnumerable<Survey> surveys, Protocol protocol)
    {
        // The table of subjects comes first, since other ADaM tables repeat some of its columns.
        tables =
        [
            .. surveys
                .Where(table => table.Id is not null)
                .OrderBy(table => table.ParameterColumn is not null || table["AETERM"] is not null),
        ];
        this.protocol = protocol;
        GuessDose();
        GuessParameters();
        ByName(Field.Evaluable, column => column.HoldsFewValues);
        ByName(Field.Toxicity, column => column.HoldsFewValues);
        ByName(Field.Response, column => column.HoldsFewValues);
        ByName(Field.Start, column => column.HoldsDates || column.HoldsDateCounts);
        if (!Fields.ContainsKey(Field.Time))
            GuessSurvival();
        if (Fields.ContainsKey(Field.Start))
            GuessFateDates();
        ByName(Field.Biomarker, column => column.HoldsNumbers);
    }

    public Dictionary<Field, Guess> Fields { get; } = [];

    /// <summary>Whether a table has doses and toxicities of its own, a row for each patient, as a second site's has.</summary>
    public static bool StandsAlone(Survey table, Protocol protocol)
    {
        return !table.IsCdiscList
            && !table.IsLong
            && new ColumnGuesses([table], protocol).Fields is var fields
            && fields.ContainsKey(Field.Dose)
            && fields.ContainsKey(Field.Toxicity);
    }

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

    // Of two names that fit alike, the plainer is likelier. A date of death or leaving may end the survival time as well.
    private IEnumerable<Guess> Named(Field field) =>
        (
            from pattern in UsualNames.Of(field)
            from table in tables
            from column in table.Columns.OrderBy(column => column.Name.Length)
            where column.IsNamed(pattern) && column != table.Id
            where field is Field.DeathDate or Field.LeftDate || !Fields.Values.Any(guess => guess.Column == column)
            select new Guess(table, column)
        ).Distinct();

    // In a table of parameters, most columns mean something else on each parameter's rows.
    private Guess[] Fitting(Field field, Func<SurveyedColumn, bool> fits) =>
        [
            .. Named(field)
                .Where(guess =>
                    (fits(guess.Column) || guess.Column.IsEmpty)
                    && (
                        guess.Table.ParameterColumn is null
                        || guess.Table == Fields.GetValueOrDefault(Field.Dose)?.Table
                    )
                    && !UsualNames.IsAboutTheForm(guess.Column)
                ),
        ];

    private void ByName(Field field, Func<SurveyedColumn, bool> fits)
    {
        var possible = Fitting(field, fits);
        Take(field, Array.Find(possible, guess => !UsualNames.IsBesideThePoint(field, guess.Column)), possible);
    }

    private void Take(Field field, Guess? best, IEnumerable<Guess> possible)
    {
        if (best is not null)
            Fields.TryAdd(
                field,
                best with
                {
                    Rivals = [.. possible.Select(guess => guess.Column).Where(column => column != best.Column)],
                }
            );
    }

    private void GuessDose()
    {
        Guess[] ranked =
        [
            .. Named(Field.Dose)
                .Where(guess => !guess.Column.HoldsDates && !guess.Column.IsEmpty && !UsualNames.IsNoDose(guess.Column))
                .OrderBy(guess => UsualNames.IsBesideThePoint(Field.Dose, guess.Column))
                .ThenByDescending(guess => DosesGiven(guess) > 0)
                .ThenByDescending(guess => UsualNames.IsActualDose(guess.Column))
                .ThenByDescending(DosesGiven),
        ];
        bool givesAmounts = ranked.Length > 0 && DosesGiven(ranked[0]) > 0;
        Take(
            Field.Dose,
            ranked.FirstOrDefault(),
            ranked.Where(guess => !givesAmounts || DosesGiven(guess) > 0 || UsualNames.IsActualDose(guess.Column))
        );

        int DosesGiven(Guess guess) =>
            guess.Column.Values.Select(value => DoseIn(value, protocol)).OfType<int>().Distinct().Count();
    }

    /// <summary>A time goes with the status of the same endpoint, and the study's own endpoint comes first.</summary>
    private void GuessSurvival()
    {
        var times = Array.FindAll(Fitting(Field.Time, column => column.HoldsNumbers), guess =>
            !UsualNames.IsStatus(guess.Column)
        );
        string? wanted = UsualNames.EndpointIn(protocol.Endpoints.Survival);
        Take(Field.Time, Best(times, _ => Field.Time, wanted), times);
        string? endpoint = Fields.TryGetValue(Field.Time, out var time)
            ? UsualNames.EndpointIn(time.Column.Words) ?? wanted
            : wanted;

        Guess[] statuses =
        [
            .. Fitting(Field.Censored, column => column.HoldsFewValues)
                .Union(Fitting(Field.Event, column => column.HoldsFewValues))
                .Where(guess => !times.Contains(guess) && !UsualNames.IsDate(guess.Column)),
        ];
        if (Best(statuses, UsualNames.StatusFieldOf, endpoint) is { } status)
            Take(UsualNames.StatusFieldOf(status.Column), status, statuses);
        if (time is null)
            GuessEndDates(endpoint);
    }

    private static Guess? Best(Guess[] possible, Func<SurveyedColumn, Field> fieldOf, string? endpoint) =>
        possible
            .Where(guess => !UsualNames.IsBesideThePoint(fieldOf(guess.Column), guess.Column))
            .OrderBy(guess => UsualNames.EndpointIn(guess.Column.Words) is { } own ? (own == endpoint ? 0 : 2) : 1)
            .FirstOrDefault();

    private void GuessEndDates(string? endpoint)
    {
        ByName(Field.End, column => column.HoldsDates);

        // A date of PFS is that of the event already, and a later death is not.
        if (!Fields.TryGetValue(Field.End, out var end) || end.Column.IsNamed(@"\bpfs\b"))
            return;
        var status = Fields.GetValueOrDefault(Field.Event) ?? Fields.GetValueOrDefault(Field.Censored);
        var dates = Fitting(Field.EventDate, column => column.HoldsDates);
        Take(
            Field.EventDate,
            Best(dates, _ => Field.EventDate, UsualNames.EndpointIn(status?.Column.Words ?? "") ?? endpoint),
            dates
        );
    }

    private void GuessFateDates()
    {
        ByName(Field.DeathDate, column => column.HoldsSomeDate);
        ByName(Field.LeftDate, column => column.HoldsSomeDate);
        ByName(Field.ToxicityDate, column => column.HoldsDates);
    }

    private void GuessParameters()
    {
        string endpoint = UsualNames.EndpointIn(protocol.Endpoints.Survival) ?? protocol.Endpoints.Survival;
        foreach (var table in tables)
        {
            string[] codes = [.. table.ParameterColumn?.Values ?? []];
            if (
                table["CNSR"] is not null
                && (Preferred(codes, endpoint, "PFS", "OS") ?? codes.FirstOrDefault()) is { } survival
            )
            {
                FromParameter(Field.Time, table, survival, "AVAL");
                FromParameter(Field.Censored, table, survival, "CNSR");
            }

            if (Preferred(codes, "BOR", "CBOR", "BESTRESP", "OVR", "OVRLRESP") is { } response)
                FromParameter(Field.Response, table, response, "AVALC", "RSSTRESC", "RSORRES");
            if (Preferred(codes, "DLT") is { } toxicity)
                FromParameter(Field.Toxicity, table, toxicity, "AVALC");
        }

        static string? Preferred(string[] codes, params string[] wanted) =>
            wanted
                .SelectMany(name => codes.Where(code => code.Equals(name, StringComparison.OrdinalIgnoreCase)))
                .FirstOrDefault();
    }

    private void FromParameter(Field field, Survey table, string code, params string[] columns)
    {
        if (columns.Select(name => table[name]).FirstOrDefault(column => column is not null) is { } values)
            Fields.TryAdd(field, new(table, values, code));
    }
}
