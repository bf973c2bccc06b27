using Posology.Configuration;

namespace Posology.Studies;

/// <summary>Settings that may not yet make a study, read as far as they go. It is what an editor needs.</summary>
public sealed class StudyDraft
{
    /// <summary>Reads the settings. What is wrong with them is listed, and not thrown.</summary>
    public StudyDraft(Settings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        using var figures = new InvariantCulture();
        var log = new SettingsLog();
        Source = settings;
        ResolvedSettings = log.Resolved.AsReadOnly();
        Warnings = log.Warnings.AsReadOnly();
        try
        {
            Content = new(log.Open(settings));
            Problems = log.Close();

            // A sweep's values are read only when the whole study is made.
            if (Problems.Count == 0 && Content.Sweeps.Count > 0)
                Study.Create(settings);
        }
        catch (InvalidInputException refusal)
        {
            Problems = refusal.Problems;
        }
    }

    /// <summary>The settings as they were given.</summary>
    public Settings Source { get; }

    /// <summary>Every setting that applies. One with a wrong value shows its default.</summary>
    public IReadOnlyList<ResolvedSetting> ResolvedSettings { get; }

    /// <summary>All that keeps it from being a study.</summary>
    public IReadOnlyList<InputProblem> Problems { get; }

    /// <summary>Settings that are allowed but look like mistakes.</summary>
    public IReadOnlyList<InputProblem> Warnings { get; }

    internal StudyContent? Content { get; }
}
