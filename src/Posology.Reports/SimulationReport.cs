using Posology.Configuration;
using Posology.Designs;
using Posology.Designs.Demo;
using Posology.Designs.Focus;
using Posology.Files.Results;
using Posology.Reports.Documents;
using Posology.Reports.Sections;
using Posology.Studies;

namespace Posology.Reports;

/// <summary>A run's results, for a protocol.</summary>
public static class SimulationReport
{
    private const int UsualTrials = 1000;
    private const int MostTrials = 1_000_000;

    /// <summary>The whole report.</summary>
    /// <param name="run">A finished simulation or calibration.</param>
    /// <param name="trials">
    /// For the bias and the curve of sample size, the most trials of each design to simulate again: by default 1,000.
    /// With 0 they are left out.
    /// </param>
    /// <exception cref="InvalidInputException">The number of trials is negative, or over a million.</exception>
    public static Report Of(RunResults run, int? trials = null)
    {
        ArgumentNullException.ThrowIfNull(run);
        return Whole(run, new FurtherTrials(run, Checked(trials), folder: null, monitor: null), Section.Empty);
    }

    /// <summary>The whole report of a folder's run. The trials that it adds are kept there, and never simulated twice.
    /// If the study's file has changed since the run, it opens by saying so.</summary>
    /// <param name="folder">The folder of a finished simulation or calibration.</param>
    /// <param name="trials">As for <see cref="Of"/>.</param>
    /// <param name="monitor">Progress and cancellation.</param>
    /// <exception cref="InvalidInputException">The folder has no finished run, or the number of trials is wrong.</exception>
    public static Report OfFolder(string folder, int? trials = null, RunMonitor? monitor = null)
    {
        var run = RunResults.Read(folder);
        var outdated = StudyRun.ChangesSince(folder) is { } changes
            ? Section.Warning($"{changes} This report is of the study as it was.")
            : Section.Empty;
        return Whole(run, new FurtherTrials(run, Checked(trials), folder, monitor), outdated);
    }

    /// <summary>The results alone, with their charts.</summary>
    public static Section Figures(RunResults run) => Section.Of(() => Vocabulary.Of(run.Study).Say(FigureBlocks(run)));

    /// <summary>The results as tables, with the comparison of designs first.</summary>
    /// <param name="run">The run.</param>
    /// <param name="byDose">Whether to add each scenario's doses and the reasons for stopping.</param>
    public static Section Tables(RunResults run, bool byDose = false) =>
        Section.Of(() => Vocabulary.Of(run.Study).Say(TableBlocks(run, byDose)));

    /// <summary>Failings of a design that its trials show, and that a percentage correct can hide.</summary>
    public static IReadOnlyList<string> Warnings(RunResults run) =>
        Section.Sentences(() => ResultChecks.Of(run.Results).Select(Vocabulary.Of(run.Study).Say));

    private static int Checked(int? trials) =>
        trials is < 0 or > MostTrials
            ? throw new InvalidInputException($"a report simulates from 0 to {MostTrials} trials again, not {trials}.")
            : trials ?? UsualTrials;

    private static Report Whole(RunResults run, FurtherTrials further, Section opening) =>
        new(
            run.Study.Title ?? "Simulation report",
            "Design and operating characteristics, from simulated patients",
            opening,
            Section.Of(() => WholeBlocks(run, further))
        )
        {
            Kind = ReportKind.Simulation,
        };

