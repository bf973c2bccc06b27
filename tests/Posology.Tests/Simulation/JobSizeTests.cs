using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Simulation;

namespace Posology.Tests.Simulation;

/// <summary>A job that would not fit in memory is refused before it starts.</summary>
public sealed class JobSizeTests
{
    [Theory]
    [InlineData(5, "kind = \"boin\"\ncohorts = 10")]
    [InlineData(4, "kind = \"mtpi-2\"\ncohorts = 11\ntitration = true")]
    [InlineData(9, "kind = \"3+3\"")]
    public void TheCensusIsNearTheTrueCountOfPositions(int doses, string design)
    {
        var cell = Escalation(doses, design).Cells[0];
        var paths = new ExactPaths(cell);
        paths.Sum(Token);
        double estimate = new PathCensus(cell).Positions(sampleSize: 2000, enough: double.MaxValue, Token);
        Assert.InRange(estimate / paths.Positions, 0.4, 1.25);
    }

    [Fact]
    public void AnExactSumThatIsTooLargeIsRefusedBeforeAnyDesignIsSummed()
    {
        var study = Escalation(
            12,
            "kind = \"boin\"\ncohorts = 2\nname = \"small\"\n[[design]]\nkind = \"boin\"\ncohorts = 40\nname = \"large\""
        );
        var ledger = new TrialLedger(1, [])
        {
            Progress = (_, _) => Assert.Fail("A design was summed."),
            Cancellation = Token,
        };
        var refusal = Assert.Throws<InvalidInputException>(() =>
            new SimulationPlan(study, new() { Exact = true }).Run(ledger)
        );
        Assert.Contains("design large has over", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void TheProductOfSweepsAndScenariosHasALimit()
    {
        // It still opens, since a live trial or an earlier run may have it.
        var huge = Swept(values: 101);
        string refusal = Assert
            .Throws<InvalidInputException>(() => Posology.Reports.StudyReport.Warnings(huge))
            .Message;
        Assert.Contains("101,000 results, and a study's limit is 100,000", refusal, StringComparison.Ordinal);

        var large = Swept(values: 21);
        refusal = Assert.Throws<InvalidInputException>(() => StudyRun.Simulation(large)).Message;
        Assert.Contains("21,000 results, and one run's limit is 20,000", refusal, StringComparison.Ordinal);
        Assert.Equal(
            900,
            StudyRun.Simulation(large, new() { Scenarios = [.. large.ScenarioNames.Take(900)] }).Scenarios.Count
        );
    }

    private static Study Escalation(int doses, string design)
    {
        var levels = Enumerable.Range(1, doses);
        string rates = string.Join(", ", levels.Select(level => Invariant($"{0.5 * level / doses}")));
        return StudyFile.Parse(
            $"doses = [{string.Join(", ", levels)}]\n[[design]]\n{design}\n[[scenario]]\ntoxicity = [{rates}]"
        );
    }

    private static Study Swept(int values) =>
        StudyFile.Parse(
            "doses = [1, 2]\n[[design]]\nkind = \"boin\"\n[random_scenarios]\ncount = 1000\n"
                + $"[[sweep]]\nsetting = \"target\"\nvalues = [{string.Join(", ", Enumerable.Range(200, values).Select(step => $"0.{step}"))}]"
        );
}
