using System.Runtime.ExceptionServices;
using Posology.Designs;

namespace Posology.Simulation;

/// <summary>One design in one scenario. The label is the design's name, with any swept settings.</summary>
internal sealed record Cell(string Label, Design Design, Scenario Scenario)
{
    /// <summary>With the correct doses of the design's own aim.</summary>
    public Scenario Scenario { get; } = Scenario.For(Design.Aim);
}

/// <summary>
/// Runs trials on several threads. Cells with the same scenario name meet the same patients, and are paired with the
/// first of them.
/// </summary>
internal sealed class Simulator(int threads)
{
    // A thread takes up to this many trials at a time, since the quickest cost less than sharing them out.
    private const int MostTrialsAJob = 256;
    private const int FewestJobsAThread = 64;

    private readonly TrialSimulator[] workers = [.. Enumerable.Range(0, threads).Select(_ => new TrialSimulator())];

    /// <summary>
    /// Adds a range of trials, counted from 0, to each cell's tally. If it is cancelled the tallies are spoilt.
    /// </summary>
    /// <param name="cells">The cells.</param>
    /// <param name="tallies">One for each cell.</param>
    /// <param name="seed">The seed.</param>
    /// <param name="trials">The trials.</param>
    /// <param name="advanced">Told, from any thread, how many more simulated trials are done.</param>
    /// <param name="cancellation">Stops the run.</param>
    public void Run(
        IReadOnlyList<Cell> cells,
        IReadOnlyList<Tally> tallies,
        long seed,
        TrialRange trials,
        Action<int>? advanced,
        CancellationToken cancellation
    )
    {
        int[][] groups =
        [
            .. Enumerable
                .Range(0, cells.Count)
                .GroupBy(cell => cells[cell].Scenario.Name)
                .Select(group => group.ToArray()),
        ];
        int trialsAJob = Math.Clamp(trials.Count / (threads * FewestJobsAThread), 1, MostTrialsAJob);
        long jobs = (long)((trials.Count + trialsAJob - 1) / trialsAJob) * groups.Length;
        long next = -1;
        ExceptionDispatchInfo? failure = null;
        var running = workers.Skip(1).Select(worker => new Thread(() => Work(worker)) { IsBackground = true }).ToList();
        running.ForEach(thread => thread.Start());
        Work(workers[0]);
        running.ForEach(thread => thread.Join());
        failure?.Throw();

        void Work(TrialSimulator worker)
        {
            try
            {
                while (failure is null)
                {
                    long job = Interlocked.Increment(ref next);
                    if (job >= jobs)
                        return;
                    int[] group = groups[job % groups.Length];
                    int done = (int)(job / groups.Length) * trialsAJob;
                    var range = new TrialRange(trials.First + done, Math.Min(trialsAJob, trials.Count - done));
                    RunJob(worker, group, range);
                    advanced?.Invoke(group.Length * range.Count);
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }
        }

        void RunJob(TrialSimulator worker, int[] group, TrialRange range)
        {
            var own = Array.ConvertAll(group, index => tallies[index].Blank());
            var together = Array.ConvertAll(group, index => cells[index]);
            for (int trial = range.First; trial < range.First + range.Count; trial++)
                RunTogether(worker, together, own, seed, trial, cancellation);
            foreach (var (index, tally) in group.Zip(own))
            {
                lock (tallies[index])
                    tallies[index].Add(tally);
            }
        }
    }

    private static void RunTogether(
        TrialSimulator worker,
        Cell[] cells,
        Tally[] tallies,
        long seed,
        int trial,
        CancellationToken cancellation
    )
    {
        Population? population = null;
        TrialResult? reference = null;
        worker.Fits.ForgetPatients();
        for (int k = 0; k < cells.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            var scenario = cells[k].Scenario;
            if (population is null || population.Scenario.Doses != scenario.Doses)
                population = new(scenario, seed, trial);
            var result = worker.Run(cells[k].Design, population);
            reference ??= result;
            tallies[k].Add(result, scenario, reference, cells[0].Scenario);
        }
    }
}
