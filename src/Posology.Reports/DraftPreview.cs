using Posology.Configuration;
using Posology.Reports.Charts;
using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Simulation;
using Posology.Studies;
using Posology.Trials;

namespace Posology.Reports;

/// <summary>What an editor can show of a study while it is still being written.</summary>
/// <param name="draft">The study so far.</param>
public sealed class DraftPreview(StudyDraft draft)
{
    /// <summary>Each dose with its unit; empty while the doses are not valid.</summary>
    public IReadOnlyList<string> Doses =>
        draft.Content?.Protocol is { } protocol ? [.. protocol.AllDoses.ToArray().Select(protocol.Amount)] : [];

    /// <summary>A design's stages and size; null while the study has any problem.</summary>
    /// <param name="index">From 0.</param>
    public Section? Design(int index) =>
        draft.Problems.Count == 0 && draft.Content?.Designs.ElementAtOrDefault(index) is { } design
            ? Section.Of(() => DesignProse.Summary(design))
            : null;

    /// <summary>A written scenario's curves and right doses; null while a problem stops it being read.</summary>
    /// <param name="index">From 0.</param>
    public Section? Scenario(int index)
    {
        if (draft.Content is not { } content || Written(index) is not { } scenario)
            return null;
        var scored = content.Designs is [var first, ..] ? scenario.For(first.Aim) : scenario;
        return Section.Of(() =>
            [
                ScenarioCharts.Truth(scored),
                new Paragraph(ResultsSection.RightDoses(scored)),
                .. Vocabulary.Of(content.Protocol).Say(TruthProse.UsualEffect([scenario])),
            ]
        );
    }

    /// <summary>
    /// The lists that a scenario can give, with one figure for each dose; none while the doses are not valid.
    /// </summary>
    /// <param name="index">From 0.</param>
    public IReadOnlyList<ScenarioColumn> Columns(int index)
    {
        using var figures = new InvariantCulture();
        var survivingAt = draft.ResolvedSettings.FirstOrDefault(setting =>
            setting.Path == $"scenario.{index}.surviving_at"
        );
        if (draft.Content?.Protocol is not { DoseCount: > 0 } protocol || survivingAt is null)
            return [];

        string unit = protocol.TimeUnitName;
        double time = survivingAt.Value as double? ?? 0;
        var doses = Written(index) is { } scenario && scenario.Gives(Outcomes.Survival) ? scenario.Doses : [];
        return
        [
            Column("biomarker_mean", DoseRows.MeanBiomarker(protocol), isRate: false),
            Column("toxicity", "Toxicity rate", isRate: true),
            Column("response", "Response rate", isRate: true),
            Column("median", $"Median ({unit})", isRate: false, dose => dose.Median()),
            Column("surviving", $"Survival at {protocol.InWords(time)}", isRate: true, dose => dose.Survival(time)),
            Column("rmst", $"RMST ({unit})", isRate: false, dose => dose.Rmst),
        ];

        ScenarioColumn Column(string key, string title, bool isRate, Func<DoseTruth, double?>? implied = null) =>
            new(
                $"scenario.{index}.{key}",
                Vocabulary.Of(protocol).Say(title),
                isRate,
                implied is null ? [] : [.. doses.Select(implied)]
            );
    }

    private Scenario? Written(int index) =>
        draft.Content?.Scenarios.ElementAtOrDefault(index) is { IsRandom: false } scenario ? scenario : null;
}

/// <summary>One of a scenario's lists.</summary>
public sealed class ScenarioColumn
{
    internal ScenarioColumn(string path, string title, bool isRate, IReadOnlyList<double?> implied)
    {
        Path = path;
        Title = title;
        IsRate = isRate;
        Implied = implied;
    }

    /// <summary>The setting's path.</summary>
    public string Path { get; }

    /// <summary>Its title, in the study's own words and units.</summary>
    public string Title { get; }

    /// <summary>Whether its figures are fractions.</summary>
    public bool IsRate { get; }

    /// <summary>
    /// For a measure of survival, what follows at each dose from the one that is given; otherwise empty.
    /// </summary>
    public IReadOnlyList<double?> Implied { get; }
}
