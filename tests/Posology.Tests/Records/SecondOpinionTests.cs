using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Designs;
using Posology.Files.Studies;
using Posology.Models;

namespace Posology.Tests.Records;

/// <summary>The gate asks the design what its own rule forbids, on all the data and whenever they come.</summary>
public sealed class SecondOpinionTests : ExportTest
{
    private const string Blrm = "kind = \"blrm\"";

    [Fact]
    public void PoolingCannotEscalateFromADoseThatSaysDownWithoutAHold()
    {
        Start(StudyWith("kind = \"boin\"\nbackfill = true"));
        After(10, "NNN");
        After(20, "???");
        Rows("B1,10,,", "B2,10,,", "P4,20,0,1", "P5,20,0,1", "P6,20,0,1");
        Export();
        Rows("C1,30,,", "C2,30,,", "C3,30,,");
        Export();
        Cohort(20, "NNNNNNNNN");
        Rows("C1,30,1,0", "C2,30,1,0", "C3,30,0,0", "B1,10,1,0", "B2,10,1,0");
        var held = Export();
        AssertAlert(held, AlertKind.Hold, "level 3 (30 mg) has 2 of 3 assessed patients with toxicity");
        Assert.Equal(0, held.Status.PatientsToEnrol);
        AssertTreats(Record.LiftHolds("The pool is reassuring"), level: 4, patients: 3);
        Verify();
    }

    [Theory]
    [InlineData("boin")]
    [InlineData("mtpi-2")]
    [InlineData("i3+3")]
    [InlineData("tite-boin")]
    [InlineData("boin12")]
    [InlineData("u-boin")]
    public void ACommitteesCohortAboveADoseThatSaysDownIsHeld(string kind)
    {
        Start(StudyWith($"kind = \"{kind}\""));
        After(10, "TTN");
        AssertHeld(Override(new() { TreatDoseIndex = 1 }), HoldCause.OwnRule, 2);
    }

    [Theory]
    [InlineData(Blrm, "TT")]
    [InlineData("kind = \"crm\"", "TTTTTT")]
    public void AModelSeesToxicitiesAtADoseGivenByMistake(string design, string outcomes)
    {
        Start(StudyWith(design));
        Cohort(10, "NNN");
        AssertTreats(After(30, outcomes), level: 1, patients: 3);
    }

