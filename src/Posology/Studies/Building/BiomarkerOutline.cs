using Posology.Configuration;

namespace Posology.Studies.Building;

/// <summary>What is expected of a biomarker, in its own unit.</summary>
public sealed class BiomarkerOutline
{
    /// <summary>Its mean with no activity.</summary>
    public required double Inactive { get; init; }

    /// <summary>Its mean at full activity.</summary>
    public required double Active { get; init; }

    /// <summary>Its standard deviation between patients.</summary>
    public required double Spread { get; init; }

    internal Settings AddTo(Settings study) =>
        study
            .With("biomarker.centre", Inactive)
            .With("biomarker.scale", Spread)
            .With("biomarker.direction", Active < Inactive ? "lower" : "higher");
}
