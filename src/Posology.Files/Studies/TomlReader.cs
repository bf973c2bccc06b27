using System.Text.RegularExpressions;
using Posology.Configuration;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Posology.Files.Studies;

/// <summary>Turns TOML into settings that remember their lines.</summary>
internal sealed partial class TomlReader(string name)
{
    public const int DeepestNesting = 16;
    private const int MostKeys = 500;
    private const int MostProblems = 5;

    public Settings Read(string text)
    {
        var document = Parse(text);
        var root = document.KeyValues.Aggregate(Settings.Empty, Add);
        foreach (var table in document.Tables)
            root = Insert(
                root,
                Parts(table.Name),
                new(table.Items.Aggregate(Settings.Empty, Add), Line(table)),
                appends: table is TableArraySyntax
            );
        return root;
    }

    [GeneratedRegex(@"^The key `[^`]*\.\[\d+\]\.[^`]*` is already defined")]
    private static partial Regex RepeatInListOfTables();

    private static int Line(SyntaxNode node) => node.Span.Start.Line + 1;

    public DocumentSyntax Parse(string text)
    {
        try
        {
            var document = SyntaxParser.Parse(text, new TomlSerializerOptions { MaxDepth = DeepestNesting }, name);

            // Tomlyn counts a table such as [scenario.truth] with the next scenario, and so finds keys repeated that are not.
            // Insert finds those that are.
            var problems = document
                .Diagnostics.Where(problem => !RepeatInListOfTables().IsMatch(problem.Message))
                .ToList();

            // Text copied from a web page or a protocol has no-break spaces where TOML wants plain ones.
            if (problems.Count > 0 && text.Contains('\u00A0', StringComparison.Ordinal))
                return Parse(text.Replace('\u00A0', ' '));
            return problems.Count == 0
                ? document
                : throw new InvalidInputException([
                    .. problems
                        .DistinctBy(problem => problem.Span.Start.Line)
                        .Take(MostProblems)
                        .Select(problem => Malformed(text, problem.Message, problem.Span.Start.Line + 1)),
                ]);
        }
        catch (TomlException exception)
        {
            throw new InvalidInputException([Malformed(text, exception.Message, exception.Line ?? 1)]);
        }
    }

    private InputProblem Malformed(string text, string cause, int line)
    {
        string written = text.Split('\n').ElementAtOrDefault(line - 1) ?? "";
        string remedy = written.AsSpan().ContainsAny("“”‘’")
            ? "Use straight quotes."
            : "Text goes in quotes, lists in square brackets, and numbers are written like 0.5.";
        return new(
            "this is not valid TOML: "
                + $"{string.Concat(cause.Take(200).Where(letter => !char.IsControl(letter))).TrimEnd('.')}. {remedy}",
            name,
            line
        );
    }

    public string[] Parts(KeySyntax? key)
    {
        string[] parts = key is null ? [""] : [Text(key.Key), .. key.DotKeys.Select(part => Text(part.Key))];
        return parts.Length <= DeepestNesting
            ? parts
            : throw new InvalidInputException(
                Invariant($"this key is nested more than {DeepestNesting} deep."),
                name,
                Line(key!)
            );

        static string Text(BareKeyOrStringValueSyntax? part) =>
            (part is BareKeySyntax bare ? bare.Key?.Text : (part as StringValueSyntax)?.Value) ?? "";
    }

    private Settings Add(Settings table, KeyValueSyntax pair) =>
        Insert(table, Parts(pair.Key), Value(pair.Value, Line(pair)), appends: false);

    public SettingValue Value(ValueSyntax? node, int line) =>
        new(
            node switch
            {
                IntegerValueSyntax whole => (double)whole.Value,
                FloatValueSyntax number => number.Value,
                BooleanValueSyntax flag => flag.Value,
                StringValueSyntax text => text.Value ?? "",
                ArraySyntax list => list.Items.Select(item => Value(item.Value, Line(item))).ToImmutableArray(),
                InlineTableSyntax table => table
                    .Items.Select(item => item.KeyValue)
                    .OfType<KeyValueSyntax>()
                    .Aggregate(Settings.Empty, Add),
                _ => throw new InvalidInputException(
                    "no setting is a date or a time of day; put text in quotes.",
                    name,
                    line
                ),
            },
            line
        );

    // A table's name passes through the latest entry of any list of tables on its way.
    private Settings Insert(Settings table, ReadOnlySpan<string> path, SettingValue value, bool appends)
    {
        if (table.Entries.Length >= MostKeys)
            throw new InvalidInputException(Invariant($"this table has more than {MostKeys} keys."), name, value.Line);
        var existing = table[path[0]];
        object content = (existing?.Content, path.Length) switch
        {
            (null, 1) => appends ? ImmutableArray.Create(value) : value.Content,
            (ImmutableArray<SettingValue> list, 1) when appends => list.Add(value),
            (Settings earlier, 1) when !appends && value.Content is Settings later => later.Entries.Aggregate(
                earlier,
                (both, entry) => Insert(both, [entry.Key], entry.Value, appends: false)
            ),
            (null or Settings, > 1) => Insert(
                existing?.Content as Settings ?? Settings.Empty,
                path[1..],
                value,
                appends
            ),
            (ImmutableArray<SettingValue> list, > 1) when list is [.., { Content: Settings latest } last] =>
                list.SetItem(list.Length - 1, last with { Content = Insert(latest, path[1..], value, appends) }),
            _ => throw new InvalidInputException($"'{path[0]}' is set twice; remove one.", name, value.Line),
        };
        return table.Set(path[0], new(content, existing?.Line ?? value.Line));
    }
}
