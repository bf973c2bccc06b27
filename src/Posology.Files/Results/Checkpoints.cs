using Posology.Configuration;
using Posology.Files.Writing;
using Posology.Simulation;

namespace Posology.Files.Results;

/// <summary>Keeps the trials that a run has finished so far in its folder, and finds them again.</summary>
internal sealed class Checkpoints(ResultFolder folder, RunRequest request, Shard? shard, Action<string>? notice)
{
    private readonly string path = folder.Files.PathOf(PartialRun.CheckpointName);
    private readonly OutputKind kind = folder.KindOf(PartialRun.CheckpointName);
    private bool hasMissedOne;

    /// <summary>What this run had simulated when it stopped. Another run's checkpoint is set aside, and not lost.</summary>
    public Dictionary<string, PassProgress> Resume()
    {
        var saved = PartialRun.ReadIfWhole(path);
        string? difference = saved?.Shard != shard ? "shard" : saved?.Request.Difference(request);
        if (saved is not null && difference is null)
            return Resumed(saved);

        if (saved is { Passes.Count: > 0 })
            folder.Files.WriteNote(AsideName(saved.Request, saved.Shard), File.ReadAllBytes(path));
        if (PartialRun.ReadIfWhole(folder.Files.NotePath(AsideName(request, shard))) is { } setAside)
            return Resumed(setAside);

        if (saved is not null)
        {
            notice?.Invoke(
                $"Starting afresh: {path} is from a run with a different {difference}. "
                    + "Its trials are kept, and its own command will still resume it."
            );
        }
        else if (WriteGuard.HasEarlier(path, kind))
        {
            notice?.Invoke($"Starting afresh: {path} cannot be read.");
        }

        return [];
    }

    public void Save(Dictionary<string, PassProgress> passes)
    {
        try
        {
            new OutputSet { Patience = TimeSpan.Zero }
                .Add(path, PartialRun.Bytes(request, shard, passes), kind)
                .Write();
        }
        catch (InvalidInputException refusal)
        {
            if (!hasMissedOne)
            {
                notice?.Invoke(
                    $"warning: {path} could not be saved: {refusal.Problems[0].Message} "
                        + "The run goes on, but an interruption would lose more of it."
                );
            }

            hasMissedOne = true;
        }
    }

    /// <summary>For when the run has finished. Another run's checkpoint stays.</summary>
    public void Discard()
    {
        if (
            PartialRun.ReadIfWhole(path) is { } saved
            && saved.Shard == shard
            && saved.Request.Difference(request) is null
        )
            OutputSet.Discard(path);
        OutputSet.Discard(folder.Files.NotePath(AsideName(request, shard)));
    }

    private static string AsideName(RunRequest run, Shard? part) =>
        $"checkpoint-{Provenance.Hash($"{run.Hash()} {part}")[..12]}.json";

    private Dictionary<string, PassProgress> Resumed(PartialRun saved)
    {
        string versions =
            saved.Version == Provenance.Version
                ? ""
                : $" Its trials are from Posology {saved.Version}, "
                    + "so the last digits may differ from those of a fresh run.";
        notice?.Invoke($"Resuming from {path}.{versions}");
        return saved.Passes;
    }
}
