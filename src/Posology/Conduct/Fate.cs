using Posology.Conduct.Facts;

namespace Posology.Conduct;

/// <summary>What became of a patient. Each time is from their first dose, and is null if the data give none.</summary>
/// <param name="ToxicityAfter">When their toxicity began.</param>
/// <param name="DiedAfter">When they died.</param>
/// <param name="LeftAfter">When they left the trial, or were last known to be alive in it.</param>
/// <param name="Doubt">Why the data may hide an end inside the toxicity window, if they may.</param>
internal readonly record struct Fate(double? ToxicityAfter, double? DiedAfter, double? LeftAfter, FateDoubt Doubt)
{
    public UndatedEnd? UndatedEnd { get; init; }

    public bool IsInDoubt => Doubt != FateDoubt.None;

    public double? ObservedUntil => DiedAfter < LeftAfter ? DiedAfter : LeftAfter ?? DiedAfter;
}
