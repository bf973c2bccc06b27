using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Files.Records;

namespace Posology.Tests.Records;

/// <summary>No way in which a committee can name a dose, or change the study, gets past the gate.</summary>
public sealed class CommitteesChoiceTests : ExportTest
{
    private const string Expanding = "kind = \"boin\"\nstop_at_dose = 6\nexpansion = { per_dose = 20 }";
    private const string Survival = "toxicity,response,time,event";

    [Theory]
    [InlineData("TTN", 3, true)]
    [InlineData("TTN", 4, true)]
    [InlineData("NNN", 3, false)]
    public void AnArmAddedAboveTheDesignsOwnIsPutToTheRuleOfEscalation(string at45, int arm, bool isHeld)
    {
        Expand();
        Amend(StudyWith(Expanding, doses: "10, 20, 30, 45, 60"));
        Override(new() { TreatDoseIndex = 3 });
        After(45, at45);

        var reopened = Override(new() { ReopenDoseIndexes = [arm] });
        Assert.Equal(isHeld, reopened.Standing.Holds.Any(hold => hold.Cause == HoldCause.OwnRule));
        Assert.Equal(isHeld, reopened.Standing.Decision.Places[arm] == 0);
        Verify();
    }

    [Fact]
    public void AnAnswerForOneAddedArmLiftsNoHoldOnAnother()
    {
        const string Design = "kind = \"boin\"\nstop_at_dose = 6\nexpansion = { per_dose = 20, looks = 3 }";
        Expand(Design);
        Amend(StudyWith(Design, doses: "10, 20, 25, 30, 40"));
        Override(new() { TreatDoseIndex = 2 });
        After(25, "TTN");
        Override(new() { ReopenDoseIndexes = [2] });
        Record.LiftHolds("Unrelated to the drug");
        Override(new() { TreatDoseIndex = 4, CohortSize = 6 });
        Record.LiftHolds("As before");
        After(40, "TTTNNN");

        var reopened = Override(new() { ReopenDoseIndexes = [4] });
        AssertAlert(reopened, AlertKind.Hold, "level 5 (40 mg) has 3 of 6");
        Assert.Equal(0, reopened.Standing.Decision.Places[4]);
        Verify();
    }

    [Fact]
    public void AnArmAddedBetweenTheDesignsOwnIsPutToItToo()
    {
        Expand();
        Amend(StudyWith(Expanding, doses: "10, 20, 25, 30"));
        Override(new() { TreatDoseIndex = 2 });
        After(25, "TTN");
        AssertAlert(Override(new() { ReopenDoseIndexes = [2] }), AlertKind.Hold, "level 3 (25 mg) has 2 of 3");
    }

    [Fact]
    public void AToxicityIsNeverGivenAsAReasonToGoToAnAddedDose()
    {
        Expand();
        Assign("X");
        Amend(StudyWith(Expanding, doses: "10, 20, 30, 45"));
        Rows("P7,30,1,0");
        Assert.DoesNotContain(Export().Status.Alerts, alert => alert.Text.Contains("45 mg", StringComparison.Ordinal));
    }

    [Fact]
    public void AReplacedPatientCannotBeCountedAgainByAmendment()
    {
        Start(StudyWith(Expanding, "endpoints.incomplete_window = \"replace\""), "toxicity,response,start,left_date");
        Rows($"P1,10,0,0,{Day(0)},{Day(3)}");
        Export(day: 35);
        AssertRefused("P1 has already been replaced", () => Amend(StudyWith(Expanding)));
    }

    [Fact]
    public void APatientWhoMayNeverBeDosedDoesNotClearTheWayUp()
    {
        Start(StudyWith("kind = \"tite-boin\""));
        After(10, "TNN");
        Assign("X");
        After(10, "TN");
        AssertAlert(Override(new() { TreatDoseIndex = 1 }), AlertKind.Hold, "level 1 (10 mg) has 2 of 5");
    }

    [Fact]
    public void GoingBackUpFromACohortThatNobodyHasJoinedIsAnEscalation()
    {
        Start(StudyWith("kind = \"boin\""));
        After(10, "NNN");
        Rows("P1,10,1,0", "P2,10,1,0");
        Cohort(20, "TTN");
        Export();
        AssertAlert(Override(new() { TreatDoseIndex = 1 }), AlertKind.Hold, "level 1 (10 mg) has 2 of 3");
    }

