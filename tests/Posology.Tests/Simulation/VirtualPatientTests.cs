using MathNet.Numerics.Statistics;
using Posology.Files.Studies;
using Posology.Simulation;

namespace Posology.Tests.Simulation;

public sealed class VirtualPatientTests
{
    private const string Mediated = "mediation = { toxicity = 0.8, response = 1, survival = -0.6 }";

    [Fact]
    public void Scenario1sRatesAreThoseOfTheAuthorsPackage() =>
        Assert.All(Paper.Content.Scenarios[0].Doses.Zip([0.80, 0.60, 0.60, 0.25, 0.20, 0.10]), pair =>
            Assert.Equal(pair.Second, Math.Exp(pair.First.LogRate), 0.005)
        );

    [Theory]
    [InlineData("")]
    [InlineData(Mediated)]
    [InlineData("correlation = 0.6")]
    [InlineData("biomarker_skewness = -1.5")]
    [InlineData("survival = \"log-logistic\"")]
    [InlineData("cure_fraction = 0.15")]
    [InlineData(
        $"{Mediated}\ncorrelation = -0.5\nbiomarker_skewness = 2\nsurvival = \"log-logistic\"\n"
            + "cure_fraction = 0.1\nshape = 0.8"
    )]
    public void EveryTruthKeepsTheStatedRatesAndRmst(string truth)
    {
        var (scenario, patients) = Sample(truth);
        AssertNear(6, [.. patients.Select(patient => patient.Biomarker.GetValueOrDefault())]);
        AssertNear(1, [.. patients.Select(patient => Math.Pow(patient.Biomarker.GetValueOrDefault() - 6, 2))]);
        AssertNear(0.28, Codes(patients, patient => patient.Toxicity));
        AssertNear(0.42, Codes(patients, patient => patient.Response));
        AssertNear(scenario.Doses[4].Both, Codes(patients, patient => patient.Toxicity & patient.Response));
        AssertNear(3.2, [.. patients.Select(patient => Math.Min(12, patient.Time.GetValueOrDefault()))]);
    }

    [Fact]
    public void EachTruthHasTheFeatureItIsNamedFor()
    {
        var mediated = Sample(Mediated).Patients;
        double[] biomarkers = [.. mediated.Select(patient => patient.Biomarker.GetValueOrDefault())];
        Assert.InRange(Correlation.Pearson(biomarkers, Codes(mediated, patient => patient.Toxicity)), 0.25, 0.4);
        Assert.InRange(Correlation.Pearson(biomarkers, Codes(mediated, patient => patient.Response)), 0.35, 0.5);
        Assert.InRange(Sample("correlation = 0.6").Scenario.Doses[4].Both, 0.28 * 0.42 + 0.07, 0.28);
        Assert.Equal(
            -1.5,
            Sample("biomarker_skewness = -1.5").Patients.Select(patient => patient.Biomarker).Skewness(),
            0.1
        );
        Assert.InRange(Sample("cure_fraction = 0.15").Patients.Average(patient => patient.Event ? 0 : 1), 0.145, 0.17);
    }

    [Fact]
    public void ScenariosKnowTheirMtdObdAndOptimalDoses()
    {
        var scenarios = Paper.Content.Scenarios;
        Assert.Equal([5, 5, 5, 4, 4, 4, 3, 3, 5, null], scenarios.Select(scenario => scenario.Mtd));
        Assert.Equal([5, 5, 4, 4, 3, 4, 3, 3, 3, null], scenarios.Select(scenario => scenario.Obd));
        Assert.Equal([1, 2], scenarios[7].Optimal.ToArray());
        Assert.True(scenarios[9].IsCorrect(null));
        Assert.Equal([0], StudyOf(rest: "optimal = [1]").Content.Scenarios[0].Optimal.ToArray());
    }

    [Fact]
    public void DesignsMeetTheSamePatientsAtEachDose()
    {
        var treated = Paper
            .Cells.Where(cell => cell.Scenario.Name == "6")
            .Select(cell => Steps(cell, 3)[^1].Patients.Where(patient => patient.DoseIndex == 2).ToList())
            .ToList();
        Assert.All(treated, own => Assert.Equal(treated[0].Take(3), own.Take(3)));
    }

    [Fact]
    public void ALookInCalendarTimeSeesOnlyThePast()
    {
        var study = StudyOf(
            rest: "[calendar]\naccrual_rate = 5\nresponse_window = 3\ndropout_rate = 0.03\nfinal_follow_up = 6"
        );
        var trials = Enumerable.Range(0, 20).Select(trial => Steps(study.Cells[0], trial)).ToList();
        var seen = trials.SelectMany(steps => steps.SelectMany(step => step.Patients)).ToList();
        Assert.All(seen, patient =>
        {
            Assert.True(patient.Time <= patient.Elapsed);
            Assert.True(patient.Response is null || patient.Event || patient.Elapsed >= 3);
            Assert.True(patient.Toxicity != false || patient.Event || patient.Elapsed >= 1);
        });
        Assert.Contains(seen, patient => !patient.IsEvaluable);
        Assert.Contains(trials.SelectMany(steps => steps), step =>
            step.Decision.IsLook
            && step.Before.Stage == 3
            && step.Patients.Any(patient => patient.Response is null && patient.Lost == 0)
        );
        Assert.All(trials.Where(steps => steps[^1].Decision.Action == TrialAction.Select), steps =>
            Assert.All(steps[^1].Patients, patient => Assert.Equal(Outcomes.None, patient.Pending(6)))
        );
    }

    // With no waiting, 30 patients and the look after them take 30 gaps between arrivals.
    [Fact]
    public void DurationFollowsTheAccrualRate()
    {
        var study = StudyFile.Parse(
            StudyText(
                "kind = \"u-boin\"\npatients = 30\ncutoffs = { toxicity = 1, response = 1 }",
                "[calendar]\naccrual_rate = 2\ntoxicity_window = 1e-6\nresponse_window = 0"
            )
        );
        var duration = Simulate(study, 500)[0].MeanDuration.GetValueOrDefault();
        Assert.Equal(15, duration.Value, 4 * duration.Error);
        Assert.Equal(Math.Sqrt(30) / 2 / Math.Sqrt(500), duration.Error, 0.02);
    }

    private static double[] Codes(Patient[] patients, Func<Patient, bool?> outcome) =>
        [.. patients.Select(patient => outcome(patient) == true ? 1.0 : 0)];

    private static (Scenario Scenario, Patient[] Patients) Sample(string truth)
    {
        var population = new Population(StudyOf(rest: $"[truth]\n{truth}").Content.Scenarios[0], seed: 1, trial: 0);
        return (
            population.Scenario,
            [.. Enumerable.Range(0, 100_000).Select(position => population.At(4, position).Complete)]
        );
    }
}
