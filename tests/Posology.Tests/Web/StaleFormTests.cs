using System.Net;
using Posology.Cli.Web;
using Posology.Files.Records;

namespace Posology.Tests.Web;

/// <summary>A form is carried out only on the record, and the preview, that its user saw.</summary>
public sealed class StaleFormTests : PageTest
{
    private const string Changed = "The record has changed since you opened the form";
    private const string Differs = "It differs from what you previewed";

    [Fact]
    public void TheRecordRefusesAnEntryThatExpectsAnotherLastEntry()
    {
        var earlier = new TrialRecord(RecordPath) { ExpectedLastHash = Begin(Boin).LastEntry.Hash };
        earlier.Pause("Supply");
        AssertRefused("the record has changed", () => earlier.Resume("Restored"));
        Assert.True(Record.Read().Status.IsPaused);
    }

    [Fact]
    public async Task AnOldResumeDoesNotEndANewerPause()
    {
        Begin(Boin);
        Record.Pause("Supply");
        var old = await Open();
        Record.Resume("Restored");
        Record.Pause("A death <b>");

        var refused = await old.Send("committee", "do=resume", "reason=Supply is back", ByChair);
        refused.Says(Changed, "Entry 4 was made by the statistician, with the reason: A death <b>");
        Assert.Equal(HttpStatusCode.BadRequest, refused.Status);
        Assert.True(Record.Read().Status.IsPaused);

        (await refused.Send("committee", "do=resume")).Says("Recorded as entry 5.");
        Assert.Equal(("Dr Chair", "Supply is back"), (Record.Read().LastEntry.Author, Record.Read().LastEntry.Reason));
    }

    [Theory]
    [InlineData("continue")]
    [InlineData("close")]
    public async Task AnOldAnswerDoesNotAnswerANewerHold(string answer)
    {
        BeginAndHold();
        var old = await Open();
        int entries = Update("1TTN 2TTN 3?", "More late toxicities").Log.Count;
        (await old.Send("committee", $"do={answer}", "reason=Unrelated", ByChair)).Says(Changed);
        Assert.Equal(entries, Entries);
    }

    [Theory]
    [InlineData(true, "committee", "do=pause")]
    [InlineData(true, "rename", "from=A", "to=B")]
    [InlineData(true, "amend", "study=amended")]
    [InlineData(true, "update")]
    [InlineData(true, "override", "action=withdraw", "patient=A")]
    [InlineData(false, "update", "proceed=on")]
    [InlineData(false, "override", "action=treat", "level=1")]
    [InlineData(false, "override", "action=close", "level=1")]
    public async Task AnAssignmentBlocksOnlyAFormWhoseMeaningItChangesAndAnyOtherEntryBlocksAll(
        bool isRecorded,
        string form,
        params string[] fields
    )
    {
        Begin(Boin);
        Write("amended.toml", StudyText($"{Boin}\ncohort_size = 2"));
        Assign("A");
        string[] typed = [.. fields, "reason=Why", ByChair, $"file={Csv("1N")}"];
        var old = await Open();
        Record.Pause("Supply");
        Record.Resume("Restored");
        var refused = await old.Send(form, typed);
        refused.Says(Changed);
        Assert.Equal("Why", refused.Fields(form)["reason"]);

        var fresh = await Open();
        Assign("C");
        (await fresh.Send(form, typed)).Says(
            isRecorded ? "Recorded as entry 6." : "Entry 5, by the statistician, is an assignment."
        );
        Assert.Equal(isRecorded ? 6 : 5, Entries);
    }

    [Fact]
    public async Task AnAssignmentBelowAHoldDoesNotBlockItsAnswer()
    {
        Begin();
        UpdateEach(Stage1);
        string offTheList = Csv($"{Stage1} 3T").Replace("P013,0.2,", "P013,0.21,", StringComparison.Ordinal);
        Assert.True(HandIn(offTheList, "A dosing error").Status.IsHeld);
        var page = await Open();
        Assign("A");
        (await page.Send("committee", "do=continue", "reason=Unrelated", ByChair, "holds=others")).Says(Changed);
        (await page.Send("committee", "do=continue", "reason=Unrelated", ByChair)).Says("Recorded");
    }

