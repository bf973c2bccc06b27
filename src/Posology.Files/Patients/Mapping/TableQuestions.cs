using System.Collections.Immutable;
using Posology.Configuration;
using Posology.Studies;

namespace Posology.Files.Patients.Mapping;

/// <summary>Whether to read a further table of dosed patients whose columns differ, as a second site's may.</summary>
internal sealed class TableQuestions(MappingDraft draft, Source first)
{
    private const string Read = "read";
    private const string LeaveOut = "leave out";

    public IEnumerable<MappingQuestion> All() =>
        from table in draft.Tables
        where
            table != first.Table
            && draft.Sources.TrueForAll(source => source.Table != table || source.Columns.ContainsKey(Field.Dose))
        let known = new CodeList([.. first.Table[first.Columns[Field.Patient]]?.Values ?? []])
        let columns = draft.Sources.Find(source => source.Table == table)?.Columns ?? Likely(table)
        let ids = table[columns[Field.Patient]]?.Values ?? []
        where
            columns.ContainsKey(Field.Dose)
            && (ids.Any(id => !known.Has(id)) || ColumnGuesses.StandsAlone(table, draft.Protocol))
        where !table.IsCdiscList
        select About(table, columns, sharesPatients: ids.Any(known.Has));

    /// <summary>The first table's columns where it has them, and otherwise its own likeliest.</summary>
    private ImmutableSortedDictionary<Field, string> Likely(Survey table)
    {
        var guesses = new ColumnGuesses([table], draft.Protocol).Fields;
        var found = first.Columns.Select(pair =>
            (
                Field: pair.Key,
                Column: table[pair.Value]
                    ?? (pair.Key == Field.Patient ? table.Id : guesses.GetValueOrDefault(pair.Key)?.Column)
            )
        );

        // A mapping has one unit for times, so a time under another name is read only if it states its own.
        bool isUnitUnknown = found.Any(pair =>
            pair is { Field: Field.Time, Column: { } time }
            && table[first.Columns[Field.Time]] is null
            && ColumnName.Of(time.Name).TimeUnit is null
        );
        return found
            .Where(pair => pair.Column is not null && !(isUnitUnknown && Topics.Of(pair.Field) == Topics.Survival))
            .ToImmutableSortedDictionary(pair => pair.Field, pair => pair.Column!.Name);
    }

    private MappingQuestion About(Survey table, ImmutableSortedDictionary<Field, string> columns, bool sharesPatients)
    {
        var others = first
            .Columns.Where(pair => columns.GetValueOrDefault(pair.Key) != pair.Value)
            .Select(pair =>
                $"{(columns.TryGetValue(pair.Key, out string? name) ? Findings.Quote(name) : "nothing")} for {Findings.Quote(pair.Value)}"
            );
        string differences = others.Any() ? $", with {Names.List(others)}" : "";
        bool isRead = draft.Sources.Exists(source => source.Table == table);
        MappingChoice[] choices = [new(LeaveOut, "No: leave them out"), new(Read, $"Yes{differences}")];
        var without = draft with { Sources = draft.Sources.RemoveAll(source => source.Table == table) };

        // The answer is for these columns, so it is asked again if one changes.
        var part = new QuestionPart(
            $"table {table.Name} {string.Join(' ', first.Columns.Values)}",
            "",
            sharesPatients && !isRead ? choices[..1] : choices,
            [isRead ? Read : LeaveOut],
            answer =>
                answer[0] == Read
                    ? without with
                    {
                        Sources = without.Sources.Add(new(table, Settings.Empty, columns)),
                    }
                    : without
        )
        {
            IsOpen = true,
        };
        return new(Topics.Dose, $"Are the patients of {table.Name} to be read too?", part)
        {
            Why = sharesPatients
                ? $"It shares identifiers with {first.Table.Name}. If they are different patients, first give each an identifier of their own."
                : $"It has patients who are not in {first.Table.Name}. It needs a table of its own in the mapping, and its codes must mean the same.",
        };
    }
}
