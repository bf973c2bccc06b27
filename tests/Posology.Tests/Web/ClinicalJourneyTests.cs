using System.Text.RegularExpressions;
using DocumentFormat.OpenXml.Packaging;
using Microsoft.Playwright;
using Posology.Files.Patients;
using Posology.Files.Records;
using Posology.Files.Studies;
using static Microsoft.Playwright.Assertions;

namespace Posology.Tests.Web;

/// <summary>A team's way through the page, in its own terms.</summary>
public sealed class ClinicalJourneyTests : BrowserTest
{
    [Fact]
    public Task FromAnEmptyFolderToTheWordReportWithNoArithmetic() =>
        Browse(async page =>
        {
            await Click(page, "Describe your trial");
            await page.GetByLabel("Name of the study's file").FillAsync("adc");
            await page.GetByLabel("Title, for the report").FillAsync("ADC-101 dose optimisation");
            await page.GetByLabel("Doses, lowest first").FillAsync("1.2, 2.4, 3.6, 4.8, 6");
            await page.GetByLabel("Unit of dose").FillAsync("mg/kg");
            await page.GetByLabel("Highest acceptable rate (%)").FillAsync("0.25");
            await page.GetByLabel("Name of the biomarker").FillAsync("ctDNA");
            await page.GetByLabel("Unit of the biomarker").FillAsync("% fall");
            await page.GetByLabel("Mean with no activity").FillAsync("10");
            await page.GetByLabel("Mean at full activity").FillAsync("70");
            await page.GetByLabel("SD between patients").FillAsync("25");
            await Click(page, "Propose a study");
            await Expect(page.Locator("#notices")).ToContainTextAsync("as a percentage from 1 to 99");
            await Picture(page, "guide");
            await page.GetByLabel("Highest acceptable rate (%)").FillAsync("25");
            await Click(page, "Propose a study");

            await Paste(
                page,
                "Mean ctDNA (% fall) at 1.2 mg/kg",
                "ctDNA\tDLT\tORR\tPFS\r\n15\t3%\t8%\t4\r\n30\t6%\t18%\t5\r\n45\t10%\t28%\t6\r\n60\t15%\t38%\t8\r\n70\t0,22\t48%\t10\r\n"
            );
            await Expect(page.GetByLabel("Median PFS (months) at 6 mg/kg")).ToHaveValueAsync("10");
            await Expect(page.GetByLabel("RMST of PFS (months) at 6 mg/kg"))
                .ToHaveAttributeAsync("placeholder", new Regex(@"^8\."));
            await Expect(page.Locator("#quick:not(.stale)")).ToContainTextAsync("Correct choices");
            await Picture(page, "grid");

            await Click(page, "Scenario plateau");
            await Paste(page, "RMST of PFS (months) at 1.2 mg/kg", "RMST\t5.05\t6.49\t7.83\t7.83\t7.83");
            await Expect(page.GetByLabel("Median PFS (months) at 6 mg/kg")).ToHaveValueAsync("");
            foreach (
                string part in new[]
                {
                    "Design Focus",
                    "Design BOIN and expansion",
                    "Doses and limits",
                    "Calendar time",
                    "Models and priors",
                    "Virtual patients",
                    "Random scenarios",
                    "Patient files",
                    "As text",
                }
            )
            {
                await Click(page, part);
                await Picture(page, part);
            }

            await Click(page, "Run");
            await page.GetByLabel("Trials for each scenario").FillAsync("30");
            await Click(page, "Simulate");
            await Expect(page.Locator("h1")).ToHaveTextAsync("ADC-101 dose optimisation");
            await Picture(page, "adc-results");

            var study = StudyFile.Load(At("adc.toml"));
            var rising = study.Content.Scenarios[0].Doses;
            Assert.Equal([0.03, 0.06, 0.1, 0.15, 0.22], rising.Select(dose => dose.Toxicity));
            Assert.Equal([4, 5, 6, 8, 10], rising.Select(dose => Math.Round(dose.Median().GetValueOrDefault(), 6)));
            Assert.Equal(7.83, study.Content.Scenarios[1].Doses[^1].Rmst);
            Assert.Equal(5.05, study.Protocol.Limits.MinRmst);

            var download = await page.RunAndWaitForDownloadAsync(() => Control(page, "Word report").ClickAsync());
            using var word = WordprocessingDocument.Open(await download.PathAsync(), isEditable: false);
            string text = word.MainDocumentPart!.Document!.Body!.InnerText;
            Assert.All(
                [
                    "The maximum sample size is 120",
                    "True median PFS (months)",
                    "a DLT rate of at most 25%",
                    "Mean ctDNA (% fall)",
                ],
                words => Assert.Contains(words, text, StringComparison.Ordinal)
            );

            await File.WriteAllTextAsync(At("report.html"), await Download(page, "Download the report"));
            await page.GotoAsync(new Uri(At("report.html")).AbsoluteUri);
            await Picture(page, "report");
        });

