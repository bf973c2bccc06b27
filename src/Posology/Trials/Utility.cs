using Posology.Configuration;

namespace Posology.Trials;

/// <summary>The worth of a patient's early outcome, from 0 (toxicity alone) to 100 (response alone).</summary>
internal sealed record Utility(double Neither, double Both)
{
    /// <summary>The values in the DEMO paper's simulations.</summary>
    public static Utility Paper { get; } = new(5, 95);

    public static Utility Read(SettingsReader table, Utility fallback) =>
        new(
            table.Number("neither", fallback.Neither, Bounds.Between(0, 100), "Utility of no toxicity and no response"),
            table.Number("both", fallback.Both, Bounds.Between(0, 100), "Utility of toxicity with response")
        );

    /// <summary>The mean utility given each rate and the rate of both together.</summary>
    public double Mean(double toxicity, double response, double both) =>
        100 * (response - both) + Both * both + Neither * (1 - toxicity - response + both);

    public double Mean(double toxicity, double response) => Mean(toxicity, response, toxicity * response);

    /// <summary>The summed utility of the patients at a dose who have both outcomes, and their number.</summary>
    public (double Total, int Patients) Observed(TrialData data, int dose)
    {
        double total = 0;
        int patients = 0;
        foreach (ref readonly var patient in data.Patients)
        {
            if (patient.DoseIndex != dose || patient is not { Toxicity: { } toxicity, Response: { } response })
                continue;
            total += Mean(toxicity ? 1 : 0, response ? 1 : 0);
            patients++;
        }

        return (total, patients);
    }

    /// <summary>A dose's mean utility under a Dirichlet prior of a quarter in each cell.</summary>
    public double PosteriorMean(TrialData data, int dose)
    {
        var (total, patients) = Observed(data, dose);
        return Math.Round((total + Mean(0.5, 0.5)) / (patients + 1), 9);
    }
}
