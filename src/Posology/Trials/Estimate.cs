namespace Posology.Trials;

/// <summary>A computed figure and how far the computation may be off.</summary>
/// <param name="Value">The figure.</param>
/// <param name="Error">Its Monte Carlo standard error; 0 when it is exact.</param>
public readonly record struct Estimate(double Value, double Error)
{
    /// <summary>For a probability, that of the opposite.</summary>
    internal Estimate Complement => new(1 - Value, Error);

    internal Estimate Times(double factor) => new(Value * factor, Error * factor);

    /// <summary>The mean of independent figures.</summary>
    internal static Estimate Average(IEnumerable<Estimate> figures)
    {
        var all = figures.ToList();
        return new(all.Average(one => one.Value), Math.Sqrt(all.Sum(one => one.Error * one.Error)) / all.Count);
    }
}
