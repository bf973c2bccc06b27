using MathNet.Numerics;
using MathNet.Numerics.Integration;
using Posology.Configuration;
using Posology.Trials;

namespace Posology.Simulation;

internal enum SurvivalFamily
{
    Weibull,
    LogLogistic,
}

/// <summary>
/// Effects of one standard deviation of a patient's own biomarker: on the log odds of toxicity and response, and on the
/// log rate of survival.
/// </summary>
internal sealed record Mediation(double Toxicity, double Response, double Survival)
{
    public bool IsNone => this is { Toxicity: 0, Response: 0, Survival: 0 };

    public static Mediation Read(SettingsReader table)
    {
        var slopes = Bounds.Between(-3, 3);
        return new(
            table.Number(
                "toxicity",
                0,
                slopes,
                "Log odds ratio of toxicity for one standard deviation of the biomarker"
            ),
            table.Number("response", 0, slopes, "Log odds ratio of response for the same"),
            table.Number("survival", 0, slopes, "Log hazard ratio for the same")
        );
    }
}

/// <summary>
/// How the patients change as a trial goes on: in the log odds of response, and in the log rate of survival.
/// </summary>
internal sealed record Drift(double Response, double Survival)
{
    /// <summary>The change is spread evenly over this many patients, and goes on at that pace.</summary>
    public const double Patients = 100;

    public bool IsNone => this is { Response: 0, Survival: 0 };

    public static Drift Read(SettingsReader table) =>
        new(
            table.Number(
                "response",
                0,
                Bounds.Between(-3, 3),
                "Change in the log odds of response over every 100 patients enrolled"
            ),
            table.Number("survival", 0, Bounds.Between(-3, 3), "Change in the log rate of survival over the same")
        );
}

