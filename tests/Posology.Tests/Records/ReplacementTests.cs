using Posology.Conduct.Facts;

namespace Posology.Tests.Records;

/// <summary>A place that reopens in a cohort is not refilled, unasked, at a dose that the design is sure to leave.</summary>
public sealed class ReplacementTests : ExportTest
{
    // With a replacement free of toxicity, BOIN stays at 1 of 3 and goes down at 2 of 3.
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void APatientWhoIsLostDoesNotHideTheirCohortsToxicities(int second)
    {
        Start(StudyWith("kind = \"boin\""), "toxicity");
        Rows("P1,10,0", "P2,10,0", "P3,10,0");
        Export();
        Rows("P4,20,1", "P5,20,0", "P6,20,0");
        AssertTreats(Export(), level: 2, patients: 3);
        Assign("P7");

        Rows(Invariant($"P5,20,{second}"), "P6,20,NE");
        if (second == 1)
            AssertHeld(Export(), HoldCause.LookReversed, fromLevel: 2);
        else
            AssertTreats(Export(), level: 2, patients: 3);
        Verify();
    }

    [Theory]
    [InlineData("P6", true)]
    [InlineData("P5", false)]
    public void AReplacementDoesNotGoBackToADoseThatIsSureToBeLeft(string lost, bool isHeld)
    {
        Start(StudyWith("kind = \"boin\""), "toxicity");
        Rows("P1,10,0", "P2,10,0", "P3,10,0");
        Export();
        Rows("P4,20,1", "P5,20,1", "P6,20,0");
        AssertTreats(Export(), level: 1, patients: 3);

        Rows($"{lost},20,NE");
        if (isHeld)
            AssertHeld(Export(), HoldCause.LookReversed, fromLevel: 2);
        else
            AssertTreats(Export(), level: 2, patients: 1);
        Verify();
    }

    [Theory]
    [InlineData("P6,20,NE", true)]
    [InlineData("P6,20,NE", false)]
    [InlineData("P6,10,0", true)]
    [InlineData("P6,10,0", false)]
    public void AReopenedPlaceIsHeldWhetherOrNotTheLookWasActedOn(string corrected, bool wasActedOn)
    {
        Start(StudyWith("kind = \"boin\""), "toxicity");
        Rows("P1,10,0", "P2,10,0", "P3,10,0");
        Export();
        Rows("P4,20,1", "P5,20,0", "P6,20,0");
        AssertTreats(Export(), level: 2, patients: 3);
        if (wasActedOn)
            Assign("P7");

        Rows("P5,20,1", corrected);
        AssertHeld(Export(), HoldCause.LookReversed, fromLevel: 2);
        Verify();
    }

    [Fact]
    public void AReopenedPlaceIsJudgedAgainAtEachToxicity()
    {
        Start(StudyWith("kind = \"boin\""), "toxicity");
        Rows("P1,10,0", "P2,10,0", "P3,10,0");
        Export();
        Rows("P4,20,1", "P5,20,0", "P6,20,0");
        Export();
        Rows("P6,20,NE");
        AssertTreats(Export(), level: 2, patients: 1);

        Rows("P5,20,1");
        AssertHeld(Export(), HoldCause.LookReversed, fromLevel: 2);
        Verify();
    }

    [Fact]
    public void AnEarlierCohortsLostPatientReopensAPlaceThatIsJudgedToo()
    {
        Start(StudyWith("kind = \"boin\""), "toxicity");
        Rows("P1,10,0", "P2,10,0", "P3,10,0");
        Export();
        Rows("P4,20,1", "P5,20,0", "P6,20,0");
        Export();
        Rows("P6,20,NE", "P7,20,1", "P8,20,1", "P9,20,0");
        AssertHeld(Export(), HoldCause.LookReversed, fromLevel: 2);
    }

    [Fact]
    public void ACommitteesCohortIsJudgedOnTheToxicitiesThatItDidNotKnowOf()
    {
        Start(StudyWith("kind = \"boin\""), "toxicity");
        Rows("P1,10,0", "P2,10,0", "P3,10,0");
        Export();
        Override(new() { TreatDoseIndex = 1, CohortSize = 3 });
        Rows("P4,20,1", "P5,20,1", "P6,20,NE");
        AssertHeld(Export(), HoldCause.LookReversed, fromLevel: 2);
    }

    [Fact]
    public void ACommitteesCohortInAnExpansionIsJudgedByTheRuleOfEscalation()
    {
        Start(StudyWith("kind = \"boin\"\nstop_at_dose = 6\nexpansion.per_dose = 12"));
        After(10, "NNN");
        After(20, "TNN");
        Assert.Equal(TrialAction.Randomise, After(20, "TNN").Status.Action);
        Override(
            new()
            {
                ReopenDoseIndexes = [2],
                TreatDoseIndex = 2,
                CohortSize = 3,
            }
        );
        Assert.Equal(TrialAction.Randomise, After(30, "TTN").Status.Action);

        Rows("P12,30,NE,0");
        AssertHeld(Export(), HoldCause.LookReversed, fromLevel: 3);
        Verify();
    }

