namespace Posology.Tests.Records;

/// <summary>A dated file gives the decision that it would have given had no update been skipped.</summary>
public sealed class SkippedUpdateTests : ExportTest
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ALookIsTakenAfterACohortThatTheRecordAlreadyHad(bool wasAssigned)
    {
        Start(StudyWith("kind = \"boin\"", Window), "toxicity,start");
        Rows($"P1,10,,{Day(0)}", $"P2,10,,{Day(1)}", $"P3,10,,{Day(2)}");
        if (wasAssigned)
            Assert.All(["P1", "P2", "P3"], patient => Assign(patient));
        else
            Export(day: 3);

        Rows($"P1,10,0,{Day(0)}", $"P2,10,0,{Day(1)}", $"P3,10,0,{Day(2)}");
        Rows($"P4,20,1,{Day(37)}", $"P5,20,1,{Day(38)}", $"P6,20,0,{Day(39)}");
        AssertTreats(Export(day: 70), level: 1, patients: 3);
        Verify();
    }

    [Theory]
    [InlineData(60, 1, 1)]
    [InlineData(3, 2, 3)]
    public void PatientsWhoWaitedForALookAreNoPartOfTheCohortBeforeIt(int start, int level, int patients)
    {
        Start(StudyWith("kind = \"boin\"", Window), "toxicity,start");
        Rows(
            $"P1,10,1,{Day(0)}",
            $"P2,10,0,{Day(1)}",
            $"P3,10,0,{Day(2)}",
            $"P4,10,0,{Day(start)}",
            $"P5,10,0,{Day(start + 1)}"
        );
        AssertTreats(Export(day: 100), level, patients);
        Verify();
    }
}
