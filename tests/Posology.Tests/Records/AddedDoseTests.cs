using Posology.Files.Studies;

namespace Posology.Tests.Records;

/// <summary>A live trial uses no scenarios, so they need no value for a dose that an amendment adds.</summary>
public sealed class AddedDoseTests : RecordTest
{
    private const string Boin = "kind = \"boin\"";

    [Theory]
    [InlineData("starter")]
    [InlineData("practice")]
    [InlineData("boin")]
    [InlineData("dreamm")]
    [InlineData("paper")]
    public void ADoseCanBeAddedToEveryTemplate(string template)
    {
        string path = Repository.PathOf($"examples/{template}.toml");
        Run("trial", "start", path, RecordPath).Succeeded();
        var study = Record.Read().Study;
        double[] doses = [.. study.Doses, 2 * study.Doses[^1]];
        TomlFile.FromSettings(study.Source.With("doses", doses)).Save(At("amended.toml"));

        string output = Run("trial", "amend", RecordPath, At("amended.toml"), "--reason", "Why").Succeeded();
        Assert.Equal(doses, Verify().Study.Doses);
        Assert.DoesNotContain("scenario", output, StringComparison.Ordinal);
    }

    [Fact]
    public void TheTrialGoesOnAndCanBeMappedAgain()
    {
        Begin(Boin);
        Amend(WithAnotherDose(StudyText(Boin)));
        Record.Remap(TomlFile.FromText("[patients]\nabsent = [\"biomarker\"]", "mapping"));
        AssertTreats(Update("1NNN"), level: 2, patients: 3);
        Run("report", RecordPath, "--out", At("report")).Succeeded();
        Verify();
    }

    [Fact]
    public void ASettingThatStraysIntoAScenarioIsStillRefused()
    {
        Begin(Boin);
        AssertRefused("cohort_size", () => Amend(WithAnotherDose(StudyText(Boin, rest: "cohort_size = 4"))));
    }

    private static string WithAnotherDose(string study) => study.Replace("0.85]", "0.85, 1]", StringComparison.Ordinal);
}
