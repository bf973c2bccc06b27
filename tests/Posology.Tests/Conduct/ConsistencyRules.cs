using Posology.Conduct;

namespace Posology.Tests.Conduct;

/// <summary>Steps that nobody acted on must leave no trace in the decision.</summary>
internal sealed class ConsistencyRules
{
    private bool followsIdleUpdate;
    private Instruction? cutShort;

    /// <summary>Whether the latest command was compared with the same command, less the update before it.</summary>
    public bool HasCompared { get; private set; }

    public List<Complaint> Of(Command command, Shown shown, Books books, Func<Instruction>? planWithoutEntryBefore)
    {
        List<Complaint> complaints = [];

        // The same data on the same date give the same decision, however often the site has handed data in.
        HasCompared = followsIdleUpdate && command is Command.Update { Proceed: false } && OnlyAddsFollowUp(books);
        if (HasCompared && planWithoutEntryBefore!() is var other && $"{other}" != $"{shown.Plan}")
            complaints.Add(new("same data, same decision", $"It is {shown.Plan}. With no update before: {other}."));

        // A stop that is lifted at once gives back the enrolment that it cut short.
        bool liftsStop = command is Command.Override { Reopen: { } dose, Treat: null } && cutShort?.PlacesAt(dose) > 0;
        if (liftsStop && !shown.Plan.Places.SequenceEqual(cutShort!.Places))
            complaints.Add(new("a lifted stop", $"It was {cutShort}, and is {shown.Plan}."));

        followsIdleUpdate = command is Command.Update { Proceed: false } && CanBeUndone(shown, books);
        cutShort = command is Command.Override { Stop: true } ? books.Before.Plan : null;
        return complaints;
    }

    private static bool OnlyAddsFollowUp(Books books) =>
        books.Cases.Count == books.EarlierCases.Count
        && !books.WasJustCorrected
        && books.EarlierCases.Values.All(old => !books.Cases[old.Id].CorrectsResponseOf(old));

    // An update is there to stay if it ended the trial or its enrolment, or kept places behind a sentinel. So is one that
    // placed patients who came with no place, since they may have acted on a look that nobody had taken.
    private static bool CanBeUndone(Shown shown, Books books)
    {
        var newcomers = books.Today(books.Cases.Keys.Except(books.EarlierCases.Keys).Except(books.Assigned.Keys));
        var open = books.Before.Decision;
        return newcomers.CountBy(one => one.Dose).All(dose => dose.Value <= open.PlacesAt(dose.Key))
            && newcomers.Count(one => one.Dose != open.Backfill) <= open.Patients
            && shown.Looks.All(look => books.Cases.Keys.All(look.Patients.Contains))
            && !shown.Plan.Ends
            && shown.Looks.All(look => look.Decision.Action != TrialAction.Wait)
            && !shown.Says(AlertKind.Sentinel);
    }
}
