namespace Posology.Studies.Building;

/// <summary>The clinical limits that a dose must meet.</summary>
public sealed record LimitsSpec
{
    /// <summary>The highest acceptable toxicity rate, as a fraction.</summary>
    public double? MaxToxicity { get; init; }

    /// <summary>The lowest acceptable response rate, as a fraction.</summary>
    public double? MinResponse { get; init; }

    /// <summary>The shortest acceptable restricted mean survival time (RMST).</summary>
    public double? MinRmst { get; init; }

    /// <summary>The time up to which the RMST is taken.</summary>
    public double? RmstHorizon { get; init; }

    internal void WriteTo(SettingsWriter settings)
    {
        settings.Set("limits.max_toxicity", MaxToxicity);
        settings.Set("limits.min_response", MinResponse);
        settings.Set("limits.min_rmst", MinRmst);
        settings.Set("limits.rmst_horizon", RmstHorizon);
    }
}
