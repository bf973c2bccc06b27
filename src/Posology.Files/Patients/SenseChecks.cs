using Posology.Configuration;
using Posology.Files.Patients.Cells;
using Posology.Studies;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Files.Patients;

/// <summary>Warnings about data in which every cell is valid but the whole makes little sense.</summary>
internal sealed class SenseChecks(
    IReadOnlyList<ReadPatient> patients,
    IReadOnlyDictionary<SourceTable, CellReader> readers,
    PatientLayout layout,
    Protocol protocol,
    Findings findings
)
{
    /// <summary>Fewer patients than this show no pattern.</summary>
    private const int Several = 3;

    private double Day => protocol.FromDays(1);

    /// <param name="isDateGiven">Whether the date of the data was given, and not taken from the file.</param>
    public void Run(bool isDateGiven)
    {
        TimesOutOfScale();
        TimesAgainstDates(isDateGiven);
        if (!isDateGiven)
            LoneLateDate();
        if (layout.Codes.Event.IsEmpty && layout.Codes.Censored.IsEmpty)
            InvertedEvents();

        UntickedBoxes();
        BlankEvaluable();
        var calendar = protocol.Calendar;
        OnlyYeses(
            Field.Toxicity,
            read => read.Patient.Toxicity,
            calendar.ToxicityWindow,
            $"set blank_toxicity = \"no\" {Findings.InStudy}"
        );
        OnlyYeses(
            Field.Response,
            read => read.Patient.Response,
            2 * calendar.ResponseWindow,
            $"enter it, or list \"\" among the non_responders {Findings.InStudy}"
        );
        Empty(
            Field.Biomarker,
            read => read.Patient.Biomarker is null,
            Math.Max(calendar.BiomarkerWindow, calendar.ToxicityWindow)
        );
        Empty(Field.Toxicity, read => read.Patient.Toxicity is null, calendar.ToxicityWindow);
        Empty(Field.Response, read => read.Patient.Response is null, calendar.ResponseWindow);
    }

    private static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);

    private SourceTable? TableOf(Field field) => readers.Keys.FirstOrDefault(table => table.Has(field));

    private void Doubt(Field field, string doubt)
    {
        if (TableOf(field) is { } table)
            findings.Doubt(
                table.Path,
                table.Header.Row.Line,
                $"column {Findings.Quote(table.Header.NameOf(field))} {doubt}"
            );
    }

    private void TimesOutOfScale()
    {
        double[] times = [.. patients.Select(read => read.Patient.Time).OfType<double>()];
        bool unitIsAssumed = TableOf(Field.Time) is { } table && readers[table].Units.Stated(Field.Time) is null;
        if (!unitIsAssumed || times.Length < Several)
            return;

        double horizon = protocol.Limits.RmstHorizon;
        bool areLong = Median(times) > 1.5 * horizon && times.Max() > 3 * horizon;

        // Nobody's response is known long before the first scan.
        double[] assessed =
        [
            .. patients
                .Where(read => read.Patient.Response is not null)
                .Select(read => read.TimeOnTrial)
                .OfType<double>(),
        ];
        bool areShort = assessed.Length >= Several && Median(assessed) < protocol.Calendar.ResponseWindow / 4;
        if (!areLong && !areShort)
            return;
        Doubt(
            Field.Time,
            $"is read in {protocol.TimeUnitName}, "
                + $"but its median of {Plain(Median(times))} is out of scale with the rmst_horizon of "
                + $"{Plain(horizon)}; say what its unit is with time_unit {Findings.InStudy}"
        );
    }

    private void TimesAgainstDates(bool isDateGiven)
    {
        foreach (var read in patients)
        {
            if (read.Patient.Time is not { } time || read.Rows.CellFor(Field.Time) is not { } cell)
                continue;

            // A time may have been rounded to a whole unit, or counted in months of 28 days.
            double unit = Protocol.MonthsIn(readers[cell.Table].Units.Of(Field.Time)) / protocol.MonthsPerUnit;
            double slack = Math.Max(0.1 * time, 2 * Day) + (cell.Text.All(char.IsAsciiDigit) ? unit : 0.05 * unit);
            double? between = (read.End?.DayNumber - read.Patient.Start?.DayNumber) * Day;
            bool knowsTimeOnTrial = isDateGiven || read.Rows.CellFor(Field.Elapsed) is not null;
            if (between is { } expected && Math.Abs(time - expected) > slack)
                findings.Doubt(
                    cell,
                    "is at odds with the time between the start and end dates, and is used in their place; "
                        + $"check it, and time_unit {Findings.InStudy}"
                );
            else if (knowsTimeOnTrial && time > read.Patient.Elapsed + slack)
                findings.Doubt(
                    cell,
                    "is longer than the patient has been on trial; "
                        + $"check it, the start date, and time_unit {Findings.InStudy}"
                );
        }
    }

    private void LoneLateDate()
    {
        const int LongestUsualGap = 180;
        var dates = patients
            .SelectMany(read =>
                new[]
                {
                    (read.Rows, Field: Field.Start, Date: read.Patient.Start),
                    (read.Rows, Field: Field.End, Date: read.End),
                }
            )
            .Where(entry => entry.Date is not null)
            .OrderBy(entry => entry.Date)
            .ToList();
        if (dates.Count <= Several)
            return;

        int[] days = [.. dates.Select(entry => entry.Date.GetValueOrDefault().DayNumber)];
        int gap = days[^1] - days[^2];
        bool standsApart = gap > Math.Max(LongestUsualGap, (days[^2] - days[0]) / 2);
        if (standsApart && dates[^1].Rows.CellFor(dates[^1].Field) is { } cell)
            findings.Doubt(
                cell,
                $"is {gap} days after every other date, and sets the date of the data; "
                    + "check it, or give that date with --as-of"
            );
    }

    private void InvertedEvents()
    {
        var field = TableOf(Field.Event) is null ? Field.Censored : Field.Event;
        if (TableOf(field) is { } table && (ByName(table, field) ?? ByCodes(table, field) ?? ByOutcomes()) is { } sign)
            Doubt(
                field,
                $"may be inverted: {sign}. "
                    + "Say what its values mean, as event and censored under [patients.codes] in the study"
            );
    }

    private static string? ByName(SourceTable table, Field field)
    {
        string name = table.NameOf(field).BareKey;
        bool isNamedForCensoring = HasAny("cens", "cnsr");
        bool isNamedForEvent = HasAny("event", "death", "dead", "died");
        if (HasAny("free", "alive", "living") && !HasAny("dead", "died", "status"))
            return field == Field.Event
                ? "its name speaks of being free of the event, but Yes is read as the event"
                : null;
        if (field == Field.Event && isNamedForCensoring && !isNamedForEvent)
            return "its name speaks of censoring, but 1 is read as the event";
        return field == Field.Censored && isNamedForEvent && !isNamedForCensoring
            ? "its name speaks of the event, but 1 is read as censored"
            : null;

        bool HasAny(params string[] words) => words.Any(word => name.Contains(word, StringComparison.Ordinal));
    }

    private static string? ByCodes(SourceTable table, Field field)
    {
        var codes = table.Cells(field).Select(cell => CodeList.Key(cell.Text)).ToHashSet();
        bool hasOnesAndTwos = codes.Contains("1") && codes.Contains("2") && !codes.Contains("0");
        return field == Field.Censored && hasOnesAndTwos
            ? "it has 1s and 2s but no 0, and both are read as censored, so there is no event"
            : null;
    }

    private string? ByOutcomes()
    {
        var followed = patients.Select(read => read.Patient).Where(patient => patient.Time is not null).ToList();
        var longest = followed.FindAll(patient => patient.Time == followed.Max(other => other.Time));
        bool manyButNotAllTie =
            longest.Count >= Math.Max(Several, followed.Count / 5) && longest.Count < followed.Count;
        if (manyButNotAllTie && longest.TrueForAll(patient => patient.Event))
            return $"{longest.Count} patients share the longest time, as those still being followed would, "
                + "yet all have the event";

        var progressed = followed.FindAll(patient => patient.Progressed);
        var responded = followed.FindAll(patient => patient.Response == true);
        bool progressedAreCensored =
            progressed.Count >= Several && 5 * progressed.Count(patient => patient.Event) <= progressed.Count;
        bool respondersHaveEvents =
            responded.Count >= Several && 2 * responded.Count(patient => patient.Event) >= responded.Count;
        return progressedAreCensored && respondersHaveEvents
            ? "most responders have the event, and hardly any patient whose disease progressed"
            : null;
    }

    private void UntickedBoxes()
    {
        bool isSettled = layout.Unticked != UntickedBox.Unstated || TableOf(Field.ToxicityForm) is not null;
        if (
            !isSettled
            && patients.Any(read =>
                read.Patient.Toxicity == false && read.Rows.Cells(Field.Toxicity).Any(Checkboxes.IsUnticked)
            )
        )
            Doubt(
                Field.Toxicity,
                "is a checkbox. An unticked box is read as no toxicity, but looks the same on a form that nobody has opened. "
                    + $"Name the form's status as the column toxicity_form, or set unticked = \"no\" or \"blank\" {Findings.InStudy}"
            );
    }

    private void BlankEvaluable()
    {
        var flags = patients
            .SelectMany(read => read.Rows.Cells(Field.Evaluable))
            .Select(cell => readers[cell.Table].Flag(cell).Value)
            .ToHashSet();
        bool countsABlank = patients.Any(read =>
            read.Patient.Toxicity == false
            && read.Rows.Cells(Field.Evaluable).All(cell => readers[cell.Table].IsPending(cell))
        );
        if (layout.BlankIsEvaluable is null && flags.Contains(true) && !flags.Contains(false) && countsABlank)
            Doubt(
                Field.Evaluable,
                $"has only yeses and blanks, and a blank is read as evaluable; say what it means with blank_evaluable = \"yes\" or \"no\" {Findings.InStudy}"
            );
    }

    private void OnlyYeses(Field field, Func<ReadPatient, bool?> outcome, double due, string remedy)
    {
        var lost = PatientHeader.OutcomeOf(field);
        int overdue = patients.Count(read =>
            outcome(read) is null && !read.Patient.Lost.HasFlag(lost) && IsPast(read, due)
        );
        bool hasOnlyYeses =
            patients.Any(read => outcome(read) == true) && !patients.Any(read => outcome(read) == false);
        if (hasOnlyYeses && overdue >= 2)
            Doubt(
                field,
                $"has only yeses and blanks, and a blank is read as pending for {Count(overdue, "patient")} past the "
                    + $"window; if it means no, {remedy}"
            );
    }

    private void Empty(Field field, Func<ReadPatient, bool> isUnknown, double window)
    {
        int overdue = patients.Count(read => IsPast(read, 2 * window));
        if (overdue > 0 && 2 * overdue >= patients.Count && patients.All(isUnknown))
            Doubt(
                field,
                $"is empty: no {TableLayout.KeyOf(field)} is known for anyone, "
                    + "though most patients are well past its window; check that it is the right column"
            );
    }

    // With no times, a known response shows that the early weeks are over.
    private bool IsPast(ReadPatient read, double time) =>
        read.TimeOnTrial is { } onTrial
            ? onTrial >= time
            : read.Patient.Response is not null && time <= protocol.Calendar.ResponseWindow;
}
