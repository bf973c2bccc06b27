using System.Text.RegularExpressions;
using Posology.Configuration;
using Posology.Files.Patients.Cells;
using Posology.Files.Studies;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients.Mapping;

/// <summary>Which dose each value of the dose column is: an amount, a level or a label.</summary>
internal sealed partial class DoseQuestions(MappingDraft draft, SurveyedColumn column)
{
    private const int LeftOut = -1;
    private const string NoLabelYet = "label of ";

    private readonly Protocol protocol = draft.Protocol;

    private string[] Values =>
        [
            .. column
                .Values.OrderBy(value => SurveyedColumn.NumberIn(value) ?? double.MaxValue)
                .ThenBy(value => value, StringComparer.Ordinal),
        ];

    private string[] Treated => [.. Values.Where(value => !IsUntreated(value))];

    private bool MayBeLevels => DoseReader.CouldBeLevels(Treated, protocol) && !ColumnName.Of(column.Name).HasDoseUnit;

    private bool SpeaksOfLevels => DoseReader.SpeaksOfLevels(ColumnName.Of(column.Name));

    /// <summary>With the meaning that each value seems to have. A label that gives no amount is given none.</summary>
    public MappingDraft Proposed()
    {
        bool areLevels =
            MayBeLevels && (SpeaksOfLevels || Treated.Any(value => ColumnGuesses.DoseIn(value, protocol) is null));
        return With(
            Values.ToDictionary(
                value => value,
                value =>
                    IsUntreated(value) ? LeftOut
                    : areLevels ? (int)SurveyedColumn.NumberIn(value)!.Value - 1
                    : ColumnGuesses.DoseIn(value, protocol)
            )
        );
    }

    public IEnumerable<MappingQuestion> All()
    {
        // Where doses are dated, an amount that is not on the list may be a later one. The reader refuses it as a starting dose.
        bool isDated = MappingProposal.IsList(draft, Field.Dose);
        string[] asked =
        [
            .. Values.Where(value =>
                !(
                    isDated
                    && Labels().Length == 0
                    && Meaning(value) is null
                    && SurveyedColumn.NumberIn(value) is not null
                )
            ),
        ];
        var schedules = Treated
            .Select(value => Amount().Replace(value, "").Trim())
            .Where(rest => !IsUnitAlone(rest))
            .Distinct(StringComparer.OrdinalIgnoreCase)
            .ToList();
        bool differInSchedule = schedules.Count > 1 || (schedules.Count == 1 && Treated.Any(IsPlainAmount));
        var unit = draft
            .SourceOf(Field.Dose)!
            .Rows["EXDOSU"]
            ?.Values.FirstOrDefault(stated => protocol.DoseUnit is { } own && !ColumnName.AreSameUnit(stated, own));
        bool mayBeCodes =
            MayBeLevels
            || (
                SpeaksOfLevels
                && Treated.Any(value =>
                    SurveyedColumn.NumberIn(value) is { } number
                    && protocol.DoseOf(number) != number - 1
                    && number <= protocol.DoseCount
                )
            );
        string? why =
            mayBeCodes ? "These numbers could be amounts, levels or codes."
            : unit is not null ? $"The export gives its doses in {unit}, and the study in {protocol.DoseUnit}."
            : differInSchedule && Treated.All(value => Meaning(value) is not null)
                ? "The labels differ in more than their amounts."
            : null;

        MappingChoice[] choices =
        [
            .. protocol.AllDoses.ToArray().Select(dose => new MappingChoice($"{dose}", protocol.Describe(dose))),
            new($"{LeftOut}", "Left out: not on the study's drug"),
        ];
        QuestionPart[] parts = Array.ConvertAll(asked, value => new QuestionPart(
            $"dose {column.Name} {value}",
            $"{Findings.Quote(value)} ({Phrases.Count(column.RowsWith(value), "row")})",
            choices,
            Meaning(value) is { } dose ? [$"{dose}"] : [],
            answer => Choose(value, int.Parse(answer[0], null))
        )
        {
            IsOpen =
                Meaning(value) is null
                || (IsUntreated(value) ? !IsSurelyUntreated(value) : why is not null || differInSchedule),
        });
        if (parts.Length == 0)
            yield break;

        string[] open = [.. asked.Where((_, index) => parts[index].IsOpen)];
        var slots = protocol.AllDoses.ToArray().Select(dose => NoLabelYet + protocol.Amount(dose));
        yield return new(
            Topics.Dose,
            $"Which dose is each of {Phrases.Some((open.Length > 0 ? open : asked).Select(Findings.Quote))} in {Findings.Quote(column.Name)}?",
            parts
        )
        {
            Why = why,
            Examples =
                Labels().Length == 0 && draft.Rules["dose_as"] is null
                    ? [$"dose_labels = {TomlFile.Literal(slots)}"]
                    : [],
        };
    }

