using MathNet.Numerics.Distributions;
using Posology.Models;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Designs.Checks;

/// <summary>Each dose's toxicities and responses against its fitted rates, by an exact binomial test.</summary>
internal static class RateChecks
{
    // In a large sample a gap can be sure and still too small to matter.
    private const double SmallestGap = 0.03;

    public static IEnumerable<string> Misfits(Evidence evidence)
    {
        var posterior = evidence.Posterior;
        string?[] warnings =
        [
            Misfit(evidence, "toxicity", posterior.Toxicity, counts => (counts.Toxicities, counts.ToxicityKnown)),
            Misfit(evidence, "response", posterior.Response, counts => (counts.Responses, counts.ResponseKnown)),
        ];
        return warnings.OfType<string>();
    }

    private static string? Misfit(
        Evidence evidence,
        string outcome,
        Summary[] fitted,
        Func<DoseCounts, (int Events, int Known)> observed
    )
    {
        var judged = evidence.Protocol.AllDoses.Where(dose => observed(evidence.Data[dose]).Known > 0);
        var misfits = judged.Where(dose =>
            Disagree(observed(evidence.Data[dose]), fitted[dose].Mean.Value, judged.Count)
        );
        if (misfits.IsEmpty)
            return null;

        string gaps = string.Join("; ", misfits.ToArray().Select(InWords));
        return $"Model check: the fitted {outcome} rate is far from the observed one: {gaps}. "
            + ModelChecks.Remedy(evidence, [.. Settings(evidence)]);

        string InWords(int dose)
        {
            var (events, known) = observed(evidence.Data[dose]);
            return $"{Fixed(fitted[dose].Mean.Value, 3)} against {events}/{known} at {Level(dose)}";
        }
    }

    private static bool Disagree((int Events, int Known) observed, double rate, int dosesJudged)
    {
        var (events, known) = observed;
        rate = Math.Clamp(rate, 0, 1);
        double asFew = Binomial.CDF(rate, known, events);
        double asMany = 1 - Binomial.CDF(rate, known, events - 1);
        bool isSure = 2 * Math.Min(asFew, asMany) < ModelChecks.FalseAlarms / dosesJudged;
        return isSure && Math.Abs((double)events / known - rate) > SmallestGap;
    }

    private static IEnumerable<string> Settings(Evidence evidence)
    {
        if (evidence.IsAtMeanBiomarker)
            yield return $"{ModelChecks.Averaging} if the biomarker predicts the outcome";
        if (evidence.Settings is { DoseScale: DoseScale.Linear })
            yield return "model.dose_scale = \"log\" if the doses are widely spread";
    }
}
