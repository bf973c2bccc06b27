using Posology.Configuration;
using Posology.Models;
using Posology.Models.Logistic;
using Posology.Trials;

namespace Posology.Designs.Escalation;

/// <summary>
/// The Bayesian logistic regression model with overdose control. Its curve's thresholds bound the target band.
/// </summary>
internal sealed record Blrm(ToxicityCurve Curve, double ReferenceDose, double OverdoseCutoff) : IEscalationRule
{
    // Counts recur, so the fit is remembered and can afford to be close at either precision.
    private const double EffectiveDraws = 16_000;
    private const int MostDraws = 1 << 17;
    private const double NegligibleTarget = 0.05;

    public static Blrm Read(SettingsReader table, Protocol protocol, double target)
    {
        double reference = table.Number(
            "reference_dose",
            protocol.Doses.LastOrDefault(1),
            Bounds.Positive,
            "Dose at which the intercept applies; by default the top one"
        );
        double low = table.Number(
            "target_low",
            Math.Round(target * 2 / 3, 4),
            Bounds.OpenProbability,
            "Lower end of the target band"
        );
        double high = table.Number(
            "target_high",
            Math.Round(target + 0.05, 4),
            Bounds.OpenProbability,
            "Upper end of the target band; above it is an overdose"
        );
        if (low >= high)
            table.Reject("target_low", "the band is empty; make it lower than target_high");
        double usualLogit = Math.Log(target / (1 - target));
        var intercept = NormalPrior.Read(
            table,
            "intercept",
            usualLogit,
            4,
            "the logit of toxicity at the reference dose"
        );
        var logSlope = NormalPrior.Read(table, "log_slope", 0, 1, "the log of the slope on log dose");
        double correlation = table.Number(
            "correlation",
            0,
            Bounds.Between(-0.95, 0.95),
            "Prior correlation of the two"
        );
        double cutoff = table.Number(
            "overdose_cutoff",
            0.25,
            Bounds.OpenProbability,
            "Highest allowed probability of an overdose"
        );
        float[] logDoses = [.. protocol.Doses.Select(dose => (float)Math.Log(dose / reference))];
        return new(new(intercept, logSlope, correlation, logDoses, Thresholds: [low, high]), reference, cutoff);
    }

    public string Name => "BLRM";

    public ToxicityEstimate[] Fit(TrialData data, Fits fits) =>
        fits.FromToxicityCounts(this, data, () => Curve.Fit(data, fits.Work.Toxicity, EffectiveDraws, MostDraws));

    public int? Next(Look look) =>
        Choose(look, look.Protocol.AllDoses & DoseSet.Below(look.State.CurrentDoseIndex + 2), "No level is skipped");

    public int? Select(Look look, DoseSet candidates) =>
        Choose(look, candidates, "Only a tried and open dose can be selected");

    /// <summary>
    /// Overdose control is the rule for every patient (Neuenschwander, Branson and Gsponer, 2008). Until the first
    /// toxicity only the prior could object, and the protocol's starting dose and titration overrule that.
    /// </summary>
    public Objection[] Objections(SecondOpinion question)
    {
        if (question.Data.Toxicities == 0)
            return [];
        var posterior = Fit(question.Data, question.Fits);
        var failing = question.Protocol.AllDoses.Where(dose => posterior[dose].Above[1].Value > OverdoseCutoff);
        if (failing.IsEmpty)
            return [];
        string why =
            $"{question.Protocol.Describe(failing.Lowest)} fails overdose control: the probability of an overdose there is "
            + $"{Phrases.Fixed(posterior[failing.Lowest].Above[1].Value, 3)}, above the cutoff {Phrases.Plain(OverdoseCutoff)}";
        return [new(failing.Lowest, IncludesDose: true, question.Data.Toxicities, why)];
    }

    public Summary[] Toxicity(TrialData data, Fits fits, Protocol protocol)
    {
        var atLimit = Curve with { Thresholds = [protocol.Limits.MaxToxicity] };
        var estimates = atLimit.Fit(data, fits.Work.Toxicity, EffectiveDraws, MostDraws, withIntervals: true);
        return
        [
            .. estimates.Select(estimate => new Summary(new(estimate.Mean, 0), estimate.Above[0], estimate.Interval)),
        ];
    }

    public DoseSet Forbidden(Look look) =>
        look.Protocol.AllDoses.Where(dose => Fit(look.Data, look.Fits)[dose].Above[1].Value > OverdoseCutoff);

    /// <param name="look">The look.</param>
    /// <param name="candidates">The doses to choose among.</param>
    /// <param name="otherLimit">Why there are no higher candidates.</param>
    private int? Choose(Look look, DoseSet candidates, string otherLimit)
    {
        var posterior = Fit(look.Data, look.Fits);
        var allowed =
            look.Protocol.AllDoses - look.Check(Rule.Toxicity, OverdoseCutoff, dose => posterior[dose].Above[1]);
        var eligible = candidates & allowed;
        if (eligible.IsEmpty)
            return null;

        int best = eligible.Best(InBand);
        if (InBand(best) <= NegligibleTarget)
            best = eligible.Highest;
        string limit =
            eligible.Highest < allowed.Highest
                ? $"{otherLimit}, so the limit is {Phrases.Level(eligible.Highest)}. "
                : "";
        look.Explain(
            $"Overdose control allows up to level {allowed.Highest + 1}. {limit}",
            $"The BLRM chooses level {best + 1}, which is in the target band with probability {InBand(best):0.000}."
        );
        return best;

        double InBand(int dose) => posterior[dose].Above[0].Value - posterior[dose].Above[1].Value;
    }
}
