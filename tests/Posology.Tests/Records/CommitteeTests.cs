using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Files.Studies;

namespace Posology.Tests.Records;

/// <summary>Overrides, pauses and amendments, and what each does to the enrolment under way.</summary>
public sealed class CommitteeTests : RecordTest
{
    private const string OneBlock = "stage2.rounds = 0\nstage3.looks = 1\n";

    [Fact]
    public void TheCommitteeCanOverrideAndAmend()
    {
        Begin();
        Update("1NNN");
        AssertAlert(
            Override(new() { TreatDoseIndex = 0, CohortSize = 2 }),
            AlertKind.Note,
            "withdraws its 3 unfilled places"
        );
        Update("1NNN 1N");
        Assert.True(Override(new() { TreatDoseIndex = 0, CohortSize = 2 }).IsRepeat);
        AssertTreats(Update("1NNN 1NN"), 2, 3);
        AssertTreats(Override(new() { CloseDoseIndexes = [1] }), 1, 3);
        AssertRefused("is closed", () => Override(new() { TreatDoseIndex = 1 }));
        AssertTreats(Record.Override(new() { ReopenDoseIndexes = [1], TreatDoseIndex = 1 }, "Supply restored"), 2, 3);

        var amended = Amend(StudyText("stage1.cohort_size = 2"));
        Assert.Equal(["design.0.stage1.cohort_size: from 3 to 2."], amended.Latest.Result.Changes);
        Assert.True(Amend(StudyText("stage1.cohort_size = 2")).IsRepeat);
        AssertTreats(Update("1NNN 1NN 2NNN"), 3, 2);
        Assert.Equal(StopReason.Committee, Override(new() { Stop = true }).Position.State.StopReason);
        AssertTreats(Override(new() { ReopenDoseIndexes = [2] }), 3, 2);

        Verify();
        string log = Run("trial", "log", RecordPath).Succeeded();
        Assert.All(["Supply restored", "An amendment", "the statistician"], words =>
            Assert.Contains(words, log, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void APauseKeepsTheCohortAndBarsThoseAssigned()
    {
        Begin();
        Assign("P001");
        AssertAlert(Record.Pause("Drug supply"), AlertKind.DoNotDose, "P001");
        Assert.True(Record.Pause("Still no drug").IsRepeat);
        AssertRefused("paused", () => Record.Assign("P002"));
        Assert.StartsWith("Pause", Update("1N").Standing.Headline, StringComparison.Ordinal);
        AssertTreats(Record.Resume("Supply restored"), 1, 2);
        Verify();
    }

    [Theory]
    [InlineData(36, new[] { 33, 27, 0, 0, 0, 0 })]
    [InlineData(12, new[] { 9, 3, 0, 0, 0, 0 })]
    public void AnAmendmentResizesTheLastBlock(int perDose, int[] places)
    {
        Begin(OneBlock);
        Assert.Equal([21, 15, 0, 0, 0, 0], Update("1EEN 2ETN 2ETN 2EEN").Standing.Decision.Places);
        Assert.Equal(places, Amend(StudyText($"{OneBlock}stage3.per_dose = {perDose}")).Standing.Decision.Places);
    }

    [Fact]
    public void ACohortInTheLastBlockSaysThatTheFinalLookComesEarly()
    {
        Begin(OneBlock);
        Update("1EEN 2ETN 2ETN 2EEN");
        Override(new() { TreatDoseIndex = 0 });
        AssertAlert(
            Record.Pause("To let the note pass"),
            AlertKind.CommitteeCohort,
            "36 planned patients. The final look"
        );
    }

    [Theory]
    [InlineData("doses = [0.05, 0.1, 0.3]\ndose_unit = \"mg\"", "cannot change or remove")]
    [InlineData("doses = [0.05, 0.1, 0.2]\ndose_unit = \"mg/kg\"", "dose unit")]
    [InlineData("doses = [0.05, 0.1, 0.2]\ndose_unit = \"mg\"\ntime_unit = \"days\"", "time unit")]
    [InlineData("doses = [0.02, 0.05, 0.1, 0.2]\ndose_unit = \"mg\"\npatients.dose_as = \"level\"", "renumbers")]
    [InlineData(
        "doses = [0.02, 0.05, 0.1, 0.2]\ndose_unit = \"mg\"\npatients.dose_labels = [\"A\", \"B\", \"C\", \"D\"]",
        "label 'A'"
    )]
    public void AnAmendmentCannotChangeWhatTheRecordMeans(string study, string cause)
    {
        Record.Start(
            TomlFile.FromText(
                "doses = [0.05, 0.1, 0.2]\ndose_unit = \"mg\"\npatients.dose_labels = [\"A\", \"B\", \"C\"]",
                "study"
            )
        );
        AssertRefused(cause, () => Amend(study));
    }

    [Fact]
    public void ADoseAddedBelowOrAboveLeavesTheCohortAtItsAmount()
    {
        Begin();
        UpdateEach("1NNN 2N");
        Assign("P005");
        var history = Amend(WithDoses("0.02, 0.05, 0.1, 0.2, 0.45, 0.65, 0.85, 1"));
        Assert.Equal("Treat the next patient at level 3 (0.1).", history.Standing.Headline);
        Assert.Equal(3, history.Position.AssignedDose("P005") + 1);
        Assert.Equal("Treat the next 3 patients at level 4 (0.2).", Update("1NNN 2NNN").Standing.Headline);
        Assert.Contains(
            "Assigned P005 to level 2 (0.1)",
            Run("trial", "log", RecordPath).Succeeded(),
            StringComparison.Ordinal
        );
        Verify();
    }

    [Fact]
    public void ADoseAddedUnderAnUntriedCohortHoldsIt()
    {
        Begin();
        Update("1NNN");
        AssertHeld(Amend(WithDoses("0.05, 0.07, 0.1, 0.2, 0.45, 0.65, 0.85")), HoldCause.UntriedBelow, 3);
        AssertTreats(Override(new() { TreatDoseIndex = 1 }), 2, 3);
    }

    [Fact]
    public void ADoseAddedBelowAnEliminatedOneIsUsedAndOneAboveIsClosed()
    {
        Begin();
        UpdateEach("1NNN 2TTT");
        var state = Amend(WithDoses("0.05, 0.07, 0.1, 0.15, 0.2, 0.45, 0.65, 0.85")).Position.State;
        Assert.Equal([0, 1], state.Open.ToArray());
        Assert.Equal("Treat the next 3 patients at level 2 (0.07).", Update("1NNN 2TTT 1NNN").Standing.Headline);
    }

    [Fact]
    public void ListingAnOffListDoseDoesNotClearItsToxicities()
    {
        Begin();
        UpdateEach("1NNN 2NNN");
        HandIn(Csv("1NNN 2NNN 3TT").Replace(",0.2,", ",0.18,", StringComparison.Ordinal), "A pharmacy error");
        AssertHeld(Amend(WithDoses("0.05, 0.1, 0.18, 0.2, 0.45, 0.65, 0.85")), HoldCause.OffListToxicity, 3);
        AssertTreats(Record.CloseHeldDoses("Too toxic"), 2, 3);
    }

    private static string WithDoses(string doses) => $"doses = [{doses}]\n[[design]]\n";
}
