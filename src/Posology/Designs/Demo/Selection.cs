using Posology.Configuration;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Demo;

internal enum SelectionMeasure
{
    Rmst,
    Survival,
}

/// <summary>The final choice among the acceptable doses.</summary>
/// <param name="SurvivalTime">Null to rank by RMST; otherwise rank by the probability of surviving this long.</param>
/// <param name="Margin">The lowest dose within this of the best wins, in the units of the ranking.</param>
internal sealed record Selection(double? SurvivalTime, double Margin)
{
    public static Selection Read(SettingsReader table, Protocol protocol)
    {
        var measure = table.Choice(
            "by",
            SelectionMeasure.Rmst,
            "Rank by mean RMST, or by the probability of surviving to a set time"
        );
        bool bySurvival = measure == SelectionMeasure.Survival;
        double time = table.Number(
            "time",
            protocol.Limits.RmstHorizon / 2,
            Bounds.Positive,
            "That time; by default half the RMST horizon"
        );
        var margins = Bounds.Between(0, bySurvival ? 1 : protocol.Limits.RmstHorizon);
        return new(
            bySurvival ? time : null,
            table.Number("margin", 0, margins, "The lowest dose within this of the best wins: a time, or a probability")
        );
    }

    /// <summary>Null if no open dose has been followed.</summary>
    public int? Choose(Look look, JointPosterior posterior)
    {
        var scores = SurvivalTime is null
            ? Array.ConvertAll(posterior.Rmst, rmst => rmst?.Mean)
            : posterior.SurvivalAtTime;
        look.Scores = scores;
        var ranked = look.Open.Where(dose => scores[dose] is not null);
        if (ranked.IsEmpty)
            return null;

        int best = ranked.Best(dose => Score(dose).Value);
        var bar = Score(best) with { Value = Score(best).Value - Margin };
        int chosen = ranked.Where(dose => Score(dose).Value >= bar.Value).Lowest;
        foreach (int dose in ranked - DoseSet.Of(best))
            look.Compare(Score(dose), bar);
        string measure = SurvivalTime is null ? "mean RMST" : "probability of survival";
        double score = Score(chosen).Value;
        if (chosen == best)
            look.Explain($"Level {chosen + 1} has the highest {measure} of the acceptable doses, {score:0.00}.");
        else
            look.Explain(
                $"Level {chosen + 1} is the lowest acceptable dose whose {measure}, {score:0.00}, ",
                $"is within {Margin} of the highest, {Score(best).Value:0.00}."
            );
        return chosen;

        Estimate Score(int dose) => scores[dose].GetValueOrDefault();
    }
}
