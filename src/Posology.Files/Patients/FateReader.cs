using System.Text.RegularExpressions;
using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>Reads what became of a patient: when they had a toxicity, died or left.</summary>
internal sealed partial class FateReader(
    PatientReader reader,
    PatientLayout layout,
    Protocol protocol,
    Findings findings
)
{
    private readonly bool recordsDeaths = reader.HasColumn(Field.DeathDate, Field.DeathTime);

    // An event under the heading "Death" is one, whatever the study calls its endpoint.
    private readonly bool eventIsDeath =
        protocol.Evaluability.Event == SurvivalEvent.Death
        || reader.NamesOf(Field.Event, Field.EventDate).Any(name => DeathAlone().IsMatch(name.BareKey));

    private Evaluability Rules => protocol.Evaluability;

    /// <summary>Whether the file says that they died or left, with or without a first dose.</summary>
    public bool HasDiedOrLeft(ReadPatient read) =>
        (reader.OptionalDate(read.Rows, Field.DeathDate) ?? reader.OptionalDate(read.Rows, Field.LeftDate)) is not null
        || read.Patient.Lost.HasFlag(Outcomes.Survival);

    public void DoubtDatesWithoutDose(ReadPatient read)
    {
        const string Remedy = "and has no start date, so is taken as never dosed; if they were dosed, give the date";
        if (IsGiven(read, Field.DeathDate) && read.Rows.CellFor(Field.DeathDate) is { } death)
            findings.Doubt(death, $"has died {Remedy}", read.Patient.Id);
        if (reader.ToxicityDate(read.Rows) is not null && read.Rows.CellFor(Field.ToxicityDate) is { } toxicity)
            findings.Doubt(toxicity, $"has a date of toxicity {Remedy}", read.Patient.Id);
    }

    /// <param name="read">The patient.</param>
    /// <param name="asOf">The date of the data, if the user gave one. These dates never set it.</param>
    public ReadPatient Read(ReadPatient read, DateOnly? asOf)
    {
        var rows = read.Rows;
        var patient = read.Patient;
        double? toxicity = After(read, reader.ToxicityDateField, reader.ToxicityDate(rows), asOf);
        double? died = After(read, Field.DeathDate, reader.OptionalDate(rows, Field.DeathDate), asOf)
            ?? reader.Duration(rows, Field.DeathTime);
        double? left = After(read, Field.LeftDate, reader.OptionalDate(rows, Field.LeftDate), asOf)
            ?? reader.Duration(rows, Field.LeftTime);
        CheckToxicityDate(read, toxicity);
        CheckDeath(read, died);
        CheckContactAfterDeath(read, died);

        // Of two times for one death, the earlier is the one that could hold a dose.
        double? eventTime = patient.Event ? SurvivalTime(read) : null;
        if (eventIsDeath)
            died = new[] { died, eventTime }.Min();

        // An event may have been a death, unless the file would have said so or shows the patient alive after it.
        double? lastSeen = new[] { SurvivalTime(read), Between(patient.Start, reader.LastContact(rows)) }.Max();
        bool wasSeenAlive = patient.Progressed || left > eventTime || lastSeen > eventTime + protocol.FromDays(0.5);
        bool wouldSayDeath =
            (recordsDeaths && !reader.IsNeverKnown(rows, Field.DeathDate)) || reader.HasColumn(Field.LeftTime);
        bool mayBeDeath = patient.Event && died is null && !wasSeenAlive && !wouldSayDeath;

        // Words in place of a date of leaving could mean either thing, so they raise a doubt and replace nobody.
        bool hasLeft = reader.HasFollowUpEnded(rows) || IsGiven(read, Field.LeftDate);
        bool hasSurelyLeft =
            reader.HasFollowUpEnded(rows) || (hasLeft && PatientReader.HasDigits(rows, Field.LeftDate));
        if (hasSurelyLeft && died is null)
            left ??= lastSeen;
        if (mayBeDeath && Rules.EventEndsObservation)
            left ??= eventTime;

        var fate = new Fate(patient.Toxicity == true ? toxicity : null, died, left, FateDoubt.None);
        fate = WithDoubts(read, fate, mayBeDeath, hasLeft, lastSeen);
        return read with { Patient = patient with { Fate = StoredFate.From(fate), Lost = Lost(patient, fate) } };
    }

    [GeneratedRegex("^(dateof)?(death|died|dead|dth)(fl|flag|event|status|dt|dtc|dat|date)?$")]
    private static partial Regex DeathAlone();

    private Fate WithDoubts(ReadPatient read, Fate fate, bool mayBeDeath, bool hasLeft, double? lastSeen)
    {
        var undated = UndatedDoubt(read, fate, hasLeft);
        if (undated != FateDoubt.None)
        {
            if (lastSeen is not { } seen || Rules.IsDeathInWindow(seen))
                return fate with { Doubt = undated };

            // They outlived the window, though an amendment may yet lengthen it.
            fate = fate with { UndatedEnd = new(undated, seen) };
        }

        var patient = read.Patient;
        bool isUntimed = fate.ObservedUntil is null && patient.Elapsed is null;
        bool isEarlyEvent = patient.Event && Rules.IsInsideWindow(SurvivalTime(read));
        return isEarlyEvent && (mayBeDeath || isUntimed) ? fate with { Doubt = FateDoubt.EarlyEvent } : fate;
    }

    private FateDoubt UndatedDoubt(ReadPatient read, Fate fate, bool hasLeft)
    {
        bool hasDied = IsGiven(read, Field.DeathDate) || (eventIsDeath && reader.HasHadEvent(read.Rows));
        if (hasDied && fate.DiedAfter is null)
            return FateDoubt.UndatedDeath;
        return hasLeft && fate.ObservedUntil is null ? FateDoubt.UndatedLeaving : FateDoubt.None;
    }

    /// <summary>Whether a date's cell says that the thing happened, even if the date cannot be read.</summary>
    private bool IsGiven(ReadPatient read, Field field) => reader.IsFilledIn(read.Rows, field);

    // A survival time may count the first day as well, which a time inside the window must not.
    private double? SurvivalTime(ReadPatient read) =>
        layout.CountsFirstDay && read.Patient.Time is { } time
            ? Math.Max(0, time - protocol.FromDays(1))
            : read.Patient.Time;

    private double? Between(DateOnly? start, DateOnly? end) =>
        end >= start ? protocol.FromDays(end.Value.DayNumber - start.Value.DayNumber) : null;

    // Nobody waits for more follow-up of a patient who was last seen when they died or left.
    private Outcomes Lost(StoredPatient patient, Fate fate)
    {
        double? lastPossible = (fate.DiedAfter ?? fate.LeftAfter) + protocol.FromDays(1.001);
        bool followUpIsOver = !patient.Event && patient.Time <= lastPossible;
        return followUpIsOver ? patient.Lost | Outcomes.Survival : patient.Lost;
    }

    /// <summary>The time from the first dose to a date.</summary>
    private double? After(ReadPatient read, Field field, DateOnly? date, DateOnly? asOf)
    {
        if (date is not { } day || read.Rows.CellFor(field) is not { } cell)
            return null;
        if (asOf is { } last && day > last)
            findings.Reject(cell, $"is after the date of the data, {Phrases.Date(last)}; correct one of them");
        if (read.Patient.Start is not { } start)
        {
            findings.Doubt(
                cell,
                "has no start date, so this date cannot be placed in or after the toxicity window, and is not used",
                read.Patient.Id
            );
            return null;
        }

        if (day < start)
            findings.Reject(cell, "is before the start date; correct one of them");
        return protocol.FromDays(day.DayNumber - start.DayNumber);
    }

    private void CheckToxicityDate(ReadPatient read, double? after)
    {
        if (after is null || read.Rows.CellFor(Field.ToxicityDate) is not { } cell)
            return;
        if (read.Patient.Toxicity != true)
            findings.Doubt(
                cell,
                "has a date of toxicity but is not entered as having one, so none is counted; check both",
                read.Patient.Id
            );
        else if (after > protocol.Calendar.ToxicityWindow)
            findings.Doubt(
                cell,
                "had their toxicity after the toxicity window, and it still counts; enter No if it should not",
                read.Patient.Id
            );
    }

    private void CheckContactAfterDeath(ReadPatient read, double? died)
    {
        bool isSeenLater = Between(read.Patient.Start, reader.LastContact(read.Rows)) > died + protocol.FromDays(0.5);
        if (isSeenLater && read.Rows.CellFor(Field.DeathDate, Field.DeathTime) is { } cell)
            findings.Doubt(cell, "has died, but has a later date of last contact; check both", read.Patient.Id);
    }

    private void CheckDeath(ReadPatient read, double? died)
    {
        if (died is null || read.Patient.Event || read.Rows.CellFor(Field.DeathDate, Field.DeathTime) is not { } cell)
            return;
        if (read.Patient.Time is not null)
            findings.Doubt(cell, "has died, but is entered as free of the survival event; check both", read.Patient.Id);
        else if (reader.HasColumn(Field.Event, Field.Censored))
            findings.Doubt(
                cell,
                "has died, but has no survival time and event, which stay pending; enter them",
                read.Patient.Id
            );
    }
}
