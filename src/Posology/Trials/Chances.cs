namespace Posology.Trials;

/// <summary>
/// Posterior probabilities about which dose is the right one. Those of being best, and of none, sum to 1.
/// </summary>
/// <param name="Best">For each dose, that it is the best of those within all three limits.</param>
/// <param name="Good">
/// For each dose, that it is within the limits and its RMST is within the margin of the highest such.
/// </param>
/// <param name="None">That no dose is within all three limits.</param>
internal sealed record Chances(Estimate[] Best, Estimate[] Good, Estimate None)
{
    /// <summary>To the four decimals that a record keeps, and without their errors.</summary>
    public Chances Rounded() => new(Array.ConvertAll(Best, Round), Array.ConvertAll(Good, Round), Round(None));

    private static Estimate Round(Estimate chance) => new(Math.Round(chance.Value, 4), 0);
}
