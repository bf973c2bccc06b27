namespace Posology.Studies.Building;

/// <summary>Calendar time. Every figure is in the study's unit of time.</summary>
public sealed record CalendarSpec
{
    /// <summary>Arrivals in one unit of time. Without it, simulated outcomes are known at once.</summary>
    public double? AccrualRate { get; init; }

    /// <summary>The time until toxicity is known.</summary>
    public double? ToxicityWindow { get; init; }

    /// <summary>The time until response is known.</summary>
    public double? ResponseWindow { get; init; }

    /// <summary>The time until the biomarker is known.</summary>
    public double? BiomarkerWindow { get; init; }

    /// <summary>The hazard of dropping out.</summary>
    public double? DropoutRate { get; init; }

    internal void WriteTo(SettingsWriter settings)
    {
        settings.Set("calendar.accrual_rate", AccrualRate);
        settings.Set("calendar.toxicity_window", ToxicityWindow);
        settings.Set("calendar.response_window", ResponseWindow);
        settings.Set("calendar.biomarker_window", BiomarkerWindow);
        settings.Set("calendar.dropout_rate", DropoutRate);
    }
}
