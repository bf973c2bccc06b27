using Posology.Models;
using Posology.Simulation;

namespace Posology.Tests.Designs;

public sealed class DemoRuleTests
{
    private const string Published = "rules = \"published\"";
    private const string FiveCohorts = "1NNN 2NNN 3NNN 4NNN 5NNN";

    [Theory]
    [InlineData("")]
    [InlineData(Published)]
    public void AnUpwardStepClosesTheDosesBelowAndADownwardStepNone(string rules)
    {
        Assert.Equal([0, 1], After(StudyOf(rules), FiveCohorts, 1, 1, 6, 6, 6).Next.ClosedBy(Rule.Activity).ToArray());
        Assert.True(After(StudyOf(rules), FiveCohorts, 6, 6, 1, 1, 1).Next.Closed.IsEmpty);
    }

    [Fact]
    public void AnUntriedDoseInAGapDoesNotSplitTheStep()
    {
        var doses = StudyOf()
            .Analyze(Patients("1NNN 2NNN 5NNN 6NNN", 1, 1, 0, 0, 6, 6), precision: Precision.Simulation)
            .Doses;
        Assert.InRange(doses[4].StepProbability.GetValueOrDefault(), 0.99, 1);
        Assert.Contains(Rule.Activity, doses[1].FailedRules);
    }

    [Fact]
    public void ACohortNeverDeescalatesIntoAnInactiveDose()
    {
        Assert.Equal(4, After(StudyOf(), "1NNN 2NNN 3NNN 4NNN 5TTN", 1, 1, 1, 1, 7).DoseIndex);
        Assert.Equal(
            StopReason.NoActiveDose,
            After(StudyOf(), "1NNN 2NNN 3NNN 4NNN 5TTT", 1, 1, 1, 1, 7).Next.StopReason
        );
    }

    [Fact]
    public void ACohortLeavesADoseThatTurnsOutInactive() =>
        Assert.Equal(3, After(StudyOf(), "1NNN 2NNN 3NNN 4TTN 3NTT", 1, 1, 1, 7).DoseIndex);

    [Fact]
    public void BiomarkerLooksFallWhereTheyAreAskedFor()
    {
        Assert.True(After(StudyOf(), "1NNN 2NNN", 1, 7).Next.Closed.IsEmpty);
        Assert.Equal(
            [Rule.Activity],
            After(StudyOf("stage1.biomarker_looks = [0.2, 0.6]"), "1NNN 2NNN", 1, 7).Next.RulesClosing(0)
        );
    }

    [Fact]
    public void TheRuleSetsDifferOnWhichDosesEnterStage2()
    {
        const string Cohorts = "1NNN 2NTN 2NTN 2NNN";
        Assert.Equal([3, 3, 3, 0, 0, 0], After(StudyOf(), Cohorts).Places);
        Assert.Equal([3, 3, 0, 0, 0, 0], After(StudyOf("stage2.open_untried = false"), Cohorts).Places);
        Assert.Equal([3, 3, 3, 3, 3, 3], After(StudyOf(Published), Cohorts).Places);
    }

    [Fact]
    public void TheRuleSetsDifferOnWhenStage1Ends()
    {
        const string Cohorts = "1NNN 2NTN 2NTN 2TTN";
        Assert.Equal(2, After(StudyOf(), Cohorts).Next.Stage);
        Assert.Equal(
            (1, 0),
            (After(StudyOf(Published), Cohorts).Next.Stage, After(StudyOf(Published), Cohorts).DoseIndex)
        );
    }

