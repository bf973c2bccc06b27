using Posology.Files.Patients;
using static Microsoft.Playwright.Assertions;

namespace Posology.Tests.Web;

/// <summary>Editing, running and analysing on the page.</summary>
public sealed class JourneyTests : BrowserTest
{
    [Fact]
    public Task TemplateEditSimulateAndDownloadTheReport() =>
        Browse(async page =>
        {
            await Picture(page, "home");
            await Click(page, "Create the study");
            await page.GetByLabel("Title of the study").FillAsync(Markup);
            await page.GetByLabel("Highest acceptable toxicity rate").FillAsync("1.2");
            await Expect(page.Locator("[id='limits.max_toxicity-problem']")).ToContainTextAsync("but found 1.2");
            await Picture(page, "edit-error");
            await page.ReloadAsync();
            await Expect(page.GetByLabel("Highest acceptable toxicity rate")).ToHaveValueAsync("1.2");
            await page.GetByLabel("Highest acceptable toxicity rate").FillAsync("0.33");

            await Click(page, "Scenario peak");
            string curves = await page.Locator("#curves").InnerHTMLAsync();
            await page.GetByLabel("Median PFS (months) at 20 mg").FillAsync("9");
            await Expect(page.Locator("#saved")).ToHaveTextAsync("Edits are kept as a draft");
            Assert.NotEqual(curves, await page.Locator("#curves").InnerHTMLAsync());
            await Picture(page, "edit-scenario");

            await Click(page, "Design DEMO");
            await Picture(page, "edit-design");
            await Click(page, "Add a design");
            await page.GetByLabel("Which design").SelectOptionAsync("u-boin");
            await Expect(page.Locator("[id='design.2.patients']")).ToBeVisibleAsync();
            await Click(page, "Run");
            await page.GetByLabel("Trials for each scenario").FillAsync("60");
            await Picture(page, "run");
            await page.GetByLabel("Seed").PressAsync("Enter");
            await Expect(page.Locator("h1")).ToHaveTextAsync(Markup);
            await page.ReloadAsync();
            await Expect(page.GetByText("Paired differences: design 3 minus DEMO")).ToBeVisibleAsync();
            await Picture(page, "results");

            Assert.Contains("max_toxicity = 0.33", Read("My study.toml"), StringComparison.Ordinal);
            Run("simulate", At("My study.toml"), "--trials", "60", "--out", At("cli")).Succeeded();
            Run("report", At("cli")).Succeeded();
            Assert.Equal(Read("cli/report.html"), await Download(page, "Download the report"));
            Assert.Equal(Read("cli/doses.csv"), await Download(page, "doses.csv"));
            Assert.StartsWith("PK", await Download(page, "Word report"), StringComparison.Ordinal);

            await Click(page, "Step through a trial");
            await Click(page, "Next look");
            await Expect(page.GetByText("Stage 1, look 2")).ToBeVisibleAsync();
            await Picture(page, "trace");
        });

