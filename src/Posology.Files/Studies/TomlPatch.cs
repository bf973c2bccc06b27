using System.Text;
using Posology.Configuration;
using Tomlyn.Syntax;
using static Posology.Files.Studies.TomlLines;

namespace Posology.Files.Studies;

/// <summary>
/// Changes TOML text so that it reads as other settings, and leaves the rest as its author wrote it. Every comment stays,
/// except those of a design or scenario that is removed.
/// </summary>
internal sealed class TomlPatch
{
    private const char Then = '\0';

    private readonly string text;
    private readonly TomlLines lines;
    private readonly TomlReader reader;
    private readonly List<Block> blocks = [];
    private readonly List<(int Start, int End, string Text)> splices = [];
    private readonly StringBuilder newTables = new();

    // By path in the old text, with Then after each of its parts: what is to be there, and what is written as key = value.
    private readonly Dictionary<string, SettingValue> wanted = [];
    private readonly HashSet<string> assigned = [];
    private readonly HashSet<string> removedItems = [];

    private TomlPatch(string text, string name)
    {
        this.text = text;
        lines = new(text);
        reader = new(name);
    }

    /// <param name="text">Valid TOML, with line feeds for its line breaks.</param>
    public static string Apply(string text, Settings settings, string name)
    {
        var patch = new TomlPatch(text.EndsWith('\n') ? text : text + "\n", name);
        string patched = patch.Patched(settings);

        // TOML has many ways to write a table. If one of them has been mishandled, the settings matter more than the layout.
        return ReadsAs(patched, settings, name)
            ? patched
            : patch.lines.CommentsIn(0, patch.text.Length) + TomlWriter.Write(settings);
    }

