namespace Posology.Studies.Building;

/// <summary>The names that tables, charts and prose give the endpoints.</summary>
public sealed record EndpointsSpec
{
    /// <summary>Such as DLT.</summary>
    public string? Toxicity { get; init; }

    /// <summary>The name of the rate, such as ORR.</summary>
    public string? Response { get; init; }

    /// <summary>Such as PFS.</summary>
    public string? Survival { get; init; }

    /// <summary>Such as ctDNA.</summary>
    public string? Biomarker { get; init; }

    /// <summary>The biomarker's unit.</summary>
    public string? BiomarkerUnit { get; init; }

    internal void WriteTo(SettingsWriter settings)
    {
        settings.Set("endpoints.toxicity", Toxicity);
        settings.Set("endpoints.response", Response);
        settings.Set("endpoints.survival", Survival);
        settings.Set("endpoints.biomarker", Biomarker);
        settings.Set("endpoints.biomarker_unit", BiomarkerUnit);
    }
}
