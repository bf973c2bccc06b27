using Microsoft.Playwright;
using Posology.Files.Patients;
using Posology.Files.Records;
using Posology.Files.Studies;
using static Microsoft.Playwright.Assertions;

namespace Posology.Tests.Web;

/// <summary>Someone who double clicks, goes back and reloads, in a real browser.</summary>
public sealed class HastyJourneyTests : BrowserTest
{
    private TrialRecord Record => new(At("study.trial"), "The statistician");

    [Fact]
    public Task DoubleClicksBackAndReloadRecordEachEntryOnce() =>
        Browse(async page =>
        {
            Write("study.toml", StudyText("kind = \"boin\""));
            await page.ReloadAsync();
            await Click(page, "study");
            await Click(page, "Start a trial");
            await page.GetByLabel("Your name").FillAsync("The statistician");
            await ClickTwice(page, "Start the trial");
            await Expect(page.Locator("#notices")).ToContainTextAsync("Recorded as entry 1.");

            string export = Write("export.csv", SnapshotWriter.Write(Patients("1NNN"), StudyOf()));
            await page.GetByLabel("Every patient so far").SetInputFilesAsync(export);
            await page.GetByLabel("Your name").FillAsync("The statistician");
            await Click(page, "Preview");
            await page.ReloadAsync();
            await Expect(page.Locator("#notices")).ToContainTextAsync("This is a preview");
            await ClickTwice(page, "Update the record");
            await Expect(page.Locator("#notices")).ToContainTextAsync("Recorded as entry 2.");
            await Picture(page, "recorded");
            await page.GoBackAsync();
            await Expect(page.Locator("#decision .lead")).ToContainTextAsync("level 2");
            await page.GoForwardAsync();
            await page.ReloadAsync();
            await Expect(page.Locator("#notices")).ToContainTextAsync("Recorded as entry 2.");

            await page.GetByLabel("Patient identifier").FillAsync(Markup);
            await page.GetByLabel("Assigned by").FillAsync("The coordinator");
            await ClickTwice(page, "Assign a dose");
            await Expect(page.Locator("#notices")).ToHaveTextAsync($"{Markup} is assigned to level 2 (0.1).");

            await page.GetByLabel("The committee decided to").SelectOptionAsync("reopen-treat");
            await page.GetByLabel("At the dose").SelectOptionAsync("1");
            await page.GetByLabel("Reason for the override").FillAsync("More at level 1");
            await page.GetByLabel("Override minuted by").FillAsync("Dr Chair");
            Record.Pause(Markup);
            await Click(page, "Record the override");
            await Expect(page.Locator("#notices")).ToContainTextAsync("The record has changed");
            await Picture(page, "stale");
            await ClickTwice(page, "Record the override");
            await Expect(page.Locator("#notices")).ToContainTextAsync("Recorded as entry 5.");
            await page.GoBackAsync();
            await Expect(page.Locator("#notices")).Not.ToContainTextAsync("refused");
            Assert.Equal(5, Record.Read().Log.Count);
        });

    [Fact]
    public Task ACoordinatorAssignsRepeatsAndFindsEnrolmentClosed() =>
        Browse(async page =>
        {
            Record.Start(TomlFile.FromText(StudyText("kind = \"boin\""), "study"));
            await page.GotoAsync(new Uri(new Uri(page.Url), "/trial/study.trial/enrol").ToString());
            await Assign(Markup);
            await Expect(page.Locator("#notices")).ToHaveTextAsync($"{Markup} is assigned to level 1 (0.05).");
            await Picture(page, "enrol-assigned");
            await Assign(Markup);
            await Expect(page.Locator("#notices")).ToContainTextAsync("This is a repeat");
            await Picture(page, "enrol-repeat");
            await page.GoBackAsync();
            await page.ReloadAsync();
            Assert.Equal(3, Record.Read().Log.Count);

            Record.Pause("Supply");
            await Assign("108");
            await Expect(Control(page, "Assign a dose")).ToHaveCountAsync(0);
            await Picture(page, "enrol-closed");

            async Task Assign(string patient)
            {
                await page.GetByLabel("Patient identifier").FillAsync(patient);
                await page.GetByLabel("Assigned by").FillAsync("The coordinator");
                await ClickTwice(page, "Assign a dose");
            }
        });

    // A quick answer would replace the page before the second click. So the first request reaches the server, and its
    // answer is kept from the browser, as when the entry takes a moment.
    private static async Task ClickTwice(IPage page, string button)
    {
        await page.EvaluateAsync("document.body.dataset.old = 'yes'");
        await Control(page, button)
            .EvaluateAsync(
                """
                async button => {
                  const body = new FormData(button.form, button);
                  await fetch(button.form.getAttribute("action"), { method: "POST", body });
                }
                """
            );
        await Control(page, button).DblClickAsync();
        await Expect(page.Locator("body:not([data-old])")).ToBeAttachedAsync();
        await page.WaitForLoadStateAsync();
    }
}
