namespace Posology.Models.Focus;

/// <summary>
/// The survival model's intervals and parameters. Time is in units of the RMST's horizon. The parameters are each
/// dose's log rate, the baseline's log ratio in each interval but the reference, and the two effects.
/// </summary>
internal readonly record struct SurvivalLayout(int DoseCount)
{
    public const int Intervals = 7;

    /// <summary>The last interval lies beyond the horizon, and only informs the rates.</summary>
    public const int IntervalsToHorizon = Intervals - 1;
    public const int ReferenceInterval = 4;

    public static ReadOnlySpan<double> Cuts => [0, 1.0 / 32, 1.0 / 16, 1.0 / 8, 1.0 / 4, 1.0 / 2, 1, 2];

    public int ToxicityEffect => DoseCount + Intervals - 1;
    public int ResponseEffect => ToxicityEffect + 1;
    public int Size => ResponseEffect + 1;

    /// <summary>The parameter of an interval other than the reference.</summary>
    public int Baseline(int interval) => DoseCount + (interval < ReferenceInterval ? interval : interval - 1);
}
