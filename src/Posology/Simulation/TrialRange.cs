namespace Posology.Simulation;

/// <summary>Consecutive trials, counted from 0.</summary>
internal readonly record struct TrialRange(int First, int Count)
{
    public const int MostTrials = 10_000_000;

    public int End => First + Count;

    /// <summary>Part <paramref name="index"/> of <paramref name="parts"/>, counted from 1.</summary>
    public TrialRange Part(int index, int parts)
    {
        int from = (int)((long)Count * (index - 1) / parts);
        int to = (int)((long)Count * index / parts);
        return new(First + from, to - from);
    }
}
