using Deque.AxeCore.Playwright;
using Microsoft.Playwright;
using Posology.Cli.Web;
using static Microsoft.Playwright.Assertions;

namespace Posology.Tests.Web;

/// <summary>
/// A test of the page in real Chromium. Set POSOLOGY_SCREENSHOTS to a folder to keep a picture of each page.
/// </summary>
public abstract class BrowserTest : Scratch
{
    protected const string Markup = "<img src=x onerror=alert(1)>";
    private static readonly int[] Widths = [1024, 1366];
    private static readonly string[] Quiet =
    [
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ];

    protected static ILocator Control(IPage page, string name) =>
        page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true })
            .Or(page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }));

    // A click may first wait for an edit to be sent, so the next page is waited for by name.
    protected static async Task Click(IPage page, string name)
    {
        await page.EvaluateAsync("document.body.dataset.old = 'yes'");
        await Control(page, name).ClickAsync();
        await Expect(page.Locator("body:not([data-old])")).ToBeAttachedAsync();
        await page.WaitForLoadStateAsync();
    }

    protected static async Task<string> Download(IPage page, string name) =>
        await File.ReadAllTextAsync(
            await (await page.RunAndWaitForDownloadAsync(() => Control(page, name).ClickAsync())).PathAsync()
        );

    protected static Task<string[]> LayoutFaults(IPage page) =>
        page.EvaluateAsync<string[]>(File.ReadAllText(Repository.PathOf("tests/Posology.Tests/Web/layout.js")));

    /// <summary>
    /// On a laptop's screen nothing may overlap or be cut off, folded or unfolded, and axe may find nothing serious.
    /// </summary>
    protected static async Task Picture(IPage page, string name)
    {
        if (await page.Locator("#quick").CountAsync() > 0)
            await Expect(page.Locator("#quick")).Not.ToContainTextAsync("Simulating");
        foreach (int width in Widths)
        {
            await page.SetViewportSizeAsync(width, 720);
            if (Environment.GetEnvironmentVariable("POSOLOGY_SCREENSHOTS") is { } folder)
                await page.ScreenshotAsync(
                    new() { Path = Path.Combine(folder, $"{name}-{width}.png"), FullPage = true }
                );
        }

        await page.EvaluateAsync("document.querySelectorAll('details').forEach(fold => fold.open = true)");
        foreach (int width in Widths)
        {
            await page.SetViewportSizeAsync(width, 720);
            string[] faults = await LayoutFaults(page);
            Assert.True(faults.Length == 0, $"{name} at {width} px: {string.Join("; ", faults.Take(6))}");
        }

        var serious = (await page.RunAxe()).Violations.Where(violation => violation.Impact is "serious" or "critical");
        Assert.Empty(serious.Select(violation => $"{name}: {violation.Id} at {violation.Nodes[0].Html}"));
    }

    protected async Task Browse(Func<IPage, Task> journey)
    {
        Effort.SkipUnlessFull();
        string chromium = Require("chromium", "chromium-browser", "google-chrome");
        List<string> faults = [];
        SetDefaultExpectTimeout(60_000);
        using var server = WebServer.Start(Folder, 0, faults.Add);
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = chromium, Args = Quiet }
        );
        var context = await browser.NewContextAsync(
            new()
            {
                ViewportSize = new() { Width = 1366, Height = 720 },
            }
        );
        var page = await context.NewPageAsync();
        page.SetDefaultTimeout(60_000);
        page.PageError += (_, error) => faults.Add(error);
        page.Request += (_, request) => faults.AddRange(new Uri(request.Url).IsLoopback ? [] : [request.Url]);
        await page.GotoAsync(server.Link);
        await journey(page);
        Assert.Equal(0, await page.Locator("img").CountAsync());
        Assert.Empty(faults);
    }
}
