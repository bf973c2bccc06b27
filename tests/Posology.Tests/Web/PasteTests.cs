using System.Net;

namespace Posology.Tests.Web;

/// <summary>A paste into the first toxicity cell of a scenario with three doses.</summary>
public sealed class PasteTests : EditorTest
{
    private const string AsBefore = "[0.01, 0.02, 0.03]";

    public PasteTests() => Write("study.toml", Written);

    [Theory]
    [InlineData("ORR|DLT;0.5|5%;0.6|6%;0.7|0,07", "[0.05, 0.06, 0.07]", "[0.5, 0.6, 0.7]")]
    [InlineData("DLT|0.05|0.06|0.07;ORR|0.5|0.6|0.7", "[0.05, 0.06, 0.07]", "[0.5, 0.6, 0.7]")]
    [InlineData("Dose|DLT (%);100|7;25|5", "[0.05, 0.02, 0.07]", null)]
    [InlineData("Dose (mg)|100|25;True DLT rate|0.07|0.05", "[0.05, 0.02, 0.07]", null)]
    [InlineData("|50 mg|100 mg;ORR|0.6|0.7", AsBefore, "[0.1, 0.6, 0.7]")]
    [InlineData("Dose level|DLT;DL1 (50 mg)|0.06;DL2 (100 mg)|0.07", "[0.01, 0.06, 0.07]", null)]
    [InlineData("Dose level|DLT;DL1|0.06;DL2|0.07", "[0.06, 0.07, 0.03]", null)]
    [InlineData("Dose|DLT;Dose level 50 mg|0.06", "[0.01, 0.06, 0.03]", null)]
    [InlineData("Level|Dose [mg]|DLT;1|50|0.06;2|100|0.07", "[0.01, 0.06, 0.07]", null)]
    [InlineData("Level|Dose in mg|DLT;1|50|0.06;2|100|0.07", "[0.01, 0.06, 0.07]", null)]
    [InlineData("Level|dose_mg|DLT;1|50|0.06;2|100|0.07", "[0.01, 0.06, 0.07]", null)]
    [InlineData("Level|DLT|Notes;3|0.07|high", "[0.01, 0.02, 0.07]", null)]
    [InlineData("25|0.05;50|0.06;100|0.07", "[0.05, 0.06, 0.07]", null)]
    [InlineData("<1%;6%;7%", "[0.01, 0.06, 0.07]", null)]
    [InlineData("NA;0.06;0.07", "[0.01, 0.06, 0.07]", null)]
    [InlineData(";0.06;0.07", "[0.01, 0.06, 0.07]", null)]
    [InlineData("0.05|0.5|4;0.06|0.6|5;0.07|0.7|6", "[0.05, 0.06, 0.07]", "[0.5, 0.6, 0.7]")]
    [InlineData("0.05|0.5|4", "[0.05, 0.02, 0.03]", "[0.5, 0.2, 0.3]")]
    public async Task ItIsMatchedByItsHeadingsAndDosesAndShownFirst(string sheet, string toxicity, string? response)
    {
        Assert.Contains("The paste would give", (await Preview(sheet)).Html, StringComparison.Ordinal);
        Assert.Equal(Written, await DraftText());

        await Act([.. Fields(sheet), "do=paste"]);
        await AssertDraft("scenario.0.toxicity", toxicity);
        await AssertDraft("scenario.0.response", response ?? "[0.1, 0.2, 0.3]");
        await AssertDraft("scenario.0.median", "[4, 5, 6]");
        await AssertDraft("scenario.0.biomarker_mean", "");
    }

    [Fact]
    public async Task AShareSurvivingGoesToItsOwnColumn()
    {
        await Act([.. Fields("PFS at 6 months (%);20;30;40"), "do=paste"]);
        await AssertDraft("scenario.0.surviving", "[0.2, 0.3, 0.4]");
    }

    [Fact]
    public async Task AnRmstIsNotTakenForAMedian()
    {
        Assert.Contains("in place of median", (await Preview("RMST;4.5;5.5;6.5")).Html, StringComparison.Ordinal);
        await Act([.. Fields("RMST;4.5;5.5;6.5"), "do=paste"]);
        await AssertDraft("scenario.0.rmst", "[4.5, 5.5, 6.5]");
        await AssertDraft("scenario.0.median", "");
    }

    [Theory]
    [InlineData("Dose|DLT;25|0.05;75|0.06", "is not one of the study")]
    [InlineData("25 mg/kg|0.05;50 mg/kg|0.06", "is not one of the study")]
    [InlineData("Alpha|Beta;0.1|0.2", "none of its headings")]
    [InlineData("Median PFS (weeks);4;5;6", "is not in months")]
    [InlineData("Dose level|DLT;DL1 (75 mg)|0.06", "is not one of the study")]
    [InlineData("Dose level (mg)|DLT;1|0.06", "is not one of the study")]
    [InlineData("Dose|DLT;Dose level 2,25 mg|0.06", "is not one of the study")]
    [InlineData("Dose|DLT;Dose level 1 mg/kg|0.06", "is not one of the study")]
    [InlineData("DLT|Toxicity;0.1|0.2", "two of its columns")]
    [InlineData("Median|RMST;4|5;4|5;4|5", "two measures")]
    [InlineData("Dose|PFS (%);25|20%", "a percentage with no time")]
    [InlineData("Median;20%;30%", "no figures")]
    [InlineData("RMST;4.5;5.5", "a figure for every dose")]
    [InlineData("0.1;0.2;0.3;0.4", "do not fit")]
    public async Task OneThatCannotBePlacedIsRefused(string sheet, string why)
    {
        var refused = await Preview(sheet);
        Assert.Equal(HttpStatusCode.BadRequest, refused.Status);
        Assert.Contains(why, refused.Html, StringComparison.Ordinal);
    }

    /// <param name="sheet">With | between cells, and ; between rows.</param>
    private static string[] Fields(string sheet) =>
        [
            "section=scenario.0",
            "of=rising",
            "column=toxicity",
            "dose=25",
            $"text={sheet.Replace('|', '\t').Replace(";", "\r\n", StringComparison.Ordinal)}\r\n",
        ];

    private Task<Tab> Preview(string sheet) => Post($"{StudyAddress}/paste", Fields(sheet));
}
