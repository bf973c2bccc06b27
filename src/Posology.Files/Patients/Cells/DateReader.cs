using System.Globalization;
using System.Text.RegularExpressions;
using Posology.Files.Patients.Formats;
using Posology.Studies;

namespace Posology.Files.Patients.Cells;

/// <summary>
/// Reads a table's dates. One like 01/02/26 is read only if the study or the table's other dates give its order.
/// </summary>
internal sealed partial class DateReader(PatientLayout layout, Sheet sheet, IReadOnlyList<CellText> all)
{
    public const int EarliestYear = 1950;

    private const string NotADate = "is not a whole date; write it like 2026-03-31";

    /// <summary>No trial's dates span more, which rules out reading days as two-digit years.</summary>
    private const int LongestSpanInYears = 10;

    private static readonly string[] Unmistakable =
    [
        "yyyy-M-d",
        "yyyy/M/d",
        "yyyy.M.d",
        "yyyyMMdd",
        "dMMMyyyy",
        "d-MMM-yyyy",
        "d/MMM/yyyy",
        "d MMM yyyy",
        "d MMMM yyyy",
        "MMM d, yyyy",
        "MMMM d, yyyy",
        "MMM d yyyy",
        "MMMM d yyyy",
        "dMMMyy",
        "d-MMM-yy",
        "d/MMM/yy",
        "d MMM yy",
    ];

    private readonly Lazy<DateOrder[]> orders = new(() =>
        layout.DateOrder == DateOrder.Detect ? PossibleOrders(all) : [layout.DateOrder]
    );

    /// <summary>
    /// A spreadsheet set to another country's order turns the dates that it can into date cells, with day and month
    /// swapped, and leaves the rest as text.
    /// </summary>
    public bool LooksHalfSwapped
    {
        get
        {
            var converted = all.Where(cell => cell.Kind == CellKind.Date)
                .Select(cell => Parse(cell.Text))
                .OfType<DateOnly>()
                .ToList();
            bool couldAllBeSwapped =
                converted.TrueForAll(date => date.Day <= 12) && converted.Exists(date => date.Day != date.Month);
            return couldAllBeSwapped && all.Any(cell => PartsOf(cell) is not null);
        }
    }

    /// <summary>Null, with the cause, if the text is not plainly one date.</summary>
    public DateOnly? Read(CellText cell, out string cause)
    {
        cause = NotADate;
        DateOnly? date;
        if (PartsOf(cell) is { } parts)
            date = InOrder(parts, ref cause);
        else if (Serial().IsMatch(cell.Text))
            date = FromSerial(cell, ref cause);
        else if (Seconds().IsMatch(cell.Text))
            date = FromSeconds(cell, ref cause);
        else
            date = Parse(WithoutTime(cell.Text));
        if (date?.Year < EarliestYear)
            cause =
                "is too early to be real, and may be a placeholder; "
                + "list it as pending under [patients.codes] in the study";
        return date?.Year >= EarliestYear ? date : null;
    }

    private static DateOnly? Parse(string text) =>
        DateOnly.TryParseExact(text, Unmistakable, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? date
            : null;

    private static string WithoutTime(string text) => TimeOfDay().Replace(text, "");

    private static Parts? PartsOf(CellText cell)
    {
        var match = ThreeNumbers().Match(WithoutTime(cell.Text));
        return match.Success ? new(Number(1), Number(2), Number(3), match.Groups[3].Length == 2) : null;

        int Number(int group) => int.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture);
    }

