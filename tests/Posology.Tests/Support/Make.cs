using Posology.Files.Studies;
using Posology.Simulation;

namespace Posology.Tests.Support;

/// <summary>Short ways to build what tests need.</summary>
internal static class Make
{
    public const string Doses = "doses = [0.05, 0.1, 0.2, 0.45, 0.65, 0.85]\n";

    public const string RisingScenario = """

        [[scenario]]
        name = "rising"
        biomarker_mean = [2.2, 4.0, 5.7, 6.0, 6.0, 6.0]
        toxicity = [0.02, 0.05, 0.08, 0.15, 0.28, 0.5]
        response = [0.08, 0.2, 0.35, 0.4, 0.42, 0.44]
        rmst = [2.0, 4.5, 5.7, 4.0, 3.2, 2.2]

        """;

    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public static Study Paper { get; } = Repository.Study("examples/paper.toml");

    /// <summary>The paper's doses, one design with these settings, and one scenario.</summary>
    public static string StudyText(string design = "", string rest = "") =>
        $"{Doses}[[design]]\n{design}\n{RisingScenario}{rest}\n";

    public static Study StudyOf(string design = "", string rest = "") => StudyFile.Parse(StudyText(design, rest));

    /// <summary>
    /// Patients from cohorts like "1NNN 2NTE": a level, then N for neither outcome, T toxicity, E response, B both and
    /// ? pending. Biomarkers vary about the level's given mean, or about 4.
    /// </summary>
    public static Patient[] Patients(string cohorts, params double[] biomarkerMeans) =>
        [
            .. cohorts
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .SelectMany(cohort => cohort[1..].Select(letter => (Dose: cohort[0] - '1', Letter: letter)))
                .Select(
                    (entry, index) =>
                        entry.Letter == '?'
                            ? new Patient(entry.Dose)
                            : new(entry.Dose)
                            {
                                Biomarker =
                                    (biomarkerMeans.Length > 0 ? biomarkerMeans[entry.Dose] : 4)
                                    + 0.8 * (index % 3 - 1),
                                Toxicity = entry.Letter is 'T' or 'B',
                                Response = entry.Letter is 'E' or 'B',
                                Time = 4 + index * 7 % 11 * 0.5,
                                Event = true,
                            }
                ),
        ];

    /// <summary>The decision after taking the cohorts one at a time.</summary>
    public static Decision After(Study study, string cohorts, params double[] biomarkerMeans)
    {
        string[] each = cohorts.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return Enumerable
            .Range(1, each.Length)
            .Aggregate(study.Decide(TrialState.Start, []), (decision, count) =>
                study.Decide(
                    decision.Next,
                    Patients(string.Join(' ', each[..count]), biomarkerMeans),
                    precision: Posology.Models.Precision.Simulation
                )
            );
    }

    public static List<TrialStep> Steps(Cell cell, int trial, TrialSimulator? simulator = null)
    {
        List<TrialStep> steps = [];
        (simulator ?? new()).Run(cell.Design, new(cell.Scenario, seed: 1, trial), steps);
        return steps;
    }

    public static IReadOnlyList<OperatingCharacteristics> Simulate(Study study, int trials, params string[] designs) =>
        study.Simulate(new() { Trials = trials, Designs = designs }, cancellationToken: Token);

    /// <summary>That a sample's mean is within a few standard errors of what it should be.</summary>
    public static void AssertNear(double expected, IReadOnlyCollection<double> sample, double errors = 4)
    {
        double mean = sample.Average();
        double error = Math.Sqrt(sample.Sum(value => (value - mean) * (value - mean))) / sample.Count;
        Assert.InRange(mean, expected - errors * error, expected + errors * error);
    }
}
