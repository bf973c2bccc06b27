using Posology.Configuration;
using Posology.Files.Patients.Cells;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients.Mapping;

/// <summary>A first mapping of an export, and what follows from each column that is chosen. The questions say what is doubtful in it.</summary>
internal static class MappingProposal
{
    private static readonly (Field Listed, Field Date)[] Lists =
    [
        (Field.Dose, Field.DoseDate),
        (Field.Toxicity, Field.Onset),
        (Field.Response, Field.ResponseDate),
    ];

    public static MappingDraft Of(MappingDraft empty, IReadOnlyDictionary<Field, Guess> guesses)
    {
        // Half of survival cannot be read.
        var lacking = PatientHeader
            .Lacking([.. guesses.Keys], PatientLayout.Standard)
            .Select(PatientHeader.OutcomeOf)
            .Where(outcome => outcome != Outcomes.None)
            .ToList();
        var draft = empty;
        foreach (
            var (field, guess) in guesses
                .Where(pair => !lacking.Contains(PatientHeader.OutcomeOf(pair.Key)))
                .OrderBy(pair => pair.Key)
        )
            draft = draft.WithColumn(field, guess.Table, guess.Column.Name, guess.Where);
        draft = WithStandardColumns(draft, lacking);
        return WithListsCombined(draft.Fields.ToList().Aggregate(draft, WithLikelyMeanings));
    }

    /// <summary>With another column for a field. What was said of the old one's values goes with it.</summary>
    public static MappingDraft WithColumn(MappingDraft draft, Field field, Survey table, SurveyedColumn column) =>
        WithListsCombined(WithLikelyMeanings(Forgetting(draft, field).WithColumn(field, table, column.Name), field));

    public static MappingDraft WithoutColumn(MappingDraft draft, Field field) =>
        Forgetting(draft, field).WithoutColumn(field);

    /// <summary>Whether a field comes from a list with a row for each dose given, adverse event or assessment.</summary>
    public static bool IsList(MappingDraft draft, Field field)
    {
        if (draft.SourceOf(field) is not { } source)
            return false;
        var (rows, column) = (source.Rows, draft.ColumnOf(field));
        bool isApart = source.Table != draft.SourceOf(Field.Dose)?.Table;
        return field switch
        {
            Field.Dose => rows["EXSTDTC"] is not null
                || (
                    rows.IsLong
                    && source.Table.ParameterColumn is null
                    && source.Columns.Keys.All(given => PatientHeader.OutcomeOf(given) == Outcomes.None)
                ),
            Field.Toxicity => (
                isApart
                && source.Table.ParameterColumn is null
                && (
                    rows.IsLong
                    || rows.Columns.Any(other =>
                        other.IsNamed(@"^ae(term|decod|seq|stdtc|toxgr)\b|adverse event|^ae term")
                    )
                )
            )
                || (
                    (
                        rows.IsLong
                        || isApart
                        || rows.Columns.Any(other => other.HoldsDates && other.IsNamed(@"onset|\b(ae|event) start"))
                    )
                    && column is not null
                    && HoldsGrades(column)
                ),
            _ => rows.IsLong
                && (isApart || rows.Columns.Any(other => other.IsNamed(@"^a?visit\b")))
                && (
                    source.Table.ParameterColumn is null
                    || source.Where.Keys.Count > 0
                    || source.Table.ParameterColumn.Values.Count() == 1
                ),
        };
    }

    /// <summary>A list's rows make one outcome for each patient, in the order of their dates.</summary>
    public static MappingDraft WithListsCombined(MappingDraft draft)
    {
        foreach (var (listed, date) in Lists.Where(list => IsList(draft, list.Listed)))
        {
            bool isNew =
                listed == Field.Dose ? !draft.Has(date) : !draft.Listed("combine").Contains(TableLayout.KeyOf(listed));
            if (listed != Field.Dose)
                draft = draft.Listing("combine", [.. draft.Listed("combine"), TableLayout.KeyOf(listed)]);
            var source = draft.SourceOf(listed)!;
            var dates = UsualNames
                .Of(date)
                .SelectMany(name =>
                    source.Table.Columns.Where(column =>
                        column.IsNamed(name) && (column.HoldsSomeDate || column.HoldsDateCounts) && !column.IsEmpty
                    )
                );
            if (
                isNew
                && !draft.Has(date)
                && dates.FirstOrDefault(column =>
                    listed == Field.Dose || column.Name != draft.ColumnOf(Field.Start)?.Name
                )
                    is { } found
            )
                draft = draft.WithColumn(date, source.Table, found.Name, source.Where);
        }

        return draft;
    }

