using Posology.Configuration;
using Posology.Files.Studies;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients.Mapping;

/// <summary>Which rows of a table count, where a patient has several.</summary>
internal sealed class RowQuestions(MappingDraft draft)
{
    private const int MostValues = 30;
    private const string NoFilter = "none";

    public IEnumerable<MappingQuestion> All() => draft.Sources.SelectMany(About);

    /// <summary>A filter's take and leave; null if it is a plain list or a range.</summary>
    private static Settings? ListsOf(Source source, string key) =>
        source.Where[key]?.Content is Settings lists && (lists["take"] ?? lists["leave"]) is not null ? lists : null;

    private static string[] ValuesOf(SurveyedColumn column) =>
        [.. column.Values, .. column.RowsWith("") > 0 ? [""] : Array.Empty<string>()];

    /// <summary>Whether a column sorts a list's rows into those that may count and those that may not.</summary>
    private static bool Sorts(Source source, SurveyedColumn column) =>
        (source.Columns.ContainsKey(Field.Toxicity) && UsualNames.SaysWhetherRelated(column))
        || (
            source.Columns.ContainsKey(Field.Response)
            && column.IsNamed(@"^(rseval|aeval|rscat|parqual|parcat1)\b|evaluator|assessor|reviewer")
        )
        || (source.Columns.ContainsKey(Field.Dose) && column.IsNamed(@"^extrt\b|^(drug|agent)\b"))
        || (
            source.Columns.ContainsKey(Field.Biomarker)
            && source.Subject == Field.Biomarker
            && column.IsNamed(@"^(a?visit|time ?point)\b")
        );

    private IEnumerable<MappingQuestion> About(Source source)
    {
        var parameter = source.Table.ParameterColumn;
        bool readsParameter =
            parameter is not null && source.Columns.Keys.Any(field => PatientHeader.OutcomeOf(field) != Outcomes.None);
        var filtered = source
            .Where.Entries.Where(entry => entry.Value.Content is not Settings || ListsOf(source, entry.Key) is not null)
            .Select(entry => source.Table[entry.Key]);
        var sorting = source.Table.Columns.Where(column =>
            Sorts(source, column)
            && ValuesOf(source.Rows[column.Name]!).Length > (source.Columns.ContainsKey(Field.Toxicity) ? 0 : 1)
        );
        bool awaitsParameter = readsParameter && parameter!.Values.Count() > 1 && !filtered.Contains(parameter);
        SurveyedColumn?[] asked =
        [
            readsParameter ? parameter : null,
            .. filtered,
            .. awaitsParameter || !IsLong(source) ? [] : sorting,
        ];
        SurveyedColumn[] columns = [.. asked.OfType<SurveyedColumn>().Distinct()];
        return
        [
            .. columns.Select(column => About(source, column)),
            .. IsLong(source) && !awaitsParameter ? [AboutAnother(source, columns)] : Array.Empty<MappingQuestion>(),
        ];
    }

    // With one row a patient, a filter on the table of doses would leave out the patient with the event.
    private bool IsLong(Source source) =>
        source.Rows.IsLong
        || (
            source.Subject != Field.Dose
            && source.Columns.ContainsKey(Field.Toxicity)
            && MappingProposal.IsList(draft, Field.Toxicity)
        );

