using System.Globalization;
using System.Text.RegularExpressions;
using Posology.Configuration;
using Posology.Files.Patients.Cells;
using Posology.Files.Studies;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients.Mapping;

/// <summary>The settings that an export's values call for: grades, blanks, boxes, units and dates.</summary>
internal sealed partial class RuleQuestions(MappingDraft draft)
{
    private const string FormPrefix = "form ";

    private static MappingChoice[] Units =>
        [
            .. Names
                .All<TimeUnit>()
                .Select(unit => new MappingChoice(unit, CultureInfo.InvariantCulture.TextInfo.ToTitleCase(unit))),
        ];

    public IEnumerable<MappingQuestion> All()
    {
        MappingQuestion?[] questions =
        [
            Grade(),
            Window(),
            Checkbox(),
            BlankToxicity(),
            BlankEvaluable(),
            Words(Field.Biomarker),
            BelowLimit(),
            Words(Field.Time),
            TimeUnit(),
            ElapsedUnit(),
            DateOrder(),
            DateOrigin(),
        ];
        return questions.OfType<MappingQuestion>();
    }

    [GeneratedRegex(@"^(\d\d?)[/.-](\d\d?)[/.-]\d{2,4}")]
    private static partial Regex DayAndMonth();

    /// <summary>A question that one setting answers.</summary>
    /// <param name="subject">The column that it is about. An answer for one column is none for another.</param>
    /// <param name="usual">What the setting is if it is not set; null if the export then cannot be read safely.</param>
    private MappingQuestion Setting(
        string topic,
        string text,
        string key,
        SurveyedColumn subject,
        bool isDoubtful,
        string? usual,
        MappingChoice[] choices,
        string? why = null
    )
    {
        string[] stated = draft.Listed(key);
        var part = new QuestionPart(
            $"setting {key} {subject.Name}",
            "",
            choices,
            stated.Length > 0 || usual is null ? stated : [usual],
            answer => draft.With(key, SurveyedColumn.NumberIn(answer[0]) ?? (object)answer[0])
        )
        {
            IsOpen = isDoubtful,
            Kind = choices.Length == 0 ? AnswerKind.Number : AnswerKind.One,
        };
        string example = choices.Length == 0 ? "0.05" : choices[0].Value;
        return new(topic, text, part)
        {
            Why = isDoubtful ? why : null,
            Examples =
                stated.Length > 0
                    ? []
                    : [SurveyedColumn.NumberIn(example) is null ? $"{key} = \"{example}\"" : $"{key} = {example}"],
        };
    }

    private MappingQuestion? Grade()
    {
        if (draft.ColumnOf(Field.Toxicity) is not { } column)
            return null;
        bool isNamedForGrades = MappingProposal.HoldsGrades(column) && draft.Rules.Get("codes.yes") is null;
        bool couldBeGrades =
            column.Values.Any(value => CellReader.GradeIn(value) > 1) && draft.Rules.Get("codes.yes") is null;
        if (!isNamedForGrades && !couldBeGrades && draft.Rules["toxicity_grade"] is null)
            return null;

        const string NoGrades = "none";
        int[] grades = [3, 1, 2, 4, 5];
        MappingChoice[] choices =
        [
            .. grades.Select(grade => new MappingChoice($"{grade}", $"Grade {grade} or worse")),
            new(NoGrades, "They are not grades"),
        ];
        string[] stated = draft.Listed("toxicity_grade");
        var part = new QuestionPart(
            $"grade {column.Name}",
            "",
            isNamedForGrades ? choices[..^1] : choices,
            stated.Length > 0 || isNamedForGrades ? stated : [NoGrades],
            answer => draft.With("toxicity_grade", SurveyedColumn.NumberIn(answer[0]))
        )
        {
            IsOpen = true,
        };
        return new(
            Topics.Toxicity,
            $"If {Findings.Quote(column.Name)} holds grades, which is the lowest that counts as a toxicity?",
            part
        )
        {
            Examples = stated.Length > 0 ? [] : ["toxicity_grade = 3"],
        };
    }

    // The window is the protocol's, so a mapping cannot set it.
    private MappingQuestion? Window()
    {
        if (!MappingProposal.IsList(draft, Field.Toxicity) || draft.Study.Content.StatesToxicityWindow)
            return null;
        string usual = draft.Protocol.WindowInWords(draft.Protocol.Calendar.ToxicityWindow);
        var part = new QuestionPart("window", "", [new("default", $"Yes: it is {usual}")], [], _ => draft)
        {
            IsOpen = true,
        };
        return new(Topics.Toxicity, $"Is the protocol's toxicity window {usual}?", part)
        {
            Why =
                "The study states none. If it is not, first set toxicity_window in the study's calendar, or amend a running trial.",
        };
    }

