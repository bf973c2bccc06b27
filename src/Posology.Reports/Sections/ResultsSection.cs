using Posology.Configuration;
using Posology.Designs;
using Posology.Files.Results;
using Posology.Reports.Documents;
using Posology.Simulation;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>Operating characteristics as tables.</summary>
internal static class ResultsSection
{
    /// <summary>The results in each written scenario. Random ones are shown only in summary.</summary>
    public static IEnumerable<IGrouping<string, OperatingCharacteristics>> Scenarios(RunResults run) =>
        run.Results.Where(result => !result.Cell.Scenario.IsRandom).GroupBy(result => result.Scenario);

    /// <summary>The truth, then every design's selections and patients, side by side.</summary>
    public static Table ByDose(IGrouping<string, OperatingCharacteristics> results)
    {
        var scenario = results.First().Cell.Scenario;
        var protocol = scenario.Protocol;
        List<Entry[]> rows = [.. DoseRows.Truth(scenario).Select(row => (Entry[])[.. row, ""])];
        List<Estimate?[]> selections = [];
        foreach (var result in results)
        {
            var optimal = result.Cell.Scenario.Optimal;
            var selected = result.SelectedPercent;
            var percent = DoseRow(protocol, $"{result.Design}: selected %", dose =>
                new(Fixed(selected[dose].Value, 1), optimal.Contains(dose))
            );
            var patients = DoseRow(protocol, $"{result.Design}: patients", dose =>
                Fixed(result.MeanPatientsByDose[dose], 1)
            );
            rows.Add([.. percent, new(Fixed(result.NoSelectionPercent.Value, 1), optimal.IsEmpty)]);
            rows.Add([.. patients, ""]);
            selections.Add([.. selected, result.NoSelectionPercent]);
        }

        rows.AddRange(ErrorRow(selections).Select(row => (Entry[])[$"{ErrorLabel} of a %", .. row[1..]]));
        return new($"Scenario {scenario.Name}. {RightDoses(scenario)}", [.. DoseHeader(protocol, ""), "None"], rows);
    }

    public static string RightDoses(Scenario scenario) =>
        Sentences(
            scenario.Best is { } best ? $"Optimal {(best.Count > 1 ? "doses" : "dose")}: {Levels(best)}." : null,
            $"MTD: {Level(scenario.Mtd)}.",
            scenario.Gives(Outcomes.Response) ? $"OBD: {Level(scenario.Obd)}." : null
        );

    /// <summary>Each design's means, over the written scenarios and over the random ones.</summary>
    public static IEnumerable<Table> Comparison(RunResults run)
    {
        foreach (bool isRandom in run.Results.Select(result => result.Cell.Scenario.IsRandom).Distinct())
        {
            string means = run.Designs.Count > 1 ? "Designs side by side: means" : "Means";
            string kind = isRandom ? "random " : "";
            string caption = $"{means} over the {kind}scenarios";
            yield return Means(
                run,
                caption,
                "Design",
                run.Designs.Select(design => (design, design, run.Whole(design, isRandom)))
            );
        }
    }

    public static IEnumerable<Table> ByScenario(RunResults run) =>
        run.Designs.Select(design =>
            Means(
                run,
                $"Design {design}",
                "Scenario",
                run.Groups(design, withMean: true).Select(group => (group.Label, design, group))
            )
        );

    public static Paragraph Note(RunResults run) => new(string.Join(' ', Notes(run)), Tone.Note);

    public static IEnumerable<Block> StopReasons(RunResults run)
    {
        StopReason[] reasons =
        [
            .. Enum.GetValues<StopReason>().Where(reason => reason <= StopReason.NoSafeDose || Occurs(reason)),
        ];
        return run.Designs.Select(design => new Table(
            $"How trials ended under {design} (%)",
            ["Scenario", .. reasons.Select(reason => Capital(Of(reason)))],
            [.. run.Groups(design, withMean: false).Select(group => Row(design, group))]
        ));

        bool Occurs(StopReason reason) => run.Results.Any(result => result.StoppedPercent(reason) > 0);

        Entry[] Row(string design, ScenarioGroup group) =>
            [
                group.Label,
                .. reasons.Select(reason =>
                    Fixed(run.Mean(design, group, result => new(result.StoppedPercent(reason), 0)).Value, 1)
                ),
            ];
    }

