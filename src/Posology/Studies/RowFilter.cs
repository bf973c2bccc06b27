using System.Globalization;
using Posology.Configuration;

namespace Posology.Studies;

/// <summary>Only rows with one of these values in this column are read, or else those with a value in a range.</summary>
internal sealed record RowFilter(string Column, CodeList Values, ValueRange? Range = null)
{
    /// <summary>The values whose rows are left out, if every value must be one of these or of <see cref="Values"/>; otherwise null.</summary>
    public CodeList? Excluded { get; private init; }

    public string InWords =>
        $"{Column} is {Range?.InWords ?? (Values.IsEmpty ? "nothing yet listed" : Names.List(Values.Codes.Select(Shown), "or"))}";

    public static RowFilter Read(SettingsReader where, string column)
    {
        if (where.Content[column]?.Content is not Settings table)
            return new(column, where.CodesOrBlank(column, $"Read only rows with one of these values of {column}"));
        if (table["take"] is null && table["leave"] is null)
            return new(column, CodeList.Of(), ValueRange.Read(where, column));

        var lists = where.Table(column);
        var taken = lists.CodesOrBlank("take", $"The values of {column} whose rows are read");
        var left = lists.CodesOrBlank("leave", "Those whose rows are left out; any other value is refused");
        if (left.Codes.FirstOrDefault(taken.Has) is { } both)
            lists.Reject("leave", $"'{both}' is also under take");
        return new(column, taken) { Excluded = left };
    }

    public bool IsUndecided(string text) => Excluded is { } left && !left.Has(text) && !Values.Has(text);

    public bool Takes(string text) => Range?.Has(text) ?? Values.Has(text);

    private static string Shown(string code) => code.Length == 0 ? "blank" : code;
}

/// <summary>Numbers, or dates written year first. Both ends are in it, and one may be left open.</summary>
internal sealed record ValueRange(string? From, string? To)
{
    private const string DateFormat = "yyyy-MM-dd";

    public string InWords =>
        (From, To) switch
        {
            (null, _) => $"at most {To}",
            (_, null) => $"at least {From}",
            _ => $"from {From} to {To}",
        };

    private bool IsOfDates => DayOf(From ?? To ?? "") is not null;

    public static ValueRange Read(SettingsReader where, string column)
    {
        var ends = where.Table(column);
        string[] from = [.. ends.Codes("from", $"The lowest {column} that is read").Codes];
        string[] to = [.. ends.Codes("to", $"The highest {column} that is read").Codes];
        var range = new ValueRange(from.FirstOrDefault(), to.FirstOrDefault());
        bool hasEnds = from.Length <= 1 && to.Length <= 1 && from.Length + to.Length > 0;
        if (!hasEnds || !from.Concat(to).All(range.Has))
            where.Reject(
                column,
                "give a range as { from = 1, to = 28 }, lowest first, in numbers or in dates like \"2026-03-31\""
            );
        return range;
    }

    /// <summary>Whether a value is of the kind that the ends are.</summary>
    public bool CanPlace(string text) => Position(text) is not null;

    public bool Has(string text) =>
        Position(text) is { } position
        && (From is null || position >= Position(From))
        && (To is null || position <= Position(To));

    // A date may go on with its time of day.
    private static int? DayOf(string text) =>
        DateOnly.TryParseExact(
            text.AsSpan(0, Math.Min(text.Length, DateFormat.Length)),
            DateFormat,
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var date
        )
            ? date.DayNumber
            : null;

    private double? Position(string text)
    {
        if (IsOfDates)
            return DayOf(text);
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return isNumber && double.IsFinite(number) ? number : null;
    }
}
