using Posology.Conduct.Facts;
using Posology.Files.Patients.Cells;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>Outcomes whose meaning depends on how long the patient has been on trial.</summary>
/// <param name="statesWindow">Whether the toxicity window is the protocol's own, and not just the default.</param>
internal sealed class OutcomeRules(PatientLayout layout, Protocol protocol, bool statesWindow, Findings findings)
{
    /// <summary>Whether the user gave the date of the data, or each patient's time on trial.</summary>
    public required bool IsElapsedExact { get; init; }

    private Evaluability Evaluability => protocol.Evaluability;

    private string Window => $"the toxicity window of {protocol.WindowInWords(protocol.Calendar.ToxicityWindow)}";

    /// <summary>Whether a toxicity's cell is a blank that means no once the window is over.</summary>
    public static bool MayComeToMeanNo(TableCell cell, PatientLayout layout)
    {
        // An adverse event with no grade is not the lack of one.
        bool isUngradedEvent = layout.ToxicGrade is not null && !cell.Table.Header.Layout.IsOnlyTable;
        bool isUnticked = layout.Unticked == UntickedBox.Blank && Checkboxes.IsUnticked(cell);
        return layout.BlankToxicityIsNo && ((IsBlank(cell) && !isUngradedEvent) || isUnticked);
    }

    // R writes a blank as NA, and SAS as a full stop.
    public static bool IsBlank(TableCell cell) =>
        cell is { Text: "" or "NA" or ".", Content.Kind: Formats.CellKind.Text };

    public ReadPatient Apply(ReadPatient read)
    {
        read = read with { Patient = BlankToxicity(read) };
        read = read with { Patient = BlankEvaluable(read) };
        read = read with { Patient = EarlyNoToxicity(read) };
        read = read with { Patient = Replaced(read) };
        return read with { Patient = ResponseAfterEarlyEvent(read) };
    }

    public void DoubtIncompleteWindow(ReadPatient read)
    {
        // An assessment that ended with an early event, not known to be a death, is what a simulation has too.
        bool endedWithEvent =
            read.Patient.Event && read.Fate.DiedAfter is null && read.Fate.LeftAfter == read.Patient.Time;
        bool isIncomplete = Evaluability.IsInsideWindow(read.Fate.ObservedUntil) && !endedWithEvent;
        if (isIncomplete && read.Patient.Toxicity == false && read.Rows.CellFor(Field.Toxicity, Field.Dose) is { } cell)
        {
            findings.Doubt(
                cell,
                $"counts as free of toxicity, but died or left the trial inside {Window}; "
                    + "enter NE if they are not evaluable, or set incomplete_window = \"replace\" under [endpoints]",
                read.Patient.Id
            );
        }
    }

    private StoredPatient Replaced(ReadPatient read)
    {
        var counted = Evaluability.Counted(read.Patient.ToPatient(), read.Fate.ObservedUntil);
        return read.Patient with { Toxicity = counted.Toxicity, Lost = counted.Lost };
    }

    // A blank can mean no only once there has been time for a toxicity to be entered.
    private StoredPatient BlankToxicity(ReadPatient read)
    {
        var patient = read.Patient;
        bool isBlank =
            patient is { Toxicity: null, IsEvaluable: true }
            && read.Rows.Cells(Field.Toxicity).All(cell => MayComeToMeanNo(cell, layout));

        bool hasUngradedEvent =
            layout.ToxicGrade is not null
            && read.Rows.Rows.Exists(row => row.IsAdverseEvent && row[Field.Toxicity] is not null);
        bool isWindowOver = Evaluability.IsWindowOver(patient.ToPatient(), read.Fate.ObservedUntil, IsElapsedExact);
        return
            layout.BlankToxicityIsNo
            && isBlank
            && !hasUngradedEvent
            && isWindowOver
            && read.Fate.Doubt != FateDoubt.UndatedDeath
            ? patient with
            {
                Toxicity = false,
            }
            : patient;
    }

    // A flag of Y or blank is filled in when the window is over, so until then a blank says nothing.
    private StoredPatient BlankEvaluable(ReadPatient read)
    {
        var patient = read.Patient;
        if (
            layout.BlankIsEvaluable != false
            || patient.Toxicity == true
            || !read.Rows.Cells(Field.Evaluable).All(IsBlank)
        )
            return patient;
        bool isWindowOver = Evaluability.IsWindowOver(patient.ToPatient(), read.Fate.ObservedUntil, IsElapsedExact);
        bool isUntimed = read.TimeOnTrial is null && patient.Toxicity == false;
        return patient with
        {
            Toxicity = null,
            Lost = isWindowOver || isUntimed ? patient.Lost | Outcomes.Toxicity : patient.Lost,
        };
    }

    private StoredPatient EarlyNoToxicity(ReadPatient read)
    {
        var patient = read.Patient;
        bool isTooSoon = Evaluability.IsClearedTooSoon(patient.ToPatient(), read.Fate.ObservedUntil, IsElapsedExact);
        if (!isTooSoon || read.Rows.CellFor(Field.Toxicity) is not { } cell)
            return patient;

        string fate = statesWindow
            ? "so their toxicity is read as pending"
            : "and counts as such; set toxicity_window under [calendar] to have such patients read as pending";
        findings.Doubt(
            cell,
            $"is entered as free of toxicity while still inside {Window}, {fate}",
            $"patient {patient.Id}"
        );
        return statesWindow ? patient with { Toxicity = null } : patient;
    }

    // Those who die or progress before their scan were unlikely to respond, so leaving them out flatters a dose.
    private StoredPatient ResponseAfterEarlyEvent(ReadPatient read)
    {
        var patient = read.Patient;
        bool isUnassessed = patient.Response is null && patient.Lost.HasFlag(Outcomes.Response);
        bool hadEarlyEvent = patient.Event && patient.Time <= 2 * protocol.Calendar.ResponseWindow;
        if (!isUnassessed || !hadEarlyEvent || read.Rows.CellFor(Field.Response) is not { } cell)
            return patient;
        if (layout.EarlyEventIsNoResponse)
            return patient with { Response = false, Lost = patient.Lost & ~Outcomes.Response };

        findings.Doubt(
            cell,
            "is not evaluable (NE) for response after an early event, and is left out of the response rate, "
                + "which flatters the dose; "
                + "to count such patients as non-responders, "
                + $"set early_event_is_no_response = true or add NE to non_responders {Findings.InStudy}",
            patient.Id
        );
        return patient;
    }
}
