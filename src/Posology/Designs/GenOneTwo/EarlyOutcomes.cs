using Posology.Trials;

namespace Posology.Designs.GenOneTwo;

/// <summary>
/// Gen 1-2's six early outcomes: progression, stable disease and response, first without toxicity and then with it.
/// </summary>
internal static class EarlyOutcomes
{
    public const int Cells = 6;

    private const int Progression = 0;
    private const int StableDisease = 1;
    private const int Response = 2;
    private const int FirstToxic = 3;

    public static bool HasToxicity(int cell) => cell >= FirstToxic;

    public static bool IsProgression(int cell) => cell % FirstToxic == Progression;

    public static bool IsResponse(int cell) => cell % FirstToxic == Response;

    /// <summary>A dose's Dirichlet posterior, from a prior of a sixth in each cell.</summary>
    public static double[] Posterior(TrialData data, int dose)
    {
        double[] cells = new double[Cells];
        Array.Fill(cells, 1.0 / Cells);
        foreach (ref readonly var patient in data.Patients)
        {
            if (patient.DoseIndex != dose || patient is not { Toxicity: { } toxicity, Response: { } response })
                continue;
            int withoutResponse = patient.Progressed ? Progression : StableDisease;
            int disease = response ? Response : withoutResponse;
            cells[toxicity ? FirstToxic + disease : disease]++;
        }
        return cells;
    }
}
