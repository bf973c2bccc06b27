using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Files.Patients;
using Posology.Files.Studies;

namespace Posology.Tests.Records;

/// <summary>Patients who die, progress, leave, or are listed before their first dose.</summary>
public sealed class PatientFateTests : ExportTest
{
    private const string ThreePlusThree = "kind = \"3+3\"";
    private const string Os = "endpoints.survival = \"OS\"\n";
    private const string Pfs = "endpoints.survival = \"PFS\"\n";
    private const string Replace = "endpoints.incomplete_window = \"replace\"\n";
    private const string Dated = "toxicity,start,end,event";

    [Theory]
    [InlineData("")]
    [InlineData("No")]
    [InlineData("NE")]
    public void ADeathInsideTheWindowHoldsItsDose(string entered)
    {
        Start(StudyWith(ThreePlusThree, $"{Os}{Window}[patients]\nblank_toxicity = \"no\""), Dated);
        Rows(
            $"P1,10,{entered},{Day(0)},{Day(3)},1",
            $"P2,10,No,{Day(1)},{Day(35)},0",
            $"P3,10,No,{Day(2)},{Day(35)},0"
        );
        var held = Export(day: 35);
        AssertHeld(held, HoldCause.DeathInWindow, 1);
        AssertAlert(held, AlertKind.Hold, "P1 died on day 4");
        Assert.False(Record.LiftHolds("Unrelated to the drug").Status.IsHeld);

        // The answer covers no further death.
        Rows($"P2,10,{entered},{Day(1)},{Day(6)},1");
        AssertHeld(Export(day: 36), HoldCause.DeathInWindow, 1);
        Verify();
    }

    [Theory]
    [InlineData("Yes", 26, false)]
    [InlineData("No", 26, true)]
    [InlineData("No", 27, true)]
    [InlineData("No", 29, false)]
    public void ADeathIsHeldUnlessItIsAToxicityOrCameAfterTheWindow(string toxicity, int died, bool isHeld)
    {
        Start(StudyWith("kind = \"boin\"", Pfs + Window), $"{Dated},death_date");
        Rows($"P1,10,{toxicity},{Day(0)},{Day(died)},1,{Day(died)}");
        Assert.Equal(isHeld, Export(day: 40).Status.IsHeld);
    }

    [Fact]
    public void ALeaverWhoCountsIsNewsAtFirstAndAgainAtTheDecision()
    {
        Start(StudyWith(ThreePlusThree, Window), $"{Dated},follow_up_ended");
        Rows($"P1,10,No,{Day(0)},{Day(3)},0,Yes", $"P2,10,,{Day(1)},{Day(7)},0,No", $"P3,10,,{Day(2)},{Day(7)},0,No");
        Assert.Equal(AlertRank.Know, AlertOf(Export(day: 7), AlertKind.IncompleteWindow).Rank);
        Assert.Equal(AlertRank.Note, AlertOf(Export(day: 14), AlertKind.IncompleteWindow).Rank);

        Rows($"P2,10,No,{Day(1)},{Day(35)},0,No", $"P3,10,No,{Day(2)},{Day(35)},0,No");
        var decided = Export(day: 35);
        AssertTreats(decided, level: 2, patients: 3);
        Assert.Equal(AlertRank.Know, AlertOf(decided, AlertKind.IncompleteWindow).Rank);
        AssertAlert(decided, AlertKind.IncompleteWindow, "P1 (left on day 4, level 1)");
    }

    [Theory]
    [InlineData("No", 1)]
    [InlineData("", 1)]
    [InlineData("Yes", 3)]
    public void ALeaverIsReplacedIfTheStudySaysSoButAToxicityCounts(string toxicity, int patients)
    {
        Start(StudyWith(ThreePlusThree, Replace + Window), "toxicity,start,left_date");
        Rows($"P1,10,{toxicity},{Day(0)},{Day(3)}", $"P2,10,No,{Day(1)},", $"P3,10,No,{Day(2)},");
        AssertTreats(Export(day: 35), level: 1, patients);
    }

    [Fact]
    public void ProgressionNeitherEndsTheWindowNorHoldsTheDose()
    {
        Start(StudyWith("kind = \"boin\"", Pfs + Replace + Window), $"{Dated},response");
        Rows([.. Enumerable.Range(1, 3).Select(k => $"P{k},10,No,{Day(0)},{Day(10)},1,PD")]);
        Assert.Equal("Wait for toxicity of P1, P2 and P3.", Export(day: 14).Status.Headline);
        var over = Export(day: 27);
        AssertTreats(over, level: 2, patients: 3);
        Assert.Empty(over.Status.Alerts);
    }

