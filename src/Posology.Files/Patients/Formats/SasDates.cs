using Posology.Studies;

namespace Posology.Files.Patients.Formats;

/// <summary>SAS counts days or seconds from 1960, and only a variable's format says that it holds dates.</summary>
internal static class SasDates
{
    public const int SecondsInDay = 24 * 60 * 60;

    // A format's name may go on with a separator's letter and a width, as YYMMDDD10. does.
    private static readonly string[] OfSeconds =
    [
        "DATETIME",
        "DATEAMPM",
        "DTDATE",
        "MDYAMPM",
        "NLDATM",
        "E8601DT",
        "B8601DT",
        "IS8601DT",
        "E8601DZ",
        "B8601DZ",
        "IS8601DZ",
        "E8601DN",
        "B8601DN",
        "IS8601DN",
        "E8601DX",
        "B8601DX",
    ];
    private static readonly string[] OfDays =
    [
        "DATE",
        "YYMMDD",
        "DDMMYY",
        "MMDDYY",
        "WEEKDAT",
        "WORDDAT",
        "NLDATE",
        "E8601DA",
        "B8601DA",
        "IS8601DA",
    ];

    public static DateOnly DayZero { get; } = Sheet.DayZeroOf(DateOrigin.Sas).GetValueOrDefault();

    /// <summary>Null unless the format is that of a date, or of a date with a time.</summary>
    public static int? UnitsInDay(string format)
    {
        if (Array.Exists(OfSeconds, Begins))
            return SecondsInDay;
        return Array.Exists(OfDays, Begins) ? 1 : null;

        bool Begins(string name) => format.StartsWith(name, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>A date if the variable holds dates and this could be one; otherwise the number.</summary>
    public static CellText Cell(double number, int? unitsInDay)
    {
        double days = Math.Floor(number / unitsInDay.GetValueOrDefault(1));
        bool isDate = unitsInDay is not null && Math.Abs(days) < 100_000;
        return isDate ? CellText.Of(DayZero.AddDays((int)days)) : CellText.Of(number);
    }
}
