using System.Text.Json;
using Posology.Configuration;
using Posology.Simulation;

namespace Posology.Files.Results;

/// <summary>One of several equal parts of a run, counted from 1.</summary>
internal readonly record struct Shard(int Index, int Count)
{
    public override string ToString() => Invariant($"{Index}/{Count}");
}

/// <summary>
/// Part of a run on disk: a checkpoint, or a finished shard. The checksum covers the rest, since a changed count would
/// pass unseen.
/// </summary>
internal sealed record PartialRun(
    int Format,
    string Version,
    RunRequest Request,
    Shard? Shard,
    Dictionary<string, PassProgress> Passes,
    string Checksum
)
{
    public const string CheckpointName = "checkpoint.json";
    public const string ShardName = "shard.json";

    public static byte[] Bytes(RunRequest request, Shard? shard, Dictionary<string, PassProgress> passes)
    {
        var run = new PartialRun(StoredJson.Format, Provenance.Version, request, shard, passes, "");
        return JsonSerializer.SerializeToUtf8Bytes(run with { Checksum = run.Sum() }, Json.Compact);
    }

    public static PartialRun Read(string path)
    {
        var run = StoredJson.Read<PartialRun>(path);
        if (run.Checksum != run.Sum())
            throw StoredJson.Damaged(path);
        return run with { Passes = run.Passes.ToDictionary(pass => pass.Key, pass => run.Upgraded(pass.Value)) };
    }

    /// <summary>Null if there is none, or it cannot be read.</summary>
    public static PartialRun? ReadIfWhole(string path)
    {
        try
        {
            return File.Exists(path) ? Read(path) : null;
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>The sum of a complete set of shards.</summary>
    public static PartialRun Merge(IReadOnlyList<string> folders)
    {
        List<InputProblem> problems = [];
        Dictionary<int, string> seen = [];
        PartialRun? sum = null;
        foreach (string folder in folders)
        {
            string path = Path.Combine(folder, ShardName);
            if (!File.Exists(path) || Read(path) is not { Shard: { } shard } run)
                problems.Add(new(WhyNoShard(folder), folder));
            else if (sum?.Difference(run) is { } difference)
                problems.Add(
                    new($"shard {shard} does not match {seen.First().Value}: it has a different {difference}.", folder)
                );
            else if (!seen.TryAdd(shard.Index, folder))
                problems.Add(new($"shard {shard} is repeated: {seen[shard.Index]} holds it too.", folder));
            else if (sum is null)
                sum = run;
            else
                TrialLedger.Add(sum.Passes, run.Passes);
        }

        int count = sum?.Shard?.Count ?? 0;
        string[] missing =
        [
            .. Enumerable.Range(1, count).Except(seen.Keys).Select(index => $"{new Shard(index, count)}"),
        ];
        if (missing.Length > 0)
        {
            string subject = missing.Length == 1 ? $"shard {missing[0]} is" : $"shards {Names.List(missing)} are";
            problems.Add(new($"{subject} missing; run or name every shard."));
        }

        return problems.Count == 0 && sum is not null ? sum : throw new InvalidInputException(problems);
    }

    private static string WhyNoShard(string folder) =>
        File.Exists(Path.Combine(folder, CheckpointName))
            ? "this shard is not finished; run its command again to resume it."
            : "there is no finished shard here; give the --out folders of runs made with --shard.";

    private string? Difference(PartialRun other)
    {
        if (other.Version != Version)
            return "version of Posology";
        return other.Shard?.Count != Shard?.Count ? "number of shards" : other.Request.Difference(Request);
    }

    private PassProgress Upgraded(PassProgress pass) =>
        pass with
        {
            Tallies = pass.Tallies.ToDictionary(tally => tally.Key, tally => Tally.Upgraded(tally.Value, Format)),
        };

    private string Sum() =>
        Provenance.Hash(JsonSerializer.SerializeToUtf8Bytes(this with { Checksum = "" }, Json.Compact));
}
