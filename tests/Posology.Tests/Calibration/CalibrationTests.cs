using Posology.Calibration;
using Posology.Files.Results;
using Posology.Files.Studies;
using Posology.Simulation;

namespace Posology.Tests.Calibration;

public sealed class CalibrationTests : Scratch
{
    private const string Harder = """
        [[scenario]]
        name = "none"
        biomarker_mean = [2, 3, 4, 5, 5, 5]
        toxicity = [0.1, 0.2, 0.35, 0.45, 0.5, 0.6]
        response = [0.1, 0.12, 0.25, 0.3, 0.3, 0.3]
        rmst = [2.5, 2.8, 4, 4, 4, 4]

        """;

    private const string Search =
        "[calibration.search]\ncutoffs.toxicity = [0.05, 0.5, 0.9]\nstage3.per_dose = [12, 24]\n";

    private const int RaceTrials = 200;

    // A candidate's trials do not depend on the goal, so they are simulated once for all goals.
    private static readonly Lazy<IReadOnlyList<OperatingCharacteristics>[]> EveryCandidate = new(() =>
    {
        var study = StudyOf(rest: Harder + Search);
        var candidates = new CalibrationPlan(study, new() { Trials = RaceTrials }).Calibrator.Candidates.All;
        return
        [
            .. candidates.Select(candidate =>
                Simulate(Study.Create(study.Source.With("design", new[] { candidate.Table })), RaceTrials)
            ),
        ];
    });

    [Theory]
    [InlineData("")]
    [InlineData("objective = \"worst\"")]
    [InlineData("weights = [1, 9]")]
    [InlineData("objective = \"efficiency\"")]
    [InlineData("limits.mean_patients = 45")]
    public void TheRaceFindsWhatSimulatingEveryCandidateFinds(string goal)
    {
        var study = StudyOf(rest: $"{Harder}[calibration]\n{goal}\n{Search}");
        var outcome = new CalibrationPlan(study, new() { Trials = RaceTrials }).Calibrator.Run(new(2, []));
        var exhaustive = EveryCandidate
            .Value.Select(results =>
            {
                var first = results[0].CorrectPercent.Value;
                var second = results[1].CorrectPercent.Value;
                var patients = results.Average(result => result.MeanPatients.Value);
                return goal switch
                {
                    "objective = \"worst\"" => Math.Min(first, second),
                    "weights = [1, 9]" => 0.1 * first + 0.9 * second,
                    "objective = \"efficiency\"" => (first + second) / 2 / Math.Sqrt(patients),
                    _ => goal.Length > 0 && patients > 45 ? 0 : (first + second) / 2,
                };
            })
            .ToList();
        Assert.Equal(exhaustive.Max(), outcome.Candidates[outcome.Winner.GetValueOrDefault(-1)].Score, 1e-9);
        Assert.Contains(outcome.Candidates, candidate => candidate.Trials < RaceTrials);
    }

    [Fact]
    public void ALimitCanBeHeldInEveryScenario()
    {
        const string Hopeless =
            "[[scenario]]\nname = \"hopeless\"\nbiomarker_mean = [2, 3, 4, 5, 5, 5]\n"
            + "toxicity = [0.7, 0.7, 0.7, 0.7, 0.7, 0.7]\nresponse = [0, 0, 0, 0, 0, 0]\n"
            + "rmst = [1, 1, 1, 1, 1, 1]\n";
        var byMean = Calibrate("false_selection_percent", 100);
        double worst = byMean.Candidates[0].Costs[Cost.WorstFalseSelectionPercent];
        Assert.Equal(worst / 2, byMean.Candidates[0].Costs[Cost.FalseSelectionPercent], 1e-9);
        Assert.True(Calibrate("false_selection_percent", 0.75 * worst).Candidates[0].MeetsLimits);
        Assert.False(Calibrate("worst_false_selection_percent", 0.75 * worst).Candidates[0].MeetsLimits);

        static CalibrationOutcome Calibrate(string key, double limit)
        {
            var study = StudyOf(
                "cutoffs = { response = 1, survival = 1 }",
                $"{Harder}{Hopeless}[calibration]\nlimits.{key} = {limit}\nsearch.stage3.per_dose = [12]"
            );
            return new CalibrationPlan(study, new() { Trials = 60 }).Calibrator.Run(new(2, []));
        }
    }

    [Fact]
    public void AWinnerFittedToOneScenarioIsFoundOutInOthers()
    {
        // Where no dose is right, stopping at the first chance always wins.
        const string Goal =
            "[calibration]\nscenarios = [\"none\"]\nunseen_scenarios = 60\nsearch.stopping.sure_of_none = [0]";
        string study = Write(
            "study.toml",
            StudyText(
                "kind = \"focus\"\nstopping = { sure_of_none = 1, min_at_dose_for_none = 0 }\n"
                    + "selection.none_weight = 0\nmax_patients = 40",
                Harder + Goal
            )
        );
        string printed = Run("calibrate", study, "--trials", "60", "--out", At("out")).Succeeded();
        Assert.Contains("points less often", printed, StringComparison.Ordinal);

        var unseen = RunResults.Read(At("out")).Calibration!.Unseen!;
        Assert.Equal(["1 left out of the search", "60 fresh random"], unseen.Select(check => check.Scenarios));
        Assert.All(unseen, check =>
            Assert.Equal(check.Winner.CorrectPercent - check.Start.CorrectPercent, check.Gain, 1e-9)
        );
    }