    public static bool HoldsGrades(SurveyedColumn column) =>
        column.IsNamed("toxgr|grade|ctcae")
        && !column.IsNamed(@"[>≥+]|grade ?[1-5]|or (more|worse|higher)")
        && (column.IsEmpty || column.Values.Any(value => CellReader.GradeIn(value) is not null));

    public static bool HasOnlyYeses(SurveyedColumn column) =>
        !column.IsEmpty
        && column.Values.All(value => UsualCodes.Yes.Has(value) || UsualCodes.Toxic.Has(value) || value == "1");

    /// <summary>The columns that could give the status of a checkbox's form. REDCap puts it after the form's fields.</summary>
    public static IEnumerable<SurveyedColumn> FormsOf(Survey table, string box) =>
        table
            .Columns.SkipWhile(column => column.Name != box)
            .Where(column =>
                UsualNames.Of(Field.ToxicityForm).Any(column.IsNamed)
                && table.Columns.Count(other => other.Name == column.Name) == 1
            );

    /// <summary>The unit that the export states for the survival time; null if it states none.</summary>
    public static TimeUnit? StatedUnit(MappingDraft draft)
    {
        var rows = draft.SourceOf(Field.Time)!.Rows;
        var name = ColumnName.Of(draft.SourceOf(Field.Time)!.Columns[Field.Time]);
        if (name.Key != "aval")
            return name.TimeUnit;
        var units = (rows["AVALU"]?.Values ?? [])
            .Select(ColumnName.TimeUnitOf)
            .Concat((rows["PARAM"]?.Values ?? []).Select(ColumnName.TimeUnitOfParameter));
        return units.FirstOrDefault(unit => unit is not null);
    }

    private static MappingDraft Forgetting(MappingDraft draft, Field field)
    {
        // A further table of patients follows the first one's columns, and is asked about again.
        if (draft.SourceOf(Field.Dose) is { } first && (first.Columns.ContainsKey(field) || !draft.Has(field)))
            draft = draft with
            {
                Sources = draft.Sources.RemoveAll(source =>
                    source.Table != first.Table && source.Columns.ContainsKey(Field.Dose)
                ),
            };
        foreach (var (_, date) in Lists.Where(list => list.Listed == field))
            draft = draft
                .WithoutColumn(date)
                .Listing("combine", draft.Listed("combine").Except([TableLayout.KeyOf(field)]));
        return field switch
        {
            Field.Dose => draft.Without("dose_labels", "dose_as", "leave_out"),
            Field.Toxicity => draft.WithoutColumn(Field.ToxicityForm).Without(CodeQuestions.SettingsOf(field)),
            Field.Time => draft.Without("time_unit"),
            Field.Biomarker => draft.Without("below_limit", "above_limit"),
            Field.Evaluable => draft.Without("blank_evaluable"),
            _ => draft.Without(CodeQuestions.SettingsOf(field)),
        };
    }

    private static MappingDraft WithLikelyMeanings(MappingDraft draft, Field field)
    {
        if (draft.ColumnOf(field) is not { } column)
            return draft;
        var table = draft.SourceOf(field)!.Table;
        if (
            field == Field.Toxicity
            && column.Values.Any(value => Checkboxes.IsUnticked(column.Name, value))
            && FormsOf(table, column.Name).FirstOrDefault() is { } form
        )
            draft = draft.WithColumn(Field.ToxicityForm, table, form.Name);
        return field switch
        {
            Field.Dose => new DoseQuestions(draft, column).Proposed(),
            Field.Toxicity or Field.Response or Field.Event or Field.Censored => new CodeQuestions(
                draft,
                field,
                column
            ).Proposed(),
            Field.Time when column.IsNamed(@"^aval\b") && StatedUnit(draft) is null => draft.With("time_unit", "days"),
            _ => draft,
        };
    }

    // The reader takes a column that has the standard layout's name, such as elapsed, without being told.
    private static MappingDraft WithStandardColumns(MappingDraft draft, List<Outcomes> lacking)
    {
        if (draft.SourceOf(Field.Dose) is not { } source)
            return draft;
        var found = MappingText.ColumnsFound(source.Table, source.Columns, PatientLayout.Standard);
        bool IsNew(Field field) =>
            !draft.Has(field)
            && !lacking.Contains(PatientHeader.OutcomeOf(field))
            && !(field is Field.Event or Field.Censored && draft.Has(draft.Status))
            && !(
                PatientHeader.OutcomeOf(field) == Outcomes.Survival
                && draft.SourceOf(Field.Time) is { } time
                && time.Table != source.Table
            );
        return found
            .Where(pair => IsNew(pair.Key))
            .Aggregate(draft, (mapped, pair) => mapped.WithColumn(pair.Key, source.Table, pair.Value, source.Where));
    }
}