    private static bool ReadsAs(string text, Settings settings, string name)
    {
        try
        {
            return SettingsChanges.AreSame(new(new TomlReader(name).Read(text)), new(settings));
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }

    private static string Below(string path, IEnumerable<string> parts) =>
        path + string.Concat(parts.Select(part => part + Then));

    private static string Below(string path, object part) => Invariant($"{path}{part}{Then}");

    /// <summary>For each new item of a list of tables, the old one that it is; -1 if it is new.</summary>
    private static int[] Matched(ImmutableArray<SettingValue> old, ImmutableArray<SettingValue> now)
    {
        if (old.Length == now.Length)
            return [.. Enumerable.Range(0, old.Length)];
        int next = 0;
        return
        [
            .. now.Select(item =>
            {
                int found = Enumerable
                    .Range(next, old.Length - next)
                    .FirstOrDefault(index => IsSameItem((Settings)old[index].Content, (Settings)item.Content), -1);
                next = Math.Max(next, found + 1);
                return found;
            }),
        ];

        static bool IsSameItem(Settings one, Settings other) =>
            one["name"] is { } name
                ? SettingsChanges.AreSame(name, other["name"])
                : SettingsChanges.AreSame(new(one), new(other.Without("name")));
    }

    private string Patched(Settings settings)
    {
        FindBlocks(reader.Parse(text));
        wanted[""] = new(settings);
        Compare(reader.Read(text), settings, "");
        blocks.ForEach(Amend);

        var patched = new StringBuilder();
        int done = 0;
        foreach (var (start, end, replacement) in splices.OrderBy(splice => (splice.Start, splice.End)))
        {
            patched.Append(text, done, Math.Max(0, start - done)).Append(replacement);
            done = Math.Max(done, end);
        }

        return patched.Append(text, done, text.Length - done).Append(newTables).ToString();
    }

    private void FindBlocks(DocumentSyntax document)
    {
        blocks.Add(BlockOf("", header: null, document.KeyValues));
        Dictionary<string, int> lastItem = [];
        foreach (var table in document.Tables)
        {
            // A table's name passes through the latest entry of any list of tables on its way.
            string path = "";
            string[] parts = reader.Parts(table.Name);
            foreach (var (depth, part) in parts.Index())
            {
                path = Below(path, part);
                if (table is TableArraySyntax && depth == parts.Length - 1)
                    lastItem[path] = lastItem.GetValueOrDefault(path, -1) + 1;
                if (lastItem.TryGetValue(path, out int item))
                    path = Below(path, item);
            }

            blocks.Add(BlockOf(path, table.Name, table.Items));
        }
    }

    private Block BlockOf(string path, KeySyntax? header, IEnumerable<KeyValueSyntax> items)
    {
        (string Path, KeyValueSyntax Pair)[] pairs =
        [
            .. items.Select(pair => (Below(path, reader.Parts(pair.Key)), pair)),
        ];
        assigned.UnionWith(pairs.Select(pair => pair.Path));
        SyntaxNode? last = pairs.Length > 0 ? pairs[^1].Pair.Value : header;
        return new(path, header, pairs, last is null ? 0 : lines.NextLine(EndOf(last)));
    }

    /// <summary>Notes what each old path is to hold, and adds whatever the old text lacks.</summary>
    private void Compare(Settings old, Settings now, string path)
    {
        foreach (var (key, value) in now.Entries)
        {
            string inner = Below(path, key);
            if (assigned.Contains(inner))
            {
                wanted[inner] = value;
            }
            else if ((old[key]?.Content, value.Content) is (Settings oldTable, Settings table))
            {
                wanted[inner] = value;
                Compare(oldTable, table, inner);
            }
            else if (old[key]?.Content is ImmutableArray<SettingValue> items && TomlWriter.IsListOfTables(value))
            {
                CompareItems(items, (ImmutableArray<SettingValue>)value.Content, inner, key);
            }
            else
            {
                Add(path, key, value);
            }
        }

        foreach (var (key, value) in old.Entries.Where(entry => TomlWriter.IsListOfTables(entry.Value)))
        {
            var items = Enumerable
                .Range(0, ((ImmutableArray<SettingValue>)value.Content).Length)
                .Select(index => Below(Below(path, key), index));
            removedItems.UnionWith(items.Where(item => !wanted.ContainsKey(item)));
        }
    }

    private void CompareItems(
        ImmutableArray<SettingValue> old,
        ImmutableArray<SettingValue> now,
        string path,
        string key
    )
    {
        int end = blocks.Last(block => block.Path.StartsWith(path, StringComparison.Ordinal)).End;
        foreach (var (index, item) in Matched(old, now).Zip(now))
        {
            if (index < 0)
            {
                splices.Add((end, end, TomlWriter.Write(Settings.Empty.Set(key, new(ImmutableArray.Create(item))))));
                continue;
            }

            wanted[Below(path, index)] = item;
            Compare((Settings)old[index].Content, (Settings)item.Content, Below(path, index));
        }
    }

    private void Add(string path, string key, SettingValue value)
    {
        if (path.Length == 0 && (value.Content is Settings || TomlWriter.IsListOfTables(value)))
        {
            newTables.Append(TomlWriter.Write(Settings.Empty.Set(key, value)));
            return;
        }

        var home = blocks
            .Where(block => path.StartsWith(block.Path, StringComparison.Ordinal))
            .MaxBy(block => block.Path.Length)!;
        var parts = path[home.Path.Length..].Split(Then)[..^1].Append(key);
        splices.Add(
            (home.End, home.End, $"{string.Join('.', parts.Select(TomlWriter.Key))} = {TomlWriter.Inline(value)}\n")
        );
    }

    private void Amend(Block block)
    {
        if (block.Header is { } header && !wanted.ContainsKey(block.Path))
        {
            int start = lines.LineStart(StartOf(header));
            bool goesWithItsItem = removedItems.Any(item => block.Path.StartsWith(item, StringComparison.Ordinal));
            splices.Add(
                goesWithItsItem
                    ? (lines.StartWithComments(start), block.End, "")
                    : (start, block.End, lines.CommentsIn(start, block.End))
            );
            return;
        }

        foreach (var (path, pair) in block.Pairs)
        {
            int start = lines.LineStart(StartOf(pair.Key!));
            int end = lines.NextLine(EndOf(pair.Value!));
            if (wanted.TryGetValue(path, out var value))
                Replace(pair.Value!, value, start);
            else
                splices.Add((start, end, lines.CommentsIn(start, end)));
        }
    }

    /// <param name="lineStart">Where the comments inside a list go, if the list is written anew.</param>
    private void Replace(ValueSyntax written, SettingValue value, int lineStart)
    {
        if (SettingsChanges.AreSame(reader.Value(written, line: 0), value))
            return;
        if (
            written is ArraySyntax list
            && value.Content is ImmutableArray<SettingValue> items
            && KeepsItsPlaces(list, items)
        )
        {
            foreach (var (item, now) in list.Items.Zip(items))
                Replace(item.Value!, now, lineStart);
            return;
        }

        splices.Add((lineStart, lineStart, lines.CommentedLinesIn(StartOf(written), EndOf(written))));
        splices.Add((StartOf(written), EndOf(written), TomlWriter.Inline(value)));
    }

    // If several items differ they may have moved along, and a comment would then stand beside the wrong one.
    private bool KeepsItsPlaces(ArraySyntax list, ImmutableArray<SettingValue> items)
    {
        int changed = list
            .Items.Zip(items)
            .Count(pair => !SettingsChanges.AreSame(reader.Value(pair.First.Value, line: 0), pair.Second));
        bool hasComments = lines.CommentsIn(StartOf(list), EndOf(list)).Length > 0;
        return items.Length == list.Items.ChildrenCount && (changed == 1 || !hasComments);
    }

    /// <summary>The top of the file, or a table from its heading to its last key.</summary>
    /// <param name="End">The start of the line after that.</param>
    private sealed record Block(string Path, KeySyntax? Header, (string Path, KeyValueSyntax Pair)[] Pairs, int End);
}
