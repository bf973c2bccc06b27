using Posology.Calibration;
using Posology.Configuration;
using Posology.Files.Results;
using Posology.Reports.Charts;
using Posology.Reports.Documents;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>What a calibration searched and found.</summary>
internal static class CalibrationSection
{
    private const int MostFrontierRows = 25;

    /// <summary>
    /// The run's own search, or else the one that gave its study a design; nothing if there is neither.
    /// </summary>
    public static IEnumerable<Block> WithChart(RunResults run)
    {
        var heading = new Heading(1, "Calibration");
        if (run.Calibration is { } own)
            return [heading, .. Blocks(run, own), SimulationCharts.Frontier(own)];

        var study = run.Plan.Study;
        if (study.Content.PastSearch is not { } past || !run.Plan.Cells.Any(cell => cell.Design.Name == past.Design))
            return [];
        var outcome = past.Outcome;
        bool isEdited = !past.Gave(study.TableOf(study.BuiltIn(past.Design)));
        bool? isCurrent = past.WasRunIn(study.Source);
        if (isCurrent == false)
        {
            string outdated =
                $"Design {past.Design} came from a search, and the study's doses, limits, scenarios or other settings have changed since. "
                + "That search's figures no longer apply, and are left out. Calibrate again.";
            return [heading, new Paragraph(outdated, Tone.Warning)];
        }

        return
        [
            heading,
            Origin(past.Design, isEdited, isKnownToBeCurrent: isCurrent == true),
            .. Search(outcome),
            .. Unseen(outcome),
            Frontier(outcome),
            new Paragraph(
                Sentences(
                    $"The settings are {Names.List(outcome.Settings)}.",
                    outcome.Seed == run.Plan.Seed
                        ? "A search flatters its winner, and this run has the search's own seed. "
                            + "For fresh patients, give another."
                        : "A search flatters its winner, so the operating characteristics come from fresh patients."
                ),
                Tone.Note
            ),
            SimulationCharts.Frontier(outcome),
        ];
    }

    public static IEnumerable<Block> Blocks(RunResults run, CalibrationOutcome outcome)
    {
        var breaches = outcome.Winner is null ? [] : outcome.Limits.SelectMany(limit => Breaches(run, outcome, limit));
        return
        [
            .. Search(outcome),
            .. breaches.Select(warning => new Paragraph(warning, Tone.Warning)),
            .. Unseen(outcome),
            Frontier(outcome),
            new Paragraph(
                $"The settings are {Names.List(outcome.Settings)}. A search flatters its winner, "
                    + $"so the operating characteristics come from fresh patients, with seed {run.Plan.Seed}.",
                Tone.Note
            ),
        ];
    }

    private static IEnumerable<Block> Search(CalibrationOutcome outcome)
    {
        int tried = outcome.Tried ?? outcome.Candidates.Length;
        int finished = outcome.Finished ?? outcome.Finishers().Length;
        string limits = Names.List(
            outcome.Limits.Select(limit => $"{limit.Cost.Words} at most {Fixed(limit.Limit, 2)}")
        );
        string within = limits.Length == 0 ? "no limits" : limits;
        yield return new Paragraph(
            $"The search tried {tried} candidates on the same virtual patients, from seed {outcome.Seed}, "
                + $"and {finished} of them ran all {outcome.Candidates[0].Trials} trials a scenario. "
                + $"It {Aim(outcome.Objective)}, with {within}."
        );
        if (Array.Find(outcome.Candidates, candidate => candidate.Number == outcome.Winner) is not { } winner)
        {
            yield return new Paragraph("No candidate meets the limits.", Tone.Lead);
            yield return new Bullets([.. Binding(outcome)]);
            yield break;
        }

        string verdict =
            winner.Number == 0
                ? "No candidate within the limits beat the starting design."
                : $"The winner has {Values(outcome, winner)}.";
        yield return new Paragraph(verdict, Tone.Lead);
    }

    private static Paragraph Origin(string design, bool isEdited, bool isKnownToBeCurrent)
    {
        if (isEdited)
            return new($"Design {design} came from this search, but has been edited since.", Tone.Warning);
        string winner = $"Design {design} is the winner of this search.";
        return isKnownToBeCurrent
            ? new(winner)
            : new(
                $"{winner} An earlier version ran it, and did not record its limits and scenarios. If they have changed since, calibrate again.",
                Tone.Warning
            );
    }

    private static Table Frontier(CalibrationOutcome outcome)
    {
        var frontier = outcome
            .Candidates.Where(candidate => candidate.OnFrontier)
            .OrderBy(candidate => candidate.Costs[Cost.MeanPatients])
            .TakeLast(MostFrontierRows);
        var shown = frontier.Union(outcome.Candidates.Where(candidate => candidate.Number == outcome.Winner));
        return new(
            "The frontier of accuracy against sample size, and the winner, on the search's own trials",
            ["Settings", "Within the limits?", "Correct %", "Patients", "Overdosed"],
            [.. shown.OrderBy(candidate => candidate.Costs[Cost.MeanPatients]).Select(Row)],
            TextColumns: 2
        );

        Entry[] Row(CandidateFigures candidate) =>
            [
                new(
                    candidate.Number == 0 ? "The starting design" : string.Join(", ", candidate.Values),
                    candidate.Number == outcome.Winner
                ),
                candidate.MeetsLimits
                    ? "Yes"
                    : $"No: {Names.List(outcome.Limits.Select(limit => Excess(candidate, limit)).OfType<string>())}",
                Fixed(candidate.CorrectPercent, 1),
                Fixed(candidate.Costs[Cost.MeanPatients], 1),
                Fixed(candidate.Costs[Cost.OverdosedPatients], 1),
            ];

        static string? Excess(CandidateFigures candidate, LimitFigures limit)
        {
            if (!candidate.Costs.TryGetValue(limit.Cost, out double cost) || cost <= limit.Limit)
                return null;
            string where = limit.Cost.IsWorst ? " in the worst scenario" : "";
            return $"{limit.Cost.OnAverage.Words}{where} {Fixed(cost, 2)}, over {Fixed(limit.Limit, 2)}";
        }
    }

