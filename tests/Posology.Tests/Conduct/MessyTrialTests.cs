using System.Collections.Concurrent;

namespace Posology.Tests.Conduct;

/// <summary>
/// Random studies of every design and combination of parts, run through the mishaps of a real trial and judged by a
/// referee after every command. Set POSOLOGY_MESSY_TRIALS to the number of trials of each design.
/// </summary>
public sealed class MessyTrialTests : Scratch
{
    private static readonly int TrialsOfEach = Environment.GetEnvironmentVariable("POSOLOGY_MESSY_TRIALS") is { } count
        ? int.Parse(count, null)
        : Effort.Count(quick: 8, full: 60);

    // Two tests read each design's trials, which are played once.
    private static readonly ConcurrentDictionary<(string, string?), Findings> Played = [];

    [Theory]
    [MemberData(nameof(RandomStudies.Kinds), MemberType = typeof(RandomStudies))]
    public void NoMishapLeadsToAnUnsafeDose(string kind, string? rules) => Play(kind, rules).AssertNoComplaints();

    [Fact]
    public void TheTrialsAreMessyEnoughToMeanSomething()
    {
        string[] expected =
        [
            "past-boundary",
            "closed-below",
            "untried-below",
            "look-reversed",
            "own-rule",
            "death-in-window",
            "incomplete-window",
            "do-not-dose",
            "unplanned-dose",
            "sentinel",
            "backfill",
            "titration",
            "expansion",
            "stage 3",
            "selection",
            "committee's cohort among arms",
            "amendment after stage 1",
            "listed but undosed",
            "repeated assignment",
            "skipped update compared",
        ];
        var met = RandomStudies
            .Kinds.SelectMany(kind => Play(kind.Data.Item1, kind.Data.Item2).Met)
            .CountBy(name => name)
            .ToList();
        TestContext.Current.TestOutputHelper?.WriteLine(string.Join('\n', met.OrderBy(pair => pair.Key)));
        Assert.Empty(expected.Except(met.Select(pair => pair.Key)));
    }

    /// <summary>Only a record on disk has blinded assignments and their refusals. It is slow.</summary>
    [Fact]
    public void ARecordOnDiskDoesAsWell()
    {
        var findings = new Findings();
        for (int number = 1; number <= Math.Min(TrialsOfEach / 2, 40); number++)
            findings.Add(
                new MessyTrial(
                    number % 2 == 0 ? "boin" : "3+3",
                    null,
                    number,
                    Path.Combine(Folder, $"{number}.trial")
                ).Play()
            );
        findings.AssertNoComplaints();
    }

    private static Findings Play(string kind, string? rules) => Played.GetOrAdd((kind, rules), _ =>
        {
            var findings = new Findings();
            for (int number = 0; number < TrialsOfEach; number++)
                findings.Add(new MessyTrial(kind, rules, number).Play());
            return findings;
        });

    /// <summary>How many trials broke each rule, with the shortest story of one.</summary>
    private sealed class Findings
    {
        private readonly SortedDictionary<string, (int Trials, int Steps, string Story)> byRule = [];

        public List<string> Met { get; } = [];

        public void Add(MessyTrial trial)
        {
            Met.AddRange(trial.Met);
            foreach (var (rule, (steps, story)) in trial.Complaints)
            {
                var known = byRule.GetValueOrDefault(rule, (Trials: 0, Steps: int.MaxValue, Story: ""));
                byRule[rule] =
                    steps < known.Steps ? (known.Trials + 1, steps, story) : known with { Trials = known.Trials + 1 };
            }
        }

        public void AssertNoComplaints() =>
            Assert.True(
                byRule.Count == 0,
                string.Concat(
                    byRule.Select(rule => $"\nRule '{rule.Key}', broken in {rule.Value.Trials}:\n{rule.Value.Story}")
                )
            );
    }
}