    private static Block[] WholeBlocks(RunResults run, FurtherTrials further)
    {
        var study = run.Plan.Study;
        List<BuiltInDesign> designs =
        [
            .. run.Plan.Cells.Select(cell => cell.Design.Name).Distinct().Select(study.BuiltIn),
        ];

        // A calibration's second design is only its first one as it was.
        var described = run.Calibration is null ? designs : designs[..1];
        Block[] body =
        [
            new Heading(1, "Summary"),
            .. SummarySection.Blocks(run),
            new Heading(1, described.Count == 1 ? "The design" : "The designs"),
            .. described.SelectMany(design => Design(design, designs, further)),
            .. CalibrationSection.WithChart(run),
            new Heading(1, "Operating characteristics"),
            .. Sweeps(run),
            .. ResultsSection.ByScenario(run),
            .. ResultsSection.Differences(run),
            ResultsSection.Note(run),
            new Heading(1, "Sample size and duration"),
            .. SizeSection.Spreads(run),
            .. SizeSection.Curves(run, described, further),
            .. BiasSection.Blocks(run, further),
            new Heading(1, "Scenarios and results by dose"),
            .. ScenariosSection.Blocks(run),
            new Heading(1, "Why trials stopped"),
            .. ResultsSection.StopReasons(run),
            new Heading(1, "Example trials"),
            .. ExamplesSection.Blocks(run),
            new Heading(1, "Reproducing these results"),
            .. ReproductionSection.Blocks(run),
        ];
        return [.. Vocabulary.Of(study).Say(body), new Heading(1, "References"), References.Of(designs)];
    }

    private static Block[] FigureBlocks(RunResults run) =>
        [
            new Heading(1, "Summary"),
            .. SummarySection.Blocks(run),
            .. CalibrationSection.WithChart(run),
            new Heading(1, "Operating characteristics"),
            .. ResultsSection.ByScenario(run),
            .. ResultsSection.Differences(run),
            ResultsSection.Note(run),
            .. SizeSection.Spreads(run),
            new Heading(1, "Results by dose"),
            .. ScenariosSection.Blocks(run),
            new Heading(1, "Why trials stopped"),
            .. ResultsSection.StopReasons(run),
        ];

    private static Block[] TableBlocks(RunResults run, bool byDose) =>
        [
            .. run.Calibration is { } outcome ? CalibrationSection.Blocks(run, outcome) : [],
            .. run.Designs.Count > 1 ? ResultsSection.Comparison(run) : [],
            .. ResultsSection.ByScenario(run),
            .. ResultsSection.Differences(run),
            .. byDose ? ResultsSection.Scenarios(run).Select(ResultsSection.ByDose) : [],
            .. byDose ? ResultsSection.StopReasons(run) : [],
            ResultsSection.Note(run),
            .. TruthProse.UsualEffect(run.Results.Select(result => result.Cell.Scenario)),
        ];

    private static IEnumerable<Block> Design(BuiltInDesign design, List<BuiltInDesign> all, FurtherTrials further) =>
        [
            new Heading(2, $"Design {design.Name}"),
            .. DesignProse.Blocks(design),
            .. BoundariesSection.Blocks(design),
            .. design == all[0] ? DosePathsSection.FromStart(design, DosePathsSection.UsualCohorts) : [],
            .. Priors(design, all, further),
        ];

    private static IEnumerable<Block> Priors(BuiltInDesign design, List<BuiltInDesign> all, FurtherTrials further)
    {
        if (ModelsOf(design) is not { } models)
            return [];
        var first = all.First(other => ModelsOf(other) == models);
        if (first != design)
            return [new Paragraph($"Its models and priors are those of design {first.Name}.")];
        return design is FocusDesign focus ? FocusProse.Priors(focus, further) : PriorsSection.Blocks(design, further);

        static object? ModelsOf(BuiltInDesign design) =>
            design switch
            {
                FocusDesign focus => focus.Curves.Identity,
                ThreeStageDesign => design.Models.Identity,
                _ => null,
            };
    }

    private static IEnumerable<Block> Sweeps(RunResults run) =>
        run.Plan.Study.Content.Sweeps.Select(sweep => new Table(
            $"Sweep of {sweep.Setting}. A design's name is followed by its label in brackets.",
            ["Label", "Value"],
            [.. sweep.Labels.Zip(sweep.Values, (label, value) => new Entry[] { label, SettingsText.Brief(value) })],
            TextColumns: 2
        ));
}
