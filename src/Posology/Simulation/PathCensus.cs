using MathNet.Numerics.Distributions;
using Posology.Models;
using Posology.Numerics;
using Posology.Trials;

namespace Posology.Simulation;

/// <summary>
/// Estimates how many positions an exact sum would visit, without visiting them. Two independent samples follow the
/// paths. If at some number of patients they have a and b positions, and m in common, then there are about a b / m
/// (Lincoln and Petersen's capture and recapture). Both favour the positions that many paths lead to, so this errs low.
/// </summary>
internal sealed class PathCensus(Cell cell)
{
    private const int QuickSample = 2000;
    private const int CloseSample = 30_000;

    // Added to m, so that two small samples that happen to miss each other do not make the estimate leap.
    private const int Caution = 3;

    private readonly Protocol protocol = cell.Scenario.Protocol;
    private readonly Fits fits = new(Precision.Simulation);

    /// <summary>Whether the sum is sure enough to visit more positions than this.</summary>
    public bool Exceeds(int most, CancellationToken cancellation)
    {
        // A larger sample errs less, and is worth its time only near the limit.
        double rough = Positions(QuickSample, most, cancellation);
        return rough > most || (rough > most / 6.0 && Positions(CloseSample, most, cancellation) > most);
    }

    /// <param name="enough">It counts no further than this.</param>
    public double Positions(int sampleSize, double enough, CancellationToken cancellation)
    {
        Sample first = new(this, sampleSize, new RandomStream(0).For("first sample"));
        Sample second = new(this, sampleSize, new RandomStream(0).For("second sample"));
        double total = 0;
        for (int size = 0; total <= enough && (first.HasMore || second.HasMore); size++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (one, ifNoneMerged) = first.Follow(size);
            var (other, _) = second.Follow(size);
            int inBoth = one.Count(other.Contains);
            double recaptured = (double)one.Count * other.Count / (inBoth + Caution);

            // Where paths seldom merge, as in 3+3, the samples drift apart, and it is the plain count that is right.
            total += Math.Min(recaptured, ifNoneMerged);
        }

        return total;
    }

    private IEnumerable<(int Size, PathPosition Position)> After(PathPosition position, Patient[] patients)
    {
        var decision = cell.Design.Decide(protocol, position.State, position.Data(patients), fits, isHeard: false);
        if (decision is not { Action: TrialAction.Treat, DoseIndex: { } dose, PatientsToEnrol: var cohort })
            return [];
        return from toxicities in Enumerable.Range(0, cohort + 1)
            where Binomial.PMF(cell.Scenario.Doses[dose].Toxicity, cohort, toxicities) > 0
            select (patients.Length + cohort, position.After(decision.Next, dose, cohort, toxicities));
    }

    private sealed class Sample(PathCensus census, int sampleSize, RandomStream random)
    {
        // By number of patients. Each position has the number of positions that it stands for.
        private readonly Dictionary<int, Dictionary<PathPosition, double>> waiting = new()
        {
            [0] = new() { [PathPosition.Start(census.protocol.DoseCount)] = 1 },
        };

        public bool HasMore => waiting.Count > 0;

        /// <summary>Gives its positions with this many patients and how many they stand for, and follows some one cohort on.</summary>
        public (HashSet<PathPosition> Reached, double Weight) Follow(int size)
        {
            if (!waiting.Remove(size, out var reached))
                return ([], 0);

            var patients = new Patient[size];
            var draws = random.For(size);
            double thinning = Math.Max(1, (double)reached.Count / sampleSize);
            var followed = reached.Index().OrderBy(entry => draws.For(entry.Index).Uniform()).Take(sampleSize);
            foreach (var (_, (from, weight)) in followed)
            {
                foreach (var (later, position) in census.After(from, patients))
                {
                    waiting.TryAdd(later, []);
                    waiting[later].TryAdd(position, weight * thinning);
                }
            }

            return ([.. reached.Keys], reached.Values.Sum());
        }
    }
}
