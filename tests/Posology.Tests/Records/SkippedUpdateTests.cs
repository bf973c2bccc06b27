using Posology.Conduct.Facts;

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

    [Fact]
    public void TimesOnTrialServeAsDatesDo()
    {
        Start(StudyWith("kind = \"boin\"", Window), "toxicity,elapsed");
        Rows("P1,10,,0.1", "P2,10,,0.1", "P3,10,,0.1");
        Export();
        Rows("P1,10,0,3", "P2,10,0,3", "P3,10,0,3", "P4,20,1,1.5", "P5,20,1,1.5", "P6,20,0,1.5");
        AssertTreats(Export(), level: 1, patients: 3);
    }

    [Fact]
    public void AnOversizedCohortsLookSeesItsExtraPatient()
    {
        Start(StudyWith("kind = \"boin\"", Window), "toxicity,start");
        Rows([.. Enumerable.Range(1, 4).Select(patient => $"P{patient},10,0,{Day(patient)}")]);
        Rows($"P5,20,1,{Day(40)}", $"P6,20,1,{Day(41)}");
        var history = Export(day: 70);
        AssertTreats(history, level: 2, patients: 1);
        Assert.Equal(4, history.Position.Current.Seen.Length);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(20)]
    public void BackfillBesideACohortIsNotTakenForTheExpansion(int days)
    {
        Start(
            StudyWith(
                "kind = \"boin\"\nbackfill = true\nstop_at_dose = 3\nexpansion.per_dose = 12",
                Window,
                doses: "10, 20"
            ),
            "toxicity,response,start"
        );
        Rows([.. Enumerable.Range(1, 3).Select(patient => $"P{patient},10,0,1,{Day(0)}")]);
        Export(day: 30);
        Rows([.. Enumerable.Range(4, 3).Select(patient => $"P{patient},20,,,{Day(31)}")]);
        Assert.Equal(0, Export(day: 32).Standing.Decision.BackfillDose);

        Rows([.. Enumerable.Range(4, 3).Select(patient => $"P{patient},20,0,0,{Day(31)}")]);
        Rows([.. Enumerable.Range(7, 3).Select(patient => $"P{patient},10,1,0,{Day(31 + days)}")]);
        var history = Export(day: 70);
        Assert.Equal(9, history.Position.Current.Seen.Length);
        Assert.Equal(Role.Backfill, history.Position.Seats["P7"].Role);
    }
}
