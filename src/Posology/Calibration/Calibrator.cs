using Posology.Simulation;
using Posology.Trials;

namespace Posology.Calibration;

/// <summary>
/// Races the candidates on the same virtual patients, in rounds that double the trials. After each round a candidate
/// stays if it could still win, or lies on the frontier of accuracy against size.
/// </summary>
internal sealed class Calibrator(CalibrationGoal goal, Candidates candidates, long seed, int trials)
{
    private const int FewestTrials = 50;
    private const int MostHalvings = 4;

    // Standard errors by which a candidate must be over a limit, or behind the leader, to be dropped.
    private const double Sure = 3;

    public Candidates Candidates => candidates;

    /// <summary>
    /// Every round with every candidate. A shard must run these, since it cannot know who will be dropped.
    /// </summary>
    public IEnumerable<Pass> AllPasses() =>
        Rounds().Select((range, round) => PassOf(round, range, Enumerable.Range(0, candidates.All.Count)));

    public CalibrationOutcome Run(TrialLedger ledger)
    {
        int scenarios = goal.Scenarios.Count;
        Tally[][] tallies = [.. candidates.All.Select(_ => EmptyTallies())];
        var standings = new Standing[tallies.Length];
        List<int> alive = [.. Enumerable.Range(0, tallies.Length)];
        foreach (var (round, range) in Rounds().Index())
        {
            if (round > 0)
                alive = Survivors(alive, standings);
            foreach (var (cell, tally) in ledger.Complete(PassOf(round, range, alive)).Index())
            {
                var (place, scenario) = Math.DivRem(cell, scenarios);
                tallies[alive[place]][scenario].Add(tally);
            }
            foreach (int candidate in alive)
                standings[candidate] = Stand(tallies[candidate], tallies[0]);
        }

        var frontier = Frontier(alive, standings);
        var ranked = alive
            .Where(candidate => Meets(standings[candidate], standings[0], margin: 0))
            .OrderByDescending(candidate => Math.Round(standings[candidate].Score.Value, 9))
            .ThenBy(candidate => standings[candidate].Patients);
        int? winner = ranked.Cast<int?>().FirstOrDefault();
        CandidateFigures[] figures = [.. standings.Select(FiguresOf)];
        LimitFigures[] limits = [.. goal.Limits.Keys.Select(cost => FiguresOfLimit(cost, standings))];
        return new(goal.Objective, seed, [.. candidates.Settings], figures, limits, winner);

        CandidateFigures FiguresOf(Standing standing, int candidate) =>
            new(
                Number: candidate,
                Values: candidates.All[candidate].Values,
                Trials: (int)tallies[candidate][0].Trials,
                Score: standing.Score.Value,
                CorrectPercent: standing.Correct,
                Costs: standing.Costs.ToDictionary(cost => cost.Key, cost => cost.Value.Value),
                MeetsLimits: Meets(standing, standings[0], margin: 0),
                OnFrontier: frontier.Contains(candidate)
            );
    }

    private static HashSet<int> Frontier(List<int> alive, Standing[] standings)
    {
        var frontier = new HashSet<int>();
        double best = double.NegativeInfinity;
        foreach (int candidate in alive.OrderBy(k => standings[k].Patients).ThenByDescending(k => standings[k].Correct))
        {
            bool beatsAllSmaller = standings[candidate].Correct > best + 1e-9;
            if (!beatsAllSmaller)
                continue;
            frontier.Add(candidate);
            best = standings[candidate].Correct;
        }
        return frontier;
    }

    private Tally[] EmptyTallies() => [.. goal.Scenarios.Select(scenario => Tally.Empty(scenario.Doses.Length))];

    private LimitFigures FiguresOfLimit(Cost cost, Standing[] standings)
    {
        var withinOthers = standings.Where(standing => Meets(standing, standings[0], margin: 0, except: cost));
        double lowest = standings.Min(standing => standing.Costs[cost].Value);
        double? lowestWithinOthers = withinOthers.Min(standing => (double?)standing.Costs[cost].Value);
        return new(cost, Limit(cost, standings[0]), lowest, lowestWithinOthers);
    }

    private List<TrialRange> Rounds()
    {
        var halved = Enumerable.Range(0, MostHalvings + 1).Select(halvings => trials >> halvings);
        int[] ends = [0, .. halved.Where(end => end == trials || end >= FewestTrials).Reverse()];
        return [.. ends.Zip(ends.Skip(1), (from, to) => new TrialRange(from, to - from))];
    }

    private Pass PassOf(int round, TrialRange range, IEnumerable<int> alive)
    {
        List<(int Id, Cell Cell)> cells = [];
        foreach (int candidate in alive)
        {
            var design = candidates.All[candidate].Design;
            foreach (var (index, scenario) in goal.Scenarios.Index())
                cells.Add((candidate * goal.Scenarios.Count + index, new Cell("", design, scenario)));
        }

        return new(Invariant($"round {round + 1}"), cells, seed, range);
    }

    // The starting design always stays, because the others are paired with it.
    private List<int> Survivors(List<int> alive, Standing[] standings)
    {
        var frontier = Frontier(alive, standings);
        var leader = alive
            .Select(k => standings[k])
            .Where(standing => Meets(standing, standings[0], margin: -1))
            .MaxBy(standing => standing.Score.Value)
            ?.Score;
        return alive.FindAll(k => k == 0 || frontier.Contains(k) || CouldWin(standings[k]));

        bool CouldWin(Standing standing) => Meets(standing, standings[0], Sure) && !IsBeaten(standing.Score);

        bool IsBeaten(Estimate score) =>
            leader is { } best && best.Value - score.Value > Sure * double.Hypot(best.Error, score.Error);
    }

    private Standing Stand(Tally[] own, Tally[] start)
    {
        var aim = candidates.All[0].Design.Aim;
        var results = goal.Scenarios.Select(scenario => scenario.For(aim)).Zip(own).ToList();
        Dictionary<Cost, Estimate> costs = [];
        foreach (var cost in Enum.GetValues<Cost>())
        {
            if (cost.Of(results) is { } figure)
                costs[cost] = figure;
        }

        double correct = 100 * own.Average(tally => tally.Mean(Measure.Correct).Value);
        return new(goal.Score(own, start), correct, costs);
    }

    private double Limit(Cost cost, Standing start) => goal.Limits[cost] ?? start.Costs[cost].Value;

    private bool Meets(Standing standing, Standing start, double margin, Cost? except = null) =>
        goal.Limits.Keys.All(cost =>
            cost == except
            || standing.Costs[cost].Value <= Limit(cost, start) + margin * standing.Costs[cost].Error + 1e-9
        );

    private sealed record Standing(Estimate Score, double Correct, Dictionary<Cost, Estimate> Costs)
    {
        public double Patients => Costs[Cost.MeanPatients].Value;
    }
}
