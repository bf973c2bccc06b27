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

    /// <summary>Every round with every candidate. A shard must run these, since it cannot know who will be dropped.</summary>
    public IEnumerable<Pass> AllPasses() =>
        Rounds().Select((range, round) => PassOf(round, range, Enumerable.Range(0, candidates.All.Count)));

    public CalibrationOutcome Run(TrialLedger ledger)
    {
        int scenarios = goal.Scenarios.Count;
        Tally[][] tallies =
        [
            .. candidates.All.Select(_ =>
                goal.Scenarios.Select(scenario => Tally.Empty(scenario.Doses.Length)).ToArray()
            ),
        ];
        var standings = new Standing[tallies.Length];
        List<int> alive = [.. Enumerable.Range(0, tallies.Length)];
        foreach (var (round, range) in Rounds().Index())
        {
            if (round > 0)
                alive = Survivors(alive, standings);
            foreach (var (k, tally) in ledger.Complete(PassOf(round, range, alive)).Index())
                tallies[alive[k / scenarios]][k % scenarios].Add(tally);
            foreach (int candidate in alive)
                standings[candidate] = Stand(tallies[candidate], tallies[0]);
        }

        var frontier = Frontier(alive, standings);
        var ranked = alive
            .Where(candidate => Meets(standings[candidate], standings[0], margin: 0))
            .OrderByDescending(candidate => Math.Round(standings[candidate].Score.Value, 9))
            .ThenBy(candidate => standings[candidate].Patients);
        return new(
            goal.Objective,
            seed,
            [.. candidates.Settings],
            [
                .. standings.Select(
                    (standing, k) =>
                        new CandidateFigures(
                            k,
                            candidates.All[k].Values,
                            (int)tallies[k][0].Trials,
                            standing.Score.Value,
                            standing.Correct,
                            standing.Costs.ToDictionary(cost => cost.Key, cost => cost.Value.Value),
                            Meets(standing, standings[0], margin: 0),
                            frontier.Contains(k)
                        )
                ),
            ],
            [
                .. goal.Limits.Keys.Select(cost => new LimitFigures(
                    cost,
                    Limit(cost, standings[0]),
                    standings.Min(standing => standing.Costs[cost].Value),
                    standings
                        .Where(standing => Meets(standing, standings[0], margin: 0, except: cost))
                        .Min(standing => (double?)standing.Costs[cost].Value)
                )),
            ],
            ranked.Cast<int?>().FirstOrDefault()
        );
    }

    private static HashSet<int> Frontier(List<int> alive, Standing[] standings)
    {
        var frontier = new HashSet<int>();
        double best = double.NegativeInfinity;
        foreach (int candidate in alive.OrderBy(k => standings[k].Patients).ThenByDescending(k => standings[k].Correct))
            if (standings[candidate].Correct > best + 1e-9 && frontier.Add(candidate))
                best = standings[candidate].Correct;
        return frontier;
    }

    private List<TrialRange> Rounds()
    {
        int[] ends =
        [
            0,
            .. Enumerable
                .Range(0, MostHalvings + 1)
                .Select(halvings => trials >> halvings)
                .Where(end => end == trials || end >= FewestTrials)
                .Reverse(),
        ];
        return [.. ends.Zip(ends.Skip(1), (from, to) => new TrialRange(from, to - from))];
    }

    private Pass PassOf(int round, TrialRange range, IEnumerable<int> alive) =>
        new(
            Invariant($"round {round + 1}"),
            [
                .. from candidate in alive
                from scenario in goal.Scenarios.Index()
                select (
                    candidate * goal.Scenarios.Count + scenario.Index,
                    new Cell("", candidates.All[candidate].Design, scenario.Item)
                ),
            ],
            seed,
            range
        );

    // The starting design always stays, because the others are paired with it.
    private List<int> Survivors(List<int> alive, Standing[] standings)
    {
        var frontier = Frontier(alive, standings);
        var leader = alive
            .Select(k => standings[k])
            .Where(standing => Meets(standing, standings[0], margin: -1))
            .MaxBy(standing => standing.Score.Value)
            ?.Score;
        return
        [
            .. alive.Where(k =>
                k == 0
                || frontier.Contains(k)
                || (Meets(standings[k], standings[0], Sure) && !IsBeaten(standings[k].Score))
            ),
        ];

        bool IsBeaten(Estimate score) =>
            leader is { } best && best.Value - score.Value > Sure * double.Hypot(best.Error, score.Error);
    }

    private Standing Stand(Tally[] own, Tally[] start) =>
        new(
            goal.Score(own, start),
            100 * own.Average(tally => tally.Mean(Measure.Correct).Value),
            Enum.GetValues<Cost>()
                .Select(cost =>
                    (
                        cost,
                        value: cost.Of(
                            goal.Scenarios.Select(scenario => scenario.For(candidates.All[0].Design.Aim)).Zip(own)
                        )
                    )
                )
                .Where(entry => entry.value is not null)
                .ToDictionary(entry => entry.cost, entry => entry.value.GetValueOrDefault())
        );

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
