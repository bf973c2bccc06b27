using Posology.Studies.Building;

namespace Posology.Tests.Library;

/// <summary>The scenarios that the guided start proposes are what their names say.</summary>
public sealed class GuidedStudyTests
{
    [Theory]
    [InlineData(0.05, 0.8, 2, 24, 24)]
    [InlineData(0.2, 0.45, 4, 9, 12)]
    [InlineData(0.01, 0.6, 1, 60, 36)]
    public void NoDoseWorksInTheFutileScenario(
        double leastResponse,
        double response,
        double leastMedian,
        double median,
        double horizon
    )
    {
        var futile = Propose(leastResponse, response, leastMedian, median, horizon)
            .Content.Scenarios.Single(scenario => scenario.Name == "futile");
        Assert.All(futile.Doses, dose =>
            Assert.True(dose.Response < 0.7 * leastResponse && dose.Median() < 0.9 * leastMedian)
        );
    }

    [Fact]
    public void HopesThatBarelyClearTheLimitsAreRefusedByTheScenarioThatTheySpoil() =>
        Assert.Contains(
            "in the scenario",
            Assert.Throws<InvalidInputException>(() => Propose(0.2, 0.21, 9, 9.01, 6)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void ABiomarkerWithANarrowRangeStillRises()
    {
        var study = Propose(
            0.2,
            0.45,
            4,
            9,
            12,
            new()
            {
                Inactive = 1000,
                Active = 1004,
                Spread = 2,
            }
        );
        Assert.Equal(
            [1000.57, 1001.71, 1002.86, 1004],
            study.Content.Scenarios[0].Doses.Select(dose => dose.BiomarkerMean)
        );
    }

    private static Study Propose(
        double leastResponse,
        double response,
        double leastMedian,
        double median,
        double horizon,
        BiomarkerOutline? marker = null
    ) =>
        new StudyOutline
        {
            Basics = new()
            {
                Doses = [10, 20, 40, 80],
                Limits = new() { MinResponse = leastResponse, RmstHorizon = horizon },
            },
            HopedResponse = response,
            LeastMedian = leastMedian,
            HopedMedian = median,
            Biomarker = marker,
        }.Propose();
}
