namespace Posology.Tests.Records;

/// <summary>A cohort that was never assigned is placed by its dates. At 2 of 3 it must send BOIN down.</summary>
public sealed class StartDateTests : ExportTest
{
    [Fact]
    public void ACorrectedDateOfTheDataCorrectsTheLooksDate()
    {
        BeginWith("");
        Export(day: 270);
        Export(day: 40, "The day and month were swapped");
        Dose(20, "TTN", first: 4, day: 60);
        AssertTreats(Export(day: 100), level: 1, patients: 3);
        Verify();
    }

    [Fact]
    public void ACorrectedStartGivesAPatientTheirPlaceBack()
    {
        BeginWith("");
        Export(day: 40);
        Rows($"P4,20,,,{Day(60)}", $"P5,20,,,{Day(60)}", $"P6,20,,,{Day(30)}");
        Export(day: 65);
        Dose(20, "TTN", first: 4, day: 60);
        AssertTreats(Export(day: 100), level: 1, patients: 3);
        Verify();
    }

    [Fact]
    public void ACorrectedStartBringsBackTheLookThatTheSlipUndid()
    {
        BeginWith("");
        Export(day: 40);
        Rows($"P4,20,,,{Day(30)}");
        Export(day: 61);
        Dose(20, "TTN", first: 4, day: 60);
        AssertTreats(Export(day: 100), level: 1, patients: 3);
        Verify();
    }

    [Fact]
    public void AStartCorrectedToBeforeTheLookGivesUpItsPlace()
    {
        BeginWith("");
        Export(day: 30);
        Dose(20, "TTN", first: 4, day: 31);
        Export(day: 70);
        Rows($"F1,10,0,1,{Day(75)}");
        AssertTreats(Export(day: 110), level: 1, patients: 2);
        Rows($"F1,10,0,1,{Day(45)}");
        AssertTreats(Export(day: 110, "The month was wrong"), level: 1, patients: 3);
        Verify();
    }

    [Fact]
    public void BackfillThatIsDosedLateUnseatsNobody()
    {
        BeginWith("backfill = true");
        Export(day: 30);
        Rows($"P4,20,,,{Day(31)}", $"P5,20,,,{Day(31)}", $"P6,20,,,{Day(31)}");
        Export(day: 32);
        Assert.Equal(1, Assign("F1"));
        Dose(20, "NNN", first: 4, day: 31);
        AssertTreats(Export(day: 62), level: 3, patients: 3);

        Dose(30, "TTN", first: 7, day: 65);
        Rows($"F1,10,0,0,{Day(68)}");
        AssertTreats(Export(day: 100), level: 2, patients: 3);
    }

    private void BeginWith(string setting)
    {
        Start(StudyWith($"kind = \"boin\"\n{setting}", Window), "toxicity,response,start");
        Dose(10, "NNN", first: 1, day: 0);
    }

    private void Dose(int dose, string outcomes, int first, int day) =>
        Rows([
            .. outcomes.Select((outcome, index) => $"P{first + index},{dose},{(outcome == 'T' ? 1 : 0)},1,{Day(day)}"),
        ]);
}
