using Posology.Designs.Demo;
using Posology.Files.Studies;
using Posology.Models;
using Posology.Simulation;

namespace Posology.Tests.Designs;

/// <summary>The settings that mend DEMO away from the paper's scenarios.</summary>
public sealed class RobustRuleTests
{
    private const string Robust = "rules = \"robust\"";

    private const string Exposure = """
        doses = [10, 20, 40, 80, 160]
        design = [{ name = "standard" }, { name = "robust", rules = "robust" }]
        [[scenario]]
        biomarker_mean = [0, 1.7, 3.5, 5.2, 6.9]
        toxicity = [0.05, 0.15, 0.38, 0.5, 0.6]
        response = [0.25, 0.42, 0.42, 0.42, 0.42]
        rmst = [4, 6, 4.8, 4.4, 4]
        """;

    [Fact]
    public void ABiomarkerThatKeepsRisingNoLongerCostsTheDrug()
    {
        var results = Simulate(StudyFile.Parse(Exposure), 300);
        Assert.InRange(results[0].StoppedPercent(StopReason.NoActiveDose), 40, 70);
        Assert.InRange(results[1].StoppedPercent(StopReason.NoActiveDose), 0, 5);
        Assert.InRange(results[1].CorrectPercent.Value, 60, 100);
    }

    [Theory]
    [InlineData("", "1NNN 2EEN 3NNN 4NNN", new[] { 1, 2, 3 })]
    [InlineData("step.spare_responders = true", "1NNN 2EEN 3NNN 4NNN", new[] { 1 })]
    [InlineData("step.spare_responders = true", "1ENN 2NNN 3NNN 4NNN", new[] { 1, 2, 3 })]
    [InlineData("step.fitted_on = \"tolerated-doses\"", "1NNN 2NNN 3NNN 4TNN", new int[0])]
    public void TheStepClosesOnlyWhatItsSettingsAllow(string design, string cohorts, int[] inactive)
    {
        var analysis = StudyOf(design).Analyze(Patients(cohorts, 0, 0, 0, 5), precision: Precision.Simulation);
        Assert.Equal(
            inactive,
            Enumerable.Range(1, 6).Where(level => analysis.Doses[level - 1].FailedRules.Contains(Rule.Activity))
        );
    }

    [Fact]
    public void TheStepLookInStage1WaitsForBiomarkersIfAskedTo()
    {
        Patient[] patients =
        [
            .. Patients("1NNN 2NNN 3NNN 4NNN 5NNN")
                .Select((patient, index) => index < 3 ? patient : patient with { Biomarker = null }),
        ];
        var waiting = StudyOf("wait_for = [\"toxicity\", \"biomarker\"]");
        var before = After(waiting, "1NNN 2NNN 3NNN 4NNN").Next;

        Assert.Equal(
            12,
            waiting.Decide(before, patients).Awaited.Count(awaited => awaited.Outcomes == Outcomes.Biomarker)
        );
        Assert.Equal(5, StudyOf().Decide(before, patients).DoseIndex);
        Assert.Equal(4, waiting.Decide(After(waiting, "1NNN 2NNN 3NNN").Next, patients[..12]).DoseIndex);
    }

    [Fact]
    public void EliminationThroughoutLeavesNothingForTheSafetyGateToHold()
    {
        const string Lenient = "cutoffs.toxicity = 1\n";
        Assert.InRange(Simulate(StudyOf(Lenient), 200)[0].HeldPercent!.Value.Value, 5, 100);
        Assert.Equal(0, Simulate(StudyOf(Lenient + "eliminate_throughout = true"), 200)[0].HeldPercent!.Value.Value);
    }

    [Theory]
    [InlineData("max_patients = 50", 50, null, null)]
    [InlineData("stage2.max_patients = 10\nstage3.max_patients = 13", 53, 10, 13)]
    [InlineData("stage3 = { max_patients = 13, randomisation = \"adaptive\" }", 216, null, 13)]
    public void CapsAreReachedAndNeverPassed(string design, int most, int? stage2, int? stage3)
    {
        var study = StudyOf(design);
        var trials = Enumerable.Range(0, 30).Select(trial => Steps(study.Cells[0], trial)).ToList();
        Assert.Equal(most, study.BuiltIn(null).MostPatients);
        if (stage2 is not null)
            Assert.Equal(stage2, MostIn(stage => stage == 2));
        Assert.Equal(stage3 ?? most, MostIn(stage => stage3 is null || stage == 3));

        int MostIn(Func<int, bool> counts) =>
            trials.Max(steps =>
                steps.Where(step => counts(step.Decision.Next.Stage)).Sum(step => step.Decision.PatientsToEnrol)
            );
    }

    [Fact]
    public void ACapTakesPlacesFromTheFullestDoses()
    {
        var data = new TrialData(Patients("1NNNNNN 2NNN 3N"), 3);
        Assert.Equal([0, 2, 3], new Enrolment([9, 9, 9]).Within(5, data).Places(data));
    }

    [Fact]
    public void TheLogScaleSpacesGeometricDosesEvenly()
    {
        var patients = Patients("1NNNNNN 2ENNNNN 3EEENNN 4BEENNN");
        var wide = StudyFile.Parse("doses = [0.1, 1, 10, 100]\nmodel.dose_scale = \"log\"").Analyze(patients);
        var even = StudyFile.Parse("doses = [1, 2, 3, 4]").Analyze(patients);
        foreach (var (one, other) in wide.Doses.Zip(even.Doses))
        {
            Assert.Equal(other.ResponseMean.Value, one.ResponseMean.Value, 0.01);
            Assert.Equal(other.MarginalOverdoseProbability.Value, one.MarginalOverdoseProbability.Value, 0.001);
        }
    }

