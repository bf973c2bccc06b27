using MathNet.Numerics.Distributions;
using Posology.Designs;
using Posology.Designs.PhaseOne;
using Posology.Files.Studies;

namespace Posology.Tests.Designs;

/// <summary>3+3, the interval designs and their additions, against figures that were computed elsewhere.</summary>
public sealed class PracticeOracleTests
{
    [Fact]
    public void DecisionTablesMatch() => AssertMet(EscalationOracles.DecisionTables());

    [Fact]
    public void TheSelectedMtdMatches() => AssertMet(EscalationOracles.Selections());

    [Fact]
    public void SumsOverEveryPathMatch() => AssertMet(EscalationOracles.Exact());

    [Fact]
    public void BackfillMatchesItsArticle()
    {
        Effort.SkipUnlessFull();
        AssertMet(EscalationOracles.Backfill(trials: 10_000));
    }

    [Fact]
    public void BackfillPoolsConflictingCounts() => AssertMet(EscalationOracles.BackfillConflicts());

    [Fact]
    public void Boin12MatchesItsArticle() => AssertMet(EscalationOracles.Boin12(trials: 10_000));

    [Fact]
    public void TiteCrmMatchesItsAuthorsPackage() => AssertMet(EscalationOracles.TiteCrm());

    [Theory]
    [InlineData("kind = \"boin\"\ntarget = 0.2\ncohort_size = 2\nstart_level = 2\nbound_mtd = true")]
    [InlineData("kind = \"mtpi-2\"\ncohorts = 6\ncohort_size = 4\nstop_at_dose = 12")]
    [InlineData("kind = \"i3+3\"\ntarget = 0.25\ntitration = true\ntitration_top_level = 3")]
    [InlineData("kind = \"3+3\"\ntitration = true")]
    [InlineData("kind = \"3+3\"\nstart_level = 3\nending = \"previous\"")]
    public void SimulationAgreesWithTheSum(string design)
    {
        const int Trials = 40_000;
        var study = StudyOf(design);
        var exact = study.Simulate(new() { Exact = true }, cancellationToken: Token)[0];
        var simulated = Simulate(study, Trials)[0];
        foreach (var (sum, share) in exact.SelectedPercent.Zip(simulated.SelectedPercent))
            Assert.Equal(
                sum.Value,
                share.Value,
                tolerance: 4 * Math.Sqrt(sum.Value * (100 - sum.Value) / Trials) + 0.01
            );
        Assert.Equal(exact.MeanPatients.Value, simulated.MeanPatients.Value, 4 * simulated.MeanPatients.Error + 1e-3);
        Assert.Equal(100, exact.NoSelectionPercent.Value + exact.SelectedPercent.Sum(share => share.Value), 1e-6);
    }

    [Fact]
    public void ThreePlusThreeAtOneDoseHasItsClosedForm()
    {
        const double Rate = 0.27;
        var study = StudyFile.Parse(
            $"doses = [1, 2]\n[[design]]\nkind = \"3+3\"\n[[scenario]]\ntoxicity = [{Rate}, 1]"
        );
        var result = study.Simulate(new() { Exact = true }, cancellationToken: Token)[0];
        Assert.Equal(100 * Binomial.CDF(Rate, 6, 1), result.SelectedPercent[0].Value, 1e-6);
    }

    [Fact]
    public void AnExpansionChoosesAsItsExactTableSays()
    {
        foreach (var row in EscalationOracles.Read("two-doses"))
        {
            double[] rates = EscalationOracles.Columns(row, "tox_low", "tox_high", "response_low", "response_high");
            var study = StudyFile.Parse(
                $"doses = [1, 2]\n[[design]]\nkind = \"boin\"\nexpansion.by = \"{row["rule"]}\""
            );
            double[] expected = EscalationOracles.Columns(row, "none", "low", "high");
            double[] percent = ChoicesOfTwoArms((PhaseOneDesign)study.Designs[0], rates, trials: 20_000);
            Assert.All(expected.Zip(percent), pair => Assert.Equal(pair.First, pair.Second, tolerance: 1.4));
        }
    }

    private static double[] ChoicesOfTwoArms(PhaseOneDesign design, double[] rates, int trials)
    {
        var random = new Random(1);
        var protocol = design.Models.Protocol;
        var state = TrialState.Start with { Stage = 2, Admitted = protocol.AllDoses };
        var fits = new Posology.Models.Fits(Posology.Models.Precision.Simulation);
        double[] percent = new double[3];
        for (int trial = 0; trial < trials; trial++)
        {
            Patient[] patients = [.. Enumerable.Range(0, 40).Select(k => Draw(k % 2))];
            var look = new Look(protocol, state, new(patients, 2), fits) { IsHeard = false };
            percent[design.Expansion!.Select(look, protocol.AllDoses) + 1 ?? 0] += 100.0 / trials;
        }

        return percent;

        Patient Draw(int dose) =>
            new(dose)
            {
                Toxicity = random.NextDouble() < rates[dose],
                Response = random.NextDouble() < rates[2 + dose],
            };
    }

    private static void AssertMet(IEnumerable<Oracle> oracles)
    {
        Oracle[] all = [.. oracles];
        Assert.NotEmpty(all);
        Assert.All(all, oracle =>
            Assert.True(
                oracle.Gap <= oracle.Allowed,
                $"{oracle.Name}: {string.Join(' ', oracle.Ours)} is off by {oracle.Gap}."
            )
        );
    }
}
