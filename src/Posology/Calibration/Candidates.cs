using Posology.Configuration;
using Posology.Designs;
using Posology.Designs.Demo;
using Posology.Designs.Escalation;
using Posology.Designs.Focus;
using Posology.Designs.PhaseOne;
using Posology.Models;

namespace Posology.Calibration;

/// <summary>One design to try: its whole table, and the value it gives each searched setting.</summary>
internal sealed record Candidate(Settings Table, BuiltInDesign Design, string[] Values);

/// <summary>The grid of a search. The first candidate is the starting design itself.</summary>
internal sealed record Candidates(IReadOnlyList<string> Settings, IReadOnlyList<Candidate> All)
{
    private const int MostResults = 1_000_000;

    public static Candidates Build(
        CalibrationGoal goal,
        DesignKinds kinds,
        Settings table,
        BuiltInDesign start,
        string? file
    )
    {
        var axes = goal.Search.Count > 0 ? goal.Search : UsualSearch(goal.Objective, start);
        List<(Settings Table, string[] Values)> grid = [(table, [])];
        foreach (var axis in axes)
            grid = Crossed(grid, axis);

        if ((double)grid.Count * goal.Scenarios.Count > MostResults)
        {
            throw new InvalidInputException(
                Invariant(
                    $"{grid.Count:N0} candidates in {goal.Scenarios.Count:N0} scenarios are over a search's limit of {MostResults:N0} results; "
                ) + "try fewer values, or list fewer scenarios under [calibration].",
                file
            );
        }

        List<Candidate> all = [new(table, start, [.. axes.Select(_ => "as given")])];
        foreach (var (changed, values) in grid)
        {
            var log = new SettingsLog(file);
            var design = kinds.Read(log.Open(changed));
            if (log.Close() is { Count: > 0 } problems)
                throw new InvalidInputException([.. problems, new(NotFor(start), file)]);
            all.Add(new(changed, design!, values));
        }

        return new([.. axes.Select(axis => axis.Setting)], all);
    }

    private static string NotFor(BuiltInDesign design) =>
        $"the search under [calibration] does not suit design '{design.Name}'; "
        + "calibrate the design that it was written for, or search this one's own settings.";

    private static List<(Settings, string[])> Crossed(List<(Settings Table, string[] Values)> grid, SearchAxis axis)
    {
        List<(Settings, string[])> crossed = [];
        foreach (var (table, values) in grid)
        {
            foreach (var value in axis.Values)
                crossed.Add((table.Overlay(axis.Setting, value), [.. values, SettingsText.Brief(value)]));
        }

        return crossed;
    }

    private static List<SearchAxis> UsualSearch(Objective objective, BuiltInDesign design) =>
        (objective, design) switch
        {
            (Objective.Step, DemoDesign) => [Axis("cutoffs.biomarker", 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)],
            (Objective.Step, _) => throw new InvalidInputException(
                $"the step objective needs a DEMO design, and '{design.Name}' has no step rule."
            ),
            (_, DemoDesign { UsesBiomarker: false }) => [.. ThreeCutoffs(), Axis("shortlist.kappa", 0.2, 0.3, 0.4)],
            (_, DemoDesign { Stages.RuleSet: RuleSet.Robust }) =>
            [
                Axis("cutoffs.biomarker", 0.3, 0.5),
                Axis("cutoffs.toxicity", 0.65, 0.75, 0.85),
                Axis("cutoffs.response", 0.6, 0.7, 0.8),
                Axis("cutoffs.survival", 0.6, 0.7, 0.8),
                Axis("shortlist.kappa", 0.3, 0.5),
            ],
            (_, DemoDesign) =>
            [
                Axis("cutoffs.biomarker", 0.5, 0.7),
                .. ThreeCutoffs(),
                Axis("shortlist.kappa", 0.2, 0.3, 0.4),
            ],
            (_, ThreeStageDesign) => ThreeCutoffs(),
            (_, PhaseOneDesign { Expansion: not null }) =>
            [
                Axis("expansion.cutoffs.toxicity", 0.6, 0.7, 0.8, 0.95),
                Axis("expansion.cutoffs.response", 0.5, 0.6, 0.7, 0.8, 0.9),
            ],
            (_, PhaseOneDesign { Plan.Method: ThreePlusThree }) =>
            [
                new("ending", [.. Names.All<Ending>().Select(ending => new SettingValue(ending))]),
            ],
            (_, PhaseOneDesign { Plan.Boin.Target: var target }) =>
            [
                Axis("target", Math.Round(0.8 * target, 3), Math.Round(0.9 * target, 3), target),
                Axis("elimination_cutoff", 0.85, 0.9, 0.95),
            ],
            (_, FocusDesign) =>
            [
                Axis("stopping.sure_of_dose", 0.55, 0.65, 0.75, 0.85),
                Axis("stopping.sure_of_none", 0.8, 0.9, 0.95),
                Axis("cutoffs.toxicity", 0.6, 0.7, 0.8),
            ],
            _ => [Axis("cutoffs.toxicity", 0.8, 0.85, 0.9, 0.95), Axis("cutoffs.response", 0.8, 0.85, 0.9, 0.95)],
        };

    private static List<SearchAxis> ThreeCutoffs() =>
        [
            Axis("cutoffs.toxicity", 0.5, 0.6, 0.7),
            Axis("cutoffs.response", 0.6, 0.7, 0.8),
            Axis("cutoffs.survival", 0.7, 0.8, 0.9),
        ];

    private static SearchAxis Axis(string setting, params double[] values) =>
        new(setting, [.. values.Select(value => new SettingValue(value))]);
}
