using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Conduct.Safety;

namespace Posology.Tests.Records;

/// <summary>Who fills which place, and which looks follow.</summary>
public sealed class EnrolmentTests : RecordTest
{
    private const string Dated = "patient,dose,toxicity,biomarker,response,start,end,event\n";

    [Theory]
    [InlineData("1NN", 1, 1)]
    [InlineData("1NNNN", 2, 3)]
    [InlineData("1NTNT", 1, 3)]
    [InlineData("1NN 2N", 1, 1)]
    [InlineData("1NNN 2N", 2, 2)]
    [InlineData("1NNN 2NNN 3NNN", 4, 3)]
    [InlineData("3NNN 1NNN 2NNN", 4, 3)]
    public void RealCohortsAreRarelyAsPlanned(string cohorts, int level, int patients)
    {
        Begin();
        AssertTreats(Update(cohorts), level, patients);
        Verify();
    }

    [Fact]
    public void AnUnplannedDoseIsFlaggedAndItsToxicitiesStillCount()
    {
        Begin();
        UpdateEach("1NNN 2NNN");
        var history = Update("1NNN 2NNN 2TTTTT");
        AssertTreats(history, 1, 3);
        AssertAlert(history, AlertKind.UnplannedDose, "P007 (level 2)");
    }

    [Theory]
    [InlineData("3N")]
    [InlineData("4N")]
    public void ADosingErrorOpensNoDose(string error)
    {
        Begin();
        Update("1NNN");
        Update($"1NNN 2TNN {error}");
        Update($"1NNN 2TNN {error} 2TNN");
        Assert.Equal([3, 3, 0, 0, 0, 0], Update($"1NNN 2TNN {error} 2TNN 2TNN").Standing.Decision.Places);
    }

    [Fact]
    public void BackfillIsNeverTakenForTheCohortAfterADeEscalation()
    {
        Begin();
        Update("1NNN");
        Update("1NNN 2??? 1NNN");
        AssertTreats(Update("1NNN 2TTN 1NNN"), 1, 3);
    }

    [Fact]
    public void WithNoDatesBackfillIsNotGuessedAway()
    {
        Begin();
        Update("1NNN");
        var history = Update("1NNN 2TTN 1NNN");
        AssertTreats(history, 1, 3);
        AssertAlert(history, AlertKind.OrderUnknown, "level 2");
    }

    [Theory]
    [InlineData("2025-02-20", 1)]
    [InlineData("2025-04-01", 2)]
    public void StartDatesTellBackfillFromTheNextCohort(string start, int level)
    {
        Begin();
        HandIn(
            Dated
                + Rows("A", 0.05, "000", "2025-01-06")
                + Rows("B", 0.1, "110", "2025-02-17")
                + Rows("C", 0.05, "000", start)
        );
        AssertTreats(Verify(), level, 3);
    }

    [Fact]
    public void ALookDatedOnlyByItsOwnCohortsStartsOpensNoPlaceForBackfill()
    {
        const string StartsOnly = "patient,dose,toxicity,biomarker,response,start,time,event\n";
        string both = Rows("A", 0.05, "000", "2025-01-06") + Rows("B", 0.1, "110", "2025-02-10");
        Begin();
        AssertTreats(HandIn(StartsOnly + WithTimes(both)), 1, 3);
        AssertTreats(HandIn(StartsOnly + WithTimes(both + Rows("C", 0.05, "000", "2025-02-12"))), 1, 3);

        static string WithTimes(string rows) => rows.Replace("2025-06-02", "3", StringComparison.Ordinal);
    }

    [Fact]
    public void ACohortThatCannotHaveWaitedForItsLookIsFlagged()
    {
        Begin();
        var history = HandIn(Dated + Rows("A", 0.05, "000", "2025-01-06") + Rows("B", 0.1, "000", "2025-01-08"));
        AssertAlert(history, AlertKind.StartedEarly, "B0, B1 and B2");
    }

