using Posology.Conduct.Facts;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Files.Patients;

/// <summary>Outcomes whose meaning depends on how long the patient has been on trial.</summary>
/// <param name="statesWindow">Whether the toxicity window is the protocol's own, and not just the default.</param>
internal sealed class OutcomeRules(PatientLayout layout, Protocol protocol, bool statesWindow, Findings findings)
{
    /// <summary>A window of 28 days ends on day 28, which is 27 days after the first dose.</summary>
    private double WindowEnds => protocol.Calendar.ToxicityWindow - protocol.FromDays(1.001);

    private string Window => $"the toxicity window of {protocol.InWords(protocol.Calendar.ToxicityWindow)}";

    public ReadPatient Apply(ReadPatient read)
    {
        read = read with { Patient = BlankToxicity(read) };
        read = read with { Patient = EarlyNoToxicity(read) };
        return read with { Patient = ResponseAfterEarlyEvent(read) };
    }

    // A blank can mean no only once there has been time for a toxicity to be entered.
    private StoredPatient BlankToxicity(ReadPatient read)
    {
        var patient = read.Patient;
        bool isBlank =
            patient is { Toxicity: null, IsEvaluable: true } && read.Rows.Cells(Field.Toxicity).All(IsPlainBlank);
        bool isWindowOver = read.TimeOnTrial >= WindowEnds || patient.Event;
        return layout.BlankToxicityIsNo && isBlank && isWindowOver ? patient with { Toxicity = false } : patient;

        // R writes a blank as NA. An adverse event with no grade is not the lack of one.
        bool IsPlainBlank(TableCell cell) =>
            cell is { Text: "" or "NA" or ".", Content.Kind: Formats.CellKind.Text }
            && (layout.ToxicGrade is null || cell.Table.Header.Layout.IsOnlyTable);
    }

    private StoredPatient EarlyNoToxicity(ReadPatient read)
    {
        var patient = read.Patient;
        bool isInsideWindow = patient is { Toxicity: false, Event: false } && read.TimeOnTrial < WindowEnds;
        if (!isInsideWindow || read.Rows.CellFor(Field.Toxicity) is not { } cell)
            return patient;

        if (patient.Lost.HasFlag(Outcomes.Survival))
        {
            findings.Doubt(
                cell,
                $"counts as free of toxicity, but left the trial inside {Window}; enter NE if they are not evaluable",
                patient.Id
            );
            return patient;
        }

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