    private MappingQuestion? Checkbox()
    {
        if (
            draft.ColumnOf(Field.Toxicity) is not { } box
            || !box.Values.Any(value => Checkboxes.IsUnticked(box.Name, value))
        )
            return null;
        var table = draft.SourceOf(Field.Toxicity)!.Table;
        var forms = MappingProposal
            .FormsOf(table, box.Name)
            .Select(form => new MappingChoice(
                FormPrefix + form.Name,
                $"No toxicity, once '{form.Name}' says that the form is complete"
            ));
        MappingChoice[] choices =
        [
            .. forms,
            new("blank", "No toxicity, once the patient's window is over"),
            new("no", "No toxicity, at once"),
        ];
        string[] chosen = draft.ColumnOf(Field.ToxicityForm) is { } status
            ? [FormPrefix + status.Name]
            : draft.Listed("unticked");
        var part = new QuestionPart($"unticked {box.Name}", "", choices, chosen, Choose) { IsOpen = true };
        return new(Topics.Toxicity, $"What does an unticked box mean in {Findings.Quote(box.Name)}?", part)
        {
            Why = "A checkbox is unticked too on a form that nobody has opened.",
            Examples = chosen.Length > 0 ? [] : ["unticked = \"no\""],
        };

        MappingDraft Choose(string[] answer)
        {
            var plain = draft.WithoutColumn(Field.ToxicityForm).Without("unticked");
            return answer[0] switch
            {
                "no" => plain.With("unticked", "no"),
                "blank" => plain.With("unticked", "blank").With("blank_toxicity", "no"),
                _ => plain.WithColumn(Field.ToxicityForm, table, answer[0][FormPrefix.Length..]),
            };
        }
    }

    private MappingQuestion? BlankToxicity()
    {
        if (draft.ColumnOf(Field.Toxicity) is not { } column)
            return null;
        bool isApart = draft.SourceOf(Field.Toxicity)!.Table != draft.SourceOf(Field.Dose)?.Table;
        bool listsOnlyToxicities = MappingProposal.HasOnlyYeses(column) && (column.HasBlanks || isApart);
        bool isDoubtful = listsOnlyToxicities || MappingProposal.IsList(draft, Field.Toxicity);
        return !isDoubtful && !column.HasBlanks && draft.Rules["blank_toxicity"] is null
            ? null
            : Setting(
                Topics.Toxicity,
                "Is a patient with nothing entered free of toxicity, once their window is over?",
                "blank_toxicity",
                column,
                isDoubtful,
                "pending",
                [new("no", "Yes: nothing entered means no toxicity"), new("pending", "No: it is still to come")]
            );
    }

    private MappingQuestion? BlankEvaluable() =>
        draft.ColumnOf(Field.Evaluable) is { HasBlanks: true } column
            ? Setting(
                Topics.Toxicity,
                $"Is a patient with a blank in {Findings.Quote(column.Name)} evaluable, once their window is over?",
                "blank_evaluable",
                column,
                MappingProposal.HasOnlyYeses(column),
                "yes",
                [new("no", "No: only a yes is evaluable"), new("yes", "Yes: only a no is not")]
            )
            : null;

    /// <summary>What a word means among a column's figures, as SAS's .A may be any reason for there being none.</summary>
    private MappingQuestion? Words(Field subject)
    {
        if (draft.ColumnOf(subject) is not { } column)
            return null;
        string[] words =
        [
            .. column.Values.Where(value =>
                !value.Any(char.IsAsciiDigit)
                && !UsualCodes.IsBelowLimit(value)
                && !UsualCodes.IsAboveLimit(value)
                && (
                    !UsualCodes.Never.Has(value)
                    || (subject == Field.Biomarker && value.Equals("ND", StringComparison.OrdinalIgnoreCase))
                )
            ),
        ];
        MappingChoice[] every =
        [
            new("codes.pending", "Still to come"),
            new("codes.never", "Never to be known"),
            new("codes.below_limit", "Below the limit of quantitation"),
        ];
        var choices = subject == Field.Biomarker ? every : every[..^1];
        var parts = words.Select(word => new QuestionPart(
            $"word {column.Name} {word}",
            Findings.Quote(word),
            choices,
            [.. choices.Select(choice => choice.Value).Where(list => CodeList.Of(draft.Listed(list)).Has(word))],
            answer => Listing(word, answer[0])
        )
        {
            IsOpen = true,
        });
        return words.Length == 0
            ? null
            : new(
                Topics.Of(subject),
                $"What does {Names.List(words.Select(Findings.Quote), "or")} mean in {Findings.Quote(column.Name)}?",
                [.. parts]
            )
            {
                Examples = draft.Rules.Get("codes.pending") is null
                    ? [$"codes.pending = {TomlFile.Literal(words)}"]
                    : [],
            };

        MappingDraft Listing(string word, string chosen) =>
            every
                .Select(choice => choice.Value)
                .Aggregate(draft, (changed, list) =>
                    changed.Listing(
                        list,
                        [
                            .. draft.Listed(list).Where(code => !CodeList.Of(word).Has(code)),
                            .. list == chosen ? [word] : Array.Empty<string>(),
                        ]
                    )
                );
    }

