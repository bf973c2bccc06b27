using Posology.Configuration;
using Posology.Files.Patients.Cells;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients.Mapping;

/// <summary>Which column gives each field.</summary>
internal sealed class ColumnQuestions(MappingDraft draft, IReadOnlyDictionary<Field, Guess> guesses)
{
    private const string None = "none";
    private const int MostCodes = 60;

    private static readonly OrderedDictionary<Field, string> Asked = new()
    {
        [Field.Dose] = "gives the dose that each patient was actually given",
        [Field.DoseDate] = "gives the date of each dose",
        [Field.Toxicity] = "gives the toxicity",
        [Field.Onset] = "gives the date on which each adverse event began",
        [Field.Evaluable] = "says whether a patient is evaluable for toxicity",
        [Field.Response] = "gives the response",
        [Field.ResponseDate] = "gives the date of each assessment",
        [Field.Biomarker] = "gives the biomarker",
        [Field.Time] = "gives the time from the first dose to the event or last contact",
        [Field.Event] = "says whether that time ended in the event",
        [Field.End] = "gives the date of the event or last contact",
        [Field.EventDate] = "gives the event's own date",
        [Field.Start] = "gives the date of the first dose",
        [Field.DeathDate] = "gives the date of death",
        [Field.LeftDate] = "gives the date of leaving the trial",
        [Field.ToxicityDate] = "gives the date of the toxicity",
        [Field.FollowUpEnded] = "says whether follow-up has ended",
        [Field.Elapsed] = "gives the time since the first dose",
    };

    private IEnumerable<SurveyedColumn> Unused =>
        draft
            .Tables.SelectMany(table => table.Columns)
            .Where(column => !IsInUse(column))
            .DistinctBy(column => column.Name);

    public IEnumerable<MappingQuestion> All() =>
        [
            .. Asked.Keys.Where(IsWorthAsking).Select(About),
            .. draft
                .Sources.Where(source =>
                    source.Table.Ids.Count() != 1
                    || !source.Table.Id!.Name.Equals(source.Columns[Field.Patient], StringComparison.OrdinalIgnoreCase)
                )
                .Select(AboutIdentifier),
        ];

    private static string Listed(IEnumerable<SurveyedColumn> columns) =>
        Phrases.Some(columns.Select(column => Findings.Quote(column.Name)).Distinct());

    /// <summary>The field whose rows a date belongs to; null for any other field.</summary>
    private static Field? Dated(Field field) =>
        field switch
        {
            Field.DoseDate => Field.Dose,
            Field.Onset => Field.Toxicity,
            Field.ResponseDate => Field.Response,
            _ => null,
        };

    private static bool CouldGive(Field field, SurveyedColumn column) =>
        column.IsEmpty
        || field switch
        {
            _ when FieldKinds.Dates.Contains(field) => column.HoldsSomeDate || column.HoldsDateCounts,
            _ when FieldKinds.Coded.Contains(field) => !column.HoldsDates && column.Values.Count() <= MostCodes,
            _ => !column.HoldsDates && column.Values.Any(value => SurveyedColumn.NumberIn(value) is not null),
        };

    private bool IsInUse(SurveyedColumn column) =>
        draft.Sources.Any(source => source.Columns.Values.Contains(column.Name, StringComparer.OrdinalIgnoreCase));

    private Survey TableOf(SurveyedColumn column) => draft.Tables.First(table => table.Columns.Contains(column));

    /// <summary>Whether an unread table gives an outcome under the same name. CDISC's lists only repeat their table of subjects.</summary>
    private bool IsNamesake(Field field, SurveyedColumn chosen, SurveyedColumn rival)
    {
        var table = TableOf(rival);
        bool isRead = draft.Sources.Exists(source => source.Table == table && source.Columns.ContainsKey(field));
        bool isRepeated = table.IsCdiscList && !TableOf(chosen).IsCdiscList;
        return PatientHeader.OutcomeOf(field) != Outcomes.None && rival.Name == chosen.Name && !isRead && !isRepeated;
    }

