using Posology.Configuration;
using Posology.Trials;

namespace Posology.Models;

/// <summary>How the survival model sees time.</summary>
/// <param name="Reference">Times are divided by this, so a rate is the cumulative hazard at this time.</param>
/// <param name="CensorAt">Follow-up after this is left out; infinite to keep it all.</param>
internal sealed record SurvivalClock(double Reference, double CensorAt)
{
    /// <summary>The paper's: months, and all the follow-up.</summary>
    public static SurvivalClock InMonths(Protocol protocol) => new(1 / protocol.MonthsPerUnit, double.PositiveInfinity);

    public static SurvivalClock Read(SettingsReader table, Protocol protocol, bool robust)
    {
        double month = 1 / protocol.MonthsPerUnit;
        double horizon = protocol.Limits.RmstHorizon;
        double reference = table.Number(
            "time_reference",
            robust ? horizon / 2 : month,
            Bounds.Between(0.0001 * month, 1200 * month),
            "Times are divided by this, so a dose's rate is its cumulative hazard at this time"
        );
        bool censors = table.Flag("censor_at_horizon", robust, "Fit survival only up to the RMST's horizon");
        return new(reference, censors ? horizon : double.PositiveInfinity);
    }

    public float LogOf(double time) => (float)Math.Log(time / Reference);
}