    private MappingQuestion About(Source source, SurveyedColumn column)
    {
        string key = source.Where.Keys.FirstOrDefault(name => source.Table[name] == column) ?? column.Name;
        var otherFilters = source.Where.Set(key, null);
        bool isParameter = column == source.Table.ParameterColumn;
        var counted = isParameter ? column : source.Table.Where(otherFilters)[column.Name]!;
        var lists = ListsOf(source, key);
        string[] listed = MappingDraft.TextsIn((lists is null ? source.Where[key] : lists["take"])?.Plain());
        string[] left = MappingDraft.TextsIn(lists?["leave"]?.Plain());
        var values = ValuesOf(counted).Concat(listed).DistinctBy(CodeList.Key).ToArray();
        bool takesOne = isParameter && listed.Length <= 1;
        string[] undecided = lists is null
            ? []
            : [.. values.Where(value => !CodeList.Of([.. listed, .. left]).Has(value))];
        bool decidesEach =
            !isParameter
            && (
                lists is not null
                || source.Columns.ContainsKey(Field.Toxicity)
                || source.Columns.ContainsKey(Field.Response)
            );
        string[] chosen =
            listed.Length > 0 || lists is not null ? Array.FindAll(values, CodeList.Of(listed).Has) : values;

        string? endpoint = UsualNames.EndpointIn(draft.Protocol.Endpoints.Survival);
        bool isTheEndpoint = listed is [var code] && code.Equals(endpoint, StringComparison.OrdinalIgnoreCase);
        bool isOtherEndpoint =
            isParameter && source.Columns.ContainsKey(Field.Time) && endpoint is not null && !isTheEndpoint;
        bool isDoubtful = isParameter
            ? (values.Length > 1 && !isTheEndpoint) || isOtherEndpoint
            : Sorts(source, column);
        var choices = values.Select(value => new MappingChoice(
            value,
            $"{(value.Length == 0 ? "A blank" : value)} ({Phrases.Count(counted.RowsWith(value), "row")})"
        ));
        var part = new QuestionPart(
            $"rows {source.Subject} {source.Table.Name} {column.Name}",
            "",
            choices,
            takesOne && chosen.Length > 1 ? [] : chosen,
            Choose
        )
        {
            Kind = takesOne ? AnswerKind.One : AnswerKind.Several,
            IsOpen = isDoubtful || undecided.Length > 0,
            IsUndecided = undecided.Length > 0,
            TakesNone = decidesEach,
        };
        string proposed =
            listed.Length > 0 ? $"{Names.List(listed.Select(Findings.Quote))} is proposed" : "Every row counts so far";
        return new(
            Topics.Of(source.Subject),
            $"Which rows of {source.Table.Name} count, by {Findings.Quote(column.Name)}?",
            part
        )
        {
            Why =
                undecided.Length > 0
                    ? $"This export is the first to have {Names.List(undecided.Select(Findings.Quote))}."
                : isDoubtful ? $"{proposed}, of {Phrases.Some(values.Select(Findings.Quote))}."
                : null,
            Examples =
                decidesEach && lists is null
                    ?
                    [
                        $"In that table: where = {{ {TomlWriter.Key(key)} = {{ take = {TomlFile.Literal(values)}, leave = [] }} }}",
                    ]
                    : [],
        };

        // Events and scans are each taken or left, so that a value first seen in a later export is refused until it is decided too.
        MappingDraft Choose(string[] answer)
        {
            var unticked = values.Concat(left).Where(value => !CodeList.Of(answer).Has(value)).DistinctBy(CodeList.Key);
            object? filter =
                decidesEach ? Settings.Empty.With("take", answer).With("leave", unticked)
                : !takesOne && answer.Length == values.Length ? null
                : answer is [var one] ? one
                : answer;
            var where = source.Where.Set(key, filter is null ? null : SettingValue.From(filter));
            return MappingProposal.WithListsCombined(draft.Replacing(source, source with { Where = where }));
        }
    }

    private MappingQuestion AboutAnother(Source source, SurveyedColumn[] asked)
    {
        var others = source.Rows.Columns.Where(column =>
            ValuesOf(column).Length is > 1 and <= MostValues
            && !column.HoldsDates
            && column.Name.Length > 0
            && !source.Columns.ContainsValue(column.Name)
            && source.Where[column.Name] is null
            && !asked.Any(other => other.Name == column.Name)
        );
        var choices = others
            .Select(column => new MappingChoice($"by {column.Name}", column.WithSample))
            .Prepend(new(NoFilter, "No"));
        var part = new QuestionPart(
            $"another filter {source.Subject} {source.Table.Name}",
            "",
            choices,
            [NoFilter],
            Choose
        )
        {
            IsOpen = source.Subject != Field.Dose && others.Any(),
        };
        return new(Topics.Of(source.Subject), $"Does another column of {source.Table.Name} say which rows count?", part)
        {
            Why =
                $"A patient has several rows there, which differ in {Phrases.Some(others.Select(column => Findings.Quote(column.Name)))}.",
        };

        MappingDraft Choose(string[] answer) =>
            others.FirstOrDefault(column => $"by {column.Name}" == answer[0]) is { } column
                ? draft.Replacing(
                    source,
                    source with
                    {
                        Where = source.Where.Set(column.Name, SettingValue.From(ValuesOf(column))),
                    }
                )
                : draft;
    }
}