    public static IEnumerable<Block> Differences(RunResults run)
    {
        Measure[] measures = [Measure.Correct, Measure.Patients, Measure.Overdosed];
        var references = run.Pairs.ToDictionary();
        string pairing = run.Plan.IsExact ? "" : ", on the same virtual patients";
        return run
            .Designs.Skip(1)
            .Select(design => new Table(
                $"Paired differences: {design} minus {run.Designs[0]}{pairing}",
                ["Scenario", "Correct (points)", "Patients", "Overdosed patients"],
                [.. run.Groups(design, withMean: true).Select(group => Row(design, group))]
            ));

        Entry[] Row(string design, ScenarioGroup group) =>
            [
                group.Label,
                .. measures.Select(measure =>
                    WithError(run.Mean(design, group, own => own.Difference(measure, references[own])))
                ),
            ];
    }

    private static Table Means(
        RunResults run,
        string caption,
        string rowName,
        IEnumerable<(string Label, string Design, ScenarioGroup Group)> lines
    )
    {
        var columns = Columns(run);
        var labels = lines.Select(line => line.Label);
        Estimate?[][] figures =
        [
            .. lines.Select(line => Array.ConvertAll(columns, column => Mean(line.Design, line.Group, column))),
        ];
        var rows = labels.Zip(figures, (label, row) =>
            (Entry[])[label, .. row.Select(figure => Fixed(figure?.Value, 1))]
        );
        return new(caption, [rowName, .. columns.Select(column => column.Name)], [.. rows, .. ErrorRow(figures)]);

        Estimate? Mean(string design, ScenarioGroup group, Column column) =>
            run.Mean(design, group, result => column.Figure(result).GetValueOrDefault());
    }

    private static Column[] Columns(RunResults run)
    {
        bool hasTies = HasTies(run);
        bool hasOtherAims = OtherAims(run).Any();
        Column[] all =
        [
            new("Correct %", result => result.CorrectPercent),
            new("Optimal dose %", result => hasOtherAims ? result.OptimalPercent : null),
            new("Lowest optimal %", result => hasTies ? result.LowestOptimalPercent : null),
            new("Benchmark %", run.BenchmarkOf),
            new("Patients", result => result.MeanPatients),
            new("Overdosed patients", result => result.OverdosedPatients),
            new("Overdose selected %", result => result.OverdoseSelectionPercent),
            new($"Duration ({run.Plan.Study.Protocol.TimeUnitName})", result => result.MeanDuration),
            new("Held %", result => result.HeldPercent),
        ];
        return Array.FindAll(all, column => run.Results.All(result => column.Figure(result) is not null));
    }

    private static IEnumerable<IGrouping<string, string>> OtherAims(RunResults run) =>
        run
            .Results.Select(result => result.Cell.Design)
            .Where(design => design.Aim != Aim.Optimal)
            .GroupBy(design => design.Aim.InWords, design => design.Name);

    private static bool HasTies(RunResults run) => run.Results.Any(result => result.Cell.Scenario.Best?.Count > 1);

    private static IEnumerable<string> Notes(RunResults run)
    {
        yield return run.Plan.IsExact
            ? "These figures are exact: they are summed over every path that a trial can take."
            : $"{Count(run.Plan.Trials, "trial")} for each design and scenario, from seed {run.Plan.Seed}. "
                + "A Monte Carlo (MC) error is the standard error that comes of simulating only so many. "
                + "It is not the spread from trial to trial.";
        if (run.Results.Any(result => result.Cell.Scenario.IsRandom))
            yield return "For random scenarios it also covers the draw of the scenarios.";
        foreach (var aim in OtherAims(run))
            yield return $"For {Names.List(aim.Distinct())}, a selection is correct if it is the true {aim.Key}.";
        if (HasTies(run))
            yield return "Where several doses are optimal any is correct, and the paper counts only the lowest.";
        yield return "A patient is overdosed when treated at a dose whose true toxicity rate exceeds the limit.";
        if (run.Results[0].HeldPercent is not null)
            yield return "A trial is held when the safety gate would stop it for the committee; "
                + "it then goes on as planned.";
        if (run.Plan.Study.Content.BenchmarkPatients is { } patients)
            yield return "The benchmark is the correct selection if the outcomes of "
                + $"{Count(patients, "patient")} were known at every dose.";
    }

    private sealed record Column(string Name, Func<OperatingCharacteristics, Estimate?> Figure);
}
