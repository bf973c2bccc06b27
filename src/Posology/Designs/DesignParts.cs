namespace Posology.Designs;

/// <summary>Where the next cohort of an escalation should go.</summary>
public enum DoseMove
{
    /// <summary>One level down.</summary>
    Down = -1,

    /// <summary>To the same dose.</summary>
    Stay = 0,

    /// <summary>One level up.</summary>
    Up = 1,
}

/// <summary>
/// Rules of your own, to take the place of a built-in design's. Each is called by several threads at once, and must
/// go only by the look. It may read the look and explain itself on it; the design makes the decision.
/// </summary>
public sealed class DesignParts
{
    /// <summary>
    /// In place of an interval design's table, as a whole trial or as stage 1: the move from the current dose, once
    /// its cohort is assessed. Elimination, closed doses, the sizes and the estimate of the MTD stay the design's.
    /// </summary>
    public Func<Look, DoseMove>? Escalation { get; init; }

    /// <summary>
    /// The last word when the design is about to select. It is given the design's own choice, and returns any dose
    /// that is among <see cref="Look.OpenDoseIndexes"/> and has been tried, or null to select none.
    /// </summary>
    public Func<Look, int, int?>? Selection { get; init; }
}
