using System.Globalization;
using System.Text.RegularExpressions;
using Posology.Configuration;
using Posology.Files.Patients.Cells;
using Posology.Files.Studies;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients.Mapping;

/// <summary>How columns of figures and dates are read: the words among them, their units and their order.</summary>
internal sealed partial class FigureQuestions(MappingDraft draft)
{
    private static MappingChoice[] Units =>
        [
            .. Names
                .All<TimeUnit>()
                .Select(unit => new MappingChoice(unit, CultureInfo.InvariantCulture.TextInfo.ToTitleCase(unit))),
        ];

    public IEnumerable<MappingQuestion> All() =>
        new[]
        {
            Words(Field.Biomarker),
            BelowLimit(),
            Words(Field.Time),
            TimeUnit(),
            ElapsedUnit(),
            DateOrder(),
            DateOrigin(),
        }.OfType<MappingQuestion>();

    [GeneratedRegex(@"^(\d\d?)[/.-](\d\d?)[/.-]\d{2,4}")]
    private static partial Regex DayAndMonth();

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
            ? SettingQuestion.Of(
                draft,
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
        return SettingQuestion.Of(
            draft,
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
            ? SettingQuestion.Of(
                draft,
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
        return SettingQuestion.Of(
            draft,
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
            ? SettingQuestion.Of(
                draft,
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