    private MappingQuestion? BelowLimit() =>
        draft.ColumnOf(Field.Biomarker) is { } column
        && (column.Values.Any(UsualCodes.IsBelowLimit) || draft.Listed("codes.below_limit").Length > 0)
            ? Setting(
                Topics.Biomarker,
                "What value stands in for a biomarker below the limit of quantitation?",
                "below_limit",
                column,
                isDoubtful: true,
                usual: null,
                [],
                "Half the limit is usual."
            )
            : null;

    private MappingQuestion? TimeUnit()
    {
        if (
            draft.ColumnOf(Field.Time) is not { } column
            || (MappingProposal.StatedUnit(draft) is not null && draft.Rules["time_unit"] is null)
        )
            return null;

        // The standard layout's own column is in the study's unit, unless its figures say otherwise.
        double[] times = [.. column.Values.Select(SurveyedColumn.NumberIn).OfType<double>()];
        bool isOutOfScale = times.Length > 0 && times.Max() > 5 * draft.Protocol.Limits.RmstHorizon;
        bool areWhole =
            times.Length > 0
            && times.All(double.IsInteger)
            && draft.Protocol.TimeUnit is Trials.TimeUnit.Months or Trials.TimeUnit.Years;
        bool isStandard =
            column.Name == "time"
            && !isOutOfScale
            && !(areWhole && times.Max() > draft.Protocol.Limits.RmstHorizon * 2);
        string proposed = draft.Listed("time_unit") is [not "study" and var stated]
            ? stated
            : draft.Protocol.TimeUnitName;
        return Setting(
            Topics.Survival,
            $"What unit is {Findings.Quote(column.Name)} in?",
            "time_unit",
            column,
            !isStandard,
            draft.Protocol.TimeUnitName,
            Units,
            $"The export does not say, and {proposed} are proposed."
        );
    }

    private MappingQuestion? ElapsedUnit() =>
        !draft.Has(Field.Time)
        && draft.ColumnOf(Field.Elapsed) is { Name: not "elapsed" } column
        && ColumnName.Of(column.Name).TimeUnit is null
            ? Setting(
                Topics.Dates,
                $"What unit is {Findings.Quote(column.Name)} in?",
                "time_unit",
                column,
                isDoubtful: true,
                usual: null,
                Units
            )
            : null;

    private MappingQuestion? DateOrder()
    {
        var columns = FieldKinds
            .Dates.Select(draft.ColumnOf)
            .OfType<SurveyedColumn>()
            .Where(column => column.Values.Any(DayAndMonth().IsMatch))
            .ToList();
        if (columns.Count == 0)
            return null;
        var numbers = columns
            .SelectMany(column => column.Values)
            .Select(value => DayAndMonth().Match(value))
            .Where(match => match.Success)
            .SelectMany(match => new[] { match.Groups[1].Value, match.Groups[2].Value });
        bool isShown = numbers.Any(number => int.Parse(number, null) > 12);
        MappingChoice[] orders =
        [
            new("dmy", "Day, month, year"),
            new("mdy", "Month, day, year"),
            new("ymd", "Year, month, day"),
            new("detect", "As the other dates show"),
        ];
        return Setting(
            Topics.Dates,
            $"In what order is a date such as {Findings.Quote(columns[0].Values.First(DayAndMonth().IsMatch))}?",
            "date_order",
            columns[0],
            !isShown,
            isShown ? "detect" : null,
            orders
        );
    }

    private MappingQuestion? DateOrigin()
    {
        var counted = FieldKinds.Dates.Where(field =>
            draft.ColumnOf(field)?.HoldsDateCounts == true && draft.SourceOf(field)!.Table.Sheet.DayZero is null
        );
        return counted.Select(draft.ColumnOf).FirstOrDefault() is { } column
            ? Setting(
                Topics.Dates,
                $"Which program wrote the dates in {Findings.Quote(column.Name)} as numbers?",
                "date_origin",
                column,
                isDoubtful: true,
                usual: null,
                [new("sas", "SAS"), new("excel", "Excel"), new("r", "R")]
            )
            : null;
    }
}
