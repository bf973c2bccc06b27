namespace Posology.Designs.Escalation;

/// <summary>
/// The i3+3 design of Liu, Wang and Ji: a rate above the interval de-escalates unless one toxicity fewer is below it.
/// </summary>
internal sealed class I3Plus3(double target, TargetInterval interval) : TableRule(target)
{
    // A rate such as 3/12 can lie exactly on an end of the interval.
    private const double Slack = 1e-9;

    public override string Name => "i3+3";
    public TargetInterval Interval => interval;

    public override int Move(int toxicities, int patients)
    {
        if (IsBelow(toxicities, patients))
            return Up;
        bool isAbove = toxicities > interval.High * patients + Slack;
        return isAbove && !IsBelow(toxicities - 1, patients) ? Down : Stay;
    }

    private bool IsBelow(int toxicities, int patients) => toxicities < interval.Low * patients - Slack;
}
