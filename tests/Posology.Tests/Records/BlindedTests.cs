namespace Posology.Tests.Records;

/// <summary>Those who enrol learn one patient's dose, and nothing else.</summary>
public sealed class BlindedTests : ExportTest
{
    private const string Revealing = "level|mg|toxicity|hold|[0-9]+ of [0-9]+";

    [Fact]
    public void NeitherARefusalNorAWarningGivesADoseOrAnOutcome()
    {
        Start(StudyWith("kind = \"boin\"\nstop_at_dose = 3\nexpansion = { per_dose = 20 }", doses: "10, 20"));
        After(10, "NNN");
        After(20, "NNN");
        Record.AssignBlinded("X");
        var history = After(10, "TTTTT");
        Assert.True(history.Status.IsHeld);
        Assert.StartsWith("Do not dose X.", Assert.Single(history.Blinded.Warnings), StringComparison.Ordinal);
        Assert.DoesNotMatch(Revealing, history.Blinded.ToJson());
        Assert.All(["new", "X", "P1"], patient =>
            Assert.DoesNotMatch(
                Revealing,
                Assert.Throws<InvalidInputException>(() => Record.AssignBlinded(patient)).Message
            )
        );
    }

    [Fact]
    public void ARepeatIsLoggedAndIsAnsweredOnlyForAPatientStillWaiting()
    {
        Start(StudyWith("kind = \"boin\""));
        Assert.False(Record.AssignBlinded("P1").IsRepeat);
        var again = Record.AssignBlinded("p1");
        Assert.Equal((true, 0), (again.IsRepeat, again.DoseIndex));
        After(10, "?");
        AssertRefused("is a repeat", () => Record.AssignBlinded("P1"));

        string log = Run("trial", "log", RecordPath).Succeeded();
        Assert.Contains("their dose was shown", log, StringComparison.Ordinal);
        Assert.Contains("no dose was shown", log, StringComparison.Ordinal);
        AssertTreats(Verify(), level: 1, patients: 2);
    }

    [Fact]
    public void ARepeatOfATreatedPatientNeverConfirmsAnEliminatedDose()
    {
        Start(StudyWith("kind = \"boin\""));
        After(10, "NNN");
        Assert.All(["P4", "P5", "P6"], patient => Assign(patient));
        After(20, "???");
        Assert.True(Record.Assign("P4").IsRepeat);
        Rows("P4,20,1,0", "P5,20,1,0", "P6,20,1,0");
        Assert.Null(Export().AssignmentOf("P4"));
        AssertRefused("P4 is a repeat", () => Record.Assign("P4"));
    }

    [Fact]
    public void AnIdentifierFromBeforeARenameDrawsNoSecondDose()
    {
        Start(StudyWith("kind = \"boin\""));
        Assign("101");
        Record.Rename("101", "S1-101", "The site's numbering");
        AssertRefused("is a repeat", () => Record.AssignBlinded("101"));
        AssertRefused("in the trial as S1-101", () => Record.Assign("101"));
        AssertTreats(Verify(), level: 1, patients: 2);
    }
}
