using Posology.Configuration;
using Posology.Designs;
using Posology.Files.Records;
using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Studies;

namespace Posology.Reports;

/// <summary>The next cohorts' possible toxicities in stage 1, and the decisions that follow.</summary>
public sealed class DosePathTree
{
    private readonly DosePaths paths;
    private readonly BuiltInDesign design;
    private readonly bool isLive;

    private DosePathTree(DosePaths paths, BuiltInDesign design, bool isLive)
    {
        this.paths = paths;
        this.design = design;
        this.isLive = isLive;
    }

    private Vocabulary Words => Vocabulary.Of(design.Models.Protocol);

    /// <summary>The first cohorts of a design; null if it has no such cohorts.</summary>
    /// <param name="study">The study.</param>
    /// <param name="design">The design's name; by default the first.</param>
    /// <param name="cohorts">How many ahead, from 1 to 4.</param>
    /// <exception cref="InvalidInputException">There would be too many paths to read.</exception>
    public static DosePathTree? FromStart(
        Study study,
        string? design = null,
        int cohorts = DosePathsSection.UsualCohorts
    )
    {
        ArgumentNullException.ThrowIfNull(study);
        var builtIn = study.BuiltIn(design);
        RefuseIfTooMany(builtIn, cohorts);
        return DosePaths.FromStart(builtIn, cohorts) is { } paths ? new(paths, builtIn, isLive: false) : null;
    }

    /// <summary>
    /// The next cohorts of a live trial; null unless one is under way in stage 1 and nothing is held.
    /// </summary>
    /// <param name="history">The trial.</param>
    /// <param name="cohorts">How many ahead, from 1 to 4.</param>
    /// <exception cref="InvalidInputException">There would be too many paths to read.</exception>
    public static DosePathTree? FromNow(TrialHistory history, int cohorts = DosePathsSection.UsualCohorts)
    {
        ArgumentNullException.ThrowIfNull(history);
        var design = history.Position.Design;
        RefuseIfTooMany(design, cohorts);
        return DosePathsSection.Of(history, cohorts) is { } paths ? new(paths, design, isLive: true) : null;
    }

    /// <summary>As a table, with a row for each path.</summary>
    public Section Table()
    {
        string caption = $"Dose paths of design {design.Name}, on {Words.Say("toxicity")} alone";
        string[] header = [Words.Say("Toxicities so far"), "Next"];
        return Section.Of(() => [DosePathsSection.Listed(paths, caption) with { Header = header }]);
    }

    /// <summary>As a chart for clinicians.</summary>
    public Report Chart()
    {
        var tree = Section.Of(() => Words.Say([DosePathsSection.Chart(paths, design)]));
        return new("Dose paths", $"Design {design.Name}", tree)
        {
            IsConfidential = isLive,
            Kind = ReportKind.DosePaths,
        };
    }

    private static void RefuseIfTooMany(BuiltInDesign design, int cohorts)
    {
        if (cohorts is < 1 or > DosePathsSection.MostCohorts)
            throw new InvalidInputException($"the cohorts ahead must be from 1 to {DosePathsSection.MostCohorts}.");

        int inFirstCohort = DosePaths.FromStart(design, cohorts: 1)?.Branches[0].Prospect.Unknown ?? 0;
        int branches = 1 + Math.Max(inFirstCohort, design.Escalation?.CohortSize ?? 0);
        if (Math.Pow(branches, cohorts) > DosePathsSection.MostLeaves)
            throw new InvalidInputException(
                $"that would be over {DosePathsSection.MostLeaves} paths; ask for fewer cohorts."
            );
    }
}
