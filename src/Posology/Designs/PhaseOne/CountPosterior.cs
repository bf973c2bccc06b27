using Posology.Designs.Escalation;
using Posology.Models;
using Posology.Trials;
using Beta = MathNet.Numerics.Distributions.Beta;

namespace Posology.Designs.PhaseOne;

/// <summary>
/// The estimates of a design that has no joint model: its method's own, or else each dose's counts under a uniform
/// prior.
/// </summary>
internal static class CountPosterior
{
    private const double Z = 1.959964;

    public static JointPosterior Of(BuiltInDesign design, TrialData data, Fits fits)
    {
        var protocol = design.Models.Protocol;
        var limits = protocol.Limits;
        int[] doses = protocol.AllDoses.ToArray();
        var modelled = design.Escalation?.Method.Toxicity(data, fits, protocol);
        return new(
            Biomarker: [],
            modelled ?? IsotonicToxicity(data, limits.MaxToxicity),
            [.. doses.Select(dose => Rate(data[dose].Responses, data[dose].ResponseKnown, limits.MinResponse))],
            [
                .. doses.Select(dose =>
                    design.UsesSurvival ? Rmst(KaplanMeier.Of([.. data.Patients], dose), limits) : null
                ),
            ]
        )
        {
            WithoutToxicity = modelled is null ? protocol.AllDoses - data.Assessed : DoseSet.None,
            WithoutResponse = protocol.AllDoses.Where(dose => data[dose].ResponseKnown == 0),
        };
    }

    private static Summary[] IsotonicToxicity(TrialData data, double limit)
    {
        double[] rates = new double[data.DoseCount];
        IsotonicMtd.Rates(data, data.Assessed, rates);
        return [.. rates.Select(Summarise)];

        Summary Summarise(double rate, int dose)
        {
            var own = Rate(data[dose].Toxicities, data[dose].ToxicityKnown, limit);
            return new(
                data.Assessed.Contains(dose) ? new(rate, 0) : own.Mean,
                own.BeyondLimit.Complement,
                own.Interval
            );
        }
    }

    /// <summary>With the probability of being below the limit.</summary>
    private static Summary Rate(int events, int patients, double limit)
    {
        double a = 1 + events;
        double b = 1 + patients - events;
        return new(
            new(a / (a + b), 0),
            BetaBinomial.Uniform.Below(limit, events, patients),
            (Beta.InvCDF(a, b, 0.025), Beta.InvCDF(a, b, 0.975))
        );
    }

    private static Summary? Rmst(KaplanMeier? curve, Limits limits)
    {
        if (curve is null)
            return null;
        double rmst = curve.Rmst(limits.RmstHorizon);
        double error = curve.RmstError(limits.RmstHorizon);
        var interval = (Math.Max(0, rmst - Z * error), Math.Min(limits.RmstHorizon, rmst + Z * error));
        return new(new(rmst, 0), new(curve.ChanceRmstBelow(limits), 0), interval);
    }
}
