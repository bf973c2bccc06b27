using Posology.Files.Patients;

namespace Posology.Tests.Web;

/// <summary>What the committee reads on the trial's page.</summary>
public sealed class CommitteePageTests : PageTest
{
    private const string Commands = @"trial (answer|rename|resume|override|amend|assign|remap)|--[a-z]";

    [Fact]
    public async Task NoCorrectionIsCutFromThePageOrTheReport()
    {
        Begin(Boin);
        const string Cohorts = "1NNN 2NNN 3NNN 4NNN";
        UpdateEach(Cohorts);
        string corrected = SnapshotWriter.Write(Patients(Cohorts[..^1] + "T", 5, 5, 5, 5), StudyOf());
        var page = await (await Open()).Send("update", $"file={corrected}", "reason=Data cleaning", ByChair);
        page.Says("Recorded");

        Assign("A");
        foreach (var shown in new[] { page, await Open(), await Open($"{TrialAddress}/report.html") })
        {
            Assert.All(Enumerable.Range(1, 12), patient =>
                Assert.Matches($@"P{patient:000}[^.]{{0,40}}biomarker", shown.Text)
            );
            Assert.Matches(@"P012[^\n]{0,120}toxicity", shown.Text);
            Assert.DoesNotMatch(@"and \d+ (more|other)", shown.Text);
        }
    }

    [Fact]
    public async Task TheHeadlineShowsAHoldAndItsAlertsStandOut()
    {
        Begin(Boin);
        UpdateEach("1NNN 2NNN");
        Assign("A");
        Update("1NNN 2NNN 3??");
        Update("1NNN 2TTN 3??", "Late toxicities");

        var page = await Open();
        Assert.Matches(@"id=""decision"">\s*<p class=""lead"">Hold", page.Html);
        Assert.Matches(@"<p class=""act"">[^<]*Do not dose A", page.Html);
        Assert.Matches(@"<p class=""warning"">[^<]*P004", page.Html);
    }

    [Fact]
    public async Task MessagesNameThePagesButtonsAndNoCommand()
    {
        BeginAndHold();
        var held = await (await Open()).Send("assign", "patient=A", ByChair);
        Assert.Matches(@"Press\s+Close the held doses\s+or\s+Lift the hold", held.Text);

        Record.Pause("Supply");
        var paused = await held.Send("assign");
        Assert.Matches(@"Press\s+Resume enrolment", paused.Text);

        var unreadable = await paused.Send("update", "file=Subject,Amount\nA,0.05\n", ByChair);
        Assert.Matches(@"press\s+Propose a mapping", unreadable.Text);

        string renamed = Csv("1NNN 2TTN 3?").Replace("P001", "101", StringComparison.Ordinal);
        var missing = await paused.Send("update", $"file={renamed}", ByChair);
        missing.Says("That was refused");
        Assert.All([held, paused, missing], page => Assert.DoesNotMatch(Commands, page.Text));
    }
}
