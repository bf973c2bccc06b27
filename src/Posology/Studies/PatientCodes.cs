using Posology.Configuration;

namespace Posology.Studies;

/// <summary>A study's own words for outcomes. They are looked for before the usual ones.</summary>
internal sealed record PatientCodes(
    CodeList Yes,
    CodeList No,
    CodeList Event,
    CodeList Censored,
    CodeList Pending,
    CodeList Never,
    CodeList BelowLimit
)
{
    /// <summary>The pending and never of one column. A number such as 9 belongs here, or a time of 9 would be taken for it too.</summary>
    public IReadOnlyDictionary<Field, (CodeList Pending, CodeList Never)> OfColumn { get; private init; } =
        new Dictionary<Field, (CodeList, CodeList)>();

    public static PatientCodes Read(SettingsReader table)
    {
        var codes = new PatientCodes(
            table.Codes("yes", "What the toxicity column says for a toxicity"),
            table.Codes("no", "What it says for none"),
            table.Codes("event", "What the event or censored column says for the event"),
            table.CodesOrBlank("censored", "What it says for a censored time; \"\" is a blank"),
            table.Codes("pending", "What any outcome's column says while the outcome is still to come"),
            table.Codes("never", "What it says when the outcome will never come"),
            table.Codes("below_limit", "What the biomarker column says below the limit of quantitation")
        );
        RejectShared(table, ("yes", codes.Yes), ("no", codes.No), ("pending", codes.Pending), ("never", codes.Never));
        RejectShared(
            table,
            ("event", codes.Event),
            ("censored", codes.Censored),
            ("pending", codes.Pending),
            ("never", codes.Never)
        );
        RejectShared(table, ("below_limit", codes.BelowLimit), ("pending", codes.Pending), ("never", codes.Never));

        // With only one side listed, the usual meaning of 0 and 1 could silently invert the other.
        RequireBoth(table, ("yes", codes.Yes), ("no", codes.No));
        RequireBoth(table, ("event", codes.Event), ("censored", codes.Censored));
        var status = ReadUnknown(table.Table("status"), "event or censored", codes.Event, codes.Censored);
        return codes with
        {
            OfColumn = new Dictionary<Field, (CodeList, CodeList)>
            {
                [Field.Toxicity] = ReadUnknown(table.Table("toxicity"), "toxicity", codes.Yes, codes.No),
                [Field.Response] = ReadUnknown(table.Table("response"), "response"),
                [Field.Event] = status,
                [Field.Censored] = status,
            },
        };
    }

    private static (CodeList Pending, CodeList Never) ReadUnknown(
        SettingsReader table,
        string column,
        params CodeList[] known
    )
    {
        var pending = table.Codes("pending", $"What the {column} column alone says while the outcome is still to come");
        var never = table.Codes("never", $"What the {column} column alone says when it will never come");
        RejectShared(
            table,
            ("another meaning", new([.. known.SelectMany(list => list.Codes)])),
            ("pending", pending),
            ("never", never)
        );
        return (pending, never);
    }

    private static void RejectShared(SettingsReader table, params (string Key, CodeList List)[] lists)
    {
        foreach (var (index, (key, list)) in lists.Index())
        {
            foreach (var earlier in lists[..index])
            {
                if (list.Codes.FirstOrDefault(earlier.List.Has) is { } shared)
                    table.Reject(key, $"'{shared}' is also under {earlier.Key}; give each code one meaning");
            }
        }
    }

    private static void RequireBoth(
        SettingsReader table,
        (string Key, CodeList List) first,
        (string Key, CodeList List) second
    )
    {
        var (given, missing) = first.List.IsEmpty ? (second, first) : (first, second);
        if (missing.List.IsEmpty && given.List.Codes.Any(code => code.Length > 0 && code.All(char.IsAsciiDigit)))
            table.Reject(given.Key, $"with numbers for codes, list those under {missing.Key} too");
    }
}