    private static DateOrder[] PossibleOrders(IReadOnlyList<CellText> cells)
    {
        // A date that no order can read is a fault of its own, and says nothing of the rest.
        DateOrder[] every = [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd];
        Parts[] dates =
        [
            .. cells.Select(PartsOf).OfType<Parts>().Where(parts => every.Any(order => parts.As(order) is not null)),
        ];
        DateOrder[] possible = [.. every.Where(order => dates.All(parts => parts.As(order) is not null))];
        DateOrder[] plausible = [.. possible.Where(order => SpanInYears(order) <= LongestSpanInYears)];
        return plausible.Length > 0 ? plausible : possible;

        int SpanInYears(DateOrder order)
        {
            int[] years = [.. dates.Select(parts => parts.As(order).GetValueOrDefault().Year).DefaultIfEmpty()];
            return years.Max() - years.Min();
        }
    }

    private DateOnly? InOrder(Parts parts, ref string cause)
    {
        DateOrder[] candidates = orders.Value.Length > 0 ? orders.Value : [DateOrder.Dmy, DateOrder.Mdy];
        DateOnly?[] readings = [.. candidates.Select(parts.As).Distinct()];
        if (readings.Length == 1)
            return readings[0];
        cause =
            "could have the day, the month or the year first, and the file's dates do not settle it; "
            + "set date_order = \"dmy\", \"mdy\" or \"ymd\" under [patients] in the study";
        return null;
    }

    private DateOnly? FromSerial(CellText cell, ref string cause)
    {
        int days = int.Parse(cell.Text.Split('.', ',')[0], CultureInfo.InvariantCulture);
        if (Sheet.DayZeroOf(layout.DateOrigin) is { } stated)
            return stated.AddDays(days);

        // Another program's count of days, pasted into a workbook, would fall decades too early.
        if (sheet.DayZero?.AddDays(days) is { Year: >= 1990 } date)
            return date;
        cause =
            "looks like a count of days, as Excel, SAS and R keep dates; format the column as dates, "
            + "or set date_origin = \"excel\", \"sas\" or \"r\" under [patients] in the study";
        return null;
    }

    // SAS and R count a date with a time in seconds. Excel counts it in days, like any other date.
    private DateOnly? FromSeconds(CellText cell, ref string cause)
    {
        long seconds = long.Parse(cell.Text.Split('.', ',')[0], CultureInfo.InvariantCulture);
        var dayZero = layout.DateOrigin == DateOrigin.Detect ? sheet.DayZero : Sheet.DayZeroOf(layout.DateOrigin);
        if (dayZero == SasDates.DayZero || dayZero == Sheet.DayZeroOf(DateOrigin.R))
            return dayZero?.AddDays((int)(seconds / SasDates.SecondsInDay));
        cause =
            "looks like a count of seconds, as SAS and R keep a date with a time; format the column as dates, "
            + "or set date_origin = \"sas\" or \"r\" under [patients] in the study";
        return null;
    }

    [GeneratedRegex(@"^[1-9][0-9]{9}([.,][0-9]+)?$")]
    private static partial Regex Seconds();

    [GeneratedRegex(@"^([0-9]{1,2})[/.-]([0-9]{1,2})[/.-]([0-9]{4}|[0-9]{2})$")]
    private static partial Regex ThreeNumbers();

    [GeneratedRegex(@"^[0-9]{5}([.,][0-9]+)?$")]
    private static partial Regex Serial();

    [GeneratedRegex(
        @"T[0-9]{2}$|[T :][0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,9})?)?( ?[AaPp][Mm]| ?Z| UTC| ?[+-][0-9]{2}:?[0-9]{2})?$"
    )]
    private static partial Regex TimeOfDay();

    private sealed record Parts(int First, int Second, int Third, bool HasShortYear)
    {
        /// <summary>Null if that order makes no date of it.</summary>
        public DateOnly? As(DateOrder order)
        {
            var (year, month, day) = order switch
            {
                DateOrder.Dmy => (Third, Second, First),
                DateOrder.Mdy => (Third, First, Second),
                _ => (First, Second, Third),
            };
            year = HasShortYear ? CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(year) : year;
            bool isDate =
                year >= EarliestYear && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);
            return isDate ? new(year, month, day) : null;
        }
    }
}
