using Posology.Configuration;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Expansion;

/// <summary>
/// The choice among an expansion's admissible doses: the lowest whose score is within a margin of the best.
/// </summary>
/// <param name="By">The score: mean utility, the observed response rate, or the Kaplan-Meier RMST.</param>
/// <param name="Margin">In the score's own unit.</param>
/// <param name="SurvivalCutoff">When choosing by RMST, a dose is closed if its RMST is this surely too short.</param>
internal sealed record ExpansionChoice(ExpansionMeasure By, double Margin, Utility Utility, double SurvivalCutoff)
{
    // Two rates can differ by exactly the margin.
    private const double Slack = 1e-9;

    public string MeasureName =>
        By switch
        {
            ExpansionMeasure.Utility => "posterior mean utility",
            ExpansionMeasure.Margin => "observed response rate",
            _ => "Kaplan-Meier RMST",
        };

    public static ExpansionChoice Read(SettingsReader table, Protocol protocol)
    {
        var by = table.Choice("by", ExpansionMeasure.Utility, "Select by utility, by a margin in response, or by RMST");
        double widest = by switch
        {
            ExpansionMeasure.Utility => 100,
            ExpansionMeasure.Margin => 1,
            _ => protocol.Limits.RmstHorizon,
        };
        return new(
            by,
            table.Number(
                "margin",
                by == ExpansionMeasure.Margin ? 0.05 : 0,
                Bounds.Between(0, widest),
                "A higher dose must be better by more than this"
            ),
            Utility.Read(table.Table("utility"), new(30, 50)),
            table.Number(
                "survival_cutoff",
                0.9,
                Bounds.Probability,
                "By RMST, pass over a dose when it is this surely too short"
            )
        );
    }

    public int? Choose(Look look, DoseSet doses)
    {
        var scores = new Estimate?[look.Data.DoseCount];
        foreach (int dose in doses)
            scores[dose] = Score(look, dose) is { } score ? new(score, 0) : null;
        if (By == ExpansionMeasure.Rmst)
            look.Close(
                look.Check(Rule.Survival, SurvivalCutoff, dose => doses.Contains(dose) ? TooShort(look, dose) : null),
                Rule.Survival
            );

        look.Scores = scores;
        var ranked = (doses & look.Open).Where(dose => scores[dose] is not null);
        if (ranked.IsEmpty)
            return null;

        double best = Of(ranked.Best(Of));
        int chosen = ranked.Where(dose => Of(dose) >= best - Margin - Slack).Lowest;
        if (Of(chosen) == best)
            look.Explain($"Level {chosen + 1} has the highest {MeasureName} of the admissible doses, {best:0.00}.");
        else
            look.Explain(
                $"Level {chosen + 1} is the lowest admissible dose whose {MeasureName}, {Of(chosen):0.00}, ",
                $"is within {Margin} of the highest, {best:0.00}."
            );
        return chosen;

        double Of(int dose) => scores[dose].GetValueOrDefault().Value;
    }

    private static Estimate? TooShort(Look look, int dose) =>
        KaplanMeier.Of(look.Patients, dose) is { } curve ? new(curve.ChanceRmstBelow(look.Protocol.Limits), 0) : null;

    private double? Score(Look look, int dose) =>
        By switch
        {
            ExpansionMeasure.Utility => Utility.PosteriorMean(look.Data, dose),
            ExpansionMeasure.Margin => look.Data[dose].ResponseKnown > 0 ? look.Data[dose].ResponseRate : null,
            _ => KaplanMeier.Of(look.Patients, dose)?.Rmst(look.Protocol.Limits.RmstHorizon),
        };
}
