using System.Text.RegularExpressions;
using Posology.Configuration;
using Posology.Files.Patients.Formats;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients.Cells;

/// <summary>Turns one table's cells into outcomes, and rejects each that it cannot be sure of.</summary>
internal sealed partial class CellReader
{
    private const string InCodes = "under [patients.codes] in the study";

    private readonly PatientLayout layout;
    private readonly Protocol protocol;
    private readonly Findings findings;
    private readonly Dictionary<Field, NumberReader> numbers;
    private readonly DateReader dates;
    private readonly ColumnUnits units;

    public CellReader(SourceTable table, PatientLayout layout, Protocol protocol, Findings findings)
    {
        this.layout = layout;
        this.protocol = protocol;
        this.findings = findings;
        units = new(table, layout, protocol, findings);
        var measured = Contents([Field.Dose, Field.Biomarker, .. FieldKinds.Times]);
        var sheet = table.Header.Sheet;
        numbers = table.Fields.ToDictionary(
            field => field,
            field => new NumberReader(layout.DecimalMark, Contents(field), measured, sheet.Delimiter)
        );
        dates = new(layout, sheet, [.. Contents(FieldKinds.Dates)]);
        if (dates.LooksHalfSwapped)
        {
            findings.Reject(
                table.Path,
                table.Header.Row.Line,
                "some dates are date cells, none with a day over 12, and others are text: "
                    + "the spreadsheet has probably swapped day "
                    + "and month in the date cells; go back to the original export, and write its dates like 2026-03-31"
            );
        }

        IEnumerable<CellText> Contents(params Field[] fields) => table.Cells(fields).Select(cell => cell.Content);
    }

    public ColumnUnits Units => units;

    public bool IsPending(TableCell cell) => Unknown<bool>(cell) is { IsLost: false };

    public double? NumberIn(TableCell cell, string text) =>
        numbers[cell.Field].Read(text == cell.Text ? cell.Content : new(text), out _);

    public Reading<DateOnly> Date(TableCell cell)
    {
        if (Unknown<DateOnly>(cell) is { } unknown)
            return unknown;
        if (dates.Read(cell.Content, out string cause) is not { } date)
            return Rejected<DateOnly>(cell, cause);

        // Somewhere it is already tomorrow.
        bool isFuture = date > DateOnly.FromDateTime(DateTime.UtcNow).AddDays(1);
        return isFuture
            ? Rejected<DateOnly>(cell, "is in the future; correct it, or leave it blank until it has happened")
            : date;
    }

    /// <summary>Null, and no complaint, unless it is a whole date.</summary>
    public DateOnly? DateIfAny(TableCell cell) =>
        Unknown<DateOnly>(cell) is null ? dates.Read(cell.Content, out _) : null;

    /// <summary>For a column that a file need not have, so that a date such as 2026-05-UNK does not stop the rest.</summary>
    public Reading<DateOnly> OptionalDate(TableCell cell)
    {
        if (Unknown<DateOnly>(cell) is not null || dates.Read(cell.Content, out string cause) is not null)
            return Date(cell);
        findings.Doubt(cell, $"{cause}. It is not used");
        return default;
    }

    public Reading<double> Duration(TableCell cell)
    {
        var time = Number(cell, cell.Content);
        if (time.Value is < 0 or > 1e6)
            return Rejected<double>(
                cell,
                time.Value < 0 ? "is negative; a time runs from the first dose" : "is too large to be a time"
            );
        var unit = units.Of(cell.Field);
        return unit == protocol.TimeUnit
            ? time
            : time with
            {
                Value = time.Value * Protocol.MonthsIn(unit) / protocol.MonthsPerUnit,
            };
    }

    public Reading<double> Biomarker(TableCell cell)
    {
        var biomarker = Censored(cell) ?? Measured(cell);
        if (biomarker.Value is not { } value || protocol.Biomarker.Accepts(value))
            return biomarker;
        return Rejected<double>(
            cell,
            protocol.Biomarker.Log && value <= 0
                ? "has no log; the study takes logs, so values must be positive"
                : "is far beyond the models' range; set centre, scale or log under [biomarker] in the study"
        );
    }

