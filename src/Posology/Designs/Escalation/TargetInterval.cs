using Posology.Configuration;

namespace Posology.Designs.Escalation;

/// <summary>The toxicity rates that mTPI-2 and i3+3 count as on target.</summary>
internal readonly record struct TargetInterval(double Low, double High)
{
    private const double UsualMargin = 0.05;

    public static TargetInterval Read(SettingsReader table, double target)
    {
        double usual = Math.Min(UsualMargin, target / 2);
        double low = table.Number(
            "low",
            Math.Round(target - usual, 9),
            Bounds.Between(0.001, target),
            "Lower end of the target interval"
        );
        double high = table.Number(
            "high",
            Math.Round(target + usual, 9),
            Bounds.Between(target, 0.99),
            "Its upper end"
        );
        if (high - low >= 0.0099)
            return new(low, high);
        table.Reject("high", "the interval must be at least 0.01 wide");
        return new(target - usual, target + usual);
    }
}
