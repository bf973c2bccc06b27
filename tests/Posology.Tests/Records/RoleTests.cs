using Posology.Conduct;
using Posology.Conduct.Facts;

namespace Posology.Tests.Records;

/// <summary>What follows from the role in which each patient joined, and from which doses have been tried.</summary>
public sealed class RoleTests : ExportTest
{
    private const string Expanding = "kind = \"boin\"\nstop_at_dose = 6\nexpansion = { per_dose = 20 }";
    private const string Backfilling = "kind = \"boin\"\nbackfill = true";
    private const string Followed = "toxicity,response,time,event";
    private const string Focus = "kind = \"focus\"\nbiomarker = false";

    [Fact]
    public void EachRoleIsRecordedWhenThePatientJoins()
    {
        Start(StudyWith(Backfilling));
        After(10, "NNN");
        After(20, "???");
        Assign("B");
        After(40, "?");
        Override(new() { TreatDoseIndex = 0, CohortSize = 1 });
        Assign("C");
        var roles = Verify()
            .Entries.SelectMany(entry => entry.Result.Course!.Seats)
            .ToDictionary(seat => seat.Patient, seat => seat.Role);
        Assert.Equal(
            [Role.Cohort, Role.Backfill, Role.OffPlan, Role.CommitteeCohort],
            [roles["P4"], roles["B"], roles["P7"], roles["C"]]
        );
    }

    [Fact]
    public void BackfillThatAnAmendmentSwitchesOnIsPooled()
    {
        Start(StudyWith("kind = \"boin\""));
        After(10, "NNN");
        After(20, "???");
        Amend(StudyWith(Backfilling));
        Assert.All(["B1", "B2", "B3"], patient => Assert.Equal(1, Assign(patient)));
        Rows("B1,10,1,0", "B2,10,1,0", "B3,10,1,0", "P4,20,0,0", "P5,20,0,0", "P6,20,0,0");
        AssertTreats(Export(), level: 2, patients: 3);
    }

    [Fact]
    public void AnUndosedBackfillPatientDelaysNoCohortAndIsBarredWithTheirDose()
    {
        Start(StudyWith(Backfilling));
        After(10, "NNN");
        After(20, "NNN");
        After(30, "???");
        Assert.All(["B1", "B2", "B3", "B4"], patient => Assert.Equal(2, Assign(patient)));

        // Levels 2 and 3 have 5 of 8 together, while the cohort is still being assessed.
        Rows("P7,30,1,0", "P8,30,1,0", "B1,20,1,0", "B2,20,1,0", "B3,20,1,0");
        AssertAlert(Export(), AlertKind.DoNotDose, "closed level 2 (20 mg) to backfill");
        Rows("P9,30,0,0");
        AssertTreats(Export(), level: 1, patients: 3);
        AssertRefused("do not dose B4", () => Record.Assign("B4"));
    }

    [Theory]
    [InlineData("10, 20, 30, 45", 45, 3)]
    [InlineData("10, 20, 25, 30", 25, 2)]
    public void NeitherANewDoseNorACommitteesCohortBecomesAnArm(string doses, int added, int index)
    {
        StartExpansion();
        Assert.Equal(0, Amend(StudyWith(Expanding, doses: doses)).Status.Places[index]);
        Override(new() { TreatDoseIndex = index });
        var next = After(added, "TNN").Status;
        Assert.Equal((TrialAction.Randomise, 0), (next.Action, next.Places[index]));

        var reopened = Override(new() { ReopenDoseIndexes = [index] });
        AssertAlert(reopened, AlertKind.Note, "part of this stage");
        Assert.Equal(17, reopened.Status.Places[index]);
        Verify();
    }

    [Fact]
    public void ADoseReopenedForOneCohortIsNoArm()
    {
        StartExpansion();
        Override(new() { ReopenDoseIndexes = [0], TreatDoseIndex = 0 });
        var next = After(10, "NNN").Status;
        Assert.Equal((TrialAction.Randomise, 0), (next.Action, next.Places[0]));
    }

    [Fact]
    public void ACommitteesCohortEndsATitration()
    {
        Start(StudyWith("kind = \"boin\"\ntitration = true"));
        After(10, "N");
        After(20, "N");
        Override(new() { TreatDoseIndex = 1, CohortSize = 2 });
        AssertTreats(After(20, "NN"), level: 3, patients: 3);
    }