    private static IEnumerable<string> Breaches(RunResults run, CalibrationOutcome outcome, LimitFigures limit)
    {
        var results = run.Of(run.Designs[0]).Select(result => (result.Cell.Scenario, result.Tally)).ToList();

        // With no limits given, they are the starting design's own figures, which fresh patients pass half the time.
        bool isItsOwnFigure =
            outcome.Winner == 0 && outcome.Candidates[0].Costs.GetValueOrDefault(limit.Cost) == limit.Limit;
        if (isItsOwnFigure || limit.Cost.Of(results) is not { } fresh)
            yield break;

        var (scenario, worst) = limit.Cost.ByScenario(results).MaxBy(entry => entry.Figure.Value);
        string figure = $"the winner's {limit.Cost.OnAverage.Words}";
        string where = limit.Cost.IsWorst ? $" in scenario {scenario.Name}" : "";
        bool isErrorRate = limit.Cost is Cost.FalseSelectionPercent or Cost.OverdoseSelectionPercent;
        bool isHeldAtWorst = Array.Exists(outcome.Limits, other => other.Cost == limit.Cost.AtWorst);
        if (fresh.Value > limit.Limit)
            yield return $"On fresh patients {figure}{where} is {WithError(fresh, 2)}, "
                + $"above the limit of {Fixed(limit.Limit, 2)}. Use more trials or a tighter limit.";
        else if (isErrorRate && !isHeldAtWorst && worst.Value > limit.Limit)
            yield return $"The limit of {Fixed(limit.Limit, 2)} holds only on average: "
                + $"in scenario {scenario.Name} {figure} is {WithError(worst, 2)}. "
                + $"To hold it in every scenario, set {limit.Cost.AtWorst.Key}.";
    }

    private static IEnumerable<Block> Unseen(CalibrationOutcome outcome)
    {
        if (outcome.Unseen is not [_, ..] checks)
            yield break;
        yield return new Table(
            "In scenarios that the search never saw: the winner / the starting design",
            ["Scenarios", "Trials each", "Correct %", "Gain (points)", "Patients", "Overdosed"],
            [.. checks.Select(Row)]
        );
        foreach (var check in checks.Where(check => check.Gain < -2 * check.GainError))
        {
            yield return new Paragraph(
                $"In the scenarios that the search never saw ({check.Scenarios}) the winner is right "
                    + $"{Fixed(-check.Gain, 1)} points less often than the starting design. "
                    + "Unless that is the price of your limits, it has been fitted to the scenarios searched; "
                    + "add [random_scenarios] and search again.",
                Tone.Warning
            );
        }

        static Entry[] Row(UnseenCheck check)
        {
            return
            [
                check.Scenarios,
                $"{check.Trials}",
                Both(figures => figures.CorrectPercent),
                WithError(new(check.Gain, check.GainError)),
                Both(figures => figures.MeanPatients),
                Both(figures => figures.OverdosedPatients),
            ];

            string Both(Func<UnseenFigures, double> figure) =>
                $"{Fixed(figure(check.Winner), 1)} / {Fixed(figure(check.Start), 1)}";
        }
    }

    private static IEnumerable<string> Binding(CalibrationOutcome outcome)
    {
        var unreachable = outcome.Limits.Where(limit => limit.Lowest > limit.Limit).ToList();
        if (unreachable.Count > 0)
            return unreachable.Select(OutOfReach);
        return outcome.Limits.Select(InConflict);

        static string Named(LimitFigures limit) => $"The limit {limit.Cost.Key} = {Plain(limit.Limit)}";

        static string OutOfReach(LimitFigures limit) =>
            $"{Named(limit)} binds: the lowest that any candidate reaches is {Fixed(limit.Lowest, 2)}.";

        static string InConflict(LimitFigures limit)
        {
            string remedy = limit.LowestWithinOthers is { } lowest
                ? $": it binds, and would have to be {Fixed(lowest, 2)}"
                : "";
            return $"{Named(limit)} can be met alone, but not with the others{remedy}.";
        }
    }

    private static string Values(CalibrationOutcome outcome, CandidateFigures candidate) =>
        Names.List(outcome.Settings.Zip(candidate.Values, (setting, value) => $"{setting} = {value}"));

    private static string Aim(Objective objective) =>
        objective switch
        {
            Objective.Worst => "maximised correct selection in the worst scenario",
            Objective.Weighted => "maximised the weighted mean of correct selection",
            Objective.Efficiency => "maximised mean correct selection over the square root of mean sample size",
            Objective.Step =>
                "minimised the mean root sum of squares of the rates of placing the step too low and too high",
            _ => "maximised mean correct selection",
        };
}
