using Posology.Designs;
using Posology.Files.Results;
using Posology.Reports.Documents;
using Posology.Simulation;
using Posology.Studies;

namespace Posology.Reports.Sections;

/// <summary>
/// Everything that a reader should be told of a study, the same in the terminal, the page and the report.
/// </summary>
internal static class Cautions
{
    /// <summary>What is known before any trial is simulated.</summary>
    public static IEnumerable<string> Before(IEnumerable<Design> designs, IEnumerable<Cell> cells) =>
        [.. designs.OfType<BuiltInDesign>().SelectMany(DesignProse.Cautions).Distinct(), .. StudyChecks.Of(cells)];

    public static IEnumerable<string> Before(Study study) =>
        Before(study.Designs, study.Cells).Select(Vocabulary.Of(study).Say);

    public static IEnumerable<string> Before(SimulationPlan plan) =>
        Before(plan.Cells.Select(cell => cell.Design).Distinct(), plan.Cells).Select(Vocabulary.Of(plan.Study).Say);

    /// <summary>Those, and the study's doubtful settings.</summary>
    public static IEnumerable<Block> Of(Study study) => AsBlocks([.. OnSettings(study), .. Before(study)]);

    /// <summary>Those, and what the run has shown.</summary>
    public static IEnumerable<Block> Of(RunResults run) =>
        AsBlocks([.. OnSettings(run.Plan.Study), .. Before(run.Plan), .. ResultChecks.Of(run.Results)]);

    private static IEnumerable<string> OnSettings(Study study) =>
        study.Warnings.Select(warning => $"{Owner(study, warning.Setting)}{warning.Message}").Distinct();

    private static IEnumerable<Block> AsBlocks(IEnumerable<string> cautions) =>
        cautions.Select(caution => new Paragraph(caution, Tone.Warning));

    private static string Owner(Study study, string? setting) =>
        setting?.Split('.') switch
        {
            ["scenario", var index, ..] => $"Scenario '{study.ScenarioNames[int.Parse(index, null)]}', ",
            ["design", var index, ..] => $"Design {study.Designs[int.Parse(index, null)].Name}, ",
            _ => "Setting ",
        };
}