    [Fact]
    public void TheStepCriterionIsTheAuthorsRootSumOfSquares()
    {
        var study = StudyOf(rest: "[calibration]\nobjective = \"step\"");
        var outcome = new CalibrationPlan(study, new() { Trials = 60 }).Calibrator.Run(new(2, []));

        // The biomarker's means put the true step at level 3.
        int[] placed =
        [
            .. Enumerable
                .Range(0, 60)
                .Select(trial =>
                    Steps(study.Cells[0], trial)
                        .Last(step => step.Before.Stage == 1)
                        .Decision.Next.ClosedBy(Rule.Activity)
                        .Count
                ),
        ];
        Assert.Equal(
            double.Hypot(placed.Count(dose => dose < 2), placed.Count(dose => dose > 2)) / 60,
            -outcome.Candidates[0].Score,
            1e-9
        );
        Assert.Equal(["cutoffs.biomarker"], outcome.Settings);
    }

    [Fact]
    public void TheWinnerIsReadyToUseAndItsFiguresComeFromFreshPatients()
    {
        string study = Write("study.toml", StudyText(rest: Harder + Search));
        Run("calibrate", study, "--trials", "110", "--out", At("single")).Succeeded();
        var run = RunResults.Read(At("single"));
        Assert.NotEqual(run.Calibration!.Seed, run.Plan.Seed);
        Assert.Equal(7, Repository.Rows(Read("single/candidates.csv").Split('\n')).Count);
        var frontier = Repository
            .Rows(Read("single/frontier.csv").Split('\n'))
            .Select(row => Repository.Number(row["correct_percent"]))
            .ToList();
        Assert.Equal(frontier.Order(), frontier);

        Assert.Single(StudyFile.Load(At("single/calibrated.toml")).Designs);
        Run(
                "simulate",
                At("single/calibrated.toml"),
                "--trials",
                "110",
                "--seed",
                $"{run.Plan.Seed}",
                "--out",
                At("again")
            )
            .Succeeded();
        Assert.StartsWith(Read("again/summary.csv"), Read("single/summary.csv"), StringComparison.Ordinal);

        foreach (int shard in new[] { 1, 2, 3 })
            Run("calibrate", study, "--trials", "110", "--shard", $"{shard}/3", "--out", At($"part{shard}"))
                .Succeeded();
        Run("merge", At("part1"), At("part2"), At("part3"), "--out", At("merged")).Succeeded();
        AssertSameResults("single", "merged");
        Assert.Equal(Read("single/calibrated.toml"), Read("merged/calibrated.toml"));
    }

    [Fact]
    public void WithNoSearchItSpendsNoMorePatientsThanTheStartingDesign()
    {
        var outcome = new CalibrationPlan(StudyOf(), new() { Trials = 50 }).Calibrator.Run(new(2, []));
        var start = outcome.Candidates[0];
        var winner = outcome.Candidates[outcome.Winner.GetValueOrDefault(-1)];
        Assert.True(
            outcome.Candidates.Length > 100
                && winner.Score >= start.Score
                && winner.Costs[Cost.MeanPatients] <= start.Costs[Cost.MeanPatients]
        );
    }

    [Fact]
    public void AnImpossibleLimitIsNamed()
    {
        var outcome = Run(
            "calibrate",
            Write(
                "study.toml",
                StudyText(rest: $"[calibration.limits]\nmean_patients = 2\noverdosed_patients = 50\n{Search}")
            ),
            "--trials",
            "30",
            "--out",
            At("out")
        );
        Assert.Equal(1, outcome.Exit);
        Assert.Contains("The limit mean_patients = 2 binds", outcome.Output, StringComparison.Ordinal);
        Assert.DoesNotContain("The limit overdosed_patients", outcome.Output, StringComparison.Ordinal);
        Assert.False(File.Exists(At("out/calibrated.toml")));
    }

    [Fact]
    public void ABadSearchValueNamesItsLine() =>
        Run(
                "calibrate",
                Write("study.toml", $"calibration.search.cutoffs.toxicity = [0.5, 7]\n{StudyText()}"),
                "--out",
                At("out")
            )
            .Refused("line 1:", "found 7");

    [Fact]
    public void TheShippedDesignBeatsThePaperOnOtherSeeds()
    {
        Effort.SkipUnlessFull();
        var results = Repository
            .Study("examples/calibrated.toml")
            .Simulate(new() { Trials = 1500, Seed = 3 }, cancellationToken: Token);
        Assert.Equal(10, results.Count);
        Assert.InRange(results.Average(result => result.CorrectPercent.Value), 89, 100);
        Assert.InRange(results.Average(result => result.MeanPatients.Value), 0, 69.6);
        Assert.InRange(results.Average(result => result.OverdosedPatients.Value), 0, 6.3);
    }
}
