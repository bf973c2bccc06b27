using MathNet.Numerics.Distributions;
using Posology.Files.Studies;
using Posology.Simulation;

namespace Posology.Tests.Simulation;

public sealed class RandomScenarioTests : Scratch
{
    [Theory]
    [InlineData("doses = [1, 2]")]
    [InlineData(
        "doses = [1, 3, 10, 30, 100]\ntime_unit = \"days\"\n"
            + "limits = { max_toxicity = 0.15, min_response = 0.5, min_rmst = 400, rmst_horizon = 730 }"
    )]
    [InlineData(
        "doses = [1, 2, 3, 4]\nlimits.min_rmst = 0\n"
            + "biomarker = { log = true, direction = \"lower\" }\ntruth.cure_fraction = 0.2"
    )]
    public void DrawsSuitTheStudysOwnDosesAndLimits(string settings)
    {
        var study = StudyFile.Parse($"{settings}\n[random_scenarios]\ncount = 200");
        var scenarios = study.Content.Scenarios;
        var limits = study.Protocol.Limits;
        Assert.InRange(scenarios.Count(scenario => scenario.Optimal.IsEmpty), 10, 140);
        Assert.All(study.Protocol.AllDoses.ToArray(), dose =>
            Assert.Contains(scenarios, scenario => scenario.Optimal.Contains(dose))
        );
        foreach (var scenario in scenarios)
        {
            var acceptable = scenario
                .Doses.Where(dose =>
                    dose.Toxicity <= limits.MaxToxicity
                    && dose.Response >= limits.MinResponse
                    && dose.Rmst >= limits.MinRmst
                )
                .ToList();
            var nearlyBest = acceptable.Where(dose => dose.Rmst >= 0.95 * acceptable.Max(other => other.Rmst));
            Assert.Equal(nearlyBest, scenario.Optimal.ToArray().Select(dose => scenario.Doses[dose]));
            Assert.Equal(scenario.Doses.OrderBy(dose => dose.Toxicity), scenario.Doses);
        }
    }

    [Fact]
    public void AScenarioDependsOnTheSeedAndNotOnTheCount()
    {
        Assert.Equal(Third("count = 3"), Third("count = 50"));
        Assert.NotEqual(Third("count = 3"), Third("count = 3\nseed = 2"));

        static double Third(string table) =>
            StudyFile.Parse($"{Doses}[random_scenarios]\n{table}").Content.Scenarios[2].Doses[3].Rmst;
    }

    [Fact]
    public void ARunSummarisesThemWithAndWithoutARightDose()
    {
        string study = Write("study.toml", StudyText("kind = \"focus\"", "[[design]]\n[random_scenarios]\ncount = 30"));
        string printed = Run("simulate", study, "--trials", "2", "--benchmark", "40", "--out", At("run")).Succeeded();
        Assert.All(["Random: all 30", "with a right dose", "with none", "Benchmark %"], words =>
            Assert.Contains(words, printed, StringComparison.Ordinal)
        );
        Assert.DoesNotContain("random 7", printed, StringComparison.Ordinal);

        var each = Repository
            .Rows(Read("run/summary.csv").Split('\n'))
            .Where(row => row["design"] == "focus" && row["scenario"] != "rising");
        var withNone = Repository
            .Rows(Read("run/random-summary.csv").Split('\n'))
            .First(row => row["scenarios"] == "no right dose");
        Assert.Equal(
            each.Where(row => row["optimal"] == "")
                .Average(row => Repository.Number(row["mean_patients"]))
                .GetValueOrDefault(),
            Repository.Number(withNone["mean_patients"]).GetValueOrDefault(),
            0.001
        );
        Run("report", At("run")).Succeeded();
        Assert.Contains("Benchmark %", Read("run/report.html"), StringComparison.Ordinal);
    }

    // The upper dose has the higher RMST for every patient, so it wins unless its toxicity count is over the limit.
    [Fact]
    public void TheBenchmarkMatchesABinomialTail()
    {
        var study = StudyFile.Parse(
            """
            doses = [1, 2]
            truth.toxicity_effect = 0
            [[scenario]]
            biomarker_mean = [1, 2]
            toxicity = [0.01, 0.26]
            response = [0.9, 0.9]
            rmst = [7, 9]
            """
        );
        var benchmark = Benchmark.CorrectPercent(study.Content.Scenarios[0], patients: 70, seed: 1, trials: 4000);
        Assert.Equal(100 * Binomial.CDF(0.26, 70, 21), benchmark.Value, 4 * benchmark.Error);
    }

    [Fact]
    public void DriftChangesLaterPatientsByTheStatedAmount()
    {
        var scenario = StudyOf(
            rest: "[truth]\nresponse_effect = 0\nfollow_up = 1e9\ndrift = { response = 1, survival = -0.6 }"
        ).Content.Scenarios[0];
        var population = new Population(scenario, seed: 1, trial: 0);
        Patient[] late =
        [
            .. Enumerable.Range(0, 4000).Select(position => population.At(2, position, enrolled: 50).Complete),
        ];
        double odds = 0.35 / 0.65 * Math.Exp(0.5);
        AssertNear(odds / (1 + odds), [.. late.Select(patient => patient.Response == true ? 1.0 : 0)]);
        Assert.Equal(Math.Exp(0.3 / 1.5), (late[0].Time / population.At(2, 0).Complete.Time).GetValueOrDefault(), 1e-9);
    }
}