    [Fact]
    public Task StartATrialUploadAndReadTheDecision() =>
        Browse(async page =>
        {
            Write("study.toml", StudyText());
            string snapshot = Write(
                "export.csv",
                SnapshotWriter
                    .Write(Patients("1NNN 2NEN 3ETE", 2, 4, 5), StudyOf())
                    .Replace("P001", Markup, StringComparison.Ordinal)
            );
            await page.ReloadAsync();
            await Click(page, "study");
            await Click(page, "Analyse patients");
            await page.GetByLabel("Patient file").SetInputFilesAsync(PosteriorCases.PathOf("typical", ".csv"));
            await Click(page, "Analyse");
            var rmst = Repository
                .Rows(
                    Run("analyze", At("study.toml"), PosteriorCases.PathOf("typical", ".csv"), "--format", "csv")
                        .Succeeded()
                        .Split('\n')
                )
                .Select(row => $"{Repository.Number(row["rmst_mean"]):0.00}");
            await Expect(page.Locator("table:has(caption:text('Posterior means')) tr:nth-last-child(2) td"))
                .ToHaveTextAsync(rmst);
            await Picture(page, "analyse");

            await Click(page, "Start a trial");
            await page.GetByLabel("Your name").FillAsync("The statistician");
            await Picture(page, "start");
            await Click(page, "Start the trial");
            await Expect(page.Locator("#decision .lead"))
                .ToHaveTextAsync("Treat the next 3 patients at level 1 (0.05).");

            await page.GetByLabel("Your name").FillAsync("The statistician");
            await page.GetByLabel("Every patient so far")
                .SetInputFilesAsync(
                    Write("bad.csv", Read("export.csv").Replace("P002,0.05", "P002,7", StringComparison.Ordinal))
                );
            await Click(page, "Update the record");
            await Expect(page.Locator("#notices")).ToContainTextAsync("line 3: column 'dose'");
            await page.GetByLabel("Every patient so far").SetInputFilesAsync(snapshot);
            await Click(page, "Update the record");
            await Expect(page.Locator("#decision .lead"))
                .ToHaveTextAsync("Treat the next 3 patients at level 3 (0.2).");
            Assert.StartsWith(
                await page.Locator("#decision .lead").InnerTextAsync(),
                Run("trial", "status", At("study.trial")).Succeeded(),
                StringComparison.Ordinal
            );
            await Expect(page.Locator("#decision")).ToContainTextAsync($"New: {Markup}");
            await Picture(page, "trial");

            await page.GetByLabel("Patient identifier").FillAsync("P010");
            await page.GetByLabel("Assigned by").FillAsync("The coordinator");
            await Click(page, "Assign a dose");
            await Expect(page.Locator("#notices")).ToHaveTextAsync("P010 is assigned to level 3 (0.2).");
            await Click(page, "Verify the record");
            await Expect(page.Locator("#notices")).ToContainTextAsync("Verified");
            Assert.Contains(
                "Report to the safety committee",
                await Download(page, "Committee report"),
                StringComparison.Ordinal
            );
        });

    [Fact]
    public Task AnExportIsMappedAndItsReceiptShown() =>
        Browse(async page =>
        {
            string[] files = Directory.GetFiles(AdamFolder.WriteTo(At("adam")));
            Write("study.toml", AdamFolder.Design);
            Run("trial", "start", At("study.toml"), At("running.trial")).Succeeded();
            await page.ReloadAsync();
            await Click(page, "running.trial");
            await page.GetByLabel("Every patient so far").SetInputFilesAsync(files);
            await page.GetByLabel("Your name").FillAsync("The statistician");
            await Click(page, "Propose a mapping");
            await Expect(page.Locator("#open-questions")).ToBeVisibleAsync();
            var mapping = page.GetByLabel("How the export is read");
            Assert.Contains("adtte.xpt", await mapping.InputValueAsync(), StringComparison.Ordinal);
            await Picture(page, "mapping");

            await mapping.FillAsync(AdamFolder.Mapping);
            await Click(page, "Use this mapping");
            await Click(page, "Update the record");
            await Expect(page.Locator("main")).ToContainTextAsync("BIOMARKER_CHANGE");
            await Picture(page, "receipt");
        });

    [Fact]
    public Task ADroppedConnectionLosesNoEditAndACalibrationCanBeCancelled() =>
        Browse(async page =>
        {
            await Click(page, "Create the study");
            await Click(page, "Calibration");
            await Picture(page, "edit-calibration");
            await page.RouteAsync("**/set", route => route.AbortAsync());
            await page.GetByLabel("Values of cutoffs.toxicity to try").FillAsync("0.5, 0.7");
            await Expect(page.Locator("#connection")).ToContainTextAsync("not answering");
            await page.ReloadAsync();
            await Expect(page.GetByLabel("Values of cutoffs.toxicity to try")).ToHaveValueAsync("0.5, 0.7");
            await page.UnrouteAllAsync();
            await Expect(page.Locator("#saved")).ToHaveTextAsync("Edits are kept as a draft");

            await Calibrate("5000000");
            await Expect(page.Locator("#pass")).ToContainTextAsync("Simulating");
            await Picture(page, "progress");
            await Click(page, "Cancel");
            await Expect(page.Locator("h1")).ToHaveTextAsync("This run did not finish");

            await Calibrate("40");
            await Expect(page.GetByText("The search tried 3 candidates")).ToBeVisibleAsync();
            await Picture(page, "calibration");
            await Click(page, "Open the calibrated study");
            await Expect(page.Locator("header .of")).ToHaveTextAsync("My study calibrated");

            async Task Calibrate(string trials)
            {
                await Click(page, "Run");
                await page.GetByLabel("Trials for each scenario").FillAsync(trials);
                await Click(page, "Calibrate the first ticked design");
            }
        });
}
