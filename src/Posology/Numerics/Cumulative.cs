namespace Posology.Numerics;

internal static class Cumulative
{
    /// <summary>The first index at which the weights add up to <paramref name="amount"/>, or else the last.</summary>
    public static int IndexOf(ReadOnlySpan<double> weights, double amount)
    {
        int picked = 0;
        double left = amount - weights[0];
        while (left > 0 && picked < weights.Length - 1)
        {
            picked++;
            left -= weights[picked];
        }

        return picked;
    }
}
