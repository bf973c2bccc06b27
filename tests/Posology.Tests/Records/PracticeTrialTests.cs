using System.Text;
using Posology.Conduct;
using Posology.Conduct.Safety;
using Posology.Files.Studies;

namespace Posology.Tests.Records;

/// <summary>The designs of today's practice in a live trial, and on the command line.</summary>
public sealed class PracticeTrialTests : RecordTest
{
    private const string Boin = "kind = \"boin\"\n";
    private const string Backfill = Boin + "backfill = true";

    [Fact]
    public void ATrialForTheMtdNeedsOnlyToxicity()
    {
        Record.Start(
            TomlFile.FromText("doses = [10, 20]\n[[design]]\nkind = \"3+3\"\n[[design]]\nkind = \"demo\"", "study")
        );
        const string First = "patient,dose,toxicity\nA,10,0\nB,10,0\nC,10,0\n";
        const string Second = First + "D,20,1\nE,20,1\nF,20,0\n";
        AssertTreats(HandIn(First), level: 2, patients: 3);
        AssertTreats(HandIn(Second), level: 1, patients: 3);
        var last = HandIn(Second + "G,10,0\nH,10,1\nI,10,0\n").Standing;
        Assert.Equal((TrialAction.Select, 1), (last.Decision.Action, last.Decision.Dose + 1));
        Assert.Empty(last.Alerts);
        Verify();
    }

    [Fact]
    public void AReasonWithOneOfOurTermsInItKeepsItsWordsAndChangesNoOthers()
    {
        const string Reason = "To review a toxicity at another site";
        Begin(Boin, "[endpoints]\ntoxicity = \"DLT\"");
        Update("1N??");
        Record.Pause(Reason);
        Record.Resume("Reviewed");
        Assert.Contains(Reason, Run("trial", "log", RecordPath).Succeeded(), StringComparison.Ordinal);
        Assert.StartsWith("Wait for DLT", Run("trial", "status", RecordPath).Succeeded(), StringComparison.Ordinal);
    }

    [Fact]
    public void TwoToxicitiesCloseADoseOfThreePlusThreeThatHasHadExtraPatients()
    {
        Begin("kind = \"3+3\"");
        AssertTreats(UpdateEach("1NNN 2NTN 2NNNT"), level: 1, patients: 3);
    }

    [Fact]
    public void TheToxicityThatEndsATitrationCountsInItsCohort()
    {
        Begin("kind = \"crm\"\ntitration = true\ncrm.guessed_level = 6");
        AssertTreats(UpdateEach("1N 2N 3T 3NN"), level: 3, patients: 3);
    }

    [Theory]
    [InlineData("1ENN 2???", 1)]
    [InlineData("1NNN 2???", null)]
    [InlineData("1ENN 2NNN 3???", 2)]
    [InlineData("1NNN 2NEN 3N??", 2)]
    public void BackfillGoesToTheHighestLowerDoseWithAResponseAtOrBelowIt(string cohorts, int? level)
    {
        Begin(Backfill);
        var decision = UpdateEach(cohorts).Standing.Decision;
        Assert.Equal((TrialAction.Wait, level), (decision.Action, decision.BackfillDose + 1));
    }

    [Fact]
    public void BackfillStopsAtItsCapAndDelaysNoCohort()
    {
        Begin(Backfill + "\nbackfill_cap = 5");
        UpdateEach("1ENN 2???");
        Assert.Equal([1, 1], [Assign("P007"), Assign("P008")]);
        AssertRefused("no place is open", () => Record.Assign("P009"));

        var history = Update("1ENN 2NNN 1??");
        AssertTreats(history, level: 3, patients: 3);
        Assert.DoesNotContain(history.Standing.Alerts, alert => alert.Kind == AlertKind.UnplannedDose);
        Verify();
    }

    [Fact]
    public void APauseClosesBackfill()
    {
        Begin(Backfill);
        UpdateEach("1ENN 2???");
        Run("trial", "pause", RecordPath, "--reason", "Drug supply").Succeeded();
        Run("trial", "assign", RecordPath, "P007").Refused("paused");
    }

    [Fact]
    public void StrataStayBalancedEvenWhenTheyArriveInRuns()
    {
        const string Design = Boin + "cohorts = 2\nexpansion = { per_dose = 33, looks = 1 }";
        Record.Start(TomlFile.FromText($"strata = [\"a\", \"b\", \"c\"]\n{StudyText(Design)}", "study"), seed: 1);
        Assert.Equal(TrialAction.Randomise, UpdateEach("1ENN 2ENN").Standing.Decision.Action);
        Run("trial", "assign", RecordPath, "X").Refused("give their stratum");
        Run("trial", "assign", RecordPath, "X", "--stratum", "d").Refused("not one of the study's strata");

        Dictionary<string, int> leadOfLevelOne = [];
        for (int k = 0; k < 60; k++)
        {
            string stratum = $"{(char)('a' + k / 7 % 3)}";
            string said = Run("trial", "assign", RecordPath, $"N{k}", "--stratum", stratum).Succeeded();
            int step = said.Contains("level 1", StringComparison.Ordinal) ? 1 : -1;
            leadOfLevelOne[stratum] = leadOfLevelOne.GetValueOrDefault(stratum) + step;
            Assert.InRange(leadOfLevelOne[stratum], -3, 3);
        }

        Assert.Equal(0, leadOfLevelOne.Values.Sum());
        Verify();
    }

    [Fact]
    public void DosePathsStartWhereTheRecordStands()
    {
        Begin(Boin);
        UpdateEach("1NNN 2NTN");
        string paths = Run("paths", RecordPath, "--cohorts", "2", "--out", At("paths.html")).Succeeded();
        Assert.Matches(@"\n *0/3 at level 2 +Level 3", paths);
        Assert.Matches(@"\n *2/3 at level 2 +Level 1", paths);
        Assert.Contains("<svg", Read("paths.html"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("kind = \"crm\"", "")]
    [InlineData(Backfill, "[calendar]\naccrual_rate = 3")]
    [InlineData(Boin + "expansion.per_dose = 12", "")]
    [InlineData(Boin, "[calendar]\naccrual_rate = 3\ndropout_rate = 0.1")]
    [InlineData("", "")]
    public void AnExactResultIsRefusedWhereThereIsNone(string design, string rest) =>
        Run("simulate", Write("study.toml", StudyText(design, rest)), "--exact", "--out", Folder)
            .Refused("no exact result");

    [Theory]
    [InlineData("escalate_at_most = [0, 0], deescalate_at_least = [1, 1, 2]", "equally long")]
    [InlineData("escalate_at_most = [0, 0, 2], deescalate_at_least = [1, 1, 2]", "with 3 patients")]
    [InlineData("escalate_at_most = [0, 0, 0], deescalate_at_least = [1, 1, 2]", "the table stops at 3")]
    public void AFaultyTableIsRefused(string rows, string cause) =>
        Run("check", Write("study.toml", StudyText($"kind = \"table\"\ntable = {{ {rows} }}"))).Refused(cause);
}
