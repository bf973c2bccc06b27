using MathNet.Numerics.Statistics;
using Posology.Files.Studies;
using Posology.Simulation;
using Posology.Studies.Building;

namespace Posology.Tests.Simulation;

/// <summary>Scenarios given by medians, shares surviving and hazard ratios.</summary>
public sealed class ClinicalTermsTests
{
    private const string ConstantHazard = "truth = { shape = 1, toxicity_hazard_ratio = 1, response_hazard_ratio = 1 }";

    [Theory]
    [InlineData("median = [4, 10]")]
    [InlineData("surviving_at = 20\nsurviving = [0.03125, 0.25]")]
    public void UnderAConstantHazardEachMeasureHasItsClosedForm(string survival)
    {
        var doses = ScenarioOf($"{survival}\n{ConstantHazard}").Doses;
        foreach (var (dose, median) in doses.Zip([4.0, 10]))
        {
            Assert.Equal(median, dose.Median().GetValueOrDefault(), 1e-6);
            Assert.Equal(median / Math.Log(2) * (1 - Math.Pow(0.5, 12 / median)), dose.Rmst, 1e-6);
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("truth = { survival = \"log-logistic\", cure_fraction = 0.2, mediation.survival = -0.5 }")]
    [InlineData("truth = { toxicity_hazard_ratio = 2, early_event_is_no_response = true }")]
    public void TheMedianIsThatOfAllADosesPatients(string truth)
    {
        var population = new Population(ScenarioOf($"median = [4, 10]\n{truth}"), seed: 1, trial: 0);
        var times = Enumerable
            .Range(0, 40_000)
            .Select(position => population.At(1, position).Complete.Time.GetValueOrDefault());
        Assert.Equal(10, times.Median(), tolerance: 0.3);
    }

    [Fact]
    public void AScenariosOwnEffectReplacesTheStudysInEitherForm()
    {
        var truth = ScenarioOf(
            "rmst = [3, 4]\ntruth.toxicity_effect = 1",
            "[truth]\ntoxicity_hazard_ratio = 2\nresponse_hazard_ratio = 0.5"
        ).Truth;
        Assert.Equal((1, Math.Log(0.5)), (truth.ToxicityEffect, truth.ResponseEffect));
    }

    [Fact]
    public void RandomScenariosKeepAStatedHazardRatio() =>
        Assert.All(
            StudyFile
                .Parse("doses = [1, 2]\ntruth.toxicity_hazard_ratio = 2\nrandom_scenarios.count = 5")
                .Content.Scenarios,
            scenario => Assert.Equal(Math.Log(2), scenario.Truth.ToxicityEffect)
        );

    [Theory]
    [InlineData("median = [4, 10]\nrmst = [3, 4]", "not both")]
    [InlineData("surviving = [0.4, 0.5]", "add surviving_at")]
    [InlineData("median = [4, 10]\ntruth.cure_fraction = 0.6", "never falls to 0.5")]
    [InlineData("rmst = [3, 4]\ntruth = { toxicity_effect = 1, toxicity_hazard_ratio = 2 }", "not both")]
    [InlineData("", "median = [...]")]
    public void ADoubtfulScenarioIsRefused(string survival, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InvalidInputException>(() => ScenarioOf(survival)).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData(2, 0.1)]
    [InlineData(3, 0.33)]
    [InlineData(5, 0.25)]
    [InlineData(20, 0.5)]
    public void EachProposedScenarioIsWhatItsNameSays(int doses, double limit)
    {
        var study = new StudyOutline
        {
            Basics = new()
            {
                Doses = [.. Enumerable.Range(1, doses).Select(dose => 1.0 * dose)],
                Limits = new() { MaxToxicity = limit },
            },
            LeastMedian = 4,
            HopedResponse = 0.45,
            HopedMedian = 9,
            Biomarker = new()
            {
                Inactive = 100,
                Active = 40,
                Spread = 20,
            },
        }.Propose();
        int top = doses - 1;
        Assert.Equal(
            [top, top / 2, top / 2, top / 3, -1, -1],
            study.Content.Scenarios.Select(scenario => scenario.Optimal.IsEmpty ? -1 : scenario.Optimal.Lowest)
        );
        Assert.Null(study.Content.Scenarios[^1].Mtd);
        Assert.Empty(Posology.Reports.Sections.Cautions.Of(study));
    }

    // Every trial selects the one safe dose after 20 patients, so nothing is selected for, and the interval has its own
    // coverage.
    [Fact]
    public void WithNoChoiceToMakeTheSelectedDoseHasNoBias()
    {
        var study = StudyFile.Parse(
            "doses = [1, 2]\n[[design]]\nkind = \"boin\"\ntarget = 0.6\ncohort_size = 20\n"
                + "cohorts = 1\n[[scenario]]\ntoxicity = [0.3, 1]"
        );
        var accuracy = SelectionBias.Of(study.Cells, seed: 1, trials: 4000, threads: 2, cancellation: Token).Toxicity!;
        double covered = Enumerable
            .Range(0, 21)
            .Where(Covers)
            .Sum(count => MathNet.Numerics.Distributions.Binomial.PMF(0.3, 20, count));
        Assert.Equal(6.05 / 20.1 - 0.3, accuracy.Bias.Value, 4 * accuracy.Bias.Error);
        Assert.Equal(100 * covered, accuracy.CoveragePercent.Value, 4 * accuracy.CoveragePercent.Error);

        static bool Covers(int count) =>
            MathNet.Numerics.Distributions.Beta.CDF(1 + count, 21 - count, 0.3) is > 0.025 and < 0.975;
    }

    private static Scenario ScenarioOf(string survival, string rest = "") =>
        StudyFile
            .Parse(
                "doses = [1, 2]\n[[scenario]]\nbiomarker_mean = [1, 2]\ntoxicity = [0.1, 0.3]\n"
                    + $"response = [0.2, 0.4]\n{survival}\n{rest}"
            )
            .Content.Scenarios[0];
}
