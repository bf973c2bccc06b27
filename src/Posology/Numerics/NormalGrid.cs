namespace Posology.Numerics;

/// <summary>Trapezoid rules for the mean of a smooth function of a standard normal.</summary>
internal static class NormalGrid
{
    public static (double Node, double Weight)[] Create(int eachSide, double spacing)
    {
        double[] nodes = [.. Enumerable.Range(-eachSide, 2 * eachSide + 1).Select(k => k * spacing)];
        double total = nodes.Sum(z => Math.Exp(-z * z / 2));
        return [.. nodes.Select(z => (z, Math.Exp(-z * z / 2) / total))];
    }
}
