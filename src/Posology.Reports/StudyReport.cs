using Posology.Designs;
using Posology.Files.Results;
using Posology.Reports.Sections;
using Posology.Studies;

namespace Posology.Reports;

/// <summary>What can be said of a study before it is run.</summary>
public static class StudyReport
{
    /// <summary>Its designs' sizes, and what is true in each scenario.</summary>
    public static Section Summary(Study study) =>
        Section.Of(() => Vocabulary.Of(study).Say(StudySection.Blocks(study)));

    /// <summary>Where its designs and scenarios suit each other badly, with the remedies.</summary>
    public static IReadOnlyList<string> Warnings(Study study) => Section.Sentences(() => Cautions.Before(study));

    /// <summary>Those that bear on one run.</summary>
    public static IReadOnlyList<string> Warnings(StudyRun run) => Section.Sentences(() => Cautions.Before(run.Plan));

    /// <summary>Those that hold for one design in any scenario, and so in a live trial.</summary>
    public static IReadOnlyList<string> Warnings(Design design) =>
        design is BuiltInDesign builtIn ? Section.Sentences(() => DesignProse.Cautions(builtIn)) : [];

    /// <summary>Every warning, those on its settings too.</summary>
    public static Section AllWarnings(Study study) => Section.Of(() => Cautions.Of(study));

    /// <summary>Stage 1's decisions, as tables for clinicians.</summary>
    /// <param name="study">The study.</param>
    /// <param name="design">The design's name; by default the first.</param>
    /// <param name="everyPatient">A column for each number of patients, and not only for whole cohorts.</param>
    public static Section Boundaries(Study study, string? design = null, bool everyPatient = false) =>
        Section.Of(() => Vocabulary.Of(study).Say(BoundariesSection.Blocks(study.Described(design), everyPatient)));

    /// <summary>The same as CSV, in general words whatever the study calls its endpoints.</summary>
    public static string BoundariesCsv(Study study, string? design = null, bool everyPatient = false) =>
        Section.Of(() => BoundariesSection.Blocks(study.Described(design), everyPatient)).ToCsv();

    /// <summary>A simulation small enough to follow every edit, and too small to quote.</summary>
    /// <param name="study">The study.</param>
    /// <param name="designIndex">A design that must be among those shown, from 0.</param>
    /// <param name="cancellationToken">Stops it.</param>
    public static Section QuickSimulation(
        Study study,
        int designIndex = 0,
        CancellationToken cancellationToken = default
    ) => Section.Of(() => QuickLook.Of(study, designIndex, cancellationToken));
}
