using System.Runtime.InteropServices;
using Posology.Models;
using Posology.Models.Survival;
using Posology.Numerics;
using Posology.Trials;
using static Posology.Numerics.LaneMath;

namespace Posology.Designs.GenOneTwo;

/// <summary>
/// ξ: the probability of escaping early progression and then surviving to a set time, under a Weibull regression on
/// toxicity, response and dose.
/// </summary>
internal sealed record LongTermSuccess(double Time, double Limit)
{
    private static readonly NormalPrior Vague = new(0, 100);
    private static readonly SurvivalPriors Priors = new(Vague, Vague, Vague, Vague, new(0.01, 0.01), MinShape: 0);

    /// <summary>Null at a dose where nobody without early progression has been followed.</summary>
    public Summary?[] Fit(Look look, DoseSet doses)
    {
        var summaries = new Summary?[look.Data.DoseCount];
        var clock = SurvivalClock.InMonths(look.Protocol);
        var patients = Observation.From(
            [.. look.Data.Patients.ToArray().Where(patient => !patient.Progressed)],
            clock,
            biomarker: null
        );
        var target = new SurvivalTarget(Priors, summaries.Length, patients, patient =>
            WaysToFill(patient, look.Data[patient.Dose])
        );
        if (target.Followed.IsEmpty)
            return summaries;

        var sampler = look.Fits.Work.Survival;
        sampler.Start(target, look.Fits.Tolerance.MostDraws);
        sampler.Reach(look.Fits.Tolerance.Effective);
        foreach (int dose in doses & target.Followed)
        {
            var success = Success(sampler.Draws, dose, EarlyOutcomes.Posterior(look.Data, dose), clock.LogOf(Time));
            summaries[dose] = new(sampler.Draws.Mean(success), sampler.Draws.Below(success, Limit), null);
        }

        return summaries;
    }

    private static Completions WaysToFill(Observation patient, DoseCounts counts)
    {
        double toxicity = (counts.Toxicities + 0.5) / (counts.ToxicityKnown + 1);
        double response = (counts.Responses + 0.5) / (counts.ResponseKnown + 1);
        return Completions.Of(patient, biomarkerMean: 0, biomarkerSpread: 0, (toxicity, response));
    }

    private static Span<Lanes> Success(Draws draws, int dose, double[] dirichlet, float logTime)
    {
        var random = new RandomStream((ulong)dose);
        Span<float> gammas = stackalloc float[LaneCount];
        for (int row = 0; row < draws.Rows; row++)
        {
            var draw = draws[row];
            Lanes total = default;
            Lanes success = default;
            for (int cell = 0; cell < EarlyOutcomes.Cells; cell++)
            {
                foreach (ref float gamma in gammas)
                    gamma = (float)random.Gamma(dirichlet[cell]);
                var share = MemoryMarshal.Cast<float, Lanes>(gammas)[0];
                total += share;
                if (EarlyOutcomes.IsProgression(cell))
                    continue;
                var logHazard =
                    Fma(draw[SurvivalTarget.Shape], logTime, draw[SurvivalTarget.FirstLogRate + dose])
                    + (EarlyOutcomes.HasToxicity(cell) ? draw[SurvivalTarget.ToxicityEffect] : default)
                    + (EarlyOutcomes.IsResponse(cell) ? draw[SurvivalTarget.ResponseEffect] : default);
                success = Fma(share, Exp(-Exp(logHazard)), success);
            }

            draws.Scratch[row] = success / total;
        }

        return draws.Scratch;
    }
}
