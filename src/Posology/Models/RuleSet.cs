namespace Posology.Models;

/// <summary>
/// A named set of defaults, for a design's rules and its models. Any of them can still be set singly.
/// </summary>
public enum RuleSet
{
    /// <summary>The paper's text.</summary>
    Standard,

    /// <summary>What produced the paper's tables.</summary>
    Published,

    /// <summary>Ours, for trials unlike the paper's.</summary>
    Robust,
}