    [Fact]
    public void WhenOrderMattersTheGateHoldsUntilDatesSettleIt()
    {
        const string Undated = "patient,dose,toxicity,biomarker,response,began,time,event\n";
        string stage1 = Rows("A", 0.05, "000", "2024-01-08") + Rows("B", 0.1, "100100100", "2024-03-04");
        string round = Rows("C", 0.05, "000", "2024-08-05") + Rows("D", 0.1, "111", "2024-08-05");
        string later = Rows("E", 0.05, "000", "2024-10-07") + Rows("F", 0.1, "000", "2024-10-07");
        Begin();
        HandIn(Undated + stage1.Replace("2025-06-02,0", ",", StringComparison.Ordinal));
        AssertHeld(
            HandIn(Undated + (stage1 + round + later).Replace("2025-06-02,0", ",", StringComparison.Ordinal)),
            HoldCause.OrderUnknown,
            2
        );

        var settled = HandIn(Dated + stage1 + round + later);
        Assert.Empty(settled.Standing.Holds);
        Assert.Equal([Rule.MarginalToxicity], settled.Position.State.RulesClosing(1));
        Assert.Contains(
            "Look 3 (entry 4, 18 patients) closed levels 2,",
            Run("trial", "status", RecordPath).Succeeded(),
            StringComparison.Ordinal
        );
        Verify();
    }

    [Fact]
    public void SomeoneReportedLateJoinsTheCohortOfTheirStartDate()
    {
        string first =
            Dated + Rows("A", 0.05, "010", "2025-01-06").Replace("2025-06-02", "2025-02-10", StringComparison.Ordinal);
        Begin();
        AssertTreats(HandIn(first), 1, 3);
        var history = HandIn(first + Rows("Late", 0.05, "0", "2025-01-13") + Rows("B", 0.05, "0", "2025-02-17"));
        AssertTreats(history, 1, 2);
    }

    [Fact]
    public void AChangedIdentifierMakesNoCohort()
    {
        Begin();
        AssertTreats(Update("1NTN"), 1, 3);
        string renamed = Csv("1NTN").Replace("P00", "101-", StringComparison.Ordinal);
        AssertRefused("as a rename", () => HandIn(renamed));
        var history = HandIn(renamed, "The site's numbering");
        AssertTreats(history, 1, 3);
        AssertAlert(history, AlertKind.Note, "101-2 appeared while P002 was missing");
    }

    [Fact]
    public void RenamingJoinsAnAssignedPatientToTheirRow()
    {
        Begin();
        Assign("Screening 7");
        AssertAlert(Update("1N"), AlertKind.NotReported, "Screening 7");
        AssertTreats(Record.Rename("Screening 7", "P001", "Their trial number"), 1, 2);
        Assert.True(Record.Rename("Screening 7", "P001", "Once more").IsRepeat);
        Update("1NN");
        AssertRefused("another patient's", () => Record.Rename("P001", "P002", "A slip"));
        AssertRefused("no patient 'P009'", () => Record.Rename("P009", "P010", "A slip"));
        Assert.Equal(1, Verify().Position.AssignedDose("P001") + 1);
    }

    [Fact]
    public void TheCrmCountsTheLastCohortByItsMembers()
    {
        Begin("stage1.method = \"crm\"");
        AssertTreats(UpdateEach("1NNN 2TNN"), 2, 3);
        var decision = Update("1NNN 2NNN 2TNN").Standing.Decision;
        Assert.Equal(2, decision.Dose + 1);
        Assert.Contains("After 1 of 3", decision.Reasons[0], StringComparison.Ordinal);
    }

    [Fact]
    public void ProceedingNeedsAReasonUsesOnlyKnownOutcomesAndWorksOnce()
    {
        Begin();
        Assert.Equal(TrialAction.Wait, Update("1NT?").Standing.Decision.Action);
        AssertRefused("needs a reason", () => Update("1NT?", proceed: true));
        Assert.Contains(
            "1 of 2",
            Update("1NT?", "The committee has met", proceed: true).Standing.Decision.Reasons[0],
            StringComparison.Ordinal
        );
        AssertAlert(Record.Read(), AlertKind.Proceeded, "did not wait for the toxicity of P003");
        Assert.True(Update("1NT?", "The committee has met", proceed: true).IsRepeat);
        Assert.Equal(2, Update("1NT?", "In other words", proceed: true).Position.State.Step);
    }

