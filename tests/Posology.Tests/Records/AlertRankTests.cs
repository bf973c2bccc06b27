using System.Text.Json;
using Posology.Conduct;
using Posology.Conduct.Facts;

namespace Posology.Tests.Records;

/// <summary>An alert asks for attention when it is new, and only then.</summary>
public sealed class AlertRankTests : ExportTest
{
    private const string Boin = "kind = \"boin\"";

    [Fact]
    public void SomethingToKnowBecomesANoteUntilItHasANewFact()
    {
        Start(StudyWith(Boin));
        Assert.Equal(AlertRank.Know, AlertOf(After(30, "?"), AlertKind.UnplannedDose).Rank);

        // Whoever assigns a patient may be shown no alerts.
        Assign("X");
        Assert.Equal(AlertRank.Know, AlertOf(Record.Read(), AlertKind.UnplannedDose).Rank);
        Assert.Equal(AlertRank.Note, AlertOf(After(10, "?"), AlertKind.UnplannedDose).Rank);
        Assert.Equal(AlertRank.Note, AlertOf(Record.Read(), AlertKind.UnplannedDose).Rank);
        Assert.Equal(AlertRank.Know, AlertOf(After(30, "?"), AlertKind.UnplannedDose).Rank);
    }

    [Fact]
    public void AHoldStaysSomethingToActOn()
    {
        Start(StudyWith(Boin));
        Override(new() { TreatDoseIndex = 2 });
        Record.Pause("Supply");
        using var json = JsonDocument.Parse(Record.Read().ToJson());
        Assert.Equal(
            ["act", "know"],
            json.RootElement.GetProperty("warning_ranks").EnumerateArray().Select(rank => rank.GetString())
        );
        string status = Run("trial", "status", RecordPath).Succeeded();
        Assert.Matches("^Pause: .* also under a hold", status);
        Assert.Contains("\n!! Act: Safety hold", status, StringComparison.Ordinal);
        Assert.Contains("\n! Know: Enrolment has been paused", status, StringComparison.Ordinal);
    }

    [Fact]
    public void AFilesWarningIsNotNewsEachWeek()
    {
        Start(StudyWith(Boin, Window), "toxicity,start");
        Rows($"P1,10,No,{Day(0)}");
        Assert.Equal(AlertRank.Know, AlertOf(Export(day: 7), AlertKind.File).Rank);
        Assert.Equal(AlertRank.Note, AlertOf(Export(day: 14), AlertKind.File).Rank);
    }

    [Fact]
    public void AnAssignedPatientIsNewsOnlyWhenTwoSnapshotsMissThem()
    {
        Start(StudyWith(Boin));
        Assign("X");
        Assert.Equal(AlertRank.Note, AlertOf(After(10, "?"), AlertKind.NotReported).Rank);
        Assert.Equal(AlertRank.Know, AlertOf(After(10, "?"), AlertKind.NotReported).Rank);
    }

    [Theory]
    [InlineData("SD", false)]
    [InlineData("PD", true)]
    public void AResponseIsNewsAfterStableDiseaseAndACorrectionAfterProgression(string before, bool isCorrection)
    {
        Start(StudyWith("kind = \"boin12\""));
        Rows($"P1,10,0,{before}");
        Export();
        Rows("P1,10,0,PR");
        Assert.Equal(isCorrection, Export().Status.Alerts.Any(alert => alert.Kind == AlertKind.LateOrCorrected));
    }

    [Fact]
    public void ACorrectionDoesNotPutLaterFollowUpOnAnEarlierLook()
    {
        Start(StudyWith("kind = \"focus\"\nbiomarker = false", doses: "10, 20, 30"), "toxicity,response,time,event");
        After(10, "NNN", ",2,0");
        After(20, "NNN", ",2,0");
        After(30, "TNN", ",2,0");
        Assert.NotEqual(0, After(30, "NNN", ",2,0").Status.Places[2]);
        Assign("X");

        // The top dose now looks short-lived, and one time at the lowest is corrected by a day.
        Rows("P1,10,0,0,1.97,0", "P4,20,0,0,9,0", "P5,20,0,0,9,0", "P6,20,0,1,9,0", "P7,30,1,0,2.1,1");
        Rows("P8,30,0,0,2.2,1", "P9,30,0,1,2.3,1", "P10,30,0,0,2.4,1", "P11,30,0,0,2.5,1", "P12,30,0,1,2.6,1");
        var history = Export();
        AssertAlert(history, AlertKind.LateOrCorrected, "P1's survival");
        Assert.False(history.Status.IsHeld);
    }

    [Fact]
    public void AnOutcomeThatTheDesignDoesNotUseChangesNoDecision()
    {
        Start(StudyWith($"{Boin}\ncohorts = 1"));
        int decidedIn = After(10, "NNN").Position.Current.Entry;
        Rows("P3,10,0,0");
        var history = Export();
        Assert.Equal(decidedIn, history.Position.Current.Entry);
        Assert.Equal(AlertRank.Note, Assert.Single(history.Status.Alerts).Rank);
    }

    [Fact]
    public void NoListOfCorrectionsIsCut()
    {
        Start(StudyWith($"{Boin}\ncohort_size = 20"), "toxicity,response,biomarker");
        After(10, new('N', 15), ",1");
        Rows([.. Enumerable.Range(1, 15).Select(k => $"P{k},10,{(k == 15 ? 1 : 0)},{(k == 15 ? 1 : 0)},2")]);
        string alert = AlertOf(Export(), AlertKind.LateOrCorrected).Text;
        string logged = Posology.Reports.Sections.TrialLog.Summary(Record.Read(), Record.Read().Latest);
        Assert.All([alert, logged], text => Assert.Equal(16, text.Split("Corrected: ").Length - 1));
        Assert.StartsWith(
            "The data have changed. Corrected: P15's toxicity, from no to yes.",
            alert,
            StringComparison.Ordinal
        );
        Assert.Equal(ChangeKind.Corrected, Record.Read().Latest.Result.Course!.Changes![0].Kind);
    }
}
