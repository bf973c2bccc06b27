using Microsoft.Playwright;
using Posology.Files.Patients;
using Posology.Files.Studies;
using static Microsoft.Playwright.Assertions;

namespace Posology.Tests.Web;

/// <summary>Mapping an export by its questions, in a real browser.</summary>
public sealed class MappingJourneyTests : BrowserTest
{
    private const string Study =
        "# Ours\ndoses = [10, 20]\ncalendar.toxicity_window = 0.92\n[[design]]\nname = \"A\"\nkind = \"boin\"\n[[design]]\nname = \"B\"\n";

    [Fact]
    public Task AFolderOfAdamIsMappedSavedAndCorrectedWithNoTyping() =>
        Browse(async page =>
        {
            string folder = AdamFolder.WriteTo(At("adam"));
            Write(
                "adam/adae_2025-08.csv",
                "USUBJID,AETERM,AETOXGR,ASTDT,AEREL\n"
                    + $"S-01,Sepsis,4,2025-07-01,RELATED\nS-02,{Markup},3,2025-01-25,NONE\nS-03,Neutropenia,4,2025-02-10,RELATED\nS-04,Rash,2,2025-02-12,RELATED\n"
            );
            Write("study.toml", Study);
            await page.ReloadAsync();
            await Click(page, "study");
            await Click(page, "Analyse patients");
            await page.GetByLabel("Patient file").SetInputFilesAsync(Directory.GetFiles(folder));
            await page.Locator("select[name=design]").SelectOptionAsync("B");
            await Click(page, "Propose a mapping");
            await Settled(page);
            await Picture(page, "mapping-open");

            await Control(page, "Use this mapping").ClickAsync();
            await Expect(page.Locator("#mapping-problem")).ToContainTextAsync("Answer the open questions first");
            await Choose(page, "'Low'", "level 1 (10)");
            await Choose(page, "'High'", "level 2 (20)");
            await Choose(page, "'.A'", "Still to come");
            await Choose(page, "holds grades", "Grade 3 or worse");
            await Choose(page, "with nothing entered", "Yes: nothing entered means no toxicity");
            await page.ReloadAsync();
            await ExpectToxicities(page, 1, 1);
            await page.GetByLabel("NONE (").UncheckAsync();
            await ExpectToxicities(page, 0, 1);
            while (await Control(page, "That is right").CountAsync() > 0)
            {
                await Control(page, "That is right").First.ClickAsync();
                await Settled(page);
            }

            await Expect(page.Locator("#open-questions")).ToContainTextAsync("No question is open");
            await page.GetByLabel("Which column gives the date of death").ScrollIntoViewIfNeededAsync();
            await Expect(page.Locator("#counts")).ToBeInViewportAsync();
            await page.EvaluateAsync("scrollTo(0, 0)");
            await Picture(page, "mapping-answered");
            await Click(page, "Use this mapping");
            await Expect(page.Locator("main")).ToContainTextAsync("Analysis of upload");
            await Expect(page.Locator("select[name=design]")).ToHaveValueAsync("B");
            Assert.Equal([false, false, true, false], Toxicities());
            Assert.StartsWith("# Ours", Read("study.toml"), StringComparison.Ordinal);

            await Click(page, "Propose a mapping");
            await Expect(page.Locator("#open-questions")).ToContainTextAsync("No question is open");
            await Choose(page, "holds grades", "Grade 2 or worse");
            await Click(page, "Use this mapping");
            Assert.Equal([false, false, true, true], Toxicities());
            await page.GoBackAsync();
            await ExpectToxicities(page, 0, 2);

            IEnumerable<bool?> Toxicities() =>
                PatientFile
                    .Load(folder, StudyFile.Load(At("study.toml")), asOf: new(2025, 8, 1))
                    .Patients.Select(patient => patient.Toxicity);
        });

    private static async Task Settled(IPage page) =>
        await Expect(page.Locator("#questions[aria-busy=false]")).ToBeVisibleAsync();

    private static async Task Choose(IPage page, string question, string answer)
    {
        await Settled(page);
        await page.GetByRole(AriaRole.Combobox, new() { Name = question })
            .SelectOptionAsync(new SelectOptionValue { Label = answer });
        await Settled(page);
    }

    private static async Task ExpectToxicities(IPage page, int low, int high)
    {
        await Settled(page);
        var row = page.Locator("#counts tr", new() { HasText = "Toxicities" });
        await Expect(row.Locator("td, th")).ToHaveTextAsync(["Toxicities", $"{low}", $"{high}"]);
    }
}