    [Fact]
    public void UnderTheRobustRulesNeitherTheBiomarkersUnitNorTheTimeScaleMatters()
    {
        var patients = Patients("1NNN 2NEN 3EEN 4TEE", 2, 2.5, 5, 5.5);
        var plain = StudyOf(Robust).Analyze(patients);
        var rescaled = StudyOf(Robust, "[limits]\nrmst_horizon = 48\nmin_rmst = 12")
            .Analyze(
                patients.Select(patient =>
                    patient with
                    {
                        Biomarker = 9000 + 70 * patient.Biomarker,
                        Time = 4 * patient.Time,
                    }
                )
            );
        Assert.Equal(plain.Warnings, rescaled.Warnings);
        foreach (var (one, other) in plain.Doses.Zip(rescaled.Doses).Take(4))
        {
            Assert.Equal(one.StepProbability!.Value, other.StepProbability!.Value, 1e-6);
            Assert.Equal(9000 + 70 * one.BiomarkerMean!.Value.Value, other.BiomarkerMean!.Value.Value, 0.5);
            Assert.Equal(one.ResponseMean.Value, other.ResponseMean.Value, 0.002);
            Assert.Equal(4 * one.RmstMean!.Value.Value, other.RmstMean!.Value.Value, 0.1);
        }
    }

    [Fact]
    public void AveragedEstimatesAreThePopulations()
    {
        var arms = new SyntheticArms("shape = 1.2, mediation = { toxicity = 1.5, response = 1.5, survival = -0.7 }");
        var patients = arms.Draw(perDose: 2000, number: 0);
        var study = StudyFile.Parse("doses = [1, 2, 3]\nlimits.rmst_horizon = 24\nmodel.estimates = \"averaged\"");
        var analysis = study.Analyze(patients, precision: Precision.Simulation);
        foreach (var (truth, fitted) in arms.Scenario.Doses.Zip(analysis.Doses))
        {
            Assert.Equal(truth.Response, fitted.ResponseMean.Value, 0.03);
            Assert.Equal(truth.Rmst, fitted.RmstMean!.Value.Value, 0.5);
        }
    }

    [Theory]
    [InlineData("shape = 0.6")]
    [InlineData("shape = 1.2, cure_fraction = 0.3")]
    public void IntervalsCoverWhenTheHazardFalls(string truth)
    {
        var arms = new SyntheticArms(truth);
        Assert.InRange(arms.Coverage("standard", perDose: 24, dataSets: 400), 0, 80);
        Assert.InRange(arms.Coverage("robust", perDose: 24, dataSets: 400), 88, 99);
    }

    [Fact]
    public void WithNoBiomarkerNoneIsAskedForOrInvented()
    {
        var study = StudyFile.Parse(
            StudyText("biomarker_in_models = false").Replace("biomarker_mean", "# ", StringComparison.Ordinal)
        );
        Assert.InRange(Simulate(study, 100)[0].CorrectPercent.Value, 50, 100);
        Assert.False(((ThreeStageDesign)study.BuiltIn(null)).Stages.Rules.Activity!.CanClose);

        Patient[] unmeasured =
        [
            .. Patients("1NNN 2NEN 3EEN 4TEE").Select(patient => patient with { Biomarker = null }),
        ];
        var asIfNone = StudyOf().Analyze(unmeasured);
        Assert.Equal(
            study.Analyze(unmeasured).Doses.Select(dose => (dose.ResponseMean, dose.RmstMean)),
            asIfNone.Doses.Select(dose => (dose.ResponseMean, dose.RmstMean))
        );
        Assert.Contains("biomarker_in_models = false", Assert.Single(asIfNone.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void PatientsWhoMustLiveToRespondKeepTheStatedRateAndRmst()
    {
        var scenario = StudyOf(
            rest: "truth = { early_event_is_no_response = true, mediation.survival = -0.3 }\n[calendar]\nresponse_window = 1"
        )
            .Cells[0]
            .Scenario;
        var population = new Population(scenario, seed: 1, trial: 0);
        foreach (int dose in new[] { 1, 4 })
        {
            Patient[] patients = [.. Enumerable.Range(0, 20_000).Select(place => population.At(dose, place).Complete)];
            Assert.DoesNotContain(patients, patient => patient is { Response: true, Time: <= 1 });
            AssertNear(dose == 1 ? 0.2 : 0.42, [.. patients.Select(patient => patient.Response == true ? 1.0 : 0)]);
            AssertNear(
                dose == 1 ? 4.5 : 3.2,
                [.. patients.Select(patient => Math.Min(12, patient.Time.GetValueOrDefault()))]
            );
        }
    }

    [Fact]
    public void AResponseRateThatTooFewLiveToReachIsRefused()
    {
        var refusal = Assert.Throws<InvalidInputException>(() =>
            StudyOf(rest: "[truth]\nearly_event_is_no_response = true\n[calendar]\nresponse_window = 6")
        );
        Assert.Contains("could outlive the response window", refusal.Message, StringComparison.Ordinal);
    }
}
