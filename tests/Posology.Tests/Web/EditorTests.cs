using System.Net;
using Posology.Cli.Web.Editing;
using Posology.Configuration;

namespace Posology.Tests.Web;

/// <summary>A figure belongs to its dose and its scenario, and no edit is lost unasked.</summary>
public sealed class EditorTests : EditorTest
{
    public EditorTests() => Write("study.toml", Written);

    [Fact]
    public async Task FiguresAndLevelsStayWithTheirDosesWhileTheListIsTyped()
    {
        foreach (string typed in new[] { "25, 50, 10", "25, 100", "25, 7", "25, 75, 100" })
            await Post($"{StudyAddress}/set", "path=doses", $"value={typed}");
        await AssertDraft("scenario.1.toxicity", "[0.11, \"?\", 0.6]");
        Assert.Contains(
            "give a figure at 75 mg",
            (await Open($"{StudyAddress}?section=scenario.1")).Text,
            StringComparison.Ordinal
        );

        await Set("path=doses", "value=25, 100");
        await Act("do=save");
        await AssertDraft("scenario.1.toxicity", "[0.11, 0.6]");
        await AssertDraft("design.0.start_level", "2");
        Assert.All(["# Agreed with", "start_level = 2 # the top dose", "median = [4, 6] # from the registry"], kept =>
            Assert.Contains(kept, Read("study.toml"), StringComparison.Ordinal)
        );

        await Act("do=undo");
        Assert.Equal(Written, await DraftText());
        await Act("do=redo");
        Assert.Equal(Read("study.toml"), await DraftText());
    }

    [Fact]
    public async Task DosesInAnotherUnitCanKeepEachLevelsFigures()
    {
        Assert.Contains(
            "Keep each level",
            (await Set("path=doses", "value=0.025, 0.05, 0.1")).Html,
            StringComparison.Ordinal
        );
        await Set("path=dose_unit", "value=g");
        await Act("do=relabel");
        Assert.Equal(
            Written
                .Replace("25, 50, 100", "0.025, 0.05, 0.1", StringComparison.Ordinal)
                .Replace("\"mg\"", "\"g\"", StringComparison.Ordinal),
            await DraftText()
        );
    }

