using Posology.Configuration;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Demo;

internal enum ShortlistMeasure
{
    Response,
    Utility,
}

/// <summary>Which doses go on to stage 3.</summary>
/// <param name="Best">L: the best this many go on.</param>
/// <param name="Plateau">K: so do the best this many of those on the response plateau.</param>
/// <param name="Tolerance">
/// κ: how far below the highest Pr(response rate above its limit) the plateau reaches, as a fraction.
/// </param>
/// <param name="By">What "best" means.</param>
/// <param name="Utility">The utilities, if it means utility.</param>
internal sealed record Shortlist(int Best, int Plateau, double Tolerance, ShortlistMeasure By, Utility Utility)
{
    public static Shortlist Read(SettingsReader table, DesignContext context, RuleSet rules)
    {
        int best = table.Integer(
            "best",
            context.Protocol.DoseCount <= 5 ? 2 : 3,
            1,
            Protocol.MostDoses,
            "L: this many of the best doses go on to stage 3"
        );
        return new(
            best,
            table.Integer(
                "plateau",
                context.Protocol.DoseCount <= 5 ? 3 : 4,
                1,
                Protocol.MostDoses,
                "K: so do up to this many on the response plateau"
            ),
            table.Number(
                "kappa",
                rules == RuleSet.Robust ? 0.5 : 0.3,
                Bounds.Probability,
                "Depth of the plateau, as a fraction of the best probability of enough responses"
            ),
            table.Choice("by", ShortlistMeasure.Response, "What doses are ranked by"),
            context.Utility
        );
    }

    public void Apply(Look look, JointPosterior posterior)
    {
        var open = look.Open;
        var lowest = posterior.Response[look.Protocol.AllDoses.Best(Promise)].BeyondLimit;
        var bar = new Estimate((1 - Tolerance) * (1 - lowest.Value), (1 - Tolerance) * lowest.Error);
        var onPlateau = open.Where(dose => Promise(dose) > bar.Value);
        var best = open.Top(Best, dose => Merit(dose).Value);
        var chosen = best | onPlateau.Top(Plateau, dose => Merit(dose).Value);

        // These comparisons only note a close call.
        bool plateauHasRoom = (chosen & onPlateau).Count < Plateau;
        foreach (int dose in open - best)
        {
            if (chosen.Contains(dose) || plateauHasRoom)
                look.Compare(posterior.Response[dose].BeyondLimit with { Value = Promise(dose) }, bar);
        }

        foreach (int dropped in open - chosen)
        {
            foreach (int kept in chosen)
                look.Compare(Merit(dropped), Merit(kept));
        }
        string measure = By == ShortlistMeasure.Utility ? "utility" : "response rate";
        look.Explain(
            $"The shortlist is {TheBest(Best)} by mean {measure}, ",
            $"and {TheBest(Plateau)} of those whose probability of enough responses exceeds {bar.Value:0.000}."
        );
        look.Close(open - chosen, Rule.Shortlist);

        double Promise(int dose) => 1 - posterior.Response[dose].BeyondLimit.Value;

        Estimate Merit(int dose)
        {
            var toxicity = posterior.Toxicity[dose].Mean;
            var response = posterior.Response[dose].Mean;
            return By == ShortlistMeasure.Response
                ? response
                : new(Utility.Mean(toxicity.Value, response.Value), 100 * Math.Max(toxicity.Error, response.Error));
        }
    }

    private static string TheBest(int doses) =>
        doses switch
        {
            0 => "none",
            1 => "the best",
            _ => Invariant($"the best {doses}"),
        };
}
