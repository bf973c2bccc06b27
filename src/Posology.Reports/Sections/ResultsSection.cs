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
        List<Entry[]> rows =
        [
            AmountRow(protocol),
            DoseRow(protocol, "True toxicity", dose => Fixed(scenario.Doses[dose].Toxicity, 2)),
        ];
        if (scenario.Gives(Outcomes.Response))
            rows.Add(DoseRow(protocol, "True response", dose => Fixed(scenario.Doses[dose].Response, 2)));
        if (scenario.Gives(Outcomes.Survival))
            rows.Add(
                DoseRow(protocol, $"True RMST ({protocol.TimeUnitName})", dose => Fixed(scenario.Doses[dose].Rmst, 2))
            );
        rows = rows.ConvertAll(row => (Entry[])[.. row, ""]);
        foreach (var result in results)
        {
            var optimal = result.Cell.Scenario.Optimal;
            rows.Add([
                .. DoseRow(protocol, $"{result.Design}: selected %", dose =>
                    new(WithError(result.SelectedPercent[dose]), optimal.Contains(dose))
                ),
                new(WithError(result.NoSelectionPercent), optimal.IsEmpty),
            ]);
            rows.Add([
                .. DoseRow(protocol, $"{result.Design}: patients", dose => Fixed(result.MeanPatientsByDose[dose], 1)),
                "",
            ]);
        }

        return new($"Scenario {scenario.Name}. {RightDoses(scenario)}", [.. DoseHeader(protocol, ""), "None"], rows);
    }

    public static string RightDoses(Scenario scenario) =>
        Sentences(
            scenario.Best is { } best ? $"Optimal {(best.Count > 1 ? "doses" : "dose")}: {Levels(best)}." : null,
            $"MTD: {Level(scenario.Mtd)}.",
            scenario.Gives(Outcomes.Response) ? $"OBD: {Level(scenario.Obd)}." : null
        );

    public static IEnumerable<Block> Summaries(RunResults run)
    {
        bool hasTies = HasTies(run);
        bool hasOtherAims = OtherAims(run).Any();
        (string Name, Func<OperatingCharacteristics, Estimate?> Figure)[] all =
        [
            ("Correct %", result => result.CorrectPercent),
            ("Optimal dose %", result => hasOtherAims ? result.OptimalPercent : null),
            ("Lowest optimal %", result => hasTies ? result.LowestOptimalPercent : null),
            ("Benchmark %", run.BenchmarkOf),
            ("Patients", result => result.MeanPatients),
            ("Overdosed patients", result => result.OverdosedPatients),
            ("Overdose selected %", result => result.OverdoseSelectionPercent),
            ($"Duration ({run.Plan.Study.Protocol.TimeUnitName})", result => result.MeanDuration),
            ("Held %", result => result.HeldPercent),
        ];
        var columns = Array.FindAll(all, column => run.Results.All(result => column.Figure(result) is not null));
        string[] header = [.. columns.Select(column => column.Name)];
        foreach (string design in run.Designs)
        {
            var byScenario = run.Groups(design, withMean: true).Select(group => Row(group.Label, design, group));
            yield return new Table($"Design {design}", ["Scenario", .. header], [.. byScenario]);
        }

        foreach (bool isRandom in new[] { false, true })
        {
            if (run.Designs.Count == 1 || run.Results.All(result => result.Cell.Scenario.IsRandom != isRandom))
                continue;
            var byDesign = run.Designs.Select(design => Row(design, design, run.Whole(design, isRandom)));
            string scenarios = isRandom ? "random scenarios" : "scenarios";
            yield return new Table(
                $"Designs side by side: means over the {scenarios}",
                ["Design", .. header],
                [.. byDesign]
            );
        }

        yield return new Paragraph(string.Join(' ', Notes(run)), Tone.Note);

        Entry[] Row(string label, string design, ScenarioGroup group) =>
            [
                label,
                .. columns.Select(column =>
                    WithError(run.Mean(design, group, result => column.Figure(result).GetValueOrDefault()))
                ),
            ];
    }

    public static IEnumerable<Block> StopReasons(RunResults run)
    {
        StopReason[] reasons =
        [
            .. Enum.GetValues<StopReason>().Where(reason => reason < StopReason.Committee || Occurs(reason)),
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
        return run
            .Designs.Skip(1)
            .Select(design => new Table(
                $"Paired differences: {design} minus {run.Designs[0]}, on the same virtual patients",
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

    private static IEnumerable<IGrouping<string, string>> OtherAims(RunResults run) =>
        run
            .Results.Select(result => result.Cell.Design)
            .Where(design => design.Aim != Aim.Optimal)
            .GroupBy(design => design.Aim.InWords, design => design.Name);

    private static bool HasTies(RunResults run) => run.Results.Any(result => result.Cell.Scenario.Optimal.Count > 1);

    private static IEnumerable<string> Notes(RunResults run)
    {
        yield return run.Plan.IsExact
            ? "These figures are exact: they are summed over every path that a trial can take."
            : $"{Count(run.Plan.Trials, "trial")} for each design and scenario, from seed {run.Plan.Seed}. Monte Carlo standard errors are in brackets.";
        foreach (var aim in OtherAims(run))
            yield return $"For {Names.List(aim.Distinct())}, a selection is correct if it is the true {aim.Key}.";
        if (run.Results.Any(result => result.Cell.Scenario.IsRandom))
            yield return "For random scenarios they also cover the draw of the scenarios.";
        if (HasTies(run))
            yield return "Where several doses are optimal any is correct, and the paper counts only the lowest.";
        yield return "A patient is overdosed when treated at a dose whose true toxicity exceeds the limit.";
        if (run.Results[0].HeldPercent is not null)
            yield return "A trial is held when the safety gate would stop it for the committee; it then goes on as planned.";
        if (run.Plan.Study.Content.BenchmarkPatients is { } patients)
            yield return $"The benchmark is the correct selection if the outcomes of {Count(patients, "patient")} were known at every dose.";
    }
}
