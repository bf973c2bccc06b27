using Posology.Configuration;
using Posology.Trials;

namespace Posology.Studies;

/// <summary>The few things that a clinical team knows at the outset, from which a whole study is proposed.</summary>
/// <param name="Basics">The title, doses, units, limits, endpoints and calendar, as in a study file.</param>
/// <param name="LeastMedian">The shortest acceptable median, if the limit is not given as an RMST.</param>
/// <param name="HopedResponse">The response rate hoped for at the best dose.</param>
/// <param name="HopedMedian">The median hoped for there.</param>
/// <param name="Biomarker">Null if the trial has none.</param>
internal sealed record StudyOutline(
    Settings Basics,
    double? LeastMedian,
    double HopedResponse,
    double HopedMedian,
    BiomarkerOutline? Biomarker
)
{
    /// <summary>Throws if the outline cannot make a valid study.</summary>
    public Settings Propose()
    {
        var settings = Basics;
        if (LeastMedian is { } least)
        {
            double horizon = Study.Create(Basics.With("limits.min_rmst", 0)).Protocol.Limits.RmstHorizon;
            settings = settings.With("limits.min_rmst", Rounded(ExponentialRmst(least, horizon)));
        }

        var protocol = Study.Create(settings).Protocol;
        double leastMedian = LeastMedian ?? ExponentialMedian(protocol.Limits);
        if (HopedResponse <= protocol.Limits.MinResponse || HopedResponse >= 1)
            throw new InvalidInputException(
                "the response rate hoped for must be above the lowest acceptable one, and below 100%."
            );
        if (HopedMedian <= protocol.Calendar.ResponseWindow)
            throw new InvalidInputException(
                $"the median hoped for, {protocol.InWords(HopedMedian)}, would be over before response is assessed; check the unit of time."
            );
        if (HopedMedian <= leastMedian)
            throw new InvalidInputException(
                $"the median hoped for must be above the shortest acceptable one, which is {protocol.InWords(leastMedian)}"
                    + (LeastMedian is null ? " for that RMST under a constant hazard." : ".")
            );

        if (Biomarker is { } marker)
            settings = settings.With("biomarker", marker.Scale());
        settings = settings
            .With("truth.shape", 1)
            .With("truth.toxicity_hazard_ratio", 1.5)
            .With("truth.response_hazard_ratio", 0.5)
            .With("design", Designs(protocol))
            .With("scenario", new ProposedScenarios(this, protocol, leastMedian).All());
        // Where survival is short beside the response window, the rates hoped for can be reached only by the paper's
        // patients. The study then says nothing either way, and so is warned of them.
        const string MustOutlive = "truth.early_event_is_no_response";
        try
        {
            return Study.Create(settings.With(MustOutlive, true)).Source;
        }
        catch (InvalidInputException)
        {
            return Study.Create(settings).Source;
        }
    }

    public static double Rounded(double value) =>
        double.Parse(Phrases.Rounded(value, figures: 3), System.Globalization.CultureInfo.InvariantCulture);

    private static double ExponentialRmst(double median, double horizon) =>
        median / Math.Log(2) * (1 - Math.Pow(0.5, horizon / median));

    private static double ExponentialMedian(Limits limits) =>
        MathNet.Numerics.RootFinding.Bisection.FindRoot(
            median => ExponentialRmst(median, limits.RmstHorizon) - Math.Max(limits.MinRmst, 0.01 * limits.RmstHorizon),
            1e-6 * limits.RmstHorizon,
            1e12 * limits.RmstHorizon,
            1e-6,
            maxIterations: 300
        );

    private Settings[] Designs(Protocol protocol)
    {
        var focus = Settings.Empty.With("name", "Focus").With("kind", "focus");
        var demo = Settings.Empty.With("name", "DEMO").With("kind", "demo").With("rules", "robust");
        var practice = Settings
            .Empty.With("name", "BOIN and expansion")
            .With("kind", "boin")
            .With("backfill", protocol.Calendar.AccrualRate is not null)
            .With("stop_at_dose", 12)
            .With("expansion.doses", Math.Min(3, protocol.DoseCount))
            .With("expansion.per_dose", 22)
            .With("expansion.by", "rmst")
            .With("expansion.survival_cutoff", 0.6)
            .With("expansion.cutoffs.toxicity", 0.6)
            .With("expansion.cutoffs.response", 0.5);
        return Biomarker is null
            ? [focus.With("biomarker", false), demo.With("biomarker_in_models", false), practice]
            : [focus, demo, practice];
    }
}

/// <summary>A biomarker's mean with no activity and with full activity, and its standard deviation between patients.</summary>
internal sealed record BiomarkerOutline(double Inactive, double Active, double Spread)
{
    public Settings Scale() =>
        Settings
            .Empty.With("centre", Inactive)
            .With("scale", Spread)
            .With("direction", Active < Inactive ? "lower" : "higher");
}
