using Posology.Files.Patients;
using Posology.Files.Studies;
using Posology.Models;

namespace Posology.Tests.Designs;

/// <summary>Each warning comes when it should, names a remedy that works, and is otherwise rare.</summary>
public sealed class ModelCheckTests : Scratch
{
    private const string ThreeDoses = "doses = [1, 2, 3]\nlimits = { min_rmst = 6, rmst_horizon = 24 }\n";
    private const string Averaged = "model.estimates = \"averaged\"";

    private static Patient[] Ordinary => new SyntheticArms("shape = 1.2").Draw(perDose: 200, number: 0);

    [Theory]
    [InlineData("standard", 9)]
    [InlineData("standard", 60)]
    [InlineData("robust", 24)]
    public void FalseAlarmsAreRare(string design, int perDose) =>
        Assert.InRange(new SyntheticArms("shape = 1.2").Warned(design, perDose, dataSets: 200), 0, 5);

    [Fact]
    public void APlateauIsSeen() =>
        AssertMended(
            new SyntheticArms("shape = 1.2, cure_fraction = 0.3").Draw(perDose: 50, number: 0),
            "from Kaplan-Meier's",
            "model.survival.min_shape = 0",
            "model.survival.censor_at_horizon = true"
        );

    [Fact]
    public void MediationIsSeen() =>
        AssertMended(
            new SyntheticArms("shape = 1.2, mediation.response = 2.5").Draw(perDose: 2000, number: 0),
            "fitted response rate",
            Averaged
        );

    [Fact]
    public void ABiomarkerThatRisesAndFallsIsSeen() =>
        AssertMended(Shifted(patient => patient.DoseIndex == 1 ? 2 : 0), "the Emax curve is far", Averaged);

    [Fact]
    public void TheWrongDirectionIsSeen() =>
        AssertMended(Shifted(patient => -2 * patient.DoseIndex), "falls with dose", "biomarker.direction = \"lower\"");

    [Fact]
    public void AnOffCentreBiomarkerIsGivenItsCentreAndScale() =>
        Assert.Contains(Warnings(Shifted(_ => 10)), warning =>
            warning.Contains("set centre = 14.", StringComparison.Ordinal)
        );

    [Fact]
    public void AStepThatClosesTheBestDoseIsQuestioned() =>
        AssertMended(
            new SyntheticArms("shape = 1.2", rmst: "15, 11, 11").Draw(perDose: 100, number: 0),
            "it closes level 1",
            "step.spare_responders = true"
        );

    [Fact]
    public void ADoseThatRanksFirstOnShortFollowUpIsQuestioned()
    {
        var young = Ordinary[400..406].Select(patient => patient with { Time = 1.5, Event = false });
        Patient[] patients = [.. Ordinary[..24], .. Ordinary[200..224], .. young];
        Assert.Contains(Warnings(patients), warning =>
            warning.Contains("ranks first on 0 events in 6 patients", StringComparison.Ordinal)
        );

        var robust = StudyFile.Parse(ThreeDoses + "[[design]]\nrules = \"robust\"").Analyze(patients).Doses[2];
        Assert.InRange(robust.RmstMean!.Value.Value, 10, 17);
        Assert.Equal((0, 1.5), (robust.Events, robust.LongestFollowUp));
    }

    // By hand: the areas after the events are 4 and 1.6, with 5 and 3 at risk.
    [Fact]
    public void GreenwoodsErrorIsRight()
    {
        (double Time, bool Event)[] times = [(2, true), (3, false), (5, true), (9, false), (9, false)];
        var curve = KaplanMeier.Of(
            times.Select(one => new Patient(0) { Time = one.Time, Event = one.Event }),
            dose: 0
        )!;
        Assert.Equal(Math.Sqrt(4.0 * 4.0 / (5 * 4) + 1.6 * 1.6 / (3 * 2)), curve.RmstError(horizon: 8), 1e-12);
    }

