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
        || reader.NamesOf(Field.Event, Field.EventDate).Any(name => DeathAlone().IsMatch(name.Key));

    private Evaluability Rules => protocol.Evaluability;

    /// <summary>Whether the file says that they died or left, with or without a first dose.</summary>
    public bool HasDiedOrLeft(ReadPatient read) =>
        (reader.OptionalDate(read.Rows, Field.DeathDate) ?? reader.OptionalDate(read.Rows, Field.LeftDate)) is not null
        || read.Patient.Lost.HasFlag(Outcomes.Survival);

    public void DoubtDeathWithoutDose(ReadPatient read)
    {
        bool hasDied = reader.OptionalDate(read.Rows, Field.DeathDate) is not null;
        if (hasDied && read.Rows.CellFor(Field.DeathDate) is { } cell)
            findings.Doubt(
                cell,
                "has died and has no start date, so is taken as never dosed; if they were dosed, give the date",
                read.Patient.Id
            );
    }

    /// <param name="read">The patient.</param>
    /// <param name="asOf">The date of the data, if the user gave one. These dates never set it.</param>
    public ReadPatient Read(ReadPatient read, DateOnly? asOf)
    {
        var rows = read.Rows;
        var patient = read.Patient;
        double? toxicity = After(read, Field.ToxicityDate, reader.ToxicityDate(rows), asOf);
        double? died = reader.Duration(rows, Field.DeathTime)
            ?? After(read, Field.DeathDate, reader.OptionalDate(rows, Field.DeathDate), asOf);
        double? left = reader.Duration(rows, Field.LeftTime)
            ?? After(read, Field.LeftDate, reader.OptionalDate(rows, Field.LeftDate), asOf);
        CheckToxicityDate(read, toxicity);
        CheckDeath(read, died);

        double? lastSeen = TimeOfLastContact(read);
        double? eventTime = patient.Event ? lastSeen : null;
        if (eventIsDeath)
            died ??= eventTime;
        if (patient.Lost.HasFlag(Outcomes.Survival) && died is null)
            left ??= lastSeen;

        // An event may have been a death, unless the file would have said so or the response shows a progression.
        bool isExplained = (died ?? left) is not null;
        bool mayBeDeath = patient.Event && !isExplained && !recordsDeaths && !patient.Progressed;
        if (mayBeDeath && Rules.EventEndsObservation)
            left = eventTime;

        bool isUntimed = !isExplained && patient.Elapsed is null;
        bool isInDoubt = Rules.IsInsideWindow(eventTime) && (mayBeDeath || isUntimed);
        var fate = new Fate(patient.Toxicity == true ? toxicity : null, died, left, isInDoubt);
        return read with { Patient = patient with { Fate = StoredFate.From(fate), Lost = Lost(patient, fate) } };
    }

    [GeneratedRegex("^(?!.*(prog|pfs|relaps|pd)).*(death|died|dead|dth)")]
    private static partial Regex DeathAlone();

    // A survival time from dates may count the first day as well, which a time inside the window must not.
    private double? TimeOfLastContact(ReadPatient read)
    {
        bool hasExtraDay = layout.CountsFirstDay && !reader.HasColumn(Field.Time);
        return hasExtraDay ? read.Patient.Time - protocol.FromDays(1) : read.Patient.Time;
    }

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
