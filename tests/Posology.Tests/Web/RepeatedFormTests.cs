using Posology.Cli.Web;

namespace Posology.Tests.Web;

/// <summary>Double clicks, Back, reload, and requests that had been carried out before.</summary>
public sealed class RepeatedFormTests : PageTest
{
    [Theory]
    [InlineData("update", "do=record")]
    [InlineData("committee", "do=continue")]
    [InlineData("committee", "do=close")]
    [InlineData("committee", "do=pause")]
    [InlineData("override", "action=close", "level=5")]
    [InlineData("amend", "study=amended")]
    [InlineData("rename", "from=P001", "to=101")]
    public async Task ADoubleClickMakesOneEntryAndSaysSo(string form, params string[] fields)
    {
        int entry = BeginAndHold().Log.Count + 1;
        Write("amended.toml", StudyText($"{Boin}\ncohort_size = 2"));
        var page = await Open();
        string[] typed = [.. fields, "reason=Why", ByChair, $"file={Csv("1NNN 2TTN 3N")}"];
        foreach (var answer in await Task.WhenAll(page.Send(form, typed), page.Send(form, typed)))
        {
            answer.Says($"Recorded as entry {entry}.");
            (await answer.Reload()).Says($"Recorded as entry {entry}.");
        }

        Assert.Equal(entry, Entries);
    }

    [Fact]
    public async Task ADoubleClickStartsOneTrialAssignsOnceAndMakesOneCopy()
    {
        Write("study.toml", StudyText(Boin));
        var start = await Open("/study/study/trial");
        Assert.All(await Task.WhenAll(start.Send("trial", ByChair), start.Send("trial", ByChair)), answer =>
            answer.Says("Recorded as entry 1.")
        );

        var page = await Open();
        Assert.All(
            await Task.WhenAll(
                page.Send("assign", "patient=107", ByChair),
                page.Send("assign", "patient=107", ByChair)
            ),
            answer => answer.Says("107 is assigned to level 1", "Recorded as entry 2.")
        );

        await Task.WhenAll(Post($"{TrialAddress}/copy-study", "once=1"), Post($"{TrialAddress}/copy-study", "once=1"));
        Assert.Equal(2, Directory.GetFiles(Folder, "*.toml").Length);

        Wait(DoubleClicks.Window);
        (await start.Send("trial", ByChair)).Says("no trial was started", "study.trial already exists");
        (await page.Send("assign", "patient=107", ByChair)).Says("This is a repeat", "Nothing was recorded.");
    }

    [Fact]
    public async Task BackToAPreviewSaysThatItWasRecordedAndOffersAnEmptyForm()
    {
        Begin(Boin);
        var preview = await (await Open()).Send(
            "override",
            "do=preview",
            "action=treat",
            "level=1",
            "reason=Why",
            ByChair
        );
        (await preview.Reload()).Says("This is a preview");
        await preview.Send("override", "do=record");

        var back = await preview.Reload();
        back.Says("Recorded as entry 2.");
        Assert.Equal("", back.Fields("override")["action"]);

        // Some browsers show the old page again without asking for it.
        Wait(DoubleClicks.Window);
        (await preview.Send("override", "do=record")).Says("nothing was recorded", "Entry 2 was made by Dr Chair");
        Assert.Equal(2, Entries);
    }

    [Fact]
    public async Task ASecondCohortNeedsAnotherReasonAndThePageSaysSo()
    {
        Begin(Boin);
        string[] cohort = ["action=treat", "level=1", "patients=1", "reason=One more", ByChair];
        var first = await (await Open()).Send("override", cohort);
        (await first.Send("override", [.. cohort, "do=preview"])).Says("Nothing was recorded.");
        var second = await first.Send("override", cohort);
        second.Says("Nothing was recorded.", "If you mean a second cohort, give another reason.");
        (await second.Send("override", "reason=And another")).Says("Recorded as entry 3.");
    }

    [Fact]
    public async Task EveryOtherRepeatSaysThatNothingWasRecorded()
    {
        Begin(Boin);
        Write("same.toml", StudyText(Boin));
        Assign("A");
        Record.Rename("A", "P001", "Why");
        var beforePause = await Open();
        (await Post($"{TrialAddress}/committee", "do=resume", "reason=Why")).Says(
            "Nothing was recorded.",
            "not paused"
        );
        Record.Pause("Supply");
        int entries = Update("1NNN").Log.Count;

        var page = await Open();
        (await page.Send("update", $"file={Csv("1NNN")}", ByChair)).Says("Nothing was recorded.");
        (await page.Send("amend", "study=same", "reason=Why", ByChair)).Says(
            "Nothing was recorded.",
            "changes nothing"
        );
        (await page.Send("rename", "from=A", "to=P001", "reason=Why", ByChair)).Says("Nothing was recorded.");
        (await beforePause.Send("committee", "do=pause", "reason=A death", ByChair)).Says(
            "nothing was recorded",
            "Supply"
        );
        (await Post($"{TrialAddress}/committee", "do=pause", "reason=A death")).Says(
            "Nothing was recorded.",
            "already paused"
        );
        Assert.Equal(entries, Entries);
    }

    [Fact]
    public async Task AnOldPageDoesNotConfirmADoseThatHasBeenClosed()
    {
        Begin(Boin);
        Update("1NNN");
        var assigned = await (await Open()).Send("assign", "patient=107", ByChair);
        assigned.Says("107 is assigned to level 2");
        Override(new() { CloseDoseIndexes = [1] });
        var back = await assigned.Reload();
        back.Says("can no longer be confirmed");
        Assert.DoesNotContain("is assigned to", back.Notices, StringComparison.Ordinal);
    }
}