    [Theory]
    [InlineData("kind = \"blrm\"", "blrm.reference_dose", "50", "0.05")]
    [InlineData("kind = \"blrm\"", "blrm.reference_dose", "70", "0.07")]
    [InlineData("stage1.method = \"blrm\"", "stage1.blrm.reference_dose", "50", "0.05")]
    public async Task AReferenceDoseChangesUnitWithTheDoses(string design, string key, string before, string after)
    {
        Write("study.toml", $"doses = [25, 50, 100]\n[[design]]\n{design}\n{key} = {before}\n");
        await Set("path=doses", "value=0.025, 0.05, 0.1");
        await Act("do=relabel");
        await AssertDraft($"design.0.{key}", after);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task RelabellingLeavesAnEarlierChangeOfDosesAlone(bool wasSaved)
    {
        Write("study.toml", "doses = [10, 20, 40]\n[[design]]\nkind = \"boin\"\nstart_level = 2\n");
        await Set("path=doses", "value=20, 40, 80", "visit=first");
        if (wasSaved)
            await Act("do=save");
        var offer = await Set("path=doses", "value=0.02, 0.04, 0.08", "visit=second");
        Assert.Contains("The doses were 20, 40, 80.", offer.Text, StringComparison.Ordinal);
        await Act("do=relabel");
        await AssertDraft("design.0.start_level", "1");
    }

    [Fact]
    public async Task WeightsAreRefusedOnceTheirScenariosHaveChanged()
    {
        string seen = new StudyForm(Written).Scenarios;
        await Set("path=scenario.0.name", "value=another");
        var reply = await Post($"{StudyAddress}/set", "path=calibration.weights", "value=5, 1", $"scenarios={seen}");
        Assert.Contains("scenarios have changed", reply.Html, StringComparison.Ordinal);
        Assert.DoesNotContain("weights", await DraftText(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task AnEditToAnUnnamedScenarioIsRefusedOnceTheScenariosHaveChanged()
    {
        const string One = "doses = [10, 20]\n[[design]]\nkind = \"boin\"\n[[scenario]]\ntoxicity = [0.1, 0.3]\n";
        Write("study.toml", One);
        string seen = new StudyForm(One + "[[scenario]]\ntoxicity = [0.1, 0.2]\n").Scenarios;
        var reply = await Post(
            $"{StudyAddress}/set",
            "path=scenario.0.toxicity",
            "of=1",
            "dose=10",
            "value=0.05",
            $"scenarios={seen}"
        );
        Assert.Contains("scenarios have changed", reply.Html, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("5, 10, 20", true)]
    [InlineData("10, 20, 40", false)]
    public async Task PatientFilesOfLevelsArePointedOutWhenTheLevelsMove(string doses, bool areMoved)
    {
        Write("study.toml", "doses = [10, 20]\n[patients]\ndose_as = \"level\"\n");
        var page = await Set("path=doses", $"value={doses}");
        Assert.Equal(areMoved, page.Text.Contains("give doses as levels", StringComparison.Ordinal));
    }

    [Fact]
    public async Task UndoingTheLastEditInAClashKeepsItAsAStudy()
    {
        await Set("path=title", "value=Mine");
        Write("study.toml", Written + "\n# Theirs\n");
        await Act("do=undo");
        Assert.Contains(Directory.GetFiles(Folder, "*.toml"), file =>
            File.ReadAllText(file).Contains("Mine", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("[25, 50, 100]", true)]
    [InlineData("[10, 25, 50]", false)]
    public async Task AMappingIsSavedOnlyForTheDosesThatItWasMadeFor(string doses, bool isSaved)
    {
        await Post(
            $"{StudyAddress}/mapping",
            "mapping=[patients]\ndose_labels = [\"Low\", \"Mid\", \"Top\"]",
            $"doses={doses}"
        );
        Assert.Equal(isSaved, Read("study.toml").Contains("Mid", StringComparison.Ordinal));
    }

    [Fact]
    public async Task ASweptLevelIsPointedOutWhenTheDosesChange()
    {
        const string Sweep = "[[sweep]]\nsetting = \"start_level\"\nvalues = [1, 2]\n";
        Write("study.toml", $"doses = [10, 20, 40]\n[[design]]\nkind = \"boin\"\n{Sweep}");
        var page = await Set("path=doses", "value=5, 10, 20, 40");
        Assert.Contains("Check any level that a sweep", page.Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AChangeOfKindNamesABiomarkerSettingThatItDrops()
    {
        Write("study.toml", "doses = [10, 20, 40]\n[[design]]\nbiomarker_in_models = false\n");
        var page = await Set("path=design.0.kind", "value=focus");
        Assert.Contains("cannot keep biomarker_in_models", page.Text, StringComparison.Ordinal);
    }

    [Fact]
    public void AListOfWordsKeepsTheCommasInsideItsItems()
    {
        object[] items = ["NSCLC, pretreated", new object[] { "a|b", "5\" wide" }, "Melanoma"];
        string typed = TypedValues.Show(items) + ", Renal";
        Assert.Equivalent((object[])[.. items, "Renal"], TypedValues.Parse(typed, SettingKind.Texts), strict: true);
    }

    [Fact]
    public async Task AnExpansionsNumberOfDosesIsNoChangeOfUnit()
    {
        var page = await Set("path=design.0.expansion.doses", "value=3");
        Assert.DoesNotContain("Keep each level", page.Html, StringComparison.Ordinal);
        await Set("path=doses", "value=0.025, 0.05, 0.1");
        await Act("do=relabel");
        await AssertDraft("design.0.expansion.doses", "3");
    }

    [Fact]
    public async Task FiguresGivenBeforeTheirDoseWaitForIt()
    {
        await Set("path=scenario.0.toxicity", "value=0.1, 0.2, 0.3, 0.4");
        await Set("path=doses", "value=25, 50, 100, 200");
        await AssertDraft("scenario.0.toxicity", "[0.1, 0.2, 0.3, 0.4]");
    }

    [Fact]
    public async Task NamingACopyLeavesTheListsWithTheOriginal()
    {
        Write(
            "study.toml",
            Written.Replace("toxic top", "rising", StringComparison.Ordinal)
                + "[calibration]\nscenarios = [\"rising\"]\n"
        );
        await Set("path=scenario.1.name", "of=rising", "value=copy");
        await AssertDraft("calibration.scenarios", "[\"rising\"]");
    }

    [Fact]
    public async Task ADoubleClickActsOnce()
    {
        await Set("path=title", "value=First");
        await Set("path=limits.max_toxicity", "value=0.2");
        foreach (
            string[] click in new string[][]
            {
                ["do=undo", "once=1"],
                ["do=undo", "once=1"],
                ["do=scenario", "once=2"],
                ["do=scenario", "once=2"],
            }
        )
            Assert.Equal(HttpStatusCode.OK, (await Act(click)).Status);
        await AssertDraft("title", "\"First\"");
        Assert.Equal(3, ((object[])(await Draft()).Get("scenario")!).Length);
    }

    [Fact]
    public async Task AnEditFindsItsScenarioByNameOrIsRefused()
    {
        await Act("do=remove", "section=scenario.0", "of=rising");
        await Set("path=scenario.1.toxicity", "of=toxic top", "dose=50", "was=0.12", "value=13%");
        await AssertDraft("scenario.0.toxicity", "[0.11, 0.13, 0.6]");

        string before = await DraftText();
        var gone = await Post(
            $"{StudyAddress}/set",
            "path=scenario.0.toxicity",
            "of=rising",
            "dose=50",
            "was=0.02",
            "value=0.9"
        );
        var taken = await Post(
            $"{StudyAddress}/set",
            "path=scenario.1.toxicity",
            "of=toxic top",
            "dose=50",
            "was=0.12",
            "value=0.9"
        );
        var again = await Act("do=remove", "section=scenario.0", "of=rising");
        Assert.Equal([400, 409, 400], new[] { gone, taken, again }.Select(reply => (int)reply.Status));
        Assert.Equal(before, await DraftText());
    }

    [Theory]
    [InlineData("prefer-file", "study (page edits).toml", "0.31")]
    [InlineData("prefer-edits", "study (from disk).toml", "# added in an editor")]
    public async Task AFileThatChangedOnDiskIsNeverOverwrittenUnasked(string choice, string copy, string inCopy)
    {
        await Set("path=limits.max_toxicity", "value=0.31");
        Write("study.toml", Written + "# added in an editor\n");
        Assert.Contains("has changed on disk", (await Open(StudyAddress)).Text, StringComparison.Ordinal);
        foreach (
            var refused in new[]
            {
                await Act("do=save"),
                await Post($"{StudyAddress}/run", "design=BOIN", "trials=5"),
                await Post($"{StudyAddress}/trial", "author=A"),
            }
        )
            Assert.Equal(HttpStatusCode.BadRequest, refused.Status);
        Assert.EndsWith("# added in an editor\n", Read("study.toml"), StringComparison.Ordinal);

        await Act($"do={choice}");
        await Act("do=save");
        Assert.Contains(inCopy, Read(copy), StringComparison.Ordinal);
        Assert.DoesNotContain(inCopy, Read("study.toml"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task CommentsTypedAsTextAndWindowsLineEndsSurviveAForm()
    {
        Write("study.toml", Written.ReplaceLineEndings("\r\n"));
        await Set($"value={Written}# typed as text\n");
        await Set("path=calendar.accrual_rate", "value=4");
        await Act("do=save");
        Assert.EndsWith("accrual_rate = 4\r\n# typed as text\r\n", Read("study.toml"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task ADraftOfAnEarlierVersionOpensAndGetsItsCommentsBack()
    {
        Directory.CreateDirectory(At(".posology-drafts"));
        var edited = (await Draft()).With("calendar.accrual_rate", 5);
        Write(".posology-drafts/study.draft", Posology.Files.Studies.TomlFile.FromSettings(edited).Text);
        await Act("do=save");
        Assert.Equal(Written.Replace("rate = 3", "rate = 5", StringComparison.Ordinal), Read("study.toml"));
    }

    [Fact]
    public async Task PassingThroughAnotherKindLosesNoSetting()
    {
        Assert.Contains("cannot keep", (await Set("path=design.0.kind", "value=demo")).Html, StringComparison.Ordinal);
        await AssertDraft("design.0.biomarker_in_models", "false");
        await Set("path=design.0.kind", "value=boin");
        Assert.Equal(Written, await DraftText());

        await Set("path=design.0.kind", "value=mtpi-2");
        await AssertDraft("design.0.expansion.per_dose", "12");
    }

    [Fact]
    public async Task OneImpliedCellReplacesNoMeasureButTheButtonDoes()
    {
        var refused = await Post($"{StudyAddress}/set", "path=scenario.0.rmst", "dose=25", "value=7");
        Assert.Equal(HttpStatusCode.BadRequest, refused.Status);
        await Set("path=scenario.0.weibull_rate", "value=1");
        await AssertDraft("scenario.0.median", "[4, 5, 6]");
        await Act("do=undo");

        await Act("do=measure", "section=scenario.0", "column=rmst");
        await AssertDraft("scenario.0.median", "");
        Assert.Equal(3, ((object[])(await Draft()).Get("scenario.0.rmst")!).Length);
    }

    [Fact]
    public async Task AnAddedDesignSuitsTheStudyAndOneThatDoesNotIsNamed()
    {
        await Act("do=design");
        Assert.Equal(HttpStatusCode.OK, (await Act("do=save")).Status);
        await Set("path=design.1.kind", "value=demo");
        var reply = await Set("path=design.1.biomarker_in_models", "value=true");
        Assert.Contains("design 2", reply.Html, StringComparison.Ordinal);
        Assert.Contains("needs it", reply.Html, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ANameIsCarriedToTheListsThatUseItAndAWeightGoesWithItsScenario()
    {
        Write("study.toml", Written + "[calibration]\nscenarios = [\"toxic top\", \"rising\"]\nweights = [3, 1]\n");
        await Set("path=scenario.0.name", "of=rising", "value=gentle");
        await Act("do=remove", "section=scenario.1", "of=toxic top");
        await AssertDraft("calibration", "{ scenarios = [\"gentle\"], weights = [1] }");
    }

    [Fact]
    public async Task FormsShowTheDefaultsAndSearchesOfTheDesignsThatUseThem()
    {
        Write(
            "study.toml",
            StudyText("name = \"Robust\"\nrules = \"robust\"\n[[design]]\nname = \"Table\"\nkind = \"boin\"")
        );
        string models = (await Open($"{StudyAddress}?section=model")).Html;
        Assert.Matches("id=\"model.survival.log_rate.variance\"[^>]* placeholder=\"2\"", models);
        string search = (await Open($"{StudyAddress}?section=calibration")).Text;
        Assert.All(["stage3.per_dose to try, for Robust", "cohorts to try, for Table"], label =>
            Assert.Contains(label, search, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task TheQuickSimulationSaysWhatItCannotCompareAndWhatItLeavesOut()
    {
        Write(
            "study.toml",
            StudyText(
                "kind = \"boin\"\n[[design]]\nkind = \"u-boin\"\n[[design]]\nkind = \"3+3\"\n[[design]]\nkind = \"i3+3\""
            )
        );
        string quick = (await Open($"{StudyAddress}/quick")).Text;
        Assert.All(["scored on different doses", "open i3+3"], words =>
            Assert.Contains(words, quick, StringComparison.Ordinal)
        );
    }
}