    [Fact]
    public void TheCrmObjectsToACommitteesCohortAboveItsOwnChoice()
    {
        Start(StudyWith("kind = \"crm\""));
        After(10, "NNN");
        After(20, "TTN");
        AssertAlert(Override(new() { TreatDoseIndex = 2 }), AlertKind.Hold, "the CRM goes no higher");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AssigningACommitteesCohortDoesNotDiluteALateToxicity(bool isAssignedFirst)
    {
        Start(StudyWith("kind = \"crm\""));
        After(10, "NNN");
        After(20, "NN?");
        Assert.False(Override(new() { TreatDoseIndex = 1, CohortSize = 12 }).Status.IsHeld);
        for (int patient = 1; isAssignedFirst && patient <= 11; patient++)
            Assign($"C{patient}");
        Rows("P6,20,1,0", "X1,20,1,0", "X2,30,1,0", "X3,30,1,0");
        AssertAlert(Export(), AlertKind.Hold, "the CRM goes no higher");
    }

    [Fact]
    public void EarlyDeathsOfUnevaluablePatientsCountAsTheyDoAtALookOfStage3()
    {
        var study = StudyOf("cutoffs.toxicity = 0.05");
        var died = new Patient(3)
        {
            Biomarker = 4,
            Time = 0.1,
            Event = true,
            Lost = Outcomes.Toxicity,
        };
        Patient[] patients =
        [
            .. Patients("1NNN 2NNNN 3NNNT 4NNTT").Select(one => one.Toxicity == true ? one with { Time = 0.2 } : one),
            .. Enumerable.Repeat(died, 5),
        ];
        var design = study.BuiltIn(null);
        var protocol = design.Models.Protocol;
        var state = (TrialState.Start with { Stage = 3, Admitted = protocol.AllDoses }).WithClosed(
            Rule.Response,
            DoseSet.Below(3)
        );
        var question = new SecondOpinion(protocol, state, new(patients, 6), new(Precision.Simulation), false, true);

        string why = Assert.Single(design.Objections(question)).Why;
        double stated = double.Parse(why.Split("would be ")[1].Split(',')[0], null);
        Assert.Equal(study.Analyze(patients).Doses[3].OverdoseProbability.Value, stated, tolerance: 0.05);
    }

    [Fact]
    public void OverdoseControlBarsTheRestOfACohort()
    {
        Start(StudyWith(Blrm));
        After(10, "NNN");
        Assign("X");
        var held = After(20, "T");
        AssertHeld(held, HoldCause.OwnRule, 2);
        AssertAlert(held, AlertKind.Hold, "fails overdose control");
        AssertRefused("do not dose X", () => Record.Assign("X"));
    }

    [Fact]
    public void BackfillGoesNoHigherThanOverdoseControlAllows()
    {
        Start(StudyWith($"{Blrm}\nbackfill = true"));
        After(10, "NNN");
        After(20, "TNN");
        After(20, "NNN");
        Assert.Equal(1, After(30, "???").Status.BackfillDoseIndex);
        Rows("B1,20,1,0", "P10,30,1,0", "P11,30,1,0");
        var history = Export();
        Assert.Equal(0, history.Status.BackfillDoseIndex);
        AssertAlert(history, AlertKind.BackfillWithheld, "Level 2 is not offered");
    }

    [Theory]
    [InlineData("stage2.round_size = 9")]
    [InlineData("kind = \"focus\"\nstage2.block_size = 30")]
    public void ADoseThatFailsTheToxicityRuleIsHeldInsideABlock(string design)
    {
        Begin($"{design}\nstage1.elimination_cutoff = 1\nstage1.per_dose = 9");
        Update(Stage1);
        var held = Update($"{Stage1} 2TTTTTT");
        Assert.Equal([HoldCause.OwnRule], held.Standing.Holds.Select(hold => hold.Cause));
        Assert.Contains(1, held.Status.HeldDoseIndexes);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AReversedLookIsHeldWheneverItsCorrectionComes(bool comesDuringTheWait)
    {
        Start(StudyWith("kind = \"3+3\""));
        After(10, "NNN");
        After(20, "???");
        Rows("P1,10,1,0");
        if (comesDuringTheWait)
            Assert.Matches(
                "^Hold: start nobody on levels 2, 3, 4 and 5 .* Wait for toxicity of P4",
                Export().Status.Headline
            );
        Rows("P4,20,0,0", "P5,20,0,0", "P6,20,0,0");
        AssertHeld(Export(), HoldCause.LookReversed, 2);
        Verify();
    }

    [Fact]
    public void UndoingOneLookLetsTheUnusedLookBeforeItBeTakenAgain()
    {
        Start(StudyWith("kind = \"boin\"\ncohort_size = 1"));
        After(10, "N");
        Assign("P2");
        After(20, "N");
        Rows("P1,10,1,0", "P2,40,0,0");
        AssertTreats(Export(), level: 1, patients: 1);
        Verify();
    }

    [Fact]
    public void ASelectionAnswersAReversedLook()
    {
        Start(StudyWith("kind = \"boin\""));
        After(10, "NNN");
        After(20, "NNN");
        After(30, "N");
        Rows("P4,20,1,0");
        Assert.True(Export().Status.IsHeld);
        Assert.Equal(TrialAction.Select, Override(new() { SelectDoseIndex = 2 }).Status.Action);
    }

    [Fact]
    public void AnUnusedLookFollowsTheDate()
    {
        Start(StudyWith("kind = \"tite-boin\"", "calendar.toxicity_window = 2"), "toxicity,start");
        Rows($"P1,10,1,{Day(0)}", $"P2,10,0,{Day(0)}", $"P3,10,0,{Day(1)}");
        Export(day: 64);
        Rows($"P4,10,,{Day(65)}", $"P5,10,,{Day(66)}", $"P6,10,,{Day(67)}");
        AssertTreats(Export(day: 68), level: 1, patients: 3);
        AssertTreats(Export(day: 116), level: 2, patients: 3);
        Verify();
    }

    [Theory]
    [InlineData(65, 67)]
    [InlineData(112, null)]
    public void ALookThatCountedDaysWhichNobodyWatchedIsHeld(int start, int? left)
    {
        Start(StudyWith("kind = \"tite-boin\"", "calendar.toxicity_window = 2"), "toxicity,start,left_date");
        Rows($"P1,10,1,{Day(0)},", $"P2,10,0,{Day(0)},", $"P3,10,0,{Day(1)},");
        Export(day: 64);
        Rows($"P4,10,,{Day(65)},", $"P5,10,,{Day(65)},", $"P6,10,,{Day(67)},");
        AssertTreats(Export(day: 116), level: 2, patients: 3);
        Assign("P7");

        string leaving = left is { } day ? Day(day) : "";
        Rows($"P4,10,,{Day(start)},{leaving}", $"P5,10,,{Day(start)},{leaving}");
        AssertHeld(Export(day: 117), HoldCause.LookReversed, fromLevel: 2);
        Verify();
    }

    [Theory]
    [InlineData("NE", 1.7)]
    [InlineData("", 0.1)]
    public void ALookWhosePendingPatientsTurnOutUnevaluableOrNewerIsHeld(string toxicity, double elapsed)
    {
        Start(StudyWith("kind = \"tite-boin\"", "calendar.toxicity_window = 2"), "toxicity,elapsed");
        Rows("P1,10,1,4", "P2,10,0,4", "P3,10,0,4");
        Export();
        Rows("P4,10,,1.7", "P5,10,,1.7", "P6,10,,1.6");
        AssertTreats(Export(), level: 2, patients: 3);
        Assign("P7");

        Rows(Invariant($"P4,10,{toxicity},{elapsed}"), Invariant($"P5,10,{toxicity},{elapsed}"));
        AssertHeld(Export(), HoldCause.LookReversed, fromLevel: 2);
    }

    [Fact]
    public void Boin12GoesDownPastClosedDoses()
    {
        Start(StudyWith("kind = \"boin12\""));
        After(10, "NNN");
        After(20, "NNN");
        Rows("P4,20,1,0", "P5,20,1,0", "P6,20,1,0");
        AssertTreats(After(30, "NNN"), level: 1, patients: 3);
    }

    [Fact]
    public void AnAnalysisNamesTheDosesThatFailOverdoseControl()
    {
        var study = StudyFile.Parse(StudyWith(Blrm));
        var failing = study.Analyze(Patients("1NNN 2TT"));
        Assert.All(failing.Doses.Skip(1), dose => Assert.Equal([Rule.Toxicity], dose.FailedRules));
        Assert.Contains(
            "Overdose control allows up to level 5. Only a tried and open dose can be selected, so the limit is level 2.",
            Assert.Single(study.Analyze(Patients("1NNN 2NNN")).Reasons),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void AnAnalysisSaysWhereATableWouldGoNoHigher()
    {
        var analysis = StudyFile.Parse(StudyWith("kind = \"boin\"")).Analyze(Patients("1NNN 2TTN"));
        Assert.Contains(
            "level 2 (20 mg) has 2 of 3",
            Assert.Single(analysis.EscalationLimits),
            StringComparison.Ordinal
        );
    }
}