    [Fact]
    public Task ATrialGoesThroughAHoldAnOverrideAndAnAmendment() =>
        Browse(async page =>
        {
            Write("study.toml", StudyText());
            Run("trial", "start", At("study.toml"), At("study.trial")).Succeeded();
            await page.ReloadAsync();
            await Click(page, "study.trial");
            await HandIn("1NNN");
            await HandIn("1NNN 2NNN");
            await HandIn("1NNN 2NNN 3?");

            await page.GetByLabel("Every patient so far").SetInputFilesAsync(Export("1NNN 2TTN 3?"));
            await page.GetByLabel("Your name").FillAsync("Dr Chair");
            await page.GetByLabel("Date of the data").FillAsync("2026-03-31");
            await page.GetByLabel("Reason, for a correction").FillAsync("Late toxicities");
            await Click(page, "Preview");
            await Expect(page.Locator("#decision .lead")).ToContainTextAsync("Hold");
            await Picture(page, "preview");
            Assert.Equal(4, Recorded().Entries.Count);
            await Click(page, "Update the record");
            Assert.Equal(
                (new DateOnly(2026, 3, 31), "Late toxicities"),
                (Recorded().Position.AsOf, Recorded().Latest.Request.Reason)
            );
            await Expect(page.Locator("#decision .lead")).ToContainTextAsync("Hold");
            await Picture(page, "hold");

            await page.GetByLabel("Minuted by", new() { Exact = true }).FillAsync("Dr Chair");
            await page.GetByLabel("The committee's reason").FillAsync("Related to the drug");
            await Click(page, "Close the held doses");
            await Expect(page.Locator("tr:has(th:text('Level 2 (0.1)'))"))
                .ToContainTextAsync("By the committee, in entry 6: Related to the drug.");
            await HandIn("1NNN 2TTN 3N");
            await Expect(page.Locator("#decision .lead"))
                .ToHaveTextAsync("Treat the next 3 patients at level 1 (0.05).");

            await page.GetByLabel("The committee decided to").SelectOptionAsync("treat");
            await page.GetByLabel("At the dose").SelectOptionAsync("1");
            await page.GetByLabel("Patients, if it is a cohort").FillAsync("6");
            await page.GetByLabel("Override minuted by").FillAsync("Dr Chair");
            await page.GetByLabel("Reason for the override").FillAsync("A larger cohort");
            await Click(page, "Preview the override");
            await Click(page, "Record the override");
            await Expect(page.Locator("#decision .lead"))
                .ToHaveTextAsync("Treat the next 6 patients at level 1 (0.05).");

            string trial = page.Url;
            await Click(page, "Edit a copy of the study");
            await Click(page, "Design 1");
            await page.Locator("[id='design.0.stage3.per_dose']").FillAsync("18");
            await Click(page, "Save");
            await page.GotoAsync(trial);
            await page.GetByLabel("The amended study").SelectOptionAsync("study amended");
            await page.GetByLabel("Amended by").FillAsync("Dr Chair");
            await page.GetByLabel("Reason for the amendment").FillAsync("Amendment 1");
            await Click(page, "Record the amendment");
            await Expect(page.Locator("#decision")).ToContainTextAsync("stage3.per_dose");
            await Picture(page, "amended");
            Assert.Empty(Verification.Replay(Recorded(), Token));

            await Click(page, "Blinded view");
            await Picture(page, "enrol");

            // On their own these data favour a dose that the committee has closed.
            await page.GotoAsync(new Uri(new Uri(trial), "/study/study/analyse").ToString());
            await page.GetByLabel("Patient file").SetInputFilesAsync(PosteriorCases.PathOf("typical", ".csv"));
            await Click(page, "Analyse");
            await Expect(page.Locator("main")).ToContainTextAsync("Level 4 (0.45) has been closed in the trial.");
            await Expect(page.Locator(".lead")).Not.ToContainTextAsync(new Regex("level [2-6]"));

            async Task HandIn(string cohorts)
            {
                await page.GetByLabel("Every patient so far").SetInputFilesAsync(Export(cohorts));
                await page.GetByLabel("Your name").FillAsync("The statistician");
                await Click(page, "Update the record");
            }
        });

    [Fact]
    public Task TwentyDosesFitAndTheCheckOfLayoutCanFail() =>
        Browse(async page =>
        {
            await Click(page, "Describe your trial");
            await page.GetByLabel("Doses, lowest first")
                .FillAsync(string.Join(", ", Enumerable.Range(1, 20).Select(dose => 12.5 * dose)));
            await Click(page, "Propose a study");
            await Picture(page, "twenty");

            await page.EvaluateAsync("document.querySelector('.field code').style.marginBottom = '-25px'");
            await page.EvaluateAsync(
                "Object.assign(document.querySelector('h1').style, { maxWidth: '20px', overflow: "
                    + "'hidden', whiteSpace: 'nowrap' })"
            );
            string[] faults = await LayoutFaults(page);
            Assert.Contains(faults, fault => fault.Contains("overlaps", StringComparison.Ordinal));
            Assert.Contains(faults, fault => fault.Contains("is cut off", StringComparison.Ordinal));
        });

    private static async Task Paste(IPage page, string cell, string text)
    {
        await page.GetByLabel(cell)
            .EvaluateAsync(
                """
                (cell, text) => {
                  const clipboardData = new DataTransfer();
                  clipboardData.setData("text/plain", text);
                  cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
                }
                """,
                text
            );
        await Expect(page.Locator("#paste")).ToContainTextAsync("The paste would give");
        await Picture(page, "paste");
        await Click(page, "Apply the paste");
    }

    private string Export(string cohorts) => Write("export.csv", SnapshotWriter.Write(Patients(cohorts), StudyOf()));

    private TrialHistory Recorded() => new TrialRecord(At("study.trial")).Read();
}
