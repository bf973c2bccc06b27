using Posology.Designs;
using Posology.Designs.Demo;
using Posology.Designs.Focus;
using Posology.Designs.PhaseOne;
using Posology.Models;
using Posology.Trials;

namespace Posology.Simulation;

/// <summary>How well one quantity is estimated at the selected dose.</summary>
/// <param name="Bias">The mean of the estimate less the truth.</param>
/// <param name="CoveragePercent">How often its 95% interval holds the truth.</param>
internal sealed record Accuracy(Estimate Bias, Estimate CoveragePercent);

/// <summary>
/// The estimates at the selected dose beside its truth, over the trials that select one. A run does not work out
/// intervals, so its first trials are played again.
/// </summary>
internal sealed record SelectionBias(int Selections, Accuracy? Toxicity, Accuracy? Response, Accuracy? Rmst)
{
    /// <param name="cells">Of one design. Their trials are pooled.</param>
    /// <param name="progress">Told the share done, on any thread.</param>
    public static SelectionBias Of(
        IReadOnlyList<Cell> cells,
        long seed,
        int trials,
        int threads,
        Action<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        int begun = 0;
        using var simulators = new ThreadLocal<TrialSimulator>(() => new());
        var jobs = from cell in cells from trial in Enumerable.Range(0, trials) select (cell, trial);
        var selections = jobs.AsParallel()
            .AsOrdered()
            .WithDegreeOfParallelism(Math.Min(threads, Environment.ProcessorCount))
            .WithCancellation(cancellation)
            .Select(job =>
            {
                progress?.Invoke((double)Interlocked.Increment(ref begun) / cells.Count / trials);
                cancellation.ThrowIfCancellationRequested();
                return Replay(simulators.Value!, job.cell, seed, job.trial);
            })
            .OfType<Errors>()
            .ToList();
        return new(
            selections.Count,
            Summarise(selections.Select(errors => errors.Toxicity)),
            Summarise(selections.Select(errors => errors.Response)),
            Summarise(selections.Select(errors => errors.Rmst))
        );
    }

    private static Errors? Replay(TrialSimulator simulator, Cell cell, long seed, int trial)
    {
        simulator.Fits.ForgetPatients();
        var result = simulator.Run(cell.Design, new(cell.Scenario, seed, trial));
        if (result.Final.SelectedDoseIndex is not { } dose || cell.Design is not BuiltInDesign design)
            return null;

        var data = simulator.DataNow(cell.Scenario.Protocol);
        var posterior = design is ThreeStageDesign or FocusDesign or PhaseOneDesign
            ? design.Posterior(data, simulator.Fits)
            : CountPosterior.Of(design, data, simulator.Fits);
        var truth = cell.Scenario.Doses[dose];
        return new(
            Compare(posterior.Toxicity[dose], truth.Toxicity),
            design.UsesResponse ? Compare(posterior.Response[dose], truth.Response) : null,
            design.UsesSurvival ? Compare(posterior.Rmst[dose], truth.Rmst) : null
        );
    }

    private static Error? Compare(Summary? estimate, double truth) =>
        estimate is { Interval: var (low, high), Mean: var mean }
            ? new(mean.Value - truth, low <= truth && truth <= high)
            : null;

    private static Accuracy? Summarise(IEnumerable<Error?> errors)
    {
        Error[] known = [.. errors.OfType<Error>()];
        if (known.Length < 2)
            return null;
        return new(MeanOf(error => error.Size), MeanOf(error => error.IsCovered ? 100 : 0));

        Estimate MeanOf(Func<Error, double> value)
        {
            double mean = known.Average(value);
            double variance = known.Sum(error => Math.Pow(value(error) - mean, 2)) / (known.Length - 1);
            return new(mean, Math.Sqrt(variance / known.Length));
        }
    }

    private sealed record Error(double Size, bool IsCovered);

    private sealed record Errors(Error? Toxicity, Error? Response, Error? Rmst);
}
