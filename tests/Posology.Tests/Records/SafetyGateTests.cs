using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Conduct.Safety;

namespace Posology.Tests.Records;

public sealed class SafetyGateTests : RecordTest
{
    [Fact]
    public void ADosePastTheBoundaryIsHeldMidBlockUntilTheCommitteeAnswers()
    {
        // The toxicity rule is off, so that the boundary alone speaks.
        Begin("stage2.round_size = 9\ncutoffs.toxicity = 1");
        Update(Stage1);
        AssertHeld(Update($"{Stage1} 2TTTTTTT"), HoldCause.PastBoundary, 2);
        Assert.All(Enumerable.Range(0, 9), k => Assert.Equal(1, Assign($"new-{k}")));
        AssertRefused("safety hold", () => Record.Assign("tenth"));

        // Better data do not lift it.
        AssertHeld(Update($"{Stage1} 2TNNNNNN"), HoldCause.PastBoundary, 2);
        Update($"{Stage1} 2TTTTTTT");
        var lifted = Record.LiftHolds("Unrelated to the drug");
        Assert.Equal([0, 2, 9, 0, 0, 0], lifted.Standing.Decision.Places);
        AssertAlert(lifted, AlertKind.PastBoundary, "9 of 16");

        // The answer covers no further toxicity.
        AssertHeld(Update($"{Stage1} 2TTTTTTTT"), HoldCause.PastBoundary, 2);
        Assert.Equal([Rule.Committee], Record.CloseHeldDoses("Enough").Position.State.RulesClosing(2));
        AssertRefused("no hold", () => Record.LiftHolds("Nothing to answer"));
        Verify();
    }

    [Fact]
    public void AnAssignedPatientIsNotDosedOnceTheirDoseIsUnsafe()
    {
        Begin();
        Update("1TTN");
        Assert.All(["P004", "P005", "P006"], patient => Assign(patient));
        AssertAlert(Update("1TTN 1TT"), AlertKind.DoNotDose, "P006");
        AssertRefused("do not dose P006", () => Record.Assign("P006"));
        Assert.Equal(
            StopReason.NoSafeDose,
            Record.Override(new() { WithdrawPatients = ["P006"] }, "Not dosed").Position.State.StopReason
        );
    }

    [Fact]
    public void ClosingTheCohortsDoseSendsItDownAndReopeningResumesIt()
    {
        Begin();
        UpdateEach("1NNN 2N");
        var closed = Override(new() { CloseDoseIndexes = [1] });
        AssertTreats(closed, 1, 3);
        AssertAlert(closed, AlertKind.Note, "went from 2 to 0");
        AssertTreats(Override(new() { ReopenDoseIndexes = [1] }), 2, 2);
        Verify();
    }

    [Fact]
    public void NobodyGoesAboveAClosedDoseUnlessTheCommitteeSaysSo()
    {
        Begin();
        UpdateEach("1NNN 2NNN");
        AssertHeld(Override(new() { CloseDoseIndexes = [1] }), HoldCause.ClosedBelow, 3);
        AssertTreats(Override(new() { TreatDoseIndex = 2 }), 3, 3);
    }

    [Fact]
    public void AnOverrideThatSkipsALevelIsHeld()
    {
        Begin();
        Update("1NNN");
        AssertHeld(Override(new() { TreatDoseIndex = 3 }), HoldCause.UntriedBelow, 3);
        AssertTreats(Record.LiftHolds("Meant"), 4, 3);
        AssertHeld(Override(new() { TreatDoseIndex = 4 }), HoldCause.UntriedBelow, 3);
        AssertTreats(Override(new() { TreatDoseIndex = 1 }), 2, 3);
        AssertTreats(Update("1NNN 2NNN"), 3, 3);
    }

    [Fact]
    public void ASelectionIsHeldToo()
    {
        Begin("stage2.round_size = 9");
        Update(Stage1);
        Update($"{Stage1} 3TTTN");
        var history = Override(new() { SelectDoseIndex = 2 });
        AssertHeld(history, HoldCause.PastBoundary, 3);
        Assert.StartsWith("Hold: select no dose", history.Standing.Headline, StringComparison.Ordinal);
        Assert.Equal(TrialAction.Select, Record.LiftHolds("Accepted").Standing.Decision.Action);
    }

