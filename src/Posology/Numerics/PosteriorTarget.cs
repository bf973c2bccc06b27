using System.Runtime.CompilerServices;

namespace Posology.Numerics;

/// <summary>
/// A posterior as the sampler sees it. Its first coordinates are fitted: the sampler finds their location and shape.
/// The rest are auxiliary standard normals, which the target itself turns into parameters whose conditional law it
/// nearly knows.
/// </summary>
internal abstract class PosteriorTarget
{
    /// <summary>The number of fitted coordinates, at most four. The most skewed should come first.</summary>
    public int Fitted { get; protected init; }

    public int Auxiliary { get; protected init; }

    /// <summary>How many model parameters a draw records.</summary>
    public int Width { get; protected init; }

    /// <summary>A rough centre and standard deviation of a fitted coordinate.</summary>
    public virtual (double Centre, double Spread) Guess(int coordinate) => (0, 1);

    /// <summary>
    /// Writes each row's parameters, and adds its log posterior density, less that of the auxiliary normals, up to a
    /// constant. A target works step by step over all the rows, because a processor overlaps short independent pieces
    /// of work far better than one long chain.
    /// </summary>
    public abstract void AddLogDensities(DrawBlock coordinates, DrawBlock parameters, Span<Lanes> densities);

    /// <summary>The same for one row.</summary>
    [MethodImpl(LaneMath.Hot)]
    public Lanes LogDensity(Span<Lanes> coordinates, Span<Lanes> parameters)
    {
        var density = Lanes.Zero;
        AddLogDensities(new(coordinates, coordinates.Length), new(parameters, Width), new(ref density));
        return density;
    }
}
