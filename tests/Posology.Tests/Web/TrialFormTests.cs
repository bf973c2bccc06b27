using System.Net;
using Posology.Files.Studies;

namespace Posology.Tests.Web;

/// <summary>What the trial page's forms offer, keep and sign.</summary>
public sealed class TrialFormTests : PageTest
{
    [Fact]
    public async Task NoFormIsSignedWithAnotherPersonsName()
    {
        Begin(Boin);
        var page = await Open();
        Assert.All(["update", "assign", "committee", "override", "amend", "rename"], form =>
            Assert.Equal("", page.Fields(form)["author"])
        );

        // The record would otherwise sign with the login name of whoever started the server.
        (await page.Send("committee", "do=pause", "reason=Supply", "author= ")).Says("give your name");
        (await page.Send("assign", "patient=107")).Says("give your name");
        Assert.Equal(1, Entries);
    }

    [Fact]
    public async Task APatientCanBeRenamed()
    {
        Begin(Boin);
        Assign("A");
        var preview = await (await Open()).Send(
            "rename",
            "do=preview",
            "from=A",
            "to=101",
            "reason=The site's",
            ByChair
        );
        Assert.Contains("A is now 101", preview.Text, StringComparison.Ordinal);
        await preview.Send("rename", "do=record");
        Assert.Equal(["101"], Verify().Status.UnreportedPatients);
    }

    [Theory]
    [InlineData("treat", TrialAction.Treat)]
    [InlineData("select", TrialAction.Select)]
    public async Task OneOverrideReopensADoseAndUsesIt(string action, TrialAction expected)
    {
        Begin(Boin);
        UpdateEach("1NNN 2NNN");
        Override(new() { CloseDoseIndexes = [1] });
        var refused = await (await Open()).Send("override", $"action={action}", "level=2", "reason=Why", ByChair);
        refused.Says("is closed");
        (await refused.Send("override", $"action=reopen-{action}")).Says("Recorded as entry 5.");
        Assert.Equal((expected, 1), (Record.Read().Status.Action, Record.Read().Status.DoseIndex));
    }

    [Fact]
    public async Task ARefusedAssignmentKeepsItsForm()
    {
        Record.Start(TomlFile.FromText($"strata = [\"early\", \"late\"]\n{StudyText(Boin)}", "study"));
        Record.Pause("Supply");
        var refused = await (await Open()).Send("assign", "patient=<107>\"", "stratum=late", ByChair);
        refused.Says("That was refused");
        var kept = refused.Fields("assign");
        Assert.Equal(("<107>\"", "late", "Dr Chair"), (kept["patient"], kept["stratum"], kept["author"]));
    }

    [Fact]
    public async Task UsingAMappingKeepsTheUpdatesFileDateAndReason()
    {
        Begin(Boin);
        const string Export = "file=Subject,Dose,DLT\nA,0.05,No\nB,0.05,No\nC,0.05,No\n";
        var proposed = await (await Open()).Send(
            "update",
            "do=map",
            Export,
            "as-of=2026-03-31",
            "reason=First cut",
            ByChair
        );
        var refused = await proposed.Send("remap", "mapping=nonsense");
        refused.Says("That was refused");
        var mapped = await refused.Send("remap", $"mapping={proposed.Fields("remap")["mapping"]}");
        mapped.Says("Recorded as entry 2.", "The data have not been handed in yet.");

        (await mapped.Send("update", "do=record")).Says("Recorded as entry 3.");
        var history = Record.Read();
        Assert.Equal((new DateOnly(2026, 3, 31), "First cut"), (history.Position.AsOf, history.LastEntry.Reason));
    }

    [Fact]
    public async Task AReportIsNamedForItsTrialAndEntry()
    {
        Begin(Boin);
        Assign("A");
        foreach (string file in new[] { "report.html", "report.docx" })
        {
            using var report = await Client.GetAsync($"{TrialAddress}/{file}", Token);
            Assert.Equal($"study-entry-2-{file}", report.Content.Headers.ContentDisposition?.FileName);
        }
    }

    [Fact]
    public async Task ADateInTheYear26IsRefused()
    {
        Begin(Boin);
        (await (await Open()).Send("update", $"file={Csv("1NNN")}", "as-of=0026-03-31", ByChair)).Says("too early");
        Run("trial", "update", RecordPath, Write("export.csv", Csv("1NNN")), "--as-of", "0026-03-31")
            .Refused("too early");
    }

    [Fact]
    public async Task ADoseIsAddedToACopyOfTheStudyWithoutTouchingItsScenarios()
    {
        Begin(Boin);
        await Post($"{TrialAddress}/copy-study");
        await Post("/study/study amended/set", "path=doses", "value=0.05, 0.1, 0.2, 0.45, 0.65, 0.85, 1");
        (await (await Open()).Send("amend", "study=study amended", "reason=Why", ByChair)).Says("Recorded as entry 2.");
        Assert.Equal(7, Verify().Study.Doses.Count);
    }

    [Fact]
    public async Task AProgramNeedsNoHiddenFieldThatItDidNotNeedBefore()
    {
        Write("study.toml", StudyText(Boin));
        (await Post("/study/study/trial")).Says("Recorded as entry 1.");
        (await Post($"{TrialAddress}/assign", "patient=A")).Says("A is assigned to level 1");
        (await Post($"{TrialAddress}/enrol", "patient=B")).Says("B is assigned to level 1");
        (await Post($"{TrialAddress}/committee", "do=pause", "reason=Why")).Says("Recorded");
        (await Post($"{TrialAddress}/committee", "do=resume", "reason=Why")).Says("Recorded");

        string[] close = ["action=close", "level=6", "reason=Why"];
        string seen = $"seen={Record.Read().LastEntry.Hash}";
        Assert.Equal(HttpStatusCode.BadRequest, (await Post($"{TrialAddress}/override", close)).Status);
        var preview = await Post($"{TrialAddress}/override", [.. close, seen, "do=preview"]);
        Assert.Equal((HttpStatusCode.OK, $"{TrialAddress}/override"), (preview.Status, preview.Address.PathAndQuery));
        (await Post($"{TrialAddress}/override", [.. close, seen])).Says("Recorded as entry 6.");
    }
}
