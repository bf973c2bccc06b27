using Posology.Configuration;
using Posology.Trials;

namespace Posology.Studies.Building;

/// <summary>A study, with a property for each usual setting. One left null takes the default of a study file.</summary>
public sealed record StudySpec
{
    /// <summary>The dose amounts, lowest first.</summary>
    public required IReadOnlyList<double> Doses { get; init; }

    /// <summary>Shown in results.</summary>
    public string? Title { get; init; }

    /// <summary>Shown after each dose.</summary>
    public string? DoseUnit { get; init; }

    /// <summary>The unit of every time; by default months.</summary>
    public TimeUnit? TimeUnit { get; init; }

    /// <summary>The endpoints' own names.</summary>
    public EndpointsSpec? Endpoints { get; init; }

    /// <summary>What a dose must meet.</summary>
    public LimitsSpec? Limits { get; init; }

    /// <summary>Accrual, and how long outcomes take.</summary>
    public CalendarSpec? Calendar { get; init; }

    /// <summary>The designs. With none, the study has DEMO with every default.</summary>
    public IReadOnlyList<DesignSpec> Designs { get; init; } = [];

    /// <summary>The truths to simulate.</summary>
    public IReadOnlyList<ScenarioSpec> Scenarios { get; init; } = [];

    /// <summary>How a virtual patient's outcomes bear on each other.</summary>
    public TruthSpec? Truth { get; init; }

    /// <summary>How many plausible scenarios to draw, beside those.</summary>
    public int? RandomScenarios { get; init; }

    /// <summary>What a calibration searches, and within what limits.</summary>
    public CalibrationSpec? Calibration { get; init; }

    /// <summary>Any other settings of the study, by their names in a study file.</summary>
    public Settings More { get; init; } = Settings.Empty;

    /// <summary>Checks the settings and builds the study.</summary>
    /// <exception cref="InvalidInputException">
    /// Some setting is wrong. Each is named as a study file names it.
    /// </exception>
    public Study Build() => Study.Create(ToSettings());

    /// <summary>The same study by the names of a study file, not yet checked.</summary>
    public Settings ToSettings()
    {
        var settings = new SettingsWriter();
        settings.Set("format", StudyContent.Format);
        settings.Set("title", Title);
        settings.Set("doses", Doses);
        settings.Set("dose_unit", DoseUnit);
        settings.SetChoice("time_unit", TimeUnit);
        Endpoints?.WriteTo(settings);
        Limits?.WriteTo(settings);
        Calendar?.WriteTo(settings);
        Truth?.WriteTo(settings);
        if (Designs.Count > 0)
            settings.Set("design", Designs.Select(design => design.ToSettings()));
        if (Scenarios.Count > 0)
            settings.Set("scenario", Scenarios.Select(scenario => scenario.ToSettings()));
        settings.Set("random_scenarios.count", RandomScenarios);
        Calibration?.WriteTo(settings);
        return settings.Joined(More);
    }
}
