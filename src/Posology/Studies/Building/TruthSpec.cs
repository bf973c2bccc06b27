namespace Posology.Studies.Building;

/// <summary>The virtual patients of every scenario. The default hazard ratios are the paper's, and extreme.</summary>
public sealed record TruthSpec
{
    /// <summary>The shape of the survival curve; 1 is a constant hazard.</summary>
    public double? Shape { get; init; }

    /// <summary>For a patient with a toxicity; by default 20.</summary>
    public double? ToxicityHazardRatio { get; init; }

    /// <summary>For a patient who responds; by default 0.14.</summary>
    public double? ResponseHazardRatio { get; init; }

    /// <summary>Whether a patient must outlive the response window to respond.</summary>
    public bool? EarlyEventIsNoResponse { get; init; }

    internal void WriteTo(SettingsWriter settings)
    {
        settings.Set("truth.shape", Shape);
        settings.Set("truth.toxicity_hazard_ratio", ToxicityHazardRatio);
        settings.Set("truth.response_hazard_ratio", ResponseHazardRatio);
        settings.Set("truth.early_event_is_no_response", EarlyEventIsNoResponse);
    }
}
