namespace Posology.Conduct;

/// <summary>What became of a patient. Each time is from their first dose, and is null if the data give none.</summary>
/// <param name="ToxicityAfter">When their toxicity began.</param>
/// <param name="DiedAfter">When they died.</param>
/// <param name="LeftAfter">When they left the trial, or were last known to be alive in it.</param>
/// <param name="IsInDoubt">
/// Whether their survival event came inside the toxicity window, and the data do not show what followed it.
/// </param>
internal readonly record struct Fate(double? ToxicityAfter, double? DiedAfter, double? LeftAfter, bool IsInDoubt)
{
    public double? ObservedUntil => DiedAfter < LeftAfter ? DiedAfter : LeftAfter ?? DiedAfter;
}