    [Theory]
    [InlineData("biomarker_mean = [0, 2, 4]\nrmst = [6, 4, 4]", "", "may close that dose")]
    [InlineData("biomarker_mean = [4, 2, 0]\nrmst = [4, 5, 6]", "", "biomarker.direction")]
    [InlineData("biomarker_mean = [15, 16, 17]\nrmst = [4, 5, 6]", "", "set centre = 16 and scale = 1")]
    [InlineData("biomarker_mean = [0, 2, 2]\nrmst = [4, 5, 6]", "truth.mediation.response = 1", Averaged)]
    [InlineData(
        "biomarker_mean = [0, 2, 2]\nrmst = [2, 2.5, 3.5]",
        "calendar.accrual_rate = 3",
        "early_event_is_no_response"
    )]
    [InlineData("biomarker_mean = [0, 2, 2]\nrmst = [4, 5, 6]", "", null)]
    public void AStudyIsCheckedInEveryPlace(string scenario, string settings, string? warning)
    {
        string study = Write(
            "study.toml",
            $"doses = [1, 2, 3]\n{settings}\n[[scenario]]\ntoxicity = [0.01, 0.02, 0.03]\n"
                + $"response = [0.5, 0.5, 0.5]\n{scenario}"
        );
        string checks = Run("check", study).Errors;
        string simulated = Run("simulate", study, "--trials", "20", "--out", At("out")).Errors;
        Run("report", At("out"), "--trials", $"{Effort.Count(2, 1000)}").Succeeded();
        string report = System.Net.WebUtility.HtmlDecode(Read("out/report.html"));
        if (warning is null)
            Assert.DoesNotContain("warning", checks + simulated, StringComparison.Ordinal);
        else
            Assert.All([checks, simulated, report], text => Assert.Contains(warning, text, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("doses = [0.1, 3, 100]", true)]
    [InlineData("doses = [10, 80, 320]", false)]
    [InlineData("doses = [0.1, 3, 100]\nmodel.dose_scale = \"linear\"", false)]
    [InlineData("doses = [0.1, 3, 100]\ndesign = [{ rules = \"robust\" }]", false)]
    public void WideDosesNeedAScaleToBeChosen(string study, bool warns) =>
        Assert.Equal(
            warns,
            StudyFile
                .Parse(study)
                .Warnings.Any(warning => warning.Message.Contains("dose_scale", StringComparison.Ordinal))
        );

    [Theory]
    [InlineData("biomarker_mean = [0, 0, 4]\ntoxicity = [0.05, 0.1, 0.5]", "often abandons")]
    [InlineData("biomarker_mean = [0, 0, 0]\ntoxicity = [0.01, 0.02, 0.03]", "selects the lowest of them")]
    public void ARunShowsWhatAPercentageCorrectHides(string scenario, string warning)
    {
        string study = Write(
            "study.toml",
            $"doses = [1, 2, 3]\n[[scenario]]\nresponse = [0.4, 0.4, 0.4]\nrmst = [6, 6, 6]\n{scenario}"
        );
        Assert.Contains(
            warning,
            Run("simulate", study, "--trials", "300", "--out", At("out")).Errors,
            StringComparison.Ordinal
        );
        var summary = Repository.Rows(Read("out/summary.csv").Split('\n')).First();
        var lowest = Repository.Rows(Read("out/doses.csv").Split('\n')).First();
        Assert.Equal(lowest["selected_percent"], summary["lowest_optimal_percent"]);
    }

    [Fact]
    public void ATrialIsToldWhenTheStepClosesADoseThatResponds()
    {
        string study = Write("study.toml", "doses = [1, 2, 3]\n[[design]]\nstage1.cohorts = 3");
        Run("trial", "start", study, At("a.trial")).Succeeded();
        var patients = Patients("1EEE 2EEN 3EEN", 0, 4, 4);
        foreach (int count in new[] { 3, 6, 9 })
            Run(
                    "trial",
                    "update",
                    At("a.trial"),
                    Write("data.csv", SnapshotWriter.Write(patients[..count], StudyFile.Load(study)))
                )
                .Succeeded();
        Assert.Contains(
            "Step rule: it closes level 1",
            Run("trial", "status", At("a.trial"), "--format", "json").Succeeded(),
            StringComparison.Ordinal
        );
    }

    private static Patient[] Shifted(Func<Patient, double> by) =>
        [.. Ordinary.Select(patient => patient with { Biomarker = patient.Biomarker + by(patient) })];

    private static IReadOnlyList<string> Warnings(Patient[] patients, params string[] settings)
    {
        var ofStudy = settings.Where(setting => setting.StartsWith("biomarker.", StringComparison.Ordinal)).ToList();
        string text =
            $"{ThreeDoses}{string.Join('\n', ofStudy)}\n[[design]]\n{string.Join('\n', settings.Except(ofStudy))}";
        return StudyFile.Parse(text).Analyze(patients, precision: Precision.Simulation).Warnings;
    }

    private static void AssertMended(Patient[] patients, string complaint, params string[] remedies)
    {
        string warning = Assert.Single(Warnings(patients), IsIt);
        Assert.All(remedies, remedy => Assert.Contains(remedy, warning, StringComparison.Ordinal));
        Assert.DoesNotContain(Warnings(patients, remedies), IsIt);

        bool IsIt(string text) => text.Contains(complaint, StringComparison.Ordinal);
    }
}