/// <summary>The form of a scenario's outcomes, apart from its figures for each dose.</summary>
internal sealed record Truth(
    double BiomarkerSd,
    double BiomarkerSkewness,
    Mediation Mediation,
    double Correlation,
    SurvivalFamily Family,
    double Shape,
    double ToxicityEffect,
    double ResponseEffect,
    double CureFraction,
    double FollowUp,
    Drift Drift
)
{
    private static readonly GaussLegendreRule Panel = new(0, 1, 16);

    // A log-normal with this σ has the stated skewness.
    private readonly double logSpread = LogSpread(Math.Abs(BiomarkerSkewness));

    /// <summary>The time that a patient must outlive to count as a responder; 0 if there is none.</summary>
    public double AssessedAt { get; init; }

    /// <summary>Whether the study says, either way, if a patient with an early event can respond.</summary>
    public bool SettlesEarlyEvents { get; init; }

    /// <summary>Whether toxicity has the paper's hazard ratio of 20 only because the study gives no other.</summary>
    public bool HasUsualToxicityEffect { get; init; }

    /// <summary>Whether a table gives an outcome's effect on survival, in either form.</summary>
    public static bool StatesEffect(Settings table, string outcome) =>
        FormsOf(outcome).Any(key => table[key] is not null);

    /// <summary>The shared table, less each effect that a scenario's own gives in either form.</summary>
    public static Settings Inherited(Settings shared, Settings own)
    {
        string[] outcomes = ["toxicity", "response"];
        var replaced = outcomes.Where(outcome => StatesEffect(own, outcome)).SelectMany(FormsOf);
        return replaced.Aggregate(shared, (table, key) => table.Without(key));
    }

    public static Truth Read(SettingsReader table, Protocol protocol)
    {
        var mediation = table.Table("mediation");

        bool mustOutlive = table.Flag(
            "early_event_is_no_response",
            false,
            "A patient whose event comes within the response window does not respond"
        );
        double usualFollowUp = Math.Max(24 / protocol.MonthsPerUnit, protocol.Limits.RmstHorizon);
        return new(
            BiomarkerSd: table.Number(
                "biomarker_sd",
                protocol.Biomarker.Scale,
                Bounds.Positive,
                "Standard deviation of the biomarker within a dose"
            ),
            BiomarkerSkewness: table.Number(
                "biomarker_skewness",
                0,
                Bounds.Between(-6, 6),
                "Skewness of the biomarker within a dose"
            ),
            Mediation: Mediation.Read(mediation),
            Correlation: table.Number(
                "correlation",
                0,
                Bounds.Between(-0.95, 0.95),
                "Latent normal correlation of toxicity and response"
            ),
            Family: table.Choice("survival", SurvivalFamily.Weibull, "Family of the survival times"),
            Shape: table.Number("shape", 1.5, Bounds.Between(0.2, 10), "Shape of that family"),
            ToxicityEffect: ReadEffect(table, "toxicity", usual: 3),
            ResponseEffect: ReadEffect(table, "response", usual: -2),
            CureFraction: table.Number(
                "cure_fraction",
                0,
                Bounds.Between(0, 0.99),
                "Share of patients who never have the event"
            ),
            FollowUp: table.Number(
                "follow_up",
                usualFollowUp,
                Bounds.Positive,
                "Each patient is censored at this time"
            ),
            Drift: Drift.Read(table.Table("drift"))
        )
        {
            AssessedAt = mustOutlive ? protocol.Calendar.ResponseWindow : 0,
            SettlesEarlyEvents = table.Has("early_event_is_no_response"),
            HasUsualToxicityEffect = !StatesEffect(table.Content, "toxicity"),
        };
    }

    /// <summary>
    /// A patient's departure from the dose's mean biomarker, with mean 0 and variance 1, from a standard normal.
    /// </summary>
    public double Residual(double normal)
    {
        if (logSpread < 1e-4)
            return normal;
        double sign = Math.Sign(BiomarkerSkewness);
        double variance = logSpread * logSpread;
        return sign * (Math.Exp(sign * logSpread * normal - variance / 2) - 1) / Math.Sqrt(Math.Exp(variance) - 1);
    }

    /// <summary>The probability of outliving a time.</summary>
    public double Survival(double logRate, double time) =>
        CureFraction + (1 - CureFraction) * Uncured(Math.Exp(logRate + Shape * Math.Log(time)));

    /// <summary>The time at which survival falls to a given level; infinite for the cured.</summary>
    public double TimeAt(double logRate, double survival)
    {
        if (survival <= CureFraction)
            return double.PositiveInfinity;
        double level = (survival - CureFraction) / (1 - CureFraction);
        double load = Family == SurvivalFamily.Weibull ? -Math.Log(level) : 1 / level - 1;
        return Math.Max(1e-9, Math.Exp((Math.Log(load) - logRate) / Shape));
    }

    public double Rmst(double logRate, double horizon) =>
        horizon * (CureFraction + (1 - CureFraction) * Area(logRate + Shape * Math.Log(horizon)));

    private static string[] FormsOf(string outcome) => [$"{outcome}_hazard_ratio", $"{outcome}_effect"];

    private static double ReadEffect(SettingsReader table, string outcome, double usual)
    {
        string ratioKey = $"{outcome}_hazard_ratio";
        string logKey = $"{outcome}_effect";
        double? ratio = table.OptionalNumber(
            ratioKey,
            Bounds.Between(1e-4, 1e4),
            $"Hazard ratio of a patient with a {outcome}; by default the paper's {Phrases.Rounded(Math.Exp(usual), 2)}"
        );
        double effect = table.Number(
            logKey,
            ratio is { } given ? Math.Log(given) : usual,
            Bounds.Between(-10, 10),
            "The log of that ratio, in its place"
        );
        if (table.Has(ratioKey) && table.Has(logKey))
            table.Reject(ratioKey, $"give either this or {logKey}, not both");
        return effect;
    }

    private static double LogSpread(double skewness)
    {
        double root = Math.Cbrt(1 + skewness * skewness / 2 + skewness * Math.Sqrt(1 + skewness * skewness / 4));
        return Math.Sqrt(Math.Max(0, Math.Log(root + 1 / root - 1)));
    }

    private double Uncured(double load) => Family == SurvivalFamily.Weibull ? Math.Exp(-load) : 1 / (1 + load);

    /// <summary>
    /// The mean of the uncured survival curve over the horizon, given the log of rate × horizon^shape.
    /// </summary>
    private double Area(double logLoad)
    {
        if (logLoad < -25)
            return 1;
        if (Family == SurvivalFamily.Weibull)
            return Math.Exp(SpecialFunctions.GammaLn(1 + 1 / Shape) - logLoad / Shape)
                * (logLoad > 6 ? 1 : SpecialFunctions.GammaLowerRegularized(1 / Shape, Math.Exp(logLoad)));

        // On the scale of log time the integrand is smooth, and level below where the panels stop.
        double width = Math.Min(4, 5 / Shape);
        double area = 0;
        double top = 0;
        for (; top > -20 && logLoad + Shape * top > -18; top -= width)
        {
            for (int k = 0; k < Panel.Order; k++)
            {
                double logTime = top - width * Panel.GetAbscissa(k);
                area += width * Panel.GetWeight(k) * Math.Exp(logTime) * Uncured(Math.Exp(logLoad + Shape * logTime));
            }
        }

        return area + Math.Exp(top) * Uncured(Math.Exp(logLoad + Shape * top));
    }
}
