using Posology.Designs;
using Posology.Files.Studies;
using Posology.Models;
using Posology.Simulation;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Validation;

/// <summary>Data sets with the same number of synthetic patients at each dose, and no trial behind them.</summary>
internal sealed class SyntheticArms
{
    private const long Seed = 21;

    private readonly Study study;

    /// <param name="truth">Keys of the scenario's truth table.</param>
    /// <param name="rmst">The RMSTs over 24 months at the three doses.</param>
    public SyntheticArms(string truth, string rmst = "10.5, 11.5, 12.5") =>
        study = StudyFile.Parse(
            $$"""
            doses = [1, 2, 3]
            limits = { min_rmst = 6, rmst_horizon = 24 }
            truth = { toxicity_effect = 0.26, response_effect = -0.92, follow_up = 36 }
            design = [{ name = "standard" }, { name = "robust", rules = "robust" }]
            [[scenario]]
            biomarker_mean = [4, 5, 5.5]
            toxicity = [0.08, 0.12, 0.18]
            response = [0.3, 0.38, 0.45]
            rmst = [{{rmst}}]
            truth = { {{truth}} }
            """
        );

    public Scenario Scenario => study.Content.Scenarios[0];

    /// <summary>The percentage of data sets whose analysis has a property.</summary>
    public double Percent(string design, int perDose, int dataSets, Func<Analysis, bool> holds)
    {
        var analyses = Enumerable
            .Range(0, dataSets)
            .AsParallel()
            .Select(number => study.Analyze(Draw(perDose, number), design, Precision.Simulation));
        return 100.0 * analyses.Count(holds) / dataSets;
    }

    /// <summary>How often the top dose's 95% interval holds its true RMST.</summary>
    public double Coverage(string design, int perDose, int dataSets)
    {
        double truth = Scenario.Doses[^1].Rmst;
        return Percent(design, perDose, dataSets, analysis =>
            analysis.Doses[^1].RmstInterval is var (lower, upper) && lower <= truth && truth <= upper
        );
    }

    public double Warned(string design, int perDose, int dataSets) =>
        Percent(design, perDose, dataSets, analysis => analysis.Warnings.Any(IsAboutFit));

    public Patient[] Draw(int perDose, int number)
    {
        var population = new Population(Scenario, Seed, number);
        return
        [
            .. from dose in Enumerable.Range(0, Scenario.Doses.Length)
            from place in Enumerable.Range(0, perDose)
            select population.At(dose, place).Complete,
        ];
    }

    private static bool IsAboutFit(string warning) => !warning.StartsWith("Step rule", StringComparison.Ordinal);
}
