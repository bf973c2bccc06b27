using Posology.Configuration;

namespace Posology.Studies.Building;

/// <summary>
/// A guess at the truth. Each list has one figure for each dose; one that no design uses can be left out.
/// </summary>
/// <param name="Name">It also seeds the virtual patients.</param>
public sealed record ScenarioSpec(string Name)
{
    /// <summary>A sentence for the report, on why the scenario is there.</summary>
    public string? Rationale { get; init; }

    /// <summary>The mean biomarker.</summary>
    public IReadOnlyList<double>? BiomarkerMean { get; init; }

    /// <summary>The toxicity rates.</summary>
    public required IReadOnlyList<double> Toxicity { get; init; }

    /// <summary>The response rates.</summary>
    public IReadOnlyList<double>? Response { get; init; }

    /// <summary>The median survival. Give this or <see cref="Rmst"/>.</summary>
    public IReadOnlyList<double>? Median { get; init; }

    /// <summary>The restricted mean survival time.</summary>
    public IReadOnlyList<double>? Rmst { get; init; }

    /// <summary>Any other settings of the scenario, by their names in a study file.</summary>
    public Settings More { get; init; } = Settings.Empty;

    internal Settings ToSettings()
    {
        var settings = new SettingsWriter();
        settings.Set("name", Name);
        settings.Set("rationale", Rationale);
        settings.Set("biomarker_mean", BiomarkerMean);
        settings.Set("toxicity", Toxicity);
        settings.Set("response", Response);
        settings.Set("median", Median);
        settings.Set("rmst", Rmst);
        return settings.Joined(More);
    }
}