    [Theory]
    [InlineData("")]
    [InlineData(Pfs)]
    public void AnEarlyEventThatMayBeADeathIsNeverPassedInSilence(string endpoint)
    {
        Start(StudyWith(ThreePlusThree, endpoint + Window), Dated);
        Rows($"P1,10,No,{Day(0)},{Day(3)},1", $"P2,10,No,{Day(1)},{Day(35)},0", $"P3,10,No,{Day(2)},{Day(35)},0");
        var alert = AlertOf(Export(day: 35), AlertKind.IncompleteWindow);
        Assert.Equal(AlertRank.Know, alert.Rank);
        Assert.Contains("P1 (day 4, level 1)", alert.Text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(8, 2)]
    public void ASentinelIsWatchedOnlyUntilTheyLeave(int left, int places)
    {
        Start(
            StudyWith("kind = \"boin\"", $"{Window}sentinel_patients = 1\nsentinel_window = 0.23"),
            "toxicity,start,left_date"
        );
        Rows($"P1,10,,{Day(0)},{Day(left)}");
        Assert.Equal(places, Export(day: 20).Status.PatientsToEnrol);
    }

    // The published table escalates at 1 of 6 with 3 pending once they have 1.96 windows of follow-up in all.
    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 1)]
    public void APendingPatientsWeightStopsWhenTheyLeave(bool haveLeft, int level)
    {
        Start(StudyWith("kind = \"tite-boin\"", Window), "toxicity,start,left_date");
        Rows($"P1,10,1,{Day(0)},", $"P2,10,0,{Day(0)},", $"P3,10,0,{Day(0)},");
        Export(day: 30);
        Rows([.. Enumerable.Range(4, 3).Select(k => $"P{k},10,,{Day(31)},{(haveLeft ? Day(33) : "")}")]);
        AssertTreats(Export(day: 55), level, patients: 3);
    }

    [Theory]
    [InlineData("")]
    [InlineData("No")]
    public void AListedPatientWithNoFirstDoseIsStillWaiting(string toxicity)
    {
        Start(StudyWith(ThreePlusThree, Window), "toxicity,start");
        Rows($"P1,10,0,{Day(0)}", $"P2,10,0,{Day(0)}", $"P3,10,0,{Day(0)}");
        Export(day: 30);
        Assert.All(["P4", "P5", "P6"], patient => Assign(patient));
        Rows($"P4,20,1,{Day(31)}", $"P5,20,1,{Day(32)}", $"P6,20,{toxicity},");
        var history = Export(day: 40);
        Assert.Equal(["P6"], history.Status.UnreportedPatients);
        AssertAlert(history, AlertKind.DoNotDose, "Do not dose P6");
        AssertRefused("do not dose P6", () => Record.Assign("P6"));
        Verify();
    }

    [Fact]
    public void AListedPatientWhoWasNeverAssignedHoldsNoPlace()
    {
        Start(StudyWith("kind = \"boin\"", Window), "toxicity,start");
        Rows($"P1,10,,{Day(0)}", "P2,10,,", "P3,20,,");
        var history = Export(day: 3);
        AssertTreats(history, level: 1, patients: 2);
        Assert.Equal(["P3"], history.Standing.Barred.Select(barred => barred.Patient));
        Assert.Equal(1, Assign("P3"));
        AssertAlert(Export(day: 4), AlertKind.DoNotDose, "not the dose assigned");
    }

    [Theory]
    [InlineData("No,2024-01-10,,2024-01-09,", "before the start date")]
    [InlineData("No,2024-01-10,,,2024-03-01", "after the date of the data")]
    public void DatesThatCannotBeTrueAreRefused(string cells, string cause)
    {
        Start(StudyWith("kind = \"boin\"", Window), "toxicity,start,toxicity_date,death_date,left_date");
        Rows($"P1,10,{cells}");
        AssertRefused(cause, () => Export(day: 40));
    }

    [Fact]
    public void EachDeathNeedsItsOwnAnswer()
    {
        Start(StudyWith("kind = \"boin\"", Os + Window), Dated);
        Rows($"P1,10,No,{Day(0)},{Day(3)},1");
        Export(day: 10);
        Record.LiftHolds("Unrelated to the drug");
        Assert.False(Record.Rename("P1", "Q1", "The site's numbering").Status.IsHeld);
        Record.Rename("Q1", "P1", "Back again");

        Rows($"P1,10,Yes,{Day(0)},{Day(3)},1", $"P2,10,No,{Day(11)},{Day(15)},1");
        AssertAlert(Export(day: 20), AlertKind.Hold, "P2 died on day 5");
        Verify();
    }

    [Theory]
    [InlineData("endpoints.event = \"death\"\n", "P1 died on day 4")]
    [InlineData(Replace, "would have decided otherwise")]
    public void AnAmendmentAppliesToThePatientsAlreadyReadBeforeAnyoneElseIsDosed(string setting, string why)
    {
        Start(StudyWith(ThreePlusThree, Window), Dated);
        Rows($"P1,10,No,{Day(0)},{Day(3)},1", $"P2,10,No,{Day(1)},{Day(35)},0", $"P3,10,No,{Day(2)},{Day(35)},0");
        AssertTreats(Export(day: 35), level: 2, patients: 3);
        AssertAlert(Amend(StudyWith(ThreePlusThree, setting + Window)), AlertKind.Hold, why);
        AssertRefused("safety hold", () => Record.Assign("P4"));
    }

    [Fact]
    public void ALongerWindowMakesPatientsPendingAgainAtOnce()
    {
        Start(StudyWith(ThreePlusThree, "[calendar]\ntoxicity_window = 0.69\n"), "toxicity,start");
        Rows($"P1,10,No,{Day(0)}", $"P2,10,No,{Day(0)}", $"P3,10,No,{Day(0)}");
        AssertTreats(Export(day: 23), level: 2, patients: 3);

        AssertHeld(Amend(StudyWith(ThreePlusThree, Window)), HoldCause.LookReversed, fromLevel: 2);
        var next = Export(day: 25);
        Assert.Equal(TrialAction.Wait, next.Standing.Decision.Action);
        Assert.Empty(next.Position.Corrections);
        Export(day: 28);
        AssertTreats(Record.LiftHolds("All three have completed 28 days"), level: 2, patients: 3);
        Verify();
    }

    [Fact]
    public void ALongerWindowHoldsAnUndatedDeathThatTheShorterOneHadLeftBehind()
    {
        Start(StudyWith(ThreePlusThree, $"{Pfs}[calendar]\ntoxicity_window = 0.69\n"), $"{Dated},death_date");
        Rows(
            $"P1,10,No,{Day(0)},{Day(50)},0,",
            $"P2,10,No,{Day(0)},{Day(50)},0,",
            $"P3,10,No,{Day(0)},{Day(24)},1,2024-01"
        );
        AssertTreats(Export(day: 51), level: 2, patients: 3);
        AssertAlert(
            Amend(StudyWith(ThreePlusThree, Pfs + Window)),
            AlertKind.Hold,
            "P3 died on a date that is not given"
        );
        Verify();
    }

    [Theory]
    [InlineData("?", true)]
    [InlineData("??/??/????", true)]
    [InlineData("--/--/----", false)]
    public void QuestionMarksInADateOfDeathAreADeath(string cell, bool isHeld)
    {
        Start(StudyWith(ThreePlusThree, Window), "toxicity,start,death_date");
        Rows($"P1,10,No,{Day(0)},", $"P2,10,No,{Day(0)},", $"P3,10,No,{Day(0)},{cell}");
        Assert.Equal(isHeld, Export(day: 35).Status.IsHeld);
    }

    [Theory]
    [InlineData(26, TrialAction.Wait)]
    [InlineData(27, TrialAction.Treat)]
    public void CountingTheFirstDayDoesNotShortenTheWindow(int day, TrialAction action)
    {
        Start(StudyWith(ThreePlusThree, $"{Window}[patients]\ncount_first_day = true"), Dated);
        Rows([.. Enumerable.Range(1, 3).Select(patient => $"P{patient},10,No,{Day(0)},{Day(day)},0")]);
        Assert.Equal(action, Export(day).Status.Action);
    }

    [Fact]
    public void FollowUpClosesTheWindowWhenTheDateOfTheDataIsOnlyTheLastFirstDose()
    {
        Start(StudyWith(ThreePlusThree, Window), "toxicity,start,time,event");
        Rows([.. Enumerable.Range(1, 3).Select(patient => $"P{patient},10,No,{Day(patient)},4.3,0")]);
        AssertTreats(Export(), level: 2, patients: 3);
    }

    [Theory]
    [InlineData(5, true)]
    [InlineData(9, false)]
    public void ASentinelsToxicityIsHeldByItsDateAndNotByWhenItIsReported(int day, bool isHeld)
    {
        Start(
            StudyWith("kind = \"boin\"", $"{Window}sentinel_patients = 1\nsentinel_window = 0.2"),
            "toxicity,start,toxicity_date"
        );
        Rows($"P1,10,Yes,{Day(0)},{Day(day)}", $"P2,10,,{Day(8)},");
        Assert.Equal(isHeld, Export(day: 10).Standing.Holds.Any(hold => hold.Cause == HoldCause.SentinelToxicity));
    }

    [Theory]
    [InlineData("1", true)]
    [InlineData("101-001", true)]
    [InlineData("077", false)]
    public void ADeathUnderAnIdentifierWithNoDoseIsNeverDroppedInSilence(string id, bool isRefused)
    {
        const string Tables = """
            [[patients.table]]
            file = "dosing.csv"
            columns = { dose = "dose", toxicity = "toxicity", start = "start" }
            [[patients.table]]
            file = "deaths.csv"
            columns = { death_date = "date" }
            """;
        string folder = Directory.CreateDirectory(At("export")).FullName;
        Write("export/dosing.csv", $"patient,dose,toxicity,start\n001,10,No,{Day(0)}\n");
        Write("export/deaths.csv", $"patient,date\n{id},{Day(4)}\n");
        var outcome = Run("analyze", Write("study.toml", StudyWith(ThreePlusThree, Tables)), folder);
        Assert.Equal(isRefused ? 2 : 0, outcome.Exit);
        Assert.Contains(
            isRefused ? "looks like a dosed patient's" : "has died",
            outcome.Errors,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void ARoundedFollowUpDoesNotOverruleTheDates()
    {
        Start(StudyWith(ThreePlusThree, Window), "toxicity,start,time,event");
        Rows([.. Enumerable.Range(1, 3).Select(patient => $"P{patient},10,No,{Day(0)},1,0")]);
        Assert.Equal(TrialAction.Wait, Export(day: 16).Status.Action);
    }

    [Fact]
    public void ASentinelWhoLeavesAndCountsIsFollowedByAnotherSentinel()
    {
        Start(
            StudyWith("kind = \"boin\"", $"{Window}sentinel_patients = 1\nsentinel_window = 0.2"),
            "toxicity,start,left_date"
        );
        Rows($"P1,10,No,{Day(0)},{Day(1)}");
        AssertTreats(Export(day: 1), level: 1, patients: 1);
        Rows($"P2,10,Yes,{Day(2)},");
        AssertHeld(Export(day: 4), HoldCause.SentinelToxicity, fromLevel: 1);
        Verify();
    }

    [Fact]
    public void APatientWithNoStartDateIsNotTakenForTheSentinel()
    {
        Start(
            StudyWith("kind = \"boin\"", $"{Window}sentinel_patients = 1\nsentinel_window = 0.2"),
            "toxicity,start,toxicity_date,time,event"
        );
        Rows($"P1,10,Yes,{Day(0)},{Day(5)},0.3,0", $"P2,10,,{Day(8)},,0.05,0", "P3,10,,,,0.03,0");
        AssertAlert(Export(day: 10), AlertKind.Hold, "a sentinel patient");
    }

    [Theory]
    [InlineData(2)]
    [InlineData(36)]
    public void ASentinelWhoLeftIsNotWatchedWheneverTheirEventComes(int eventDay)
    {
        Start(
            StudyWith("kind = \"boin\"", $"{Pfs}{Window}sentinel_patients = 1\nsentinel_window = 0.2"),
            $"{Dated},left_date"
        );
        Rows($"P1,10,No,{Day(0)},{Day(eventDay)},1,{Day(2)}");
        AssertTreats(Export(eventDay), level: 1, patients: 1);
    }

    [Fact]
    public void ATitrationDoesNotPassADoseOnASentinelWhoLeft()
    {
        Start(
            StudyWith("kind = \"boin\"\ntitration = true", $"{Window}sentinel_patients = 1\nsentinel_window = 0.2"),
            "toxicity,start,left_date"
        );
        Rows($"P1,10,No,{Day(0)},{Day(1)}");
        AssertHeld(Export(day: 2), HoldCause.UntriedBelow, fromLevel: 2);
    }

    [Fact]
    public void ALongerWindowLeavesThoseWhoWereFollowedThroughIt()
    {
        Start(StudyWith(ThreePlusThree, "[calendar]\ntoxicity_window = 0.69\n"), "toxicity,start,time,event");
        Rows([.. Enumerable.Range(1, 3).Select(patient => $"P{patient},10,No,{Day(patient)},2,0")]);
        Export();
        AssertTreats(Amend(StudyWith(ThreePlusThree, Window)), level: 2, patients: 3);
        Verify();
    }

    [Fact]
    public void CountingTheFirstDayDoesNotMoveADeath()
    {
        Start(StudyWith(ThreePlusThree, $"{Os}{Window}[patients]\ncount_first_day = true"), Dated);
        Rows($"P1,10,No,{Day(0)},{Day(3)},1");
        AssertAlert(Export(day: 10), AlertKind.Hold, "P1 died on day 4");
    }

    [Fact]
    public void APatientWhoProgressesAndLeavesDoesNotCompleteTheWindow()
    {
        Start(StudyWith(ThreePlusThree, Pfs + Replace + Window), $"{Dated},response,follow_up_ended");
        Rows(
            $"P1,10,No,{Day(0)},{Day(7)},1,PD,Yes",
            $"P2,10,No,{Day(1)},{Day(35)},0,SD,",
            $"P3,10,No,{Day(2)},{Day(35)},0,SD,"
        );
        AssertTreats(Export(day: 35), level: 1, patients: 1);
    }

    [Fact]
    public void AFirstCohortThatIsOnlyListedPassesNothing()
    {
        Start(StudyWith(ThreePlusThree, Window), "toxicity,start,evaluable");
        Rows("P1,10,No,,", "P2,10,No,,", "P3,10,,,N");
        var history = Export(day: 3);
        AssertTreats(history, level: 1, patients: 3);
        Assert.Equal(3, history.Position.Undosed.Length);
    }

    [Fact]
    public void ADateOfLeavingDoesNotMoveTheDateOfTheData()
    {
        Start(StudyWith(ThreePlusThree, $"{Window}[patients]\nblank_toxicity = \"no\""), "toxicity,start,left_date");
        Rows($"P1,10,,{Day(0)},{Day(300)}", $"P2,10,,{Day(1)},", $"P3,10,,{Day(2)},");
        Assert.Equal(TrialAction.Wait, Export().Status.Action);
    }

    [Theory]
    [InlineData("No,2024-01-10,,,2024-01-12,", "not entered as having one")]
    [InlineData("No,2024-01-10,,,,2024-05-UNK", "It is not used")]
    [InlineData("No,2024-01-10,,,,2024-02-09", "which stay pending")]
    [InlineData(",,,,,2024-02-09", "taken as never dosed")]
    public void ADateThatIsNotUsedIsWarnedOf(string cells, string words)
    {
        Start(StudyWith("kind = \"boin\"", Window), $"{Dated},toxicity_date,death_date");
        Rows($"P1,10,{cells}", $"P2,10,,{Day(38)},{Day(39)},0,,");
        var history = Export(day: 40);
        AssertAlert(history, AlertKind.File, words);
        Assert.DoesNotContain(history.Position.Snapshot, patient => patient.Data.Lost.HasFlag(Outcomes.Survival));
    }

    [Theory]
    [InlineData("PFS event,Date of death", "1,2024-01-15", "0,")]
    [InlineData("event,death_date", "1,2024-01-15", "0,")]
    [InlineData("Death", "Yes", "No")]
    [InlineData("Date of Death", "2024-01-15", "")]
    [InlineData("DTHDAT", "2024-01-15", "")]
    public void AProposedMappingLosesNoDeath(string columns, string dead, string alive)
    {
        var study = Start(StudyWith("kind = \"boin\"", Pfs + Window)).Study;
        string csv =
            $"Subject No,Dose (mg),DLT,Best Overall Response,First Dose Date,Last Contact Date,{columns}\n"
            + $"101,10,No,PD,2024-01-01,2024-01-15,{dead}\n102,10,No,SD,2024-01-02,2024-02-20,{alive}\n";
        string mapping = PatientFile.ProposeMapping(Posology.Files.Patients.Export.At(Write("site.csv", csv)), study);
        Record.Remap(TomlFile.FromText(mapping, "mapping"));
        AssertAlert(HandIn(csv), AlertKind.Hold, "101 died on day 15");
    }

    [Fact]
    public void WaitingPatientsAreBarredIfTheSentinelWasNotWatchedAfterAll()
    {
        string sentinel = $"{Replace}{Window}sentinel_patients = 1\nsentinel_window = 0.23";
        Start(StudyWith("kind = \"boin\"", sentinel), "toxicity,start,left_date");
        Rows($"P1,10,,{Day(0)},");
        Export(day: 8);
        Assert.All(["P2", "P3"], patient => Assign(patient));
        Rows($"P1,10,,{Day(0)},{Day(1)}");
        Assert.Equal(["P3"], Export(day: 9).Standing.Barred.Select(barred => barred.Patient));
    }

    [Theory]
    [InlineData(Os, "end,event", ",1")]
    [InlineData(Pfs, "end,event,death_date", "2024-01-04,1,2024-01-UNK")]
    public void AnUndatedDeathIsHeldAndIsNotClearedByABlank(string endpoint, string columns, string cells)
    {
        Start(
            StudyWith(ThreePlusThree, $"{endpoint}{Window}[patients]\nblank_toxicity = \"no\""),
            $"toxicity,start,{columns}"
        );
        Rows($"P1,10,,{Day(0)},{cells}");
        var history = Export(day: 40);
        AssertHeld(history, HoldCause.DeathInWindow, 1);
        Assert.Null(history.Position.Snapshot[0].Toxicity);
    }

    [Theory]
    [InlineData("2024-01", true)]
    [InlineData("-", false)]
    [InlineData("Alive", false)]
    [InlineData("Not applicable", false)]
    public void APartDateIsADeathToBeHeldAndAPlaceholderIsNot(string death, bool isHeld)
    {
        Start(StudyWith(ThreePlusThree, Os + Window), "toxicity,start,death_date");
        Rows($"P1,10,0,{Day(0)},{death}");
        Assert.Equal(isHeld, Export(day: 40).Status.IsHeld);
    }

    [Theory]
    [InlineData("On study", 0)]
    [InlineData("Still with us", 0)]
    [InlineData("2024-01", 1)]
    public void WordsInPlaceOfADateOfLeavingReplaceNobody(string left, int places)
    {
        Start(
            StudyWith(ThreePlusThree, $"{Os}endpoints.incomplete_window = \"replace\"\n{Window}"),
            "toxicity,start,end,event,left_date"
        );
        Rows($"P1,10,,{Day(0)},{Day(10)},0,{left}", $"P2,10,,{Day(0)},{Day(10)},0,", $"P3,10,,{Day(0)},{Day(10)},0,");
        Assert.Equal(places, Export(day: 10).Status.PatientsToEnrol);
    }

    [Fact]
    public void AContactAfterDeathIsDoubted()
    {
        Start(StudyWith(ThreePlusThree, Pfs + Window), "toxicity,start,end,event,event_date,death_date");
        Rows($"P1,10,0,{Day(0)},{Day(55)},1,{Day(20)},{Day(20)}");
        Assert.Contains(Export(day: 60).Status.Alerts, alert =>
            alert.Text.Contains("later date of last contact", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("follow_up_ended", "Yes", "left, with no date")]
    [InlineData("end,event,follow_up_ended", "2024-01-05,1,Yes", "A death there must go to the committee")]
    [InlineData("end,event,death_date", "2024-01-05,1,ND", "A death there must go to the committee")]
    public void WhatTheFileLeavesOpenIsPutToTheCommittee(string columns, string cells, string words)
    {
        Start(StudyWith(ThreePlusThree, Pfs + Replace + Window), $"toxicity,start,{columns}");
        Rows($"P1,10,No,{Day(0)},{cells}");
        AssertAlert(Export(day: 40), AlertKind.IncompleteWindow, words);
    }

    [Fact]
    public void ATimeOfDayBesideADateOfDeathIsNotATimeFromTheFirstDose()
    {
        Start(StudyWith(ThreePlusThree, Pfs + Window), "toxicity,start,Death Date,Death Time");
        Rows($"P1,10,No,{Day(0)},{Day(4)},14:30");
        AssertAlert(Export(day: 40), AlertKind.Hold, "P1 died on day 5");
    }

    [Fact]
    public void APatientSeenAfterACompositeEventNeitherDiedNorLeftAtIt()
    {
        const string Columns = "[patients.columns]\nevent = \"Recurrence or death\"\nevent_date = \"when\"";
        Start(
            StudyWith(ThreePlusThree, Pfs + Replace + Window + Columns),
            "toxicity,start,end,Recurrence or death,when,follow_up_ended"
        );
        Rows($"P1,10,No,{Day(0)},{Day(54)},1,{Day(14)},Yes");
        var history = Export(day: 60);
        AssertTreats(history, level: 1, patients: 2);
        Assert.Empty(history.Status.Alerts);
    }
}
