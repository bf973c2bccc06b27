using Posology.Designs;

namespace Posology.Conduct;

/// <summary>What a live trial takes from its study.</summary>
/// <param name="Design">The design that it runs.</param>
/// <param name="Settings">Every setting's value as text, so that an amendment can list what it changes.</param>
/// <param name="DoseLabels">The amount that each label in a patient file stands for.</param>
/// <param name="FilesGiveLevels">Whether patient files give doses by their level numbers.</param>
internal sealed record TrialRules(
    BuiltInDesign Design,
    IReadOnlyDictionary<string, string> Settings,
    IReadOnlyDictionary<string, double> DoseLabels,
    bool FilesGiveLevels
)
{
    /// <summary>The strata that randomisation is balanced within; empty if there are none.</summary>
    public IReadOnlyList<string> Strata { get; init; } = [];

    /// <summary>Whether the toxicity window is the protocol's own, and not just the default.</summary>
    public bool StatesToxicityWindow { get; init; }
}
