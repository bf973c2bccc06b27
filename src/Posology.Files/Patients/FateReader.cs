using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>Reads what became of a patient: when they had a toxicity, died or left.</summary>
internal sealed class FateReader(PatientReader reader, Protocol protocol, Findings findings)
{
    private readonly bool recordsDeaths = reader.HasColumn(Field.DeathDate, Field.DeathTime);

    private Evaluability Rules => protocol.Evaluability;

    public DateOnly? LatestDate(PatientRows rows) =>
        new[]
        {
            reader.ToxicityDate(rows),
            reader.Date(rows, Field.DeathDate),
            reader.Date(rows, Field.LeftDate),
        }.Max();

    /// <summary>Whether the file says that they died or left, with or without a first dose.</summary>
    public bool HasDiedOrLeft(ReadPatient read) =>
        (reader.Date(read.Rows, Field.DeathDate) ?? reader.Date(read.Rows, Field.LeftDate)) is not null
        || read.Patient.Lost.HasFlag(Outcomes.Survival);

    public ReadPatient Read(ReadPatient read, DateOnly? asOf)
    {
        var rows = read.Rows;
        var patient = read.Patient;
        double? toxicity = After(read, Field.ToxicityDate, reader.ToxicityDate(rows), asOf);
        double? died = reader.Duration(rows, Field.DeathTime)
            ?? After(read, Field.DeathDate, reader.Date(rows, Field.DeathDate), asOf);
        double? left = reader.Duration(rows, Field.LeftTime)
            ?? After(read, Field.LeftDate, reader.Date(rows, Field.LeftDate), asOf);
        CheckToxicityDate(read, toxicity);
        CheckDeath(read, died);

        double? eventTime = patient.Event ? patient.Time : null;
        if (Rules.Event == SurvivalEvent.Death)
            died ??= eventTime;
        if (!patient.Event && patient.Lost.HasFlag(Outcomes.Survival))
            left ??= patient.Time;

        // An event may have been a death, unless the file would have said so or the response shows a progression.
        bool isExplained = (died ?? left) is not null;
        bool mayBeDeath = patient.Event && !isExplained && !recordsDeaths && !patient.Progressed;
        if (mayBeDeath && Rules.EventEndsObservation)
            left = eventTime;

        bool isUntimed = !isExplained && patient.Elapsed is null;
        bool isInDoubt = Rules.IsInsideWindow(eventTime) && (mayBeDeath || isUntimed);
        var fate = new Fate(toxicity, died, left, isInDoubt);
        return read with { Patient = patient with { Fate = StoredFate.From(fate), Lost = Lost(patient, fate) } };
    }

    // Nobody waits for more follow-up of a patient who was last seen when they died or left.
    private Outcomes Lost(StoredPatient patient, Fate fate)
    {
        double? lastPossible = (fate.DiedAfter ?? fate.LeftAfter) + protocol.FromDays(1.001);
        bool followUpIsOver = !patient.Event && (patient.Time ?? 0) <= lastPossible;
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
            findings.Reject(
                cell,
                "dates a toxicity in a patient who is not entered as having one; correct one of them"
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
        bool isCensored = read.Patient is { Time: not null, Event: false };
        if (died is not null && isCensored && read.Rows.CellFor(Field.DeathDate, Field.DeathTime) is { } cell)
            findings.Doubt(cell, "has died, but is entered as free of the survival event; check both", read.Patient.Id);
    }
}