    public Reading<bool> Toxicity(TableCell cell)
    {
        if (layout.Unticked == UntickedBox.Blank && Checkboxes.IsUnticked(cell))
            return default;
        if (Either(cell, layout.Codes.Yes, layout.Codes.No) is { } listed)
            return listed;
        if (Unknown<bool>(cell) is { } unknown)
            return unknown;
        if (layout.ToxicGrade is { } lowest)
            return GradeIn(cell.Text) is { } grade
                ? grade >= lowest
                : Rejected<bool>(cell, $"is not a grade from 0 to 5; correct it, or list it {InCodes}");
        if (IsLeftUnlisted(cell, layout.Codes.Yes, layout.Codes.No))
            return Rejected<bool>(cell, $"is not listed as yes or no {InCodes}");
        return Either(cell, UsualCodes.Toxic, UsualCodes.NotToxic)
            ?? Flag(
                cell,
                $"; list other values as yes, no, pending or never {InCodes}, or for grades set toxicity_grade"
            );
    }

    public Reading<ResponseCategory> Response(TableCell cell)
    {
        string category = UsualCodes.ShortCategory(cell.Text);
        if (layout.Progression.Has(cell.Text))
            return ResponseCategory.Progression;
        var none = category.Equals("PD", StringComparison.OrdinalIgnoreCase)
            ? ResponseCategory.Progression
            : ResponseCategory.NoResponse;
        bool? asWritten = Either(cell, layout.Responders, layout.NonResponders);
        bool? asCategory = Either(category, layout.Responders, layout.NonResponders);
        if ((asWritten ?? asCategory) is { } listed)
            return listed ? ResponseCategory.Response : none;
        if (Unknown<ResponseCategory>(cell with { Content = cell.Content with { Text = category } }) is { } unknown)
            return unknown;
        if (category.Equals(UsualCodes.NeitherCrNorPd, StringComparison.OrdinalIgnoreCase))
            return ResponseCategory.NoResponse;

        if (layout.ListsResponses && IsNumber(cell))
            return Rejected<ResponseCategory>(
                cell,
                $"is not among the responders or non_responders {Findings.InStudy}; once a study lists any, list every number"
            );

        string known = string.Join(", ", layout.Responders.Codes.Concat(layout.NonResponders.Codes));
        var flag = Flag(
            cell,
            $", or one of {known}; list other categories in responders or non_responders {Findings.InStudy}, "
                + $"or as pending or never {InCodes}"
        );
        if (flag.Value is not { } responded)
            return default;
        return responded ? ResponseCategory.Response : ResponseCategory.NoResponse;
    }

    /// <summary>True for the event, from an event column or a censored column.</summary>
    public Reading<bool> Event(TableCell cell)
    {
        if (Either(cell, layout.Codes.Event, layout.Codes.Censored) is { } listed)
            return listed;
        if (Unknown<bool>(cell) is { } unknown)
            return unknown;
        if (IsLeftUnlisted(cell, layout.Codes.Event, layout.Codes.Censored))
            return Rejected<bool>(cell, $"is not listed as event or censored {InCodes}");
        if (Either(cell, UsualCodes.Event, UsualCodes.Censored) is { } worded)
            return worded;
        if (cell.Field == Field.Censored)
            return CensoringCode(cell);
        return Flag(
            cell,
            "; 1 is the event and 0 is censored. R's survival package also uses 1 for censored and 2 for the event: "
                + $"for that or any other coding, list the values as event and censored {InCodes}"
        );
    }

    public Reading<bool> Flag(TableCell cell, string remedy = "")
    {
        if (Unknown<bool>(cell) is { } unknown)
            return unknown;
        if (Either(cell, UsualCodes.Yes, UsualCodes.No) is { } word)
            return word;
        double? code = NumberIn(cell, cell.Text);
        return code is 0 or 1 ? code == 1 : Rejected<bool>(cell, $"is not 0 or 1, Yes or No, TRUE or FALSE{remedy}");
    }

    /// <summary>REDCap codes a form as 0 for incomplete, 1 for unverified and 2 for complete.</summary>
    public Reading<bool> IsComplete(TableCell cell)
    {
        if (Either(cell, UsualCodes.Complete, UsualCodes.Incomplete) is { } isComplete)
            return isComplete;
        return IsPending(cell)
            ? false
            : Rejected<bool>(cell, "is not Complete, Unverified or Incomplete, nor 2, 1 or 0 for those");
    }

    private static bool? Either(TableCell cell, CodeList yes, CodeList no) => Either(cell.Text, yes, no);

    private static bool? Either(string text, CodeList yes, CodeList no) =>
        yes.Has(text) || no.Has(text) ? yes.Has(text) : null;

