using System.Diagnostics;

namespace Posology.Simulation;

/// <summary>One stretch of a run: some cells over a range of trials.</summary>
/// <param name="Name">Unique in the run.</param>
/// <param name="Cells">The cells, each with a number that is the same in every shard.</param>
/// <param name="Seed">The seed.</param>
/// <param name="Trials">The trials.</param>
internal sealed record Pass(string Name, IReadOnlyList<(int Id, Cell Cell)> Cells, long Seed, TrialRange Trials)
{
    /// <summary>Whether to keep the spread of size and duration, which a search has no use for.</summary>
    public bool KeepsSpread { get; init; }
}

/// <summary>How many of a pass's trials are done, and the tally of each cell over them.</summary>
internal sealed record PassProgress(int Done, Dictionary<int, long[]> Tallies);

/// <summary>
/// Everything that a run has simulated so far. Asked for a pass, it simulates only what it lacks. So resuming is
/// starting from a saved ledger, and merging is starting from the sum of the shards' ledgers.
/// </summary>
internal sealed class TrialLedger(int threads, Dictionary<string, PassProgress> passes)
{
    private static readonly TimeSpan Stretch = TimeSpan.FromSeconds(1.5);
    private readonly Simulator simulator = new(threads);

    public Dictionary<string, PassProgress> Passes { get; } = passes;

    /// <summary>Told the pass's name and the share of it done, on any thread.</summary>
    public Action<string, double>? Progress { get; init; }

    /// <summary>Called every few seconds, when <see cref="Passes"/> is consistent and could be saved.</summary>
    public Action? Settled { get; set; }
    public CancellationToken Cancellation { get; init; }

    /// <summary>Adds one shard's passes to the sum of others'.</summary>
    public static void Add(Dictionary<string, PassProgress> sum, Dictionary<string, PassProgress> shard)
    {
        foreach (var (name, pass) in shard)
        {
            if (sum.TryAdd(name, pass))
                continue;
            foreach (var (id, counts) in pass.Tallies)
                new Tally(sum[name].Tallies[id]).Add(new(counts));
            sum[name] = sum[name] with { Done = sum[name].Done + pass.Done };
        }
    }

    /// <summary>The tallies of the pass's cells, in order.</summary>
    public Tally[] Complete(Pass pass)
    {
        Cell[] cells = [.. pass.Cells.Select(entry => entry.Cell)];
        if (!Passes.TryGetValue(pass.Name, out var progress))
        {
            progress = NotBegun(pass);
            Passes[pass.Name] = progress;
        }
        Tally[] tallies = [.. pass.Cells.Select(entry => new Tally(progress.Tallies[entry.Id]))];
        long done = (long)progress.Done * cells.Length;
        double total = (double)pass.Trials.Count * cells.Length;
        int size = 4 * threads;
        while (progress.Done < pass.Trials.Count)
        {
            // A stretch has tallies of its own, so that cancelling it spoils nothing.
            var range = new TrialRange(
                pass.Trials.First + progress.Done,
                Math.Min(size, pass.Trials.Count - progress.Done)
            );
            Tally[] fresh = Array.ConvertAll(tallies, tally => tally.Blank());
            long started = Stopwatch.GetTimestamp();
            simulator.Run(
                cells,
                fresh,
                pass.Seed,
                range,
                more => Progress?.Invoke(pass.Name, Interlocked.Add(ref done, more) / total),
                Cancellation
            );
            foreach (var (tally, more) in tallies.Zip(fresh))
                tally.Add(more);
            progress = progress with { Done = progress.Done + range.Count };
            Passes[pass.Name] = progress;
            Settled?.Invoke();
            if (Stopwatch.GetElapsedTime(started) < Stretch)
                size *= 2;
        }

        return tallies;
    }

    private static PassProgress NotBegun(Pass pass)
    {
        Dictionary<int, long[]> tallies = [];
        foreach (var (id, cell) in pass.Cells)
        {
            var tally = pass.KeepsSpread ? Tally.WithSpread(cell) : Tally.Empty(cell.Scenario.Doses.Length);
            tallies[id] = tally.Counts;
        }

        return new(Done: 0, tallies);
    }
}
