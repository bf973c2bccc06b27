using System.Runtime.CompilerServices;
using static Posology.Numerics.LaneMath;

namespace Posology.Numerics;

/// <summary>
/// Draws from a posterior by adaptive quasi-random importance sampling. When the weights stay poor it hands over to
/// Markov chains, which are slower and need no good proposal. One sampler serves fit after fit on one thread.
/// </summary>
internal sealed class Sampler
{
    private const double GoodPilot = 0.55;
    private const int MostPilots = 4;
    private const double PoorEfficiency = 0.05;
    private const int DrawsToJudge = 12_000;

    private readonly Draws coordinates = new();
    private readonly SkewProposal proposal = new();

    private PosteriorTarget? target;
    private MarkovChains? chains;
    private int mostDraws;
    private int firstBatch;
    private bool mayFallBack;
    private (int Column, float Linear, float Quadratic) tilt;

    public Draws Draws { get; } = new();
    public bool UsedChains => chains is not null;
    public bool CanGrow => Draws.Count < (UsedChains ? mostDraws / 8 : mostDraws);

    private PosteriorTarget Target =>
        target ?? throw new InvalidOperationException("The sampler has not been started.");

    /// <param name="mayFallBack">
    /// False if the caller has a surer method of its own: the sampler then just stops when its weights are poor.
    /// </param>
    /// <param name="firstBatch">Where in the quasi-random sequence to begin.</param>
    public void Start(PosteriorTarget posterior, int drawLimit, bool mayFallBack = true, int firstBatch = 0)
    {
        this.mayFallBack = mayFallBack;
        this.firstBatch = firstBatch;
        target = posterior;
        mostDraws = drawLimit;
        chains = null;
        tilt = default;
        var (centre, factor) = ModeFinder.Find(posterior);
        proposal.Start(posterior.Fitted, centre, factor);
        for (int pilot = 0; pilot < MostPilots && posterior.Fitted > 0; pilot++)
        {
            Clear();
            for (int batch = 0; batch < 1 << pilot; batch++)
                AddBatch();
            Draws.LogWeights.CopyTo(coordinates.LogWeights);
            coordinates.Normalise();
            bool good = coordinates.Efficiency >= GoodPilot;

            // Flattening lopsided weights moves the proposal part of the way, where a few draws would collapse it.
            for (float power = 0.7f; coordinates.Effective < 25 && power > 0.01f; power *= 0.7f)
                coordinates.Normalise(power);
            proposal.Match(coordinates);
            if (good)
                break;
        }

        Clear();
    }

    /// <summary>Draws until the effective sample size is reached, or the limit on draws.</summary>
    public void Reach(double effective)
    {
        while (Draws.Rows == 0 || (Draws.Effective < effective && CanGrow))
        {
            int first = Draws.Rows;
            double wanted =
                first == 0 ? effective : Math.Min(Draws.Count * effective / Draws.Effective, 4.0 * Draws.Count);
            do
            {
                if (chains is null)
                    AddBatch();
                else
                    chains.AddBatch(Draws);
            } while (Draws.Count < wanted && CanGrow);
            ApplyTilt(first);
            bool weightsServe = Draws.Count < DrawsToJudge || Draws.Efficiency >= PoorEfficiency;
            if (UsedChains || weightsServe)
                continue;
            if (mayFallBack)
                FallBack();
            else
                mostDraws = Draws.Count;
        }
    }

    /// <summary>
    /// Multiplies the target by exp(linear·v + quadratic·v²), where v is one parameter. At most once a fit.
    /// </summary>
    public void Tilt(int column, double linear, double quadratic)
    {
        tilt = (column, (float)linear, (float)quadratic);
        ApplyTilt(0);
    }

    /// <summary>Discards the draws so far, and takes all later ones from Markov chains that start among them.</summary>
    public void FallBack()
    {
        Draws.LogWeights.CopyTo(coordinates.LogWeights);
        chains = new(Target, coordinates);
        Clear();
    }

    private void Clear()
    {
        Draws.Reset(Target.Width);
        coordinates.Reset(Target.Fitted + Target.Auxiliary);
    }

    [MethodImpl(Hot)]
    private void AddBatch()
    {
        var posterior = Target;
        int first = Draws.Rows;
        Draws.Grow(QuasiNormals.BatchVectors);
        coordinates.Grow(QuasiNormals.BatchVectors);
        var points = coordinates.From(first);
        for (int column = 0; column < coordinates.Width; column++)
        {
            var normals = QuasiNormals.Batch(column, firstBatch + first / QuasiNormals.BatchVectors);
            for (int row = 0; row < normals.Length; row++)
                points[row, column] = normals[row];
        }

        var logWeights = Draws.LogWeights[first..];
        proposal.Transform(points, logWeights);
        posterior.AddLogDensities(points, Draws.From(first), logWeights);
    }

    [MethodImpl(Hot)]
    private void ApplyTilt(int firstRow)
    {
        var (column, linear, quadratic) = tilt;
        var draws = Draws.From(firstRow);
        var logWeights = tilt == default ? [] : Draws.LogWeights[firstRow..];
        for (int row = 0; row < logWeights.Length; row++)
            logWeights[row] += draws[row, column] * Fma(draws[row, column], All(quadratic), linear);

        Draws.Normalise();
    }
}
