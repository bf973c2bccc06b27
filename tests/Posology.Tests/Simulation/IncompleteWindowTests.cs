using Posology.Files.Studies;

namespace Posology.Tests.Simulation;

/// <summary>Virtual patients whose event comes inside the toxicity window, against closed forms.</summary>
public sealed class IncompleteWindowTests
{
    private const double Toxicity = 0.2;
    private const double Hazard = 0.5;

    // One cohort of ten, with exponential survival that toxicity does not change, and a window of one month.
    private static string StudyWith(string survivalEvent, string incomplete, string calendar = "") =>
        $$"""
            doses = [1, 2]
            endpoints.event = "{{survivalEvent}}"
            endpoints.incomplete_window = "{{incomplete}}"
            calendar = { dropout_rate = 0{{calendar}} }
            truth = { shape = 1, toxicity_hazard_ratio = 1, response_hazard_ratio = 1 }
            [[design]]
            kind = "boin"
            cohorts = 1
            cohort_size = 10
            elimination_cutoff = 1
            [[scenario]]
            toxicity = [{{Toxicity}}, 0.5]
            response = [0.3, 0.3]
            median = [{{Math.Log(2) / Hazard}}, 2]
            """;

    [Theory]
    [InlineData("")]
    [InlineData(", accrual_rate = 3")]
    public void ThoseWhoDieWithNoToxicityAreReplaced(string calendar)
    {
        // A patient is evaluable if alive on the window's last day, or if they had a toxicity.
        double lastDay = 1 - 1.05 * 12 / 365.25;
        double alive = Math.Exp(-Hazard * lastDay);

        double evaluable = Toxicity + (1 - Toxicity) * alive;

        var cell = StudyFile.Parse(StudyWith("death", "replace", calendar)).Cells[0];
        double[] treated =
        [
            .. Enumerable.Range(0, 2000).Select(trial => (double)Steps(cell, trial)[^1].Patients.Length),
        ];
        AssertNear(10 / evaluable, treated);
    }

    [Theory]
    [InlineData("death", "count")]
    [InlineData("progression", "replace")]
    public void NobodyIsReplacedOtherwise(string survivalEvent, string incomplete) =>
        Assert.Equal(
            10,
            Assert.Single(Simulate(StudyFile.Parse(StudyWith(survivalEvent, incomplete)), 200)).MeanPatients.Value
        );

    [Fact]
    public void UnderReplacementAProgressionDoesNotShortenTheWindow()
    {
        var cell = StudyFile.Parse(StudyWith("progression", "replace", ", accrual_rate = 30")).Cells[0];
        Patient[] progressed =
        [
            .. Enumerable
                .Range(0, 20)
                .SelectMany(trial => Steps(cell, trial))
                .SelectMany(step => step.Patients)
                .Where(patient => patient is { Event: true, Elapsed: < 1 }),
        ];
        Assert.NotEmpty(progressed);
        Assert.DoesNotContain(progressed, patient => patient.Toxicity == false);
    }

    [Fact]
    public void AStudyThatWouldReplaceNearlyEveryoneIsRefused() =>
        Assert.Contains(
            "would replace them all",
            Assert
                .Throws<InvalidInputException>(() =>
                    StudyFile.Parse(StudyWith("death", "replace", ", toxicity_window = 6"))
                )
                .Message,
            StringComparison.Ordinal
        );
}