    private bool IsWorthAsking(Field field) =>
        draft.Has(field)
        || field switch
        {
            _ when Dated(field) is { } dated => MappingProposal.IsList(draft, dated),
            Field.End or Field.EventDate => !draft.Has(Field.Time),
            Field.Elapsed => !draft.Has(Field.Start),
            Field.DeathDate => true,
            Field.LeftDate or Field.ToxicityDate => draft.Has(Field.Start),
            _ => true,
        };

    private MappingQuestion About(Field asked)
    {
        var field = asked == Field.Event ? draft.Status : asked;
        var source = draft.SourceOf(field);
        var chosen = source?.Table[source.Columns[field]];
        var tables = Dated(field) is { } dated && draft.SourceOf(dated) is { } list ? [list.Table] : draft.Tables;
        var offered = (
            from table in tables
            from column in table.Columns
            where column == chosen || (column != table.Id && column.Name.Length > 0 && CouldGive(field, column))
            let label = draft.Tables.Count > 1 ? $"{table.Name}: {column.WithSample}" : column.WithSample
            select (Table: table, Column: column, Choice: new MappingChoice($"{table.Name}: {column.Name}", label))
        )
            .DistinctBy(offer => offer.Choice.Value)
            .ToList();

        MappingChoice[] none = field == Field.Dose ? [] : [new(None, "None")];
        string current = offered.Find(offer => offer.Column == chosen).Choice?.Value ?? None;
        string? why = chosen is null ? WhyNone(field) : WhyNot(field, source!, chosen);
        var part = new QuestionPart(
            $"column {TableLayout.KeyOf(asked)}",
            "",
            [.. none, .. offered.Select(offer => offer.Choice)],
            field == Field.Dose && chosen is null ? [] : [current],
            Choose
        )
        {
            IsOpen = why is not null,
        };
        return new(Topics.Of(field), $"Which column {Asked[asked]}?", part) { Why = why };

        MappingDraft Choose(string[] answer)
        {
            if (answer[0] == current)
                return draft;
            var (table, column, _) = offered.Find(offer => offer.Choice.Value == answer[0]);
            if (column is null)
                return MappingProposal.WithoutColumn(draft, field);
            var given = asked == Field.Event ? UsualNames.StatusFieldOf(column) : field;
            return MappingProposal.WithColumn(
                given == field ? draft : MappingProposal.WithoutColumn(draft, field),
                given,
                table,
                column
            );
        }
    }

