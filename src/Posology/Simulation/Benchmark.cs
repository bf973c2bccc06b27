using Posology.Designs;
using Posology.Numerics;
using Posology.Trials;

namespace Posology.Simulation;

/// <summary>
/// The complete-information benchmark, after O'Quigley, Paoletti and Maccario: how often the right dose would be
/// selected if every patient's outcomes were known at every dose. It is a generous reference, not a strict bound.
/// </summary>
internal static class Benchmark
{
    public static Estimate CorrectPercent(Scenario scenario, int patients, long seed, int trials)
    {
        var root = new RandomStream(0).For(seed).For(scenario.Name).For("benchmark");
        int correct = Enumerable
            .Range(0, trials)
            .Count(trial => scenario.IsCorrect(Selected(scenario, patients, root.For(trial))));
        double share = (double)correct / trials;
        return new Estimate(share, Math.Sqrt(share * (1 - share) / trials)).Times(100);
    }

    /// <summary>
    /// The scenario's own definition of its right dose, applied to the sample means; the lowest on a tie.
    /// </summary>
    private static int? Selected(Scenario scenario, int patients, RandomStream shared)
    {
        var limits = scenario.Protocol.Limits;
        var all = scenario.Protocol.AllDoses;
        var means = Array.ConvertAll(all.ToArray(), dose => Means(scenario, dose, patients, shared));
        var safe = all.Where(dose => means[dose].Toxicity <= limits.MaxToxicity);
        var effective = safe.Where(dose => means[dose].Response >= limits.MinResponse);
        int selected = scenario.Aim switch
        {
            { Dose: RightDose.Mtd } => safe.Highest,
            { Utility: { } utility } => effective.Best(dose =>
                utility.Mean(means[dose].Toxicity, means[dose].Response)
            ),
            _ => effective.Where(dose => means[dose].Rmst >= limits.MinRmst).Best(dose => means[dose].Rmst),
        };
        return selected < 0 ? null : selected;
    }

    // Each dose gets its own copy of the stream, and so the same patients.
    private static (double Toxicity, double Response, double Rmst) Means(
        Scenario scenario,
        int dose,
        int patients,
        RandomStream random
    )
    {
        double toxicities = 0;
        double responses = 0;
        double time = 0;
        for (int k = 0; k < patients; k++)
        {
            var patient = Population
                .Draw(scenario, dose, ref random, followUp: scenario.Protocol.Limits.RmstHorizon, enrolled: 0)
                .Complete;
            toxicities += patient.Toxicity == true ? 1 : 0;
            responses += patient.Response == true ? 1 : 0;
            time += patient.Time.GetValueOrDefault();
        }

        return (toxicities / patients, responses / patients, time / patients);
    }
}
