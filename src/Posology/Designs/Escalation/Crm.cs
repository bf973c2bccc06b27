using Posology.Configuration;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Escalation;

internal enum CrmEstimate
{
    PlugIn,
    PosteriorMean,
}

/// <summary>
/// The continual reassessment method. It never skips upward, nor escalates straight after a cohort at or above the
/// target.
/// </summary>
internal sealed record Crm(PowerModel Model, double Target, CrmEstimate Estimate) : IEscalationRule
{
    public static Crm Read(SettingsReader table, int doseCount, double target)
    {
        int guessedLevel = table.Integer(
            "guessed_level",
            (doseCount + 1) / 2,
            1,
            Math.Max(1, doseCount),
            "Level thought to be the MTD, for the default skeleton"
        );

        // Both ends of the interval must be probabilities, as in dfcrm's getprior.
        double widest = Math.Min(target, 1 - target);
        double halfWidth = table.Number(
            "half_width",
            Math.Min(0.05, target / 4),
            new(width => width > 0 && width < widest, Invariant($"a number above 0 and below {widest:G6}")),
            "Half-width of the default skeleton's indifference interval"
        );
        double[] usual = PowerModel.SkeletonFor(doseCount, target, halfWidth, guessedLevel - 1);
        double[] skeleton = table.Numbers(
            "skeleton",
            Bounds.OpenProbability,
            "Prior guess of each dose's toxicity",
            usual
        ) ?? usual;
        bool rises = skeleton.Zip(skeleton.Skip(1)).All(pair => pair.First < pair.Second);
        if (table.Has("skeleton") && (skeleton.Length != doseCount || !rises))
            table.Reject("skeleton", Invariant($"give {doseCount} increasing probabilities, one for each dose"));
        double variance = table.Number(
            "variance",
            1.34,
            Bounds.Between(0.01, 25),
            "Prior variance of the power model's parameter"
        );
        var estimate = table.Choice(
            "estimate",
            CrmEstimate.PlugIn,
            "Which estimate of toxicity is compared with the target"
        );
        return new(new(skeleton, variance), target, estimate);
    }

    public string Name => "CRM";

    public int? Next(Look look)
    {
        int current = look.State.CurrentDoseIndex;
        double[] rates = Rates(Fit(look.Data, look.Fits));
        int nearest = Nearest(rates, look.Protocol.AllDoses);
        int toxicities = look.Data[current].Toxicities - look.State.BeforeCohort.Toxicities;
        int patients = look.Data[current].ToxicityKnown - look.State.BeforeCohort.Patients;
        int highest = patients > 0 && toxicities < Target * patients ? current + 1 : current;
        look.Explain(
            $"The CRM puts level {nearest + 1} nearest the target, at {rates[nearest]:0.000}. ",
            $"After {toxicities} of {patients} with toxicity in the last cohort it may go as high as level {Math.Min(highest, look.Open.Highest) + 1}."
        );
        return Math.Min(nearest, highest);
    }

    public Objection[] Objections(SecondOpinion question)
    {
        if (!question.IsUnchecked)
            return [];
        var protocol = question.Protocol;
        double[] rates = Rates(Fit(question.AtBest(), question.Fits));
        int nearest = Nearest(rates, protocol.AllDoses);
        if (nearest == protocol.DoseCount - 1)
            return [];
        string why =
            $"the CRM goes no higher than {protocol.Describe(nearest)}, {SecondOpinion.EvenIfClear}: "
            + $"its estimate at the next level would be {Phrases.Fixed(rates[nearest + 1], 3)}, against a target of {Phrases.Plain(Target)}";
        return [new(nearest + 1, IncludesDose: true, question.Data.Toxicities, why)];
    }

    public int? Select(Look look, DoseSet candidates) => Select(look, candidates, Fit(look.Data, look.Fits));

    public int? Select(Look look, DoseSet candidates, PowerPosterior posterior)
    {
        if (candidates.IsEmpty)
            return null;
        double[] rates = Rates(posterior);
        int mtd = Nearest(rates, candidates);
        look.Explain(
            $"Level {mtd + 1} is the MTD: ",
            $"of the tried and open doses its estimate, {rates[mtd]:0.000}, is the nearest to the target of {Target}."
        );
        return mtd;
    }

    public Summary[] Toxicity(TrialData data, Fits fits, Protocol protocol) => Summaries(Fit(data, fits), protocol);

    public Summary[] Summaries(PowerPosterior posterior, Protocol protocol)
    {
        return [.. Rates(posterior).Select(At)];

        Summary At(double rate, int dose)
        {
            double tooToxic = posterior.Above(dose, protocol.Limits.MaxToxicity);
            return new(Mean: new(rate, 0), BeyondLimit: new(tooToxic, 0), posterior.Interval(dose));
        }
    }

    public double[] Rates(PowerPosterior posterior) =>
        Estimate == CrmEstimate.PlugIn ? posterior.PlugIn : posterior.Mean;

    public int Nearest(double[] rates, DoseSet doses) => doses.Best(dose => -Math.Abs(rates[dose] - Target));

    private PowerPosterior Fit(TrialData data, Fits fits) => fits.FromToxicityCounts(this, data, () => Model.Fit(data));
}