    [Fact]
    public void RulesOnlyPicksDefaults()
    {
        var spelledOut = StudyOf(
            """
            stage1.ends = "dose-settled"
            stage2.entry = "any-safe"
            step = { no_step_model = false, fitted_on = "safe-doses", permanent = false, in_stage3 = false }
            model = { response.positive_slopes = true, intercept_correlation = 0, survival.min_shape = 0 }
            """
        );
        Assert.Equal(Simulate(StudyOf(Published), 60)[0].Tally.Counts, Simulate(spelledOut, 60)[0].Tally.Counts);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Stage3HasTheLooksAskedForAndEndsWithEveryDoseFull(int looks)
    {
        var steps = Steps(StudyOf($"stage3 = {{ looks = {looks}, per_dose = 32 }}\ncutoffs.survival = 1").Cells[0], 0);
        Assert.Equal(looks, steps.Count(step => step.Before.Stage == 3));
        Assert.Equal(32, steps[^1].Patients.Count(patient => patient.DoseIndex == steps[^1].Decision.DoseIndex));
    }

    [Fact]
    public void ResponseIsMonitoredOnlyAtTheRoundsAskedFor()
    {
        Assert.Equal([3], Rounds(""));
        Assert.Equal([1, 3], Rounds("stage2.response_looks = [1]"));

        static IEnumerable<int> Rounds(string design) =>
            Steps(StudyOf(design).Cells[0], 0)
                .Where(step => step.Before.Stage == 2 && step.Decision.Checks.Any(check => check.Rule == Rule.Response))
                .Select(step => step.Before.Step);
    }

    [Fact]
    public void TheShortlistIsTheBestByResponseOrByUtility()
    {
        const string OneDose = "shortlist = { best = 1, kappa = 0 }";
        double byResponse = MeanLevel(OneDose, "");
        double byUtility = MeanLevel(
            OneDose.Replace("}", ", by = \"utility\" }", StringComparison.Ordinal),
            "[utility]\nneither = 90\nboth = 5"
        );
        Assert.True(byUtility < byResponse - 0.5, $"{byUtility} against {byResponse}");

        static double MeanLevel(string design, string rest) =>
            Enumerable
                .Range(0, 40)
                .SelectMany(trial =>
                    Steps(StudyOf(design, rest).Cells[0], trial).Where(step => step.Before.Stage == 3).Take(1)
                )
                .Average(step => Assert.Single(step.Before.Open.ToArray()));
    }

    [Fact]
    public void AMarginPrefersTheLowerDoseAndSurvivalTimeChangesTheRanking()
    {
        // Level 1's patients all die near month 6. Level 2's responders live long and its others die early.
        Patient[] patients =
        [
            .. Patients("1EEEEEEEEEEEE").Select((patient, k) => patient with { Time = 5.5 + 0.1 * k }),
            .. Patients("2EEEEEEEENNNN")
                .Select((patient, k) => patient with { Time = patient.Response == true ? 10 + 0.2 * k : 1 + 0.05 * k }),
        ];
        Assert.Equal(
            [1, 0, 0],
            new[] { "", "selection.margin = 6", "selection = { by = \"survival\", time = 3 }" }.Select(design =>
                StudyOf(design).Analyze(patients).BestDoseIndex
            )
        );
    }

    [Fact]
    public void AdaptiveRandomisationFavoursTheBetterDoseWithinItsCap()
    {
        const string Adaptive = "stage3 = { randomisation = \"adaptive\", adaptive_power = 3, adaptive_cap = 34 }";
        var even = Simulate(StudyOf(), 100)[0];
        var adaptive = Simulate(StudyOf(Adaptive), 100)[0];
        Assert.InRange(adaptive.MeanPatientsByDose[2], even.MeanPatientsByDose[2] + 4, 34);
        Assert.Equal(even.MeanPatients.Value, adaptive.MeanPatients.Value, 4.0);
    }

    [Fact]
    public void DfceExpandsOnlyTheMtdAndTheTwoBelow() =>
        Assert.Equal(
            [0, 0, 0, 3, 3, 3],
            After(StudyOf("kind = \"dfce\""), $"{FiveCohorts} 6NNN 6NNN 6NNN", 1, 1, 1, 1, 1, 7).Places
        );

    // The U-BOIN article's Table S4.
    [Theory]
    [InlineData("1ENN", 41.2)]
    [InlineData("1EEN", 62.5)]
    [InlineData("1EEE", 83.8)]
    public void UBoinsMeanUtilityMatchesItsArticle(string cohort, double utility) =>
        Assert.Equal(utility, new Utility(Neither: 15, Both: 25).PosteriorMean(new(Patients(cohort), 6), 0), 0.051);

    // The mean utilities are (45 + 160) / 4 at level 1 and (45 + 330) / 7 at level 2.
    [Theory]
    [InlineData("winner", new[] { 0.0, 1 })]
    [InlineData("equal", new[] { 0.5, 0.5 })]
    [InlineData("proportional", new[] { 51.25 / 104.821, 53.571 / 104.821 })]
    public void UBoinAllocatesAsAsked(string allocation, double[] chances)
    {
        var decision = After(
            StudyOf($"kind = \"u-boin\"\nallocation = \"{allocation}\"\nstage1_per_dose = 6\ntarget = 0.3"),
            "1ENN 2ETE 2ETN"
        );
        Assert.All(chances.Zip(decision.Probabilities), pair => Assert.Equal(pair.First, pair.Second, 0.001));
    }

    [Fact]
    public void ADesignThatPicksAClosedDoseIsStopped() =>
        Assert.Throws<InvalidOperationException>(() =>
            new TrialSimulator().Run(new Reckless(), new(Paper.Cells[0].Scenario, 1, 0))
        );

    private sealed class Reckless() : Posology.Designs.Design("reckless")
    {
        protected override Decision Evaluate(Posology.Designs.Look look)
        {
            look.Close(0, Rule.Toxicity);
            return look.Treat(0, 3);
        }
    }
}