    [Fact]
    public async Task AnUpdateIsRecordedOnlyAsItWasPreviewed()
    {
        Begin(Boin);
        var preview = await (await Open()).Send("update", "do=preview", $"file={Csv("1NNN")}", ByChair);
        preview.Says("This is a preview");
        (await preview.Send("update", "do=record", $"file={Csv("1TTN")}")).Says(Differs);
        (await preview.Send("update", "do=record", "as-of=2026-03-31")).Says(Differs);
        (await preview.Send("update", "do=record", "reason=Why")).Says(Differs);
        Assert.Equal(1, Entries);

        (await preview.Send("update", "do=record", $"file={Csv("1NNN")}")).Says("Recorded as entry 2.");
    }

    [Fact]
    public async Task APreviewIsOutOfDateAfterAnyEntry()
    {
        Begin(Boin);
        var preview = await (await Open()).Send("update", "do=preview", $"file={Csv("1NN")}", ByChair);
        Assign("A");
        var reloaded = await preview.Reload();
        reloaded.Says("The record has changed since your preview");
        Assert.DoesNotContain("would be", reloaded.Text, StringComparison.Ordinal);
        (await preview.Send("update", "do=record")).Says(Changed);
        Assert.Equal(2, Entries);
    }

    [Fact]
    public async Task AnAmendmentAndAnOverrideAreRecordedOnlyAsTheyWerePreviewed()
    {
        Begin(Boin);
        Write("amended.toml", StudyText($"{Boin}\ncohort_size = 2"));
        var amendment = await (await Open()).Send("amend", "do=preview", "study=amended", "reason=Why", ByChair);
        Write("amended.toml", StudyText($"{Boin}\ncohort_size = 4"));
        (await amendment.Send("amend", "do=record")).Says(Differs);

        var cohort = await (await Open()).Send(
            "override",
            "do=preview",
            "action=treat",
            "level=1",
            "reason=Why",
            ByChair
        );
        (await cohort.Send("override", "do=record", "level=2")).Says(Differs);
        Assert.Equal(1, Entries);

        var again = await amendment.Send("amend", "do=preview");
        (await again.Send("amend", "do=record")).Says("Recorded as entry 2.");
    }

    [Fact]
    public async Task AKeptLevelIsClearedOnceTheLevelsAreRenumbered()
    {
        Begin(Boin);
        var old = await Open();
        Amend(StudyText(Boin).Replace("[0.05, 0.1,", "[0.05, 0.07, 0.1,", StringComparison.Ordinal));
        var refused = await old.Send("override", "action=close", "level=2", "reason=Why", ByChair);
        Assert.Equal(("close", ""), (refused.Fields("override")["action"], refused.Fields("override")["level"]));
    }

    [Fact]
    public async Task ATrialStartsOnlyFromTheStudyThatWasShown()
    {
        Write("study.toml", StudyText(Boin));
        var old = await Open("/study/study/trial");
        Write("study.toml", StudyText($"{Boin}\ncohort_size = 4"));
        var refused = await old.Send("trial", "record=abc.trial", ByChair);
        refused.Says("the study has changed");
        Assert.False(File.Exists(At("abc.trial")));

        (await refused.Send("trial")).Says("Recorded as entry 1.");
        Assert.Equal("Dr Chair", new TrialRecord(At("abc.trial")).Read().LastEntry.Author);
    }

    [Fact]
    public async Task EachTabKeepsItsUploadUpToTheLimit()
    {
        Begin(Boin);
        List<Tab> tabs = [];
        for (int tab = 0; tab <= HeldUploads.Most; tab++)
            tabs.Add(
                await (await Open()).Send(
                    "update",
                    "do=preview",
                    $"file={Csv("1NNN").Replace("P001", $"T{tab}", StringComparison.Ordinal)}",
                    ByChair
                )
            );

        (await tabs[0].Send("update", "do=record")).Says("no longer kept; choose it again");
        var recorded = await tabs[1].Send("update", "do=record");
        recorded.Says("Recorded as entry 2.");
        Assert.Contains("New: T1", recorded.Text, StringComparison.Ordinal);
    }

    [Fact]
    public void TheOldestUploadsMakeRoomForALargeOne()
    {
        var recent = new Recent<string>(most: 10, mostBytes: 100);
        recent.Keep("a", "first", 50);
        recent.Keep("b", "second", 40);
        recent.Keep("c", "third", 60);
        Assert.Equal((null, "second", "third"), (recent.Find("a"), recent.Find("b"), recent.Find("c")));
    }
}
