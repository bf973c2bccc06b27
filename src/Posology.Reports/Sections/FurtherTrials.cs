using System.Text.Json;
using System.Text.Json.Serialization;
using Posology.Configuration;
using Posology.Files;
using Posology.Files.Results;
using Posology.Files.Writing;
using Posology.Studies;

namespace Posology.Reports.Sections;

/// <summary>
/// The trials that a report adds to a run's own. What they give is kept beside the results, piece by piece, so that it
/// is simulated once.
/// </summary>
internal sealed class FurtherTrials
{
    private const string NoteName = "report-trials.json";

    private static readonly JsonSerializerOptions Spelling = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    private readonly OutputFolder? folder;
    private readonly string basis;
    private readonly Dictionary<string, string> kept;
    private bool canKeep = true;

    /// <param name="folder">The run's folder; null to keep nothing.</param>
    public FurtherTrials(RunResults run, int trials, string? folder, RunMonitor? monitor)
    {
        Trials = trials;
        Monitor = monitor ?? new();
        this.folder = folder is null ? null : new(folder);

        // Another build of the simulator may give other digits.
        basis = $"{run.Request.Hash()} {typeof(Study).Module.ModuleVersionId}";
        kept = Read();
    }

    /// <summary>For each design, over all the scenarios together.</summary>
    public int Trials { get; }

    public RunMonitor Monitor { get; }

    /// <param name="name">Tells this piece from the report's others.</param>
    public T Once<T>(string name, Func<T> simulate)
    {
        string key = Invariant($"{Trials} {name}");
        if (kept.TryGetValue(key, out string? earlier))
            return JsonSerializer.Deserialize<T>(earlier, Spelling)!;

        var figures = simulate();
        kept[key] = JsonSerializer.Serialize(figures, Spelling);
        Keep();
        return figures;
    }

    private string SealOf(Dictionary<string, string> figures) =>
        Provenance.Hash(basis + JsonSerializer.Serialize(figures));

    private Dictionary<string, string> Read()
    {
        try
        {
            var note = folder is null
                ? null
                : JsonSerializer.Deserialize<Note>(File.ReadAllBytes(folder.NotePath(NoteName)));
            return note is not null && note.Seal == SealOf(note.Figures) ? note.Figures : [];
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or JsonException)
        {
            return [];
        }
    }

    private void Keep()
    {
        if (folder is null || !canKeep)
            return;
        try
        {
            folder.WriteNote(NoteName, JsonSerializer.SerializeToUtf8Bytes(new Note(SealOf(kept), kept)));
        }
        catch (InvalidInputException)
        {
            canKeep = false;
            Monitor.Notice?.Invoke(
                "The results folder cannot be written, so the next report will simulate these trials again."
            );
        }
    }

    private sealed record Note(string Seal, Dictionary<string, string> Figures);
}