    [Fact]
    public void PatientsOfAnEarlierStageDoNotExcuseAnAddedArm()
    {
        const string Demo =
            "kind = \"demo\"\nstage1 = { per_dose = 6, target = 0.25 }\nstage2.rounds = 1\nstage3.looks = 1";

        Start(StudyWith(Demo, doses: "10, 20, 30"), "toxicity,response,biomarker,time,event");
        int patients = 0;
        Treat(10, toxicities: 0);
        Treat(20, toxicities: 0);
        Treat(30, toxicities: 1);
        Treat(20, toxicities: 0);
        Treat(30, toxicities: 1);
        Override(new() { CloseDoseIndexes = [2] });
        Treat(10, toxicities: 0);
        Assert.Equal(3, Treat(20, toxicities: 0).Position.State.Stage);
        AssertAlert(Override(new() { ReopenDoseIndexes = [2] }), AlertKind.Hold, "level 3 (30 mg) has 2 of 6");

        TrialHistory Treat(int dose, int toxicities)
        {
            for (int each = 0; each < 3; each++)
                Rows(
                    $"P{++patients},{dose},{(each < toxicities ? 1 : 0)},{Math.Min(each, 1)},{3 + each},{9 + each},{each % 2}"
                );
            return Export();
        }
    }

    [Fact]
    public void AReopenedArmIsPutToTheRuleThatClosedIt()
    {
        EscalateGenOneTwo("stage1_cohorts = 3\nstage2_cohorts = 1");
        After(20, "NNN", ",8,0");
        AssertAlert(Override(new() { ReopenDoseIndexes = [2] }), AlertKind.Hold, "level 3 (30 mg) fails");
    }

    [Fact]
    public void GenOneTwoHoldsACohortAboveAClosedDoseThatFailsItsRule()
    {
        EscalateGenOneTwo("stage1_cohorts = 3");
        var ordered = Override(new() { ReopenDoseIndexes = [3], TreatDoseIndex = 3 });
        AssertAlert(ordered, AlertKind.Hold, "level 3 (30 mg) fails");
    }

    [Fact]
    public void AStricterStudyDoesNotHideACorrectedToxicity()
    {
        Start(StudyWith("kind = \"boin\"\ntarget = 0.3"));
        After(10, "NNN");
        After(20, "TNN");
        Assign("P7");
        Assert.False(Amend(StudyWith("kind = \"boin\"\ntarget = 0.25")).Status.IsHeld);
        Rows("P5,20,1,0", "P7,20,,");
        AssertHeld(Export(), HoldCause.LookReversed, 2);
    }

    [Fact]
    public void RenamingAndWithdrawingAPatientDrawsNoSecondDose()
    {
        StartExpansion();
        int first = Record.Assign("S0", "a").DoseIndex;
        for (int again = 1; again <= 6; again++)
        {
            Record.Rename("S0", $"X{again}", "A slip");
            Override(new() { WithdrawPatients = [$"X{again}"] });
            Assert.Equal(first, Record.Assign("S0", "a").DoseIndex);
        }
    }

    [Fact]
    public void ABlindedRepeatInAnotherStratumIsLoggedAsUnanswered()
    {
        StartExpansion();
        Record.AssignBlinded("S1", "a");
        AssertRefused("This repeat has been logged", () => Record.AssignBlinded("S1", "b"));
        Assert.Contains("no dose was shown", Run("trial", "log", RecordPath).Succeeded(), StringComparison.Ordinal);
        Verify();
    }

    private void Expand(string design = Expanding)
    {
        Start(StudyWith(design, doses: "10, 20, 30"));
        After(10, "NNN");
        After(20, "NNN");
        After(30, "NNN");
        After(30, "TNN");
    }

    private void StartExpansion()
    {
        const string Design = "kind = \"boin\"\nstop_at_dose = 3\nexpansion = { per_dose = 8, looks = 1 }";

        Start(StudyWith(Design, "strata = [\"a\", \"b\"]", "10, 20"));
        After(10, "NNN");
        After(20, "NNN");
    }

    private void EscalateGenOneTwo(string settings)
    {
        Start(StudyWith($"kind = \"gen-1-2\"\n{settings}", doses: "10, 20, 30, 40"), Survival);
        After(10, "NNN", ",8,0");
        After(20, "NNN", ",8,0");
        After(30, "TTN", ",8,0");
    }
}