    [Fact]
    public void ACorrectionRetakesALookThatNobodyHasActedOn()
    {
        Begin();
        Update("1NNN");
        Amend(StudyText("stage3.per_dose = 30"));
        Assign("S1");
        Record.Override(new() { WithdrawPatients = ["S1"] }, "Screen failure");
        var corrected = Update("1NTN");
        AssertTreats(corrected, 1, 3);
        Assert.Equal(["Corrected: P002's toxicity, from no to yes."], corrected.Latest.Result.Changes);
        Assert.Equal(StopReason.NoSafeDose, Update("1TTT").Position.State.StopReason);
        AssertTreats(Update("1NNN", "Those were another trial's"), 2, 3);
        Verify();
    }

    [Fact]
    public void AssignFillsAPermutedBlockAndRepeatsItself()
    {
        Begin();
        Assert.Equal([3, 3, 3, 0, 0, 0], Update(Stage1).Standing.Decision.Places);
        int[] levels = [.. Enumerable.Range(0, 9).Select(k => Assign($"new-{k}"))];
        Assert.Equal([1, 1, 1, 2, 2, 2, 3, 3, 3], levels.Order());
        Assert.NotEqual(levels.Order(), levels);
        Assert.Equal((levels[4], true), (Assign(" NEW-4 "), Record.Assign("new-4").History.IsRepeat));
        AssertRefused("no place is open", () => Record.Assign("tenth"));
        AssertRefused("already in the data", () => Record.Assign("P001"));
        Assert.Equal(9, Update(Stage1, "Nothing new").Standing.Decision.Awaited.Length);

        AssertTreats(
            Record.Override(new() { WithdrawPatients = ["new-4"] }, "Withdrew consent before dosing"),
            levels[4],
            1
        );
        Assert.Equal(levels[4], Assign("tenth"));
        Verify();
    }

    [Fact]
    public void WithdrawingIsNoWayToChooseADose()
    {
        Begin();
        Update(Stage1);
        int first = Assign("X");
        for (int attempt = 0; attempt < 8; attempt++)
        {
            Record.Override(new() { WithdrawPatients = ["X"] }, "Not treated yet");
            Assert.Equal(first, Assign("X"));
        }

        AssertAlert(Verify(), AlertKind.AssignedAgain, "X");
    }

    [Fact]
    public void DrawsFollowThePlacesLeftOrTheAdaptiveChances()
    {
        Assert.Equal([(0, 250), (2, 750)], Tally(new([])));
        Assert.Equal([(0, 800), (2, 200)], Tally(new([], 9, [0.4, 0.5, 0.1])));

        static IEnumerable<(int, int)> Tally(Enrolment enrolment) =>
            Enumerable
                .Range(0, 1000)
                .CountBy(k => enrolment.Draw([1, 0, 3], (k + 0.5) / 1000))
                .Select(pair => (pair.Key, pair.Value));
    }

    [Fact]
    public void TheRestOfACohortWaitsForItsSentinel()
    {
        const string Timed = "patient,dose,toxicity,biomarker,response,time,event,elapsed\n";
        AssertTreats(Begin(rest: "[calendar]\nsentinel_patients = 1\nsentinel_window = 0.25"), 1, 1);
        Assign("A");
        AssertRefused("no place is open", () => Record.Assign("B"));
        Assert.Equal("Wait for toxicity of A.", HandIn(Timed + "A,0.05,,,,0.2,0,0.2").Standing.Headline);
        AssertTreats(HandIn(Timed + "A,0.05,,,,0.3,0,0.3"), 1, 2);
        AssertHeld(HandIn(Timed + "A,0.05,1,,,0.4,0,0.4"), HoldCause.SentinelToxicity, 1);
        AssertTreats(Record.LiftHolds("Expected, and reversible"), 1, 2);
    }

    private static string Rows(string name, double dose, string toxicities, string start) =>
        string.Concat(
            toxicities.Select(
                (toxicity, k) => $"{name}{k},{dose},{toxicity},{4 + k % 3},{k % 2},{start},2025-06-02,0\n"
            )
        );
}