    [Theory]
    [InlineData("P6,20,NE", "P7,20,0", true)]
    [InlineData("P6,20,0", "P7,20,NE", false)]
    public void ACommitteeAnswersOnlyForRefillingItsOwnCohort(string earlier, string own, bool isHeld)
    {
        Start(StudyWith("kind = \"boin\""), "toxicity");
        Rows("P1,10,0", "P2,10,0", "P3,10,0");
        Export();
        Rows("P4,20,1", "P5,20,1", "P6,20,0");
        Export();
        Override(new() { TreatDoseIndex = 1, CohortSize = 1 });

        Rows(earlier, own);
        if (isHeld)
            AssertHeld(Export(), HoldCause.LookReversed, fromLevel: 2);
        else
            AssertTreats(Export(), level: 2, patients: 1);
        Verify();
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void TheLastCohortIsJudgedAsAnyOther(int cohorts)
    {
        Start(StudyWith(Invariant($"kind = \"boin\"\ncohorts = {cohorts}")));
        After(10, "NNN");
        After(20, "TNN");
        Rows("P7,20,1,0", "P8,20,1,0", "P9,20,NE,0");
        AssertHeld(Export(), HoldCause.LookReversed, fromLevel: 2);
    }

    [Theory]
    [InlineData("0")]
    [InlineData("")]
    public void ARemovedRowReopensAPlaceThatIsJudgedToo(string toxicity)
    {
        Start(StudyWith("kind = \"boin\""), "toxicity");
        const string Rest = "patient,dose,toxicity\nP1,10,0\nP2,10,0\nP3,10,0\n";
        HandIn(Rest);
        Assert.False(HandIn(Rest + $"P4,20,1\nP5,20,1\nP6,20,{toxicity}\n").Status.IsHeld);
        AssertHeld(HandIn(Rest + "P4,20,1\nP5,20,1\n", "P6 was never dosed"), HoldCause.LookReversed, fromLevel: 2);
        Verify();
    }

    // Stage 2 would go to 10 mg for its responses. That is no reason to keep a patient from 20 mg, at 1 of 6.
    [Fact]
    public void ADoseThatIsMerelyNotTheBestIsRefilled()
    {
        Start(StudyWith("kind = \"u-boin\"\ntarget = 0.3\nstage1_per_dose = 6"));
        Rows("P1,10,0,1", "P2,10,0,1", "P3,10,0,1");
        Export();
        Rows("P4,20,1,0", "P5,20,0,0", "P6,20,0,0");
        AssertTreats(Export(), level: 2, patients: 3);
        Rows("P7,20,0,0", "P8,20,0,0", "P9,20,NE,0");
        AssertTreats(Export(), level: 2, patients: 1);
    }

    [Fact]
    public void APatientWhoTurnsOutToHaveBeenBackfilledReopensAPlace()
    {
        Start(StudyWith("kind = \"boin\"\nbackfill = true"));
        After(10, "NNN");
        Assert.Equal(0, After(20, "???").Standing.Decision.BackfillDose);
        Rows("P4,20,1,0", "P5,20,1,0", "P6,10,,");
        AssertHeld(Export(), HoldCause.LookReversed, fromLevel: 2);
        Verify();
    }

    [Fact]
    public void AnAnswerForOneCohortIsNoneForALaterOne()
    {
        Start(StudyWith("kind = \"boin\""));
        After(10, "NNN");
        Rows("P4,20,1,0", "P5,20,1,0", "P6,20,NE,0");
        AssertHeld(Export(), HoldCause.LookReversed, fromLevel: 2);
        Override(new() { TreatDoseIndex = 0 });
        AssertTreats(After(10, "NNN"), level: 2, patients: 3);

        Rows("P10,20,0,0", "P11,20,0,0", "P12,20,NE,0");
        AssertHeld(Export(), HoldCause.LookReversed, fromLevel: 2);
        Verify();
    }

    [Theory]
    [InlineData("", "P1,10,0,0;P2,10,0,1;P3,10,0,2", "P4,20,1,37;P5,20,1,38;P6,10,0,39")]
    [InlineData("titration = true", "P1,10,0,0", "P2,20,1,36;P3,20,1,71;P4,20,NE,72")]
    public void ASkippedUpdateDoesNotHideAReopenedPlace(string setting, string earlier, string later)
    {
        Start(StudyWith($"kind = \"boin\"\n{setting}"), "toxicity,start");
        foreach (string[] cells in $"{earlier};{later}".Split(';').Select(row => row.Split(',')))
            Rows(string.Join(',', [.. cells[..^1], Day(int.Parse(cells[^1], null))]));
        AssertHeld(Export(day: 110), HoldCause.LookReversed, fromLevel: 2);
        Verify();
    }
}
