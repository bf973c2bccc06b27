namespace Posology.Cli.Web;

/// <summary>Keeps the latest few of something, by key. The oldest go first, and the newest always stays.</summary>
/// <param name="most">How many to keep.</param>
/// <param name="mostBytes">How large they may be together, by the sizes given to <see cref="Keep"/>.</param>
internal sealed class Recent<T>(int most, long mostBytes = long.MaxValue)
    where T : class
{
    private readonly Lock changing = new();
    private readonly List<(string Key, T Value, long Bytes)> kept = [];

    /// <summary>Told of each one that goes to make room.</summary>
    public Action<T>? Forget { get; init; }

    public T? Find(string? key)
    {
        lock (changing)
            return kept.Find(item => item.Key == key).Value;
    }

    public void Keep(string key, T value, long bytes = 0)
    {
        lock (changing)
        {
            kept.RemoveAll(item => item.Key == key);
            kept.Add((key, value, bytes));
            while (kept.Count > 1 && (kept.Count > most || kept.Sum(item => item.Bytes) > mostBytes))
            {
                Forget?.Invoke(kept[0].Value);
                kept.RemoveAt(0);
            }
        }
    }
}
