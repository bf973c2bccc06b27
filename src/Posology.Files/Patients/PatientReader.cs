using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Files.Patients.Cells;
using Posology.Files.Patients.Formats;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>A patient as read, with what the checks for sense need to know of how.</summary>
/// <param name="Rows">Their rows.</param>
/// <param name="Patient">What those say.</param>
/// <param name="End">The date of their event or last contact.</param>
internal sealed record ReadPatient(PatientRows Rows, StoredPatient Patient, DateOnly? End)
{
    public Fate Fate => Patient.Fate?.ToFate() ?? default;

    /// <summary>The least time that they are known to have been on trial.</summary>
    public double? TimeOnTrial => new[] { Patient.Elapsed, Patient.Time }.Max();
}

/// <summary>Makes one patient of their rows. A blank yields to a value, and two different values are refused.</summary>
internal sealed class PatientReader(
    PatientLayout layout,
    Protocol protocol,
    Findings findings,
    IReadOnlyDictionary<SourceTable, CellReader> readers,
    DoseReader doses
)
{
    public Field ToxicityDateField =>
        readers.Keys.Any(table => table.Header.IsMapped(Field.Onset)) && !HasColumn(Field.ToxicityDate)
            ? Field.Onset
            : Field.ToxicityDate;

    private Field Status => HasColumn(Field.Event) ? Field.Event : Field.Censored;

    public (DateOnly? Start, DateOnly? End) Dates(PatientRows rows)
    {
        var start = Date(rows, Field.Start);
        var end = LastContact(rows);
        if (!HasColumn(Field.EventDate))
            return (start, end);

        // The end is then only a last contact, which never stands in for the event's own date.
        var eventDate = Date(rows, Field.EventDate);
        bool? isEvent = IsEvent(FollowUpRows(rows));
        if (eventDate is not null && isEvent == false)
            Reject(
                rows,
                Field.EventDate,
                "dates an event in a patient who is entered as free of it; correct one of them"
            );
        return (start, isEvent == true ? eventDate : end);
    }

    public bool HasColumn(params Field[] fields) => readers.Keys.Any(table => fields.Any(table.Has));

    public DateOnly? Date(PatientRows rows, Field field) => One(rows, field, (reader, cell) => reader.Date(cell)).Value;

    public DateOnly? OptionalDate(PatientRows rows, Field field) =>
        One(rows, field, (reader, cell) => reader.OptionalDate(cell)).Value;

    public DateOnly? LastContact(PatientRows rows) => Date(FollowUpRows(rows), Field.End);

    /// <summary>Whether the event is entered, with or without its time.</summary>
    public bool HasHadEvent(PatientRows rows) => IsEvent(FollowUpRows(rows)) == true;

    public bool HasFollowUpEnded(PatientRows rows) =>
        One(rows, Field.FollowUpEnded, (reader, cell) => reader.Flag(cell)).Value == true;

    /// <summary>Whether a date's cell holds anything but a code for pending or never known.</summary>
    public bool IsFilledIn(PatientRows rows, Field field) =>
        rows.Cells(field).Any(cell => !readers[cell.Table].IsPending(cell) && !UsualCodes.IsDatePlaceholder(cell.Text))
        && !IsNeverKnown(rows, field);

    /// <summary>Whether a date's cell has part of a date, if no more.</summary>
    public static bool HasDigits(PatientRows rows, Field field) =>
        rows.Cells(field).Any(cell => cell.Text.Any(char.IsDigit));

    public bool IsNeverKnown(PatientRows rows, Field field) =>
        One(rows, field, (reader, cell) => reader.OptionalDate(cell)).IsLost;

    /// <summary>The headers under which the export gives these fields.</summary>
    public IEnumerable<ColumnName> NamesOf(params Field[] fields) =>
        from table in readers.Keys
        from field in fields.Where(table.Has)
        select table.NameOf(field);

    public double? Duration(PatientRows rows, Field field) =>
        One(rows, field, (reader, cell) => reader.Duration(cell)).Value;

    /// <summary>The first date of a toxicity. In a list of adverse events, rows that are no toxicity give none.</summary>
    public DateOnly? ToxicityDate(PatientRows rows)
    {
        var field = ToxicityDateField;
        bool datesEveryEvent = layout.ToxicGrade is not null || field == Field.Onset;
        return !HasColumn(field)
            ? null
            : rows
                .Rows.Select(row => rows with { Rows = [row] })
                .Where(alone =>
                    !datesEveryEvent || alone.CellFor(Field.Toxicity) is null || Toxicity(alone).Value == true
                )
                .Min(alone => OptionalDate(alone, field));
    }

    public ReadPatient Read(PatientRows rows, DateOnly? start, DateOnly? end, DateOnly? asOf)
    {
        if (asOf is { } date && (start > date || end > date))
            Reject(
                rows,
                start > date ? Field.Start : EndOf(rows),
                $"is after the date of the data, {Phrases.Date(date)}; correct one of them"
            );
        if (end < start)
            Reject(rows, EndOf(rows), "is before the start date");

        var dose = One(rows, Field.Dose, (reader, cell) => doses.Read(cell, reader, rows.Id)).Value.GetValueOrDefault();
        var biomarker = One(rows, Field.Biomarker, (reader, cell) => reader.Biomarker(cell), Enumerable.Average);
        var toxicity = Toxicity(rows);
        var response = One(
            rows,
            Field.Response,
            (reader, cell) => reader.Response(cell),
            categories => categories.Max()
        );
        var followUp = FollowUpRows(rows);
        var time = One(followUp, Field.Time, (reader, cell) => reader.Duration(cell));
        var survival = Survival(followUp, time, start, end);
        double? elapsed = Duration(rows, Field.Elapsed);
        bool isEvaluable =
            One(rows, Field.Evaluable, (reader, cell) => reader.Flag(cell)) is { Value: not false, IsLost: false };
        bool hasLeft = HasFollowUpEnded(rows);
        var patient = new Patient(dose.Dose)
        {
            Biomarker = biomarker.Value,

            // A toxicity always counts. Its absence counts only if the patient was evaluable.
            Toxicity = isEvaluable || toxicity.Value == true ? toxicity.Value : null,
            Response = response.Value is { } category ? category == ResponseCategory.Response : null,
            Progressed = response.Value == ResponseCategory.Progression,
            Time = survival?.Time,
            Event = survival?.IsEvent ?? false,
            Elapsed = elapsed
                ?? (asOf >= start ? protocol.FromDays(asOf.Value.DayNumber - start.Value.DayNumber) : null),
            Lost =
                LostIf(biomarker.IsLost, Outcomes.Biomarker)
                | LostIf(toxicity.IsLost || !isEvaluable, Outcomes.Toxicity)
                | LostIf(response.IsLost, Outcomes.Response)
                | LostIf(time.IsLost || hasLeft, Outcomes.Survival),
        };
        return new(rows, StoredPatient.From(rows.Id, patient) with { Start = start, OffListDose = dose.OffList }, end);

        static Outcomes LostIf(bool isLost, Outcomes outcome) => isLost ? outcome : Outcomes.None;
    }

    private static Field EndOf(PatientRows rows) =>
        rows.CellFor(Field.EventDate) is { Text.Length: > 0 } ? Field.EventDate : Field.End;

    private bool? IsEvent(PatientRows rows)
    {
        if (HasColumn(Status) || !HasColumn(Field.EventDate))
            return One(rows, Status, (reader, cell) => reader.Event(cell)).Value;

        // With no column for it, a date says that there was an event, and a last contact alone that there was none.
        if (Date(rows, Field.EventDate) is not null)
            return true;
        return Date(rows, Field.End) is null || IsNeverKnown(rows, Field.EventDate) ? null : false;
    }

    /// <summary>
    /// Where the study allows a status at every visit, keeps only the first event, or else the last contact.
    /// </summary>
    private PatientRows FollowUpRows(PatientRows rows)
    {
        if (!layout.Combined.HasFlag(Outcomes.Survival))
            return rows;
        var visits = rows.Rows.FindAll(row => IsEvent(Alone(row)) is not null);
        var events = visits.FindAll(row => IsEvent(Alone(row)) == true);
        var chosen = events.Count > 0 ? events.MinBy(When) : visits.MaxBy(When);
        return chosen is null
            ? rows
            : rows with
            {
                Rows = rows.Rows.FindAll(row => row.Table != chosen.Table || row == chosen),
            };

        PatientRows Alone(Row row) => rows with { Rows = [row] };

        double? When(Row row) => Duration(Alone(row), Field.Time) ?? Date(Alone(row), Field.End)?.DayNumber;
    }

    private Reading<bool> Toxicity(PatientRows rows)
    {
        var toxicity = One(
            rows,
            Field.Toxicity,
            (reader, cell) => reader.Toxicity(cell),
            values => values.Contains(true)
        );

        // An unticked box says nothing until its form is complete.
        bool isFormOpen =
            HasColumn(Field.ToxicityForm)
            && !rows.Cells(Field.ToxicityForm).Any(cell => readers[cell.Table].IsComplete(cell).Value == true);
        if (isFormOpen && toxicity.Value == false)
            return default;

        // In a list of adverse events, one that has no grade yet may turn out to be the worst.
        var ungraded = rows.Rows.Where(row =>
            row.IsAdverseEvent && row[Field.Toxicity] is { } cell && readers[cell.Table].IsPending(cell)
        );

        // Among flags a blank may be a no, but a word such as pending is an event still to be judged.
        bool isUnjudged =
            layout.Combined.HasFlag(Outcomes.Toxicity)
            && ungraded.Any(row => !OutcomeRules.IsBlank(row[Field.Toxicity]!.Value));
        bool mayYetBeToxic = isUnjudged || (layout.ToxicGrade is not null && ungraded.Any());
        return toxicity.Value == false && mayYetBeToxic ? default : toxicity;
    }

    private (double Time, bool IsEvent)? Survival(
        PatientRows rows,
        Reading<double> stated,
        DateOnly? start,
        DateOnly? end
    )
    {
        var source = HasColumn(Field.Time) ? Field.Time : EndOf(rows);
        int firstDay = layout.CountsFirstDay ? 1 : 0;
        double? between =
            end >= start ? protocol.FromDays(end.Value.DayNumber - start.Value.DayNumber + firstDay) : null;
        double? time = source == Field.Time ? stated.Value : between;
        bool? isEvent = IsEvent(rows);
        if (time == 0 && isEvent == true)
            Reject(
                rows,
                source,
                "puts the event at time 0; "
                    + "give a positive time, or for dates set count_first_day = true under [patients] in the study"
            );
        if (time is { } known && isEvent is { } happened)
            return (known, happened);

        string? lack = (time, isEvent) switch
        {
            (not null, null) =>
                "has a time but no event status. If a blank means that there was no event, enter 0, or list \"\" as censored under [patients.codes] in the study",
            (null, true) => "has an event but no time for it",
            (null, false) when !stated.IsLost => "is free of the event but has no last contact; "
                + "give the date or time at which the living were last seen",
            _ => null,
        };
        if (lack is not null && (rows.CellFor(source) ?? rows.CellFor(Status)) is { } cell)
            findings.Doubt(cell, $"{lack}. Their survival is treated as pending", rows.Id);
        return null;
    }

    private void Reject(PatientRows rows, Field field, string cause) =>
        findings.Reject(rows.CellFor(field).GetValueOrDefault(), cause);

    /// <param name="combine">What to make of differing values, if the study allows them for this outcome.</param>
    private Reading<T> One<T>(
        PatientRows rows,
        Field field,
        Func<CellReader, TableCell, Reading<T>> read,
        Func<IEnumerable<T>, T>? combine = null
    )
        where T : struct
    {
        List<(TableCell Cell, T Value)> values = [];
        bool isLost = false;
        foreach (var cell in rows.Cells(field).Where(HasValueOrBlank))
        {
            var reading = read(readers[cell.Table], cell);
            isLost |= reading.IsLost;
            if (reading.Value is { } value)
                values.Add((cell, value));
        }

        if (values.Count == 0)
            return new(null, isLost);
        int differing = values.FindIndex(other => !other.Value.Equals(values[0].Value));
        if (differing < 0)
            return values[0].Value;
        if (combine is not null && layout.Combined.HasFlag(PatientHeader.OutcomeOf(field)))
            return combine(values.Select(entry => entry.Value).Order());

        RejectConflict(rows.Id, values[0].Cell, values[differing].Cell, PatientHeader.OutcomeOf(field));
        return values[0].Value;
    }

    private void RejectConflict(string patient, TableCell first, TableCell second, Outcomes outcome)
    {
        string place =
            first.Table == second.Table
                ? $"{findings.Line} {first.Line}"
                : $"{first.Table.Header.Sheet.File.Name}, line {first.Line}";
        string combine = outcome == Outcomes.None ? "" : $", or list {Configuration.Names.Of(outcome)} under combine,";
        findings.Reject(
            second,
            "conflicts with another row of the same patient; "
                + $"correct one, or choose the rows with a filter{combine} under [patients] in the study",
            $"{Findings.Quote(second.Text)} for {patient} ({Findings.Quote(first.Text)} on {place})"
        );
    }

    private bool HasValueOrBlank(TableCell cell)
    {
        const string Shown = "the cell";
        if (cell.Content.Kind == CellKind.Failed)
            findings.Doubt(cell, "holds a formula that has failed, and is read as pending", Shown);
        if (cell.Content.Kind == CellKind.Uncalculated)
            findings.Reject(
                cell,
                "holds a formula with no stored value; open the workbook in a spreadsheet program and save it again",
                Shown
            );
        return cell.Content.Kind is not (CellKind.Failed or CellKind.Uncalculated);
    }
}