    [Fact]
    public void ACorrectionAfterEnrolmentHoldsButDoesNotRewriteHistory()
    {
        Begin();
        Update("1NNN");
        var history = Update("1NTN 2?");
        AssertHeld(history, HoldCause.LookReversed, 2);
        Assert.Equal(2, history.Position.Plan.Dose + 1);

        // Nor does it help to fill the cohort regardless.
        AssertHeld(Update("1NTN 2NNN"), HoldCause.LookReversed, 2);
        AssertTreats(Record.LiftHolds("Level 2 was clean"), 3, 3);
    }

    [Fact]
    public void ACorrectionTowardBoldnessOnlyAlerts()
    {
        Begin();
        UpdateEach("1NNN 2TTT 1NNN");
        var history = Update("1NNN 2NNN 1NNN 1N");
        AssertTreats(history, 1, 2);
        AssertAlert(history, AlertKind.ClosureUnsupported, "look 2 (entry 3, 6 patients)");
        AssertAlert(Record.Assign("next").History, AlertKind.ClosureUnsupported, "no longer follows");
    }

    [Fact]
    public void AnOldExportCannotUndoAStop()
    {
        Begin();
        Update("1TTT");
        AssertRefused("looks older", () => Update("1???"));
        AssertHeld(Update("1NNN"), HoldCause.StopReversed, 1);
    }

    [Fact]
    public void AToxicityAtAnOffListDoseIsSeen()
    {
        string csv = Csv("1NNN 2NT").Replace("P005,0.1", "P005,0.11", StringComparison.Ordinal);
        Begin();
        Update("1NNN");
        AssertRefused("off-list dose, give a reason", () => HandIn(csv));
        var history = HandIn(csv, "A pharmacy error");
        AssertHeld(history, HoldCause.OffListToxicity, 2);
        AssertAlert(history, AlertKind.OffListDose, "P005 (0.11, with toxicity)");
        AssertTreats(Record.LiftHolds("An overdose"), 2, 2);
        AssertTreats(HandIn(csv + "P006,0.1,4,0,0,5,1,,0\n"), 2, 1);
        Run("report", RecordPath).Succeeded();
    }

    [Fact]
    public void ARuleWithNoDataSaysSo()
    {
        Begin();
        var rows = Csv(Stage1)
            .Split('\n')
            .Select(
                (line, row) =>
                    string.Join(',', line.Split(',').Select((cell, column) => row > 0 && column == 2 ? "" : cell))
            );
        AssertAlert(HandIn(string.Join('\n', rows)), AlertKind.RuleWithoutData, "no biomarker data at levels 1 and 2");
    }

    [Fact]
    public void ASelectionOnStaleFollowUpSaysSoAndIsRetakenOnFreshData()
    {
        Begin(
            "stage1.cohorts = 1\nstage2.rounds = 0\nstage3 = { per_dose = 9, looks = 1 }",
            "[calendar]\nfinal_follow_up = 12"
        );
        HandIn(Followed(3, 0.5));
        var stale = HandIn(Followed(9, 0.5));
        AssertAlert(stale, AlertKind.StaleFollowUp, "9 of 9 patients who were last seen before the final follow-up");
        AssertAlert(stale, AlertKind.StaleFollowUp, "Survival follow-up is stale");
        var fresh = HandIn(Followed(9, 12.5));
        Assert.Equal((TrialAction.Select, true), (fresh.Standing.Decision.Action, fresh.Standing.Decision.IsLook));
        Assert.DoesNotContain(fresh.Standing.Alerts, alert => alert.Kind == AlertKind.StaleFollowUp);

        static string Followed(int patients, double months) =>
            "patient,dose,toxicity,biomarker,response,time,event,elapsed\n"
            + string.Concat(
                Enumerable.Range(0, patients).Select(k => $"P{k},0.05,0,{4 + k % 3},{k % 2},{months},0,13\n")
            );
    }

    [Fact]
    public void AProbabilityAtItsCutoffIsFlagged()
    {
        double probability = StudyOf().Analyze(Patients("1NTN 1NTN 1TTN")).Doses[0].MarginalOverdoseProbability.Value;
        Begin($"cutoffs.toxicity = {probability + 0.001}");
        UpdateEach("1NTN 1NTN 1TTN");
        Assert.Contains(
            "Close call: at level 1 (0.05) the marginal toxicity rule",
            Run("trial", "status", RecordPath).Succeeded(),
            StringComparison.Ordinal
        );
    }
}