    private string? WhyNot(Field field, Source source, SurveyedColumn chosen)
    {
        var guess = guesses.GetValueOrDefault(field);
        var otherDates =
            Dated(field) is null || UsualNames.IsCdiscDate(chosen)
                ? []
                : source.Table.Columns.Where(column => column.HoldsDates);
        SurveyedColumn[] rivals =
        [
            .. (guess?.Rivals ?? [])
                .Concat(otherDates)
                .Where(rival => !IsInUse(rival) || IsNamesake(field, chosen, rival)),
        ];
        bool isNamedForFirstDose =
            UsualNames.IsCdiscDate(chosen)
            || chosen.IsNamed(@"first dos|c1d1|(treatment|dosing) start|start of (treatment|dosing)")
            || (chosen.IsNamed("^start( date)?$") && source.Table == draft.SourceOf(Field.Dose)?.Table);
        bool isVitalStatus = field == Field.Event && chosen.Values.Any(CodeList.Of("alive", "dead", "died").Has);
        string? endpoint = UsualNames.EndpointIn(chosen.Words) ?? (isVitalStatus ? "OS" : null);
        string? wanted = UsualNames.EndpointIn(draft.Protocol.Endpoints.Survival);
        string? ofTime = draft.ColumnOf(Field.Time) is { } time ? UsualNames.EndpointIn(time.Words) : null;
        bool isSurvival = Topics.Of(field) == Topics.Survival && field != Field.EventDate;
        bool isUndatedProgression =
            field == Field.Event
            && (endpoint ?? wanted) == "PFS"
            && !draft.Has(Field.Time)
            && !draft.Has(Field.EventDate)
            && draft.ColumnOf(Field.End)?.IsNamed("last|contact") == true;
        var twin =
            field == Field.Dose || field == source.Subject ? draft.Tables.FirstOrDefault(source.Table.IsTwinOf) : null;
        string[] without =
        [
            .. source.Table.Parts.Where(part => source.Table.Lacks(part, chosen.Name)).Select(part => part.InWords),
        ];
        bool isFlag =
            field is Field.Toxicity or Field.Response
            && !MappingProposal.HoldsGrades(chosen)
            && chosen.Values.Any(value => UsualCodes.Yes.Has(value) || UsualCodes.No.Has(value) || value is "0" or "1");
        bool isEventInPatientsRow =
            field == Field.Toxicity
            && source.Subject == Field.Dose
            && !source.Rows.IsLong
            && MappingProposal.HoldsGrades(chosen);
        var relation = isEventInPatientsRow ? Array.Find(source.Table.Columns, UsualNames.SaysWhetherRelated) : null;
        string?[] doubts =
        [
            rivals.Length > 0
                ? $"There is also {Phrases.Some(rivals.Select(rival => rival.Name == chosen.Name ? $"one of that name in {TableOf(rival).Name}" : Findings.Quote(rival.Name)).Distinct())}."
                : null,
            twin is null
                ? null
                : $"{twin.Name} has the same columns as {source.Table.Name} and some of its patients, so only one of them is read.",
            field == Field.Dose && UsualNames.IsBesideThePoint(field, chosen)
                ? "It may be the planned dose, or a later one."
                : null,
            field == Field.Toxicity
            && !chosen.IsNamed(@"dlt|limiting|^tox(icity)?$")
            && !MappingProposal.HoldsGrades(chosen)
            && source.Table.ParameterColumn is null
                ? "Its name does not say that these toxicities are dose-limiting."
                : null,
            without.Length > 0
                ? $"{Names.List(without)} has no such column, so it gives nothing for its patients."
                : null,
            field == Field.Evaluable && !chosen.IsNamed("(dlt|tox).*(eval|evl)|^evaluable$|evaluable for (dlt|tox)")
                ? "Its name does not say that it is about toxicity."
                : null,
            field == Field.Start && !isNamedForFirstDose ? "Its name does not say that it is the first dose." : null,
            isFlag && !UsualNames.NamesOnlyTheOutcome(chosen)
                ? "Its name does not say plainly that a yes is the outcome."
                : null,
            relation is null
                ? null
                : $"Every event of a grade that counts is a toxicity, whatever {Findings.Quote(relation.Name)} says. To leave unrelated events out, give them as a list of their own.",
            field == Field.End
            && !chosen.IsNamed(
                @"^end( date)?$|\b(pfs|os)\b|last (contact|seen|known|follow)|^(rfpendtc|lstalvdt|adt)\b"
            )
                ? "Its name does not say that it dates the event or the last contact."
                : null,
            field == Field.Biomarker && !chosen.IsNamed("biomark")
                ? "Its name does not say that it is the study's biomarker."
                : null,
            field == Field.Time
            && !chosen.IsNamed(
                @"^time( (in )?(days|weeks|months|years))?$|^time to (event|progression|death)|^aval\b|\b(pfs|os|efs|survival)\b"
            )
                ? "Its name does not say that it is the time to the event."
                : null,
            isSurvival && endpoint is not null && wanted is not null && endpoint != wanted
                ? $"It seems to be for {endpoint}, and the study's endpoint is {wanted}."
                : null,
            isSurvival && endpoint is not null && ofTime is not null && endpoint != ofTime
                ? $"It seems to be for {endpoint}, and the time for {ofTime}."
                : null,
            field == Field.EventDate && !DatesADeathThatIsTheEvent(chosen)
                ? "Its name does not show that it dates every event, and nothing else."
                : null,
            isUndatedProgression ? "No column dates the progression, so it would be put at the last contact." : null,
        ];
        return doubts.Any(doubt => doubt is not null)
            ? string.Join(' ', doubts.OfType<string>().Prepend($"{Findings.Quote(chosen.Name)} is proposed."))
            : null;
    }

