using Microsoft.Playwright;
using Posology.Cli.Web;
using Posology.Files.Studies;
using static Microsoft.Playwright.Assertions;

namespace Posology.Tests.Web;

/// <summary>The editor's own script, in a real browser: second tabs, slips of the finger and restarts.</summary>
public sealed class EditingJourneyTests : BrowserTest
{
    private const string Kept = "Edits are kept as a draft";

    [Fact]
    public Task TwoTabsKeepEachOthersCellsAndAskAboutTheSameOne() =>
        Browse(async page =>
        {
            await Click(page, "Create the study");
            await Click(page, "Scenario peak");
            var other = await page.Context.NewPageAsync();
            List<string> questions = [];
            other.Dialog += async (_, dialog) =>
            {
                questions.Add(dialog.Message);
                await dialog.AcceptAsync();
            };
            await other.GotoAsync(page.Url);
            await Type(page, "DLT rate at 10 mg", "0.011");
            await Type(page, "DLT rate at 20 mg", "0.021");
            await Type(other, "DLT rate at 20 mg", "0.022");
            Assert.Contains("has been changed to '0.021'", Assert.Single(questions), StringComparison.Ordinal);
            await Expect(other.GetByLabel("DLT rate at 10 mg")).ToHaveValueAsync("0.011");

            await Click(other, "Scenario rising");
            await Click(other, "Remove");
            await Type(page, "DLT rate at 40 mg", "3.3%");
            string name = string.Concat(Enumerable.Repeat("AVeryLongName", 12));
            await Type(page, "Name shown in results", name);
            await Expect(page.Locator("nav [aria-current]").Last).ToHaveTextAsync($"Scenario {name}");
            await page.ReloadAsync();
            await Picture(page, "long-name");
            await Click(page, "Save");

            var saved = StudyFile.Load(At("My study.toml")).Content.Scenarios;
            Assert.Equal([name, "nothing works"], saved.Select(scenario => scenario.Name));
            Assert.Equal([0.011, 0.022, 0.033, 0.22, 0.45], saved[0].Doses.Select(dose => dose.Toxicity));
            Assert.Equal(0.05, saved[1].Doses[0].Toxicity);
        });

    [Fact]
    public Task SlipsOfTheFingerLoseNothing() =>
        Browse(async page =>
        {
            await Click(page, "Create the study");
            string written = Read("My study.toml");
            var doses = page.GetByLabel("Dose amounts");
            await doses.FillAsync("10, 20, 4, 80, 160");
            await Expect(page.Locator("#doses-problem")).ToContainTextAsync("Not applied");
            await Type(page, "Dose amounts", "10, 20, 50, 80, 160");
            await Expect(page.Locator("#notice")).ToContainTextAsync("needs its figures at 50");
            await Picture(page, "doses-changed");
            await Click(page, "Undo");
            await Expect(doses).ToHaveValueAsync("10, 20, 40, 80, 160");

            await Click(page, "Design Focus");
            await page.GetByLabel("Which design").SelectOptionAsync("3+3");
            await Expect(page.Locator("#notice")).ToContainTextAsync("cannot keep max_patients");
            await page.GetByLabel("Which design").SelectOptionAsync("focus");
            await Expect(page.Locator("[id='design.1.max_patients']")).ToHaveValueAsync("120");
            await Click(page, "Scenario peak");
            await Expect(page.GetByLabel("RMST of PFS (months) at 10 mg")).Not.ToBeEditableAsync();

            await Click(page, "As text");
            await page.Locator("#source").PressAsync("Control+End");
            await page.Locator("#source").PressSequentiallyAsync("# typed", new() { Delay = 100 });
            await Click(page, "Save");
            Assert.Equal(written + "# typed", Read("My study.toml"));

            await Click(page, "Doses and limits");
            await Type(page, "Title of the study", "Mine");
            Write("My study.toml", written.Replace("0.30", "0.25", StringComparison.Ordinal));
            await Click(page, "Save");
            await Expect(page.Locator("main")).ToContainTextAsync("has changed on disk");
            await page.ReloadAsync();
            await Click(page, "Go back");
            await Expect(page.Locator("#clash")).ToContainTextAsync("limits.max_toxicity");
            await Picture(page, "clash");
        });

    [Fact]
    public Task LeavingAFieldEndsItsEdit() =>
        Browse(async page =>
        {
            const string Design = "[[design]]\nkind = \"blrm\"\nstart_level = 2\nblrm.reference_dose = 40\n";
            Write("study.toml", $"doses = [10, 20, 40]\n{Design}");
            await page.ReloadAsync();
            await Click(page, "study");
            await Type(page, "Name of the time to the event", "OS");
            await Expect(page.Locator("[id='endpoints.event']")).ToContainTextAsync("default: death");
            await Type(page, "Dose amounts", "20, 40, 80");
            await page.GetByLabel("Title of the study").FocusAsync();
            await Type(page, "Dose amounts", "0.02, 0.04, 0.08");
            await Expect(page.Locator("#notice")).ToContainTextAsync("The doses were 20, 40, 80.");
            await Picture(page, "relabel-offer");
            await Click(page, "Keep each level's figures");
            await Expect(page.Locator("#notice")).ToContainTextAsync("reference dose");
            await Picture(page, "relabelled");
            await Click(page, "Save");
            Assert.Contains(
                "start_level = 1\nblrm.reference_dose = 0.04\n",
                Read("study.toml"),
                StringComparison.Ordinal
            );
        });

    [Fact]
    public Task AnEditWaitsForAServerOnAnotherPort() =>
        Browse(async page =>
        {
            await Click(page, "Create the study");
            await Click(page, "Scenario peak");
            await page.RouteAsync("**/set", route => route.AbortAsync());
            await page.GetByLabel("ORR at 20 mg").FillAsync("0.25");
            await Expect(page.Locator("#connection")).ToContainTextAsync("not answering");

            using var restarted = WebServer.Start(Folder, 0, Assert.Fail);
            await page.GotoAsync(restarted.Link);
            await page.UnrouteAllAsync();
            await Click(page, "My study");
            await Expect(page.Locator("#saved")).ToHaveTextAsync(Kept);
            await Click(page, "Scenario peak");
            await Expect(page.GetByLabel("ORR at 20 mg")).ToHaveValueAsync("0.25");
        });

    [Fact]
    public Task ASlowReportShowsThatItIsBeingMade() =>
        Browse(async page =>
        {
            Write("study.toml", StudyText("kind = \"boin\""));
            await page.ReloadAsync();
            await Click(page, "study");
            await Click(page, "Run");
            await page.GetByLabel("Trials for each scenario").FillAsync("20");
            await Click(page, "Simulate");
            await Expect(page.Locator("h1")).ToHaveTextAsync("Results");

            var shown = new TaskCompletionSource();
            await page.RouteAsync("**/report.docx", async route =>
            {
                await shown.Task;
                await route.ContinueAsync();
            });
            var download = await page.RunAndWaitForDownloadAsync(async () =>
            {
                await Control(page, "Word report").ClickAsync();
                await Expect(page.Locator("#working")).ToBeVisibleAsync();
                shown.SetResult();
            });
            Assert.Equal("report.docx", download.SuggestedFilename);
            await Expect(page.Locator("#working")).ToBeHiddenAsync();

            Write("study.toml", StudyText("kind = \"boin\"\ncohorts = 5"));
            await Click(page, "Run");
            await Picture(page, "earlier-runs");
        });

    private static async Task Type(IPage page, string label, string text)
    {
        await page.GetByLabel(label).FillAsync(text);
        await Expect(page.Locator("#saved")).ToHaveTextAsync(Kept);
    }
}
