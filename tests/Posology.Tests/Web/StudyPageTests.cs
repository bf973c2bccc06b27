using System.Net;
using Posology.Cli.Web;
using Posology.Files.Results;

namespace Posology.Tests.Web;

/// <summary>Studies and their runs on the page.</summary>
public sealed class StudyPageTests : EditorTest
{
    public StudyPageTests() => Write("study.toml", Written);

    [Fact]
    public async Task ARefusedRunChangesNothing()
    {
        Write("long.toml", Written);
        await Set($"value={Written}[calibration.search]\nstage3.per_dose = [10, 20]\n");
        var unsuited = await Post($"{StudyAddress}/run", "design=BOIN", "do=calibrate");
        Assert.Contains("does not suit design 'BOIN'", unsuited.Text, StringComparison.Ordinal);

        var running = await Post("/study/long/run", "design=BOIN", "trials=10000000");
        Assert.Contains(
            "still going",
            (await Post($"{StudyAddress}/run", "design=BOIN", "trials=5")).Text,
            StringComparison.Ordinal
        );
        Assert.Equal(HttpStatusCode.BadRequest, (await Post("/study/long/rename", "name=other")).Status);
        await Post($"{running.Address.AbsolutePath}/cancel");
        Assert.Equal(Written, Read("study.toml"));
        Assert.DoesNotContain("Earlier runs", (await Open($"{StudyAddress}/run")).Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AStoppedRunShowsItsSettingsAndResumesAsItWas()
    {
        string run = (await Post($"{StudyAddress}/run", "design=BOIN", "trials=3000", "seed=7")).Address.AbsolutePath;
        await Restart();
        await Set("path=scenario.1.toxicity", "dose=50", "value=0.2");
        var stopped = await Open(run);
        Assert.All(
            ["3000 trials for each scenario, from seed 7", "has changed since this run, in scenario 'toxic top'"],
            words => Assert.Contains(words, stopped.Text, StringComparison.Ordinal)
        );

        await Post($"{run}/resume");
        await Finished(run);
        Run("simulate", At("study.toml"), "--trials", "3000", "--seed", "7", "--out", At("fresh")).Succeeded();
        AssertSameResults(run[1..], "fresh");

        Directory.Delete(At(run[1..]), recursive: true);
        Assert.Equal(HttpStatusCode.NotFound, (await Open(run)).Status);
    }

    [Theory]
    [InlineData("simulate")]
    [InlineData("calibrate")]
    public async Task ResultsSayWhenTheirStudyHasChanged(string kind)
    {
        string run = (await Post($"{StudyAddress}/run", "design=BOIN", "trials=5", $"do={kind}")).Address.AbsolutePath;
        await Finished(run);
        await Set("path=title", "value=Another title");
        Assert.DoesNotContain("has changed since", (await Open(run)).Text, StringComparison.Ordinal);

        await Set("path=limits.max_toxicity", "value=0.25");
        await Act("do=save");
        string[] everywhere =
        [
            (await Open(run)).Text,
            (await Open($"{StudyAddress}/run")).Text,
            Run("report", At(run[1..]), "--trials", "0").Errors,
            Read($"{run[1..]}/report.html"),
        ];
        Assert.All(everywhere, text =>
            Assert.Contains("has changed since this run, in limits.max_toxicity", text, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task AStudyCanHaveAnOrdinaryNameAndBeRenamedAndDeleted()
    {
        const string Name = "Phase 1, v2 + ABC's #3 (50%)";
        string run = (await Post($"{StudyAddress}/run", "design=BOIN", "trials=5")).Address.AbsolutePath;
        await Finished(run);
        await Set("path=title", "value=Unsaved");
        Write("taken.toml", "# mine");
        var figures = Directory.CreateDirectory(At("results/study-20240315"));
        Assert.Equal(HttpStatusCode.BadRequest, (await Post($"{StudyAddress}/rename", "name=taken")).Status);

        string address = (await Post($"{StudyAddress}/rename", $"name={Name}")).Address.AbsolutePath;
        Assert.Contains(Name, (await Open("/")).Text, StringComparison.Ordinal);
        Assert.Contains("Unsaved", (await Open(address)).Html, StringComparison.Ordinal);
        Assert.True(Directory.Exists(figures.FullName));
        Write($"{Name}.toml", Written + "dropout_rate = 0.01\n");
        Assert.Contains("finished", (await Open($"{address}/run")).Text, StringComparison.Ordinal);
        Assert.Contains(
            "calendar.dropout_rate",
            StudyRun.ChangesSince(Directory.GetDirectories(At("results"), "Phase*")[0]),
            StringComparison.Ordinal
        );
        Write($"{Name}.toml", Written);

        Assert.DoesNotContain(Name, (await Post($"{address}/delete")).Text, StringComparison.Ordinal);
        Assert.Equal(Written, Read($"deleted studies/{Name}.toml"));
        Assert.Contains("Unsaved", Read($"deleted studies/{Name} (page edits).toml"), StringComparison.Ordinal);
        Assert.Equal("# mine", Read("taken.toml"));
    }

    [Theory]
    [InlineData("/import", 0, HttpStatusCode.BadRequest, "lists no doses")]
    [InlineData("/import", UploadLimit.Megabyte + 1, HttpStatusCode.RequestEntityTooLarge, "limit of 1 MB")]
    [InlineData("/new", 5 * UploadLimit.Megabyte, HttpStatusCode.RequestEntityTooLarge, "limit of 4 MB")]
    public async Task EachRouteHasItsOwnLimit(string address, int bytes, HttpStatusCode status, string why)
    {
        using var upload = new MultipartFormDataContent
        {
            { new StringContent(new('#', bytes)), "file", "other.toml" },
        };
        var reply = await Tab.Of(Client, await Client.PostAsync(address, upload, Token));
        Assert.Equal(status, reply.Status);
        Assert.Contains(why, reply.Text, StringComparison.Ordinal);
        Assert.Equal([At("study.toml")], Directory.GetFileSystemEntries(Folder));
    }

    [Fact]
    public async Task AnAnalysisOfALargeUploadCanBeReloadedAndLeavesNoFile()
    {
        string padding = new('x', 100_000);
        using var upload = new MultipartFormDataContent
        {
            {
                new StringContent($"patient,dose,toxicity,response,note\nP1,25,0,1,{padding}\nP2,25,1,0,{padding}\n"),
                "file",
                "export.csv"
            },
        };
        Client.DefaultRequestHeaders.Add("Sec-Fetch-Mode", "navigate");
        var analysis = await Tab.Of(Client, await Client.PostAsync($"{StudyAddress}/analyse", upload, Token));
        Assert.Contains("1/2", analysis.Text, StringComparison.Ordinal);
        Assert.Equal(analysis.Html, (await analysis.Reload()).Html);
        Assert.Equal([At("study.toml")], Directory.GetFileSystemEntries(Folder));
    }

    private async Task Finished(string run)
    {
        while ((await Open($"{run}/progress")).Html.Contains("\"running\":true", StringComparison.Ordinal))
            await Task.Delay(20, Token);
    }
}
