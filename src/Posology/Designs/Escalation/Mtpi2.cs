using System.Collections.Concurrent;
using Posology.Models;

namespace Posology.Designs.Escalation;

/// <summary>
/// mTPI-2, also called the Keyboard design. Intervals as wide as the target one tile the rates from 0 to 1, and the
/// one with the most probability for its width says where the dose stands.
/// </summary>
internal sealed class Mtpi2(double target, TargetInterval interval) : TableRule(target)
{
    private const double Slack = 1e-9;

    private readonly ConcurrentDictionary<(int Toxicities, int Patients), int> moves = [];

    public override string Name => "mTPI-2";
    public TargetInterval Interval => interval;

    public override int Move(int toxicities, int patients) =>
        moves.GetOrAdd(
            (toxicities, patients),
            static (counts, rule) => rule.Strongest(counts.Toxicities, counts.Patients),
            this
        );

    // Key 0 is the target interval. A tie goes to the higher key, which is the more cautious.
    private int Strongest(int toxicities, int patients)
    {
        double width = interval.High - interval.Low;
        int first = -(int)Math.Ceiling(interval.Low / width - Slack);
        int last = (int)Math.Ceiling((1 - interval.High) / width - Slack);
        int strongest = first;
        for (int key = first + 1; key <= last; key++)
        {
            if (Density(key) >= Density(strongest) * (1 - Slack))
                strongest = key;
        }

        return -Math.Sign(strongest);

        double Density(int key)
        {
            double from = Math.Max(0, interval.Low + key * width);
            double to = Math.Min(1, interval.High + key * width);
            return (Below(to) - Below(from)) / (to - from);
        }

        double Below(double rate) => BetaBinomial.Uniform.Below(rate, toxicities, patients).Value;
    }
}
