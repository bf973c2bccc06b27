namespace Posology.Tests.Simulation;

public sealed class PublishedResultsTests
{
    [Theory]
    [InlineData("published", "table3", "demo")]
    [InlineData("standard", "standard-crosscheck", null)]
    public void DemoMatchesItsTable(string design, string table, string? key)
    {
        Effort.SkipUnlessFull();
        var comparison = TableComparison.Of(Simulate(Paper, TableComparison.Trials, design), table, key);
        Assert.Equal(70, comparison.Cells.Count);
        Assert.InRange(comparison.LargestSelectionGap, 0, 6);
        Assert.InRange(comparison.MeanSelectionGap, 0, 1.2);
        Assert.InRange(Math.Max(comparison.LargestDoseGap!.Value, comparison.LargestTotalGap!.Value), 0, 1.5);
    }

    // This guards against change, and is no evidence of correctness: each comparator's published rules are the reading
    // of the paper that fits this table best.
    [Theory]
    [InlineData("dfce", 70)]
    [InlineData("u-boin", 56, "9", "10")]
    public void ComparatorsKeepTheirFitToTable3(string design, int cells, params string[] unmatched)
    {
        Effort.SkipUnlessFull();
        var comparison = TableComparison
            .Of(Simulate(Paper, TableComparison.Trials, design), "table3", design)
            .Without(unmatched);
        Assert.Equal(cells, comparison.Cells.Count);
        Assert.InRange(comparison.LargestSelectionGap, 0, 6);
        Assert.InRange(comparison.LargestDoseGap!.Value, 0, 2);
    }

    [Fact]
    public void UBoinMatchesItsOwnArticle()
    {
        var comparison = TableComparison.Of(
            Simulate(Repository.Study("validation/data/published/u-boin-article.toml"), TableComparison.Trials),
            "u-boin-article"
        );
        Assert.InRange(comparison.LargestSelectionGap, 0, 6);
        Assert.InRange(comparison.LargestDoseGap!.Value, 0, 2);
    }

    [Fact]
    public void ASweepShowsScenario9CollapseUnderTheShortestShortlist()
    {
        var results = Repository
            .Study("examples/shortlist-sensitivity.toml")
            .Simulate(new() { Trials = 500, Scenarios = ["9"] }, cancellationToken: Token)
            .ToDictionary(result => result.Design);
        Assert.Equal(17.9, results["published [2/3/0.3]"].CorrectPercent.Value, 8.0);
        Assert.Equal(83.2, results["published [3/4/0.3]"].CorrectPercent.Value, 8.0);
    }
}
