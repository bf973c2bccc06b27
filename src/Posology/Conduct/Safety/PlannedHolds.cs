using Posology.Designs;
using Posology.Designs.Escalation;
using Posology.Models;
using Posology.Trials;

namespace Posology.Conduct.Safety;

/// <summary>
/// The safety gate as a trial that follows its plan meets it. It is shown each decision in turn, and says whether it
/// would have kept a dose from being given or selected.
/// </summary>
internal struct PlannedHolds(Design design, Protocol protocol, Fits fits)
{
    private readonly Elimination boundary = ToxicityBoundary.Of(design, protocol);
    private DoseSet raisedWhileWaiting;
    private int toxicitiesAtLook;
    private int cohortDose = int.MaxValue;
    private bool isEscalation;
    private int lostAtLook;

    public bool WouldHold(Decision decision, TrialData data)
    {
        if (decision.IsLook)
        {
            toxicitiesAtLook = data.Toxicities;
            isEscalation = decision.Next.Stage == 1 && decision.Next.CurrentDoseIndex > cohortDose;
            cohortDose = decision.Next.CurrentDoseIndex;
            lostAtLook = Lost(data[cohortDose]);
        }

        var harmed =
            ToxicityBoundary.Passed(boundary, data)
            | protocol.Calendar.Sentinels.WithToxicity(data)
            | WithEarlyDeaths(data);
        if (decision.Action == TrialAction.Wait)
            raisedWhileWaiting |= harmed & DoseSet.Below(DosesUnderWay(decision.Next, data).Highest + 1);

        int highest = decision.BackfillDoseIndex ?? decision.NamedDoses.Highest;
        if (highest < 0)
            return false;
        return highest >= (harmed | raisedWhileWaiting).Lowest
            || IsObjectedTo(highest, decision, data)
            || RefillsDoseToBeLeft(decision, data);
    }

    private static int Lost(in DoseCounts counts) => counts.Enrolled - counts.Evaluable;

    // A calling program's own rules are never shown the supposed patients that this needs.
    private readonly bool RefillsDoseToBeLeft(Decision decision, TrialData data)
    {
        if (decision is not { IsLook: false, Action: TrialAction.Treat, Next.Stage: 1 })
            return false;
        var counts = data[decision.Next.CurrentDoseIndex];
        bool isInQuestion = counts.Toxicities > 0 && Lost(counts) > lostAtLook;
        return isInQuestion
            && design is BuiltInDesign { OwnParts: null } builtIn
            && CohortAtBest.LowerDose(builtIn, decision.Next, data, fits) is not null;
    }

    private static DoseSet DosesUnderWay(TrialState state, TrialData data) =>
        state.Enrolment.Doses.IsEmpty ? state.Open & data.Tried : state.Enrolment.Doses;

    private readonly bool IsObjectedTo(int dose, Decision decision, TrialData data)
    {
        if (design is not BuiltInDesign builtIn || data.Toxicities == 0)
            return false;
        bool isEscalating = isEscalation && decision.Action == TrialAction.Treat;
        var question = new SecondOpinion(
            protocol,
            decision.Next,
            data,
            fits,
            isEscalating,
            data.Toxicities > toxicitiesAtLook
        );
        foreach (var objection in builtIn.Objections(question))
        {
            if (objection.LowestForbidden <= dose)
                return true;
        }

        return false;
    }

    private readonly DoseSet WithEarlyDeaths(TrialData data)
    {
        var doses = DoseSet.None;
        if (protocol.Evaluability.Event != SurvivalEvent.Death)
            return doses;
        foreach (ref readonly var patient in data.Patients)
        {
            if (patient.Event && patient.Toxicity != true && protocol.Evaluability.IsDeathInWindow(patient.Time))
                doses |= DoseSet.Of(patient.DoseIndex);
        }

        return doses;
    }
}