    [Fact]
    public void FocusOpensOneAddedDoseAtATime()
    {
        Start(StudyWith(Focus, doses: "10, 20, 80"), Followed);
        After(10, "NNN", ",2,1");
        After(20, "NNN", ",4,1");
        After(80, "TTT", ",9,0");
        Amend(StudyWith(Focus, doses: "10, 20, 30, 40, 80"));
        var places = After(20, "NNN", ",4,1").Status.Places;
        Assert.InRange(places[2], 1, 3);
        Assert.Equal(0, places[3]);
    }

    [Fact]
    public void AMisdoseDoesNotKeepFocusFromTheNextDose()
    {
        Start(StudyWith(Focus), Followed);
        After(10, "NNN", ",2,1");
        Cohort(30, "N", ",11,0");
        After(20, "TNN", ",5,1");
        Assert.InRange(After(20, "NNN", ",5,1").Status.Places[2], 1, 3);
    }

    [Fact]
    public void GoingPastAnAddedDoseIsHeldThoughAHigherOneWasTried()
    {
        Start(StudyWith("kind = \"boin\"", doses: "10, 20, 80"));
        After(10, "NNN");
        After(20, "NNN");
        After(80, "TTN");
        Amend(StudyWith("kind = \"boin\"", doses: "10, 20, 30, 40, 80"));
        AssertHeld(Override(new() { TreatDoseIndex = 3 }), HoldCause.UntriedBelow, 4);
    }

    [Fact]
    public void TheLastPlaceOfABlockNeedsAStratumToo()
    {
        Start(
            StudyWith(
                "kind = \"boin\"\nstop_at_dose = 3\nexpansion = { per_dose = 4, looks = 1 }",
                "strata = [\"a\", \"b\"]",
                "10, 20"
            )
        );
        After(10, "NNN");
        After(20, "NNN");
        Record.Assign("S1", "a");
        AssertRefused("stratum", () => Record.Assign("S2"));
    }

    [Fact]
    public void NewsAfterAnAmendmentSwapsNoArm()
    {
        StartExpansion();
        var arms = Amend(StudyWith(Expanding, doses: "10, 20, 25, 30")).Status.Places;
        Rows("P1,10,0,1");
        Assert.Equal(arms, Export().Status.Places);
    }

    [Fact]
    public void ACommitteesCohortCannotGoPastADoseThatSaysDownInAnExpansion()
    {
        StartExpansion();
        Amend(StudyWith(Expanding, doses: "10, 20, 30, 45, 60"));
        Override(new() { TreatDoseIndex = 3 });
        After(45, "TTN");
        AssertHeld(Override(new() { TreatDoseIndex = 4 }), HoldCause.OwnRule, 5);
    }

    [Fact]
    public void AnAnswerForSkippingADoseIsNoAnswerForSelectingIt()
    {
        Start(StudyWith("kind = \"boin\""));
        After(10, "NNN");
        Override(new() { TreatDoseIndex = 2 });
        Record.LiftHolds("Skip 20 mg");
        After(30, "NNN");
        AssertHeld(Override(new() { SelectDoseIndex = 1 }), HoldCause.UntriedBelow, 2);
    }

    [Fact]
    public void BackfilledPatientsStayOnTopOfTheCohortsWhenBackfillEnds()
    {
        Start(StudyWith($"{Backfilling}\ncohorts = 4"));
        After(10, "NNN");
        After(20, "???");
        After(10, "NNNNNN");
        Amend(StudyWith("kind = \"boin\"\ncohorts = 4"));
        Rows("P4,20,0,0", "P5,20,0,0", "P6,20,0,0");
        AssertTreats(Export(), level: 3, patients: 3);
        AssertTreats(After(30, "NNN"), level: 4, patients: 3);
        Assert.Equal(TrialAction.Select, After(40, "NNN").Status.Action);
    }

    [Fact]
    public void AnAddedDoseIsNoFaultOfAnEarlierLook()
    {
        Start(StudyWith("kind = \"boin\""));
        After(10, "TNN");
        After(10, "NNN");
        After(20, "NNN");
        After(30, "N");
        Amend(StudyWith("kind = \"boin\"", doses: "10, 15, 20, 30, 40, 50"));
        Rows("P1,10,0,0");
        Assert.False(Export().Status.IsHeld);
    }

    private void StartExpansion()
    {
        Start(StudyWith(Expanding, doses: "10, 20, 30"));
        After(10, "NNN");
        After(20, "NNN");
        After(30, "NNN");
        Assert.Equal(TrialAction.Randomise, After(30, "TNN").Status.Action);
    }
}
