using System.Net;
using System.Reflection;
using Posology.Cli.Web;
using Posology.Cli.Web.Pages;
using Posology.Files.Records;

namespace Posology.Tests.Web;

/// <summary>What those who enrol are shown, and what they are not.</summary>
public sealed class BlindedPageTests : PageTest
{
    private const string Enrol = $"{TrialAddress}/enrol";
    private const string ByCoordinator = "author=The coordinator";

    [Fact]
    public void ThePagesModelHoldsNothingOfTheRecordButItsBlindedTypes()
    {
        var held = new[] { typeof(EnrolModel), typeof(EnrolReply) }
            .SelectMany(model => model.GetFields(BindingFlags.Instance | BindingFlags.NonPublic))
            .Select(field => field.FieldType)
            .Where(type => !type.IsPrimitive && type != typeof(string));
        Assert.Equivalent(
            new[]
            {
                nameof(BlindedStatus),
                nameof(BlindedAssignment),
                nameof(EnrolReply),
                nameof(InvalidInputException),
                nameof(SentForm),
            },
            held.Select(type => type.Name),
            strict: true
        );
    }

    [Fact]
    public async Task AHoldClosesTheFormAndItsRefusalGivesNoCause()
    {
        Begin(Boin);
        UpdateEach("1NNN 2NNN");
        var open = await Open(Enrol);
        Update("1NNN 2NNN 3?");
        int entries = Update("1NNN 2TTN 3?", "Late toxicities").Log.Count;

        foreach (
            var refused in new[]
            {
                await open.Send("enrol", "patient=A", ByCoordinator),
                await Post(Enrol, "patient=A"),
            }
        )
        {
            refused.Says("enrolment is closed for now");
            Assert.Equal(HttpStatusCode.BadRequest, refused.Status);
            Assert.DoesNotContain("Assign a dose", refused.Text, StringComparison.Ordinal);
            AssertBlind(refused);
        }

        Assert.Equal(entries, Entries);
    }

    [Fact]
    public async Task ARepeatIsShownAsOneOnBothPagesAndLoggedOnTheBlindedOne()
    {
        Begin(Boin);
        var page = await Open(Enrol);
        var clicks = await Task.WhenAll(
            page.Send("enrol", "patient=107", ByCoordinator),
            page.Send("enrol", "patient=107", ByCoordinator)
        );
        Assert.All(clicks, click => click.Says("107 is assigned to level 1", "Recorded."));
        Assert.Equal(2, Entries);

        var blinded = await clicks[0].Send("enrol", "patient=107", ByCoordinator);
        Assert.Equal((3, "The coordinator"), (Entries, Record.Read().LastEntry.Author));
        foreach (var repeat in new[] { blinded, await (await Open()).Send("assign", "patient=107", ByChair) })
        {
            repeat.Says("This is a repeat", "nothing new was drawn", "level 1");
            Assert.DoesNotContain("is assigned to", repeat.Text, StringComparison.Ordinal);
        }
    }

    [Fact]
    public async Task AReusedIdentifierNeverGivesAnEliminatedDose()
    {
        Begin(Boin);
        Update("1NNN");
        Assign("P004");
        Update("1NNN 2TTT");

        var blinded = await (await Open(Enrol)).Send("enrol", "patient=P004", ByCoordinator);
        blinded.Says("no dose is given", "repeat");
        Assert.Equal("P004", blinded.Fields("enrol")["patient"]);
        AssertBlind(blinded);

        var full = await (await Open()).Send("assign", "patient=P004", ByChair);
        full.Says("That was refused");
        Assert.DoesNotContain("is assigned to", full.Notices, StringComparison.Ordinal);
    }

    [Fact]
    public async Task NoLinkOrQuestionGivesATreatedPatientsDose()
    {
        Begin(Boin);
        Assign("P001");
        AssertBlind(await Open($"{Enrol}?assigned=P001"));
        int entries = Update("1NN").Log.Count;

        // The first was assigned, and the second was not.
        AssertBlind(await Post(Enrol, "patient=P001"));
        AssertBlind(await Post(Enrol, "patient=P002"));
        Assert.Equal(entries + 2, Entries);
    }

    [Fact]
    public async Task BackShowsADoseOnlyForAWhileAndOnlyWhileItMayBeGiven()
    {
        Begin(Boin);
        var first = await (await Open(Enrol)).Send("enrol", "patient=107", ByCoordinator);
        (await first.Reload()).Says("107 is assigned to level 1");
        Wait(EnrolRoutes.DoseShownFor);
        AssertBlind(await first.Reload());

        var second = await first.Send("enrol", "patient=108", ByCoordinator);
        Record.Pause("Supply");
        var back = await second.Reload();
        back.Says("The dose is no longer shown");
        Assert.Contains("Do not dose", back.Text, StringComparison.Ordinal);
        AssertBlind(back);
    }

    [Fact]
    public async Task WhileEnrolmentIsClosedAWaitingPatientsDoseCanBeAskedForAndNoneIsDrawn()
    {
        Begin(Boin);
        Assert.All(["A", "B", "C"], patient => Assign(patient));
        var closed = await Open(Enrol);
        (await closed.Send("enrol", "do=again", "patient=C", ByCoordinator)).Says(
            "This is a repeat",
            "level 1",
            "logged"
        );
        (await closed.Send("enrol", "do=again", "patient=D", ByCoordinator)).Says("enrolment is closed");

        int entries = Override(new() { WithdrawPatients = ["A"] }).Log.Count;
        (await closed.Send("enrol", "do=again", "patient=E", ByCoordinator)).Says("enrolment has opened");
        Assert.Equal(entries, Entries);
    }

    [Fact]
    public async Task ALoggedRepeatMakesNoFormOfTheCommitteesStale()
    {
        Begin(Boin);
        Assign("A");
        var preview = await (await Open()).Send(
            "override",
            "do=preview",
            "action=treat",
            "level=1",
            "reason=Why",
            ByChair
        );
        await Post(Enrol, "patient=A");
        (await preview.Reload()).Says("This is a preview");
        (await preview.Send("override", "do=record")).Says("Recorded as entry 4.");
    }

    [Fact]
    public async Task TheViewLeadsToNoUnblindedPageAndShowsNoneOfTheirReplies()
    {
        Begin(Boin);
        var full = await (await Open()).Send("assign", "patient=107", ByChair);
        var page = await Open(Enrol + full.Address.Query);
        AssertBlind(page);
        Assert.Equal(["#main"], page.Links);
        Assert.Equal(["#main"], (await Open("/trial/missing.trial/enrol")).Links);
    }

    [Fact]
    public async Task ABlindedServerOffersNothingElse()
    {
        Begin(Boin);
        using var server = WebServer.Start(Folder, 0, Assert.Fail, isBlinded: true);
        using var client = new HttpClient(new HttpClientHandler { UseProxy = false })
        {
            BaseAddress = new(server.Link),
        };
        Assert.Contains(Enrol, (await Tab.Open(client, server.Link)).Links);
        (await (await Tab.Open(client, Enrol)).Send("enrol", "patient=107", ByCoordinator)).Says("107 is assigned");
        foreach (string rest in new[] { "", "/verify", "/report.html", "/rename", "/assign" })
            Assert.Equal(HttpStatusCode.NotFound, (await Tab.Open(client, TrialAddress + rest)).Status);
    }

    private static void AssertBlind(Tab page) =>
        Assert.DoesNotMatch(@"(?i)level|toxicit|hold|entry|\d of \d|0\.(05|1|2)", page.Text);
}