    private static bool IsSurelyUntreated(string value) => UsualCodes.NotDosed.Has(value) || Placebo().IsMatch(value);

    // A protocol's level 0 or -1 is a dose, so 0 is only proposed as none.
    private static bool IsUntreated(string value) => IsSurelyUntreated(value) || MaybeUntreated().IsMatch(value);

    [GeneratedRegex(@"^(placebo|pbo)$", RegexOptions.IgnoreCase)]
    private static partial Regex Placebo();

    [GeneratedRegex(@"placebo|control|^0(\.0+)?$", RegexOptions.IgnoreCase)]
    private static partial Regex MaybeUntreated();

    [GeneratedRegex(@"\d+([.,]\d+)?")]
    private static partial Regex Amount();

    private bool IsUnitAlone(string rest) =>
        rest.Length == 0 || rest.Equals(protocol.DoseUnit, StringComparison.OrdinalIgnoreCase);

    private bool IsPlainAmount(string value) => IsUnitAlone(Amount().Replace(value, "", 1).Trim());

    private string[][] Labels() =>
        draft.Rules.Get("dose_labels") is object[] groups ? Array.ConvertAll(groups, MappingDraft.TextsIn) : [];

    private int? AsLevel(string value) =>
        SurveyedColumn.NumberIn(value) is { } level
        && double.IsInteger(level)
        && level >= 1
        && level <= protocol.DoseCount
            ? (int)level - 1
            : null;

    private int? AsAmount(string value) => IsPlainAmount(value) ? ColumnGuesses.DoseIn(value, protocol) : null;

    /// <summary>The dose that the mapping takes a value for; null if it would refuse the value.</summary>
    private int? Meaning(string value)
    {
        if (CodeList.Of(draft.Listed("leave_out")).Has(value))
            return LeftOut;
        if (Array.FindIndex(Labels(), group => CodeList.Of(group).Has(value)) is >= 0 and var labelled)
            return labelled;
        if (SurveyedColumn.NumberIn(value) is null)
            return AsAmount(value);
        if (Labels().Length > 0)
            return null;
        return draft.Listed("dose_as") is ["level"] ? AsLevel(value) : AsAmount(value);
    }

    private MappingDraft Choose(string value, int dose) =>
        dose == Meaning(value) && !MayBeLevels
            ? draft
            : With(Values.ToDictionary(other => other, other => other == value ? dose : Meaning(other)));

    /// <summary>Says these meanings in the simplest way. What the mapping says of values that this export lacks is kept.</summary>
    private MappingDraft With(Dictionary<string, int?> meanings)
    {
        var here = new CodeList([.. meanings.Keys]);
        var leftOut = meanings.Where(pair => pair.Value == LeftOut).Select(pair => pair.Key);
        var changed = draft
            .Without("dose_labels", "dose_as")
            .Listing("leave_out", draft.Listed("leave_out").Where(code => !here.Has(code)).Concat(leftOut));

        var known = meanings.Where(pair => pair.Value >= 0).ToList();
        var kept = Array.ConvertAll(Labels(), group =>
            Array.FindAll(group, label => !here.Has(label) && !label.StartsWith(NoLabelYet, StringComparison.Ordinal))
        );
        bool hasOtherLabels = kept.Any(group => group.Length > 0);
        if (!hasOtherLabels && known.TrueForAll(pair => AsAmount(pair.Key) == pair.Value))
            return MayBeLevels && known.Count > 0 ? changed.With("dose_as", "amount") : changed;
        if (!hasOtherLabels && known.TrueForAll(pair => AsLevel(pair.Key) == pair.Value))
            return changed.With("dose_as", "level");

        // A dose that nobody has had gets a label that no export will have, so that its own is asked about when it comes.
        var groups = protocol
            .AllDoses.ToArray()
            .Select(dose =>
                known
                    .Where(pair => pair.Value == dose)
                    .Select(pair => pair.Key)
                    .Concat(kept.ElementAtOrDefault(dose) ?? [])
                    .DistinctBy(CodeList.Key)
                    .DefaultIfEmpty(NoLabelYet + protocol.Amount(dose))
            );
        return changed.With("dose_labels", groups);
    }
}