    public static int? GradeIn(string text) =>
        GradeText().Match(text) is { Success: true } match ? match.Groups[1].Value[0] - '0' : null;

    private bool IsNumber(TableCell cell) => NumberIn(cell, cell.Text) is not null;

    // Beside a study's own codes a usual word still says what it means, and a number does not.
    private bool IsLeftUnlisted(TableCell cell, CodeList yes, CodeList no) =>
        (!yes.IsEmpty && !no.IsEmpty) || ((!yes.IsEmpty || !no.IsEmpty) && IsNumber(cell));

    /// <summary>Null if the cell may hold a value.</summary>
    private Reading<T>? Unknown<T>(TableCell cell)
        where T : struct
    {
        bool? inColumn = layout.Codes.OfColumn.TryGetValue(cell.Field, out var own)
            ? Either(cell, own.Never, own.Pending)
            : null;
        bool? isLost = inColumn
            ?? Either(cell, layout.Codes.Never, layout.Codes.Pending)
            ?? Either(cell, UsualCodes.Never, UsualCodes.Pending);
        return isLost is { } lost ? new Reading<T>(null, lost) : default(Reading<T>?);
    }

    private Reading<T> Rejected<T>(TableCell cell, string cause)
        where T : struct
    {
        findings.Reject(cell, cause);
        return default;
    }

    private Reading<double> Number(TableCell cell, CellText content)
    {
        if (Unknown<double>(cell) is { } unknown)
            return unknown;
        return numbers[cell.Field].Read(content, out string cause) is { } number
            ? number
            : Rejected<double>(cell, cause);
    }

    // ADaM: 0 is the event, and any positive integer is a reason for censoring.
    private Reading<bool> CensoringCode(TableCell cell)
    {
        if (Either(cell, UsualCodes.No, UsualCodes.Yes) is { } isEvent)
            return isEvent;
        if (NumberIn(cell, cell.Text) is >= 0 and var code && double.IsInteger(code))
            return code == 0;
        return Rejected<bool>(
            cell,
            "is not 0 (the event) or a positive whole number (censored); "
                + $"list other values as event and censored {InCodes}"
        );
    }

    /// <summary>The stand-in for a biomarker beyond the assay's limits; null if the cell is no such thing.</summary>
    private Reading<double>? Censored(TableCell cell)
    {
        bool isListedAsBelow = layout.Codes.BelowLimit.Has(cell.Text);
        if (!isListedAsBelow && Unknown<double>(cell) is not null)
            return default(Reading<double>?);

        bool isBelow = isListedAsBelow || UsualCodes.IsBelowLimit(cell.Text);
        if (!isBelow && !UsualCodes.IsAboveLimit(cell.Text))
            return default(Reading<double>?);
        if ((isBelow ? layout.BelowLimit : layout.AboveLimit) is { } standIn)
            return new Reading<double>(standIn);
        string setting = isBelow ? "below_limit, such as half the limit of quantitation," : "above_limit";
        return Rejected<double>(
            cell,
            "is a bound and not a number. "
                + "Leaving it blank would drop the most extreme values, so give the value to use as "
                + $"{setting} {Findings.InStudy}"
        );
    }

    private Reading<double> Measured(TableCell cell)
    {
        bool isListed = layout.Codes.Never.Has(cell.Text) || layout.Codes.Pending.Has(cell.Text);
        if (cell.Text.Equals("ND", StringComparison.OrdinalIgnoreCase) && !isListed)
            findings.Doubt(
                cell,
                "is read as not done, but a laboratory may mean not detected; "
                    + $"list it as never or as below_limit {InCodes}"
            );

        if (cell.Text.EndsWith('%'))
        {
            var points = Number(cell, new(cell.Text[..^1].TrimEnd()));
            return layout.Percent == PercentReading.Fraction ? points with { Value = points.Value / 100 } : points;
        }

        var number = Number(cell, cell.Content);
        bool isShownAsPoints = cell.Content.Kind == CellKind.Percent && layout.Percent == PercentReading.Points;
        return isShownAsPoints && number.Value is { } fraction ? Math.Round(100 * fraction, 10) : number;
    }

    [GeneratedRegex(@"^(?:grade|gr?)?\.? ?([0-5])(?:\.0+)?$", RegexOptions.IgnoreCase)]
    private static partial Regex GradeText();
}
