namespace Posology.Studies.Building;

/// <summary>A search for the settings that are most often correct, within limits on means over the scenarios.</summary>
public sealed record CalibrationSpec
{
    /// <summary>The limit on the patients in a trial.</summary>
    public double? MaxMeanPatients { get; init; }

    /// <summary>The limit on those treated at doses that are too toxic.</summary>
    public double? MaxOverdosedPatients { get; init; }

    /// <summary>The limit on selecting such a dose.</summary>
    public double? MaxOverdoseSelectionPercent { get; init; }

    /// <summary>The limit on selecting a dose when none is acceptable.</summary>
    public double? MaxFalseSelectionPercent { get; init; }

    /// <summary>
    /// The values to try of a design's settings, such as <c>cutoffs.toxicity</c>; by default the usual search.
    /// </summary>
    public IReadOnlyDictionary<string, double[]>? Search { get; init; }

    internal void WriteTo(SettingsWriter settings)
    {
        settings.Set("calibration.limits.mean_patients", MaxMeanPatients);
        settings.Set("calibration.limits.overdosed_patients", MaxOverdosedPatients);
        settings.Set("calibration.limits.overdose_selection_percent", MaxOverdoseSelectionPercent);
        settings.Set("calibration.limits.false_selection_percent", MaxFalseSelectionPercent);
        foreach (var (setting, values) in Search ?? new Dictionary<string, double[]>())
            settings.Set($"calibration.search.{setting}", values);
    }
}
