using System.Net;
using Posology.Files.Studies;

namespace Posology.Tests.Web;

/// <summary>A test of the editor over plain HTTP, on the file study.toml.</summary>
public abstract class EditorTest : PageTest
{
    protected const string StudyAddress = "/study/study";

    protected const string Written = """
        # Agreed with the clinical team
        doses = [25, 50, 100]
        dose_unit = "mg"
        endpoints = { toxicity = "DLT", response = "ORR", survival = "PFS" }

        [[design]]
        name = "BOIN"
        kind = "boin"
        start_level = 3 # the top dose
        backfill = true
        expansion.per_dose = 12

        [[scenario]]
        name = "rising"
        toxicity = [0.01, 0.02, 0.03]
        response = [0.1, 0.2, 0.3]
        median = [4, 5, 6] # from the registry

        [[scenario]]
        name = "toxic top"
        toxicity = [0.11, 0.12, 0.6]
        response = [0.4, 0.5, 0.55]
        median = [7, 8, 9]

        [calendar]
        accrual_rate = 3

        """;

    /// <summary>The study with its unsaved edits.</summary>
    protected async Task<string> DraftText() => await Client.GetStringAsync($"{StudyAddress}/download", Token);

    protected async Task<Settings> Draft() => TomlFile.FromText(await DraftText(), "draft").ToSettings();

    protected async Task AssertDraft(string path, string expected) =>
        Assert.Equal(expected, (await Draft()).Get(path) is { } value ? TomlFile.Literal(value) : "");

    private protected async Task<Tab> Set(params string[] fields)
    {
        var reply = await Post($"{StudyAddress}/set", fields);
        Assert.True(reply.Status == HttpStatusCode.OK, reply.Html);
        return reply;
    }

    private protected Task<Tab> Act(params string[] fields) => Post($"{StudyAddress}/act", fields);
}