    private bool DatesADeathThatIsTheEvent(SurveyedColumn date) =>
        UsualNames.EndpointIn(date.Words) == "OS"
        && draft.ColumnOf(draft.Status) is { } status
        && UsualNames.EndpointIn(status.Words) == "OS";

    private string? WhyNone(Field field)
    {
        var outcome = PatientHeader.OutcomeOf(field);
        bool isMissed =
            draft.Lacking.Contains(outcome)
            && draft.Study.Content.Designs.Any(design => design.EveryOutcome.HasFlag(outcome));
        SurveyedColumn[] deaths =
        [
            .. draft
                .Tables.SelectMany(table => table.Columns)
                .Where(column => UsualNames.Of(Field.DeathDate).Any(column.IsNamed)),
        ];
        SurveyedColumn[] dates = [.. Unused.Where(column => column.HoldsDates)];
        return field switch
        {
            Field.Dose => "None was found.",
            Field.Event when guesses.GetValueOrDefault(Field.Event) is { } alone && draft.Lacking.Contains(outcome) =>
                $"{Findings.Quote(alone.Column.Name)} looks like the survival event, but has no time beside it, so it is not read. "
                    + "If it records deaths, each needs a date, or it will not be seen.",
            Field.Toxicity or Field.Response or Field.Biomarker or Field.Time when isMissed =>
                $"None was found, so {Names.Of(outcome)} is pending for everyone.",
            Field.Event when draft.Has(Field.Time) => "A time cannot be read without one.",
            Field.DeathDate when deaths.Length > 0 =>
                $"None is proposed, but does {Listed(deaths)} give dates of death and nothing else? If so, it lets a death inside the toxicity window be seen.",
            Field.Start when dates.Length > 0 && !draft.Has(Field.Elapsed) =>
                $"None is proposed, but there are dates in {Listed(dates)}. Without it, a patient who is still inside the toxicity window can count as free of toxicity.",
            Field.Evaluable
                when Unused
                    .Where(column => column.HoldsFewValues && column.IsNamed("evaluab|assessab|(dlt|tox).*(eval|evl)"))
                    .ToList()
                    is [_, ..] flags =>
                $"None is proposed, but there is {Listed(flags)}. A yes must mean evaluable. If it means the opposite, enter NE as those patients' toxicity.",
            Field.Elapsed
                when !draft.Has(Field.Time)
                    && Unused
                        .Where(column =>
                            column.HoldsNumbers
                            && column.IsNamed(@"\b(days|weeks|months|since)\b|on (study|trial)|follow")
                        )
                        .ToList()
                        is [_, ..] times =>
                $"None is proposed, but there is {Listed(times)}. Without it, a patient who is still inside the toxicity window can count as free of toxicity.",
            Field.Onset => "None was found, so every adverse event counts, whenever it began.",
            Field.ResponseDate => "None was found, so a response after a progression counts.",
            _ => null,
        };
    }

    private MappingQuestion AboutIdentifier(Source source)
    {
        string current = source.Columns[Field.Patient];
        var choices = source
            .Table.Ids.Select(column => new MappingChoice(column.Name, column.WithSample))
            .Append(new(current, current))
            .DistinctBy(choice => choice.Value);
        var part = new QuestionPart(
            $"identifier {source.Subject} {source.Table.Name}",
            "",
            choices,
            [current],
            answer =>
                draft.Replacing(source, source with { Columns = source.Columns.SetItem(Field.Patient, answer[0]) })
        );
        return new(Topics.Of(source.Subject), $"Which column of {source.Table.Name} identifies the patient?", part);
    }
}
