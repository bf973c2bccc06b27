using Posology.Configuration;

namespace Posology.Trials;

/// <summary>The law of the gaps between arrivals.</summary>
internal enum Arrivals
{
    Poisson,

    /// <summary>From zero to twice the mean.</summary>
    Uniform,
}

/// <summary>
/// When patients arrive and their outcomes become known. With no accrual rate, a simulated look sees complete outcomes.
/// </summary>
internal sealed record Calendar(
    double? AccrualRate,
    double BiomarkerWindow,
    double ToxicityWindow,
    double ResponseWindow,
    double DropoutRate,
    double FinalFollowUp,
    Sentinels Sentinels
)
{
    public Arrivals Arrivals { get; init; }

    public static Calendar Read(SettingsReader table, double month, double rmstHorizon)
    {
        double? accrualRate = table.OptionalNumber(
            "accrual_rate",
            Bounds.Positive,
            "Mean arrivals per time unit; setting it turns calendar time on in simulations"
        );
        double biomarkerWindow = table.Number(
            "biomarker_window",
            0.25 * month,
            Bounds.NotNegative,
            "Time until the biomarker is known"
        );
        double toxicityWindow = table.Number(
            "toxicity_window",
            month,
            Bounds.Positive,
            "Length of the toxicity assessment"
        );
        double responseWindow = table.Number(
            "response_window",
            2 * month,
            Bounds.NotNegative,
            "Time until response is known"
        );
        double dropoutRate = table.Number(
            "dropout_rate",
            0,
            Bounds.NotNegative,
            "Hazard of leaving the trial, per time unit"
        );
        double finalFollowUp = table.Number(
            "final_follow_up",
            accrualRate is null ? 0 : rmstHorizon,
            Bounds.NotNegative,
            "How long the last patient is followed before the selection"
        );
        if (dropoutRate * toxicityWindow > 1)
        {
            table.Reject(
                "dropout_rate",
                "most patients would leave within the toxicity window; "
                    + "give a hazard per time unit, such as 0.01 a month"
            );
        }

        var sentinels = Sentinels.Read(table, toxicityWindow);
        return new(accrualRate, biomarkerWindow, toxicityWindow, responseWindow, dropoutRate, finalFollowUp, sentinels)
        {
            Arrivals = table.Choice(
                "arrivals",
                Arrivals.Poisson,
                "Whether gaps between arrivals are exponential, or uniform up to twice their mean"
            ),
        };
    }
}
