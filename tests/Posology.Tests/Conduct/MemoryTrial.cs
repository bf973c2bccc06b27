using System.Text.Json;
using Posology.Conduct;
using Posology.Conduct.Facts;
using Posology.Conduct.Safety;
using Posology.Conduct.Steps;
using Posology.Conduct.Storage;
using Posology.Files;
using Posology.Files.Records;
using Posology.Models;

namespace Posology.Tests.Conduct;

/// <summary>A trial conducted with no file. Its studies are known by name.</summary>
internal sealed class MemoryTrial
{
    private readonly Func<string, TrialRules> readRules;
    private readonly Fits fits;
    private readonly List<EntryBody> entries = [];

    public MemoryTrial(string study, Func<string, TrialRules> readRules, Fits fits)
    {
        this.readRules = readRules;
        this.fits = fits;
        var start = new StartRequest(study, "", Seed: 7, Precision.Simulation);
        var outcome = TrialConduct.Begin(start, readRules, fits);
        entries.Add(new(start, outcome.Result));
        Position = outcome.Position;
        Standing = outcome.Standing;
    }

    public TrialPosition Position { get; private set; }
    public Standing Standing { get; private set; }
    public int Entries => entries.Count;

    /// <summary>Null if the request was refused, or had been carried out already.</summary>
    public Result? Ask(Request request)
    {
        if (Repeats.IsRepeat(request, Position, [.. entries.Select(entry => entry.Request)]))
            return null;
        try
        {
            var outcome = TrialConduct.Apply(Position, request, fits);
            entries.Add(new(request, outcome.Result));
            Position = outcome.Position;
            Standing = outcome.Standing;
            return outcome.Result;
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>The standing that a later command would find, from the entries as they are stored.</summary>
    public Standing ReadBack()
    {
        var stored = JsonSerializer.Deserialize<EntryBody[]>(
            JsonSerializer.Serialize(entries, Json.Compact),
            Json.Compact
        )!;
        var position = Recorded.Beginning((StartRequest)stored[0].Request, stored[0].Result.Looks[0], readRules);
        foreach (var entry in stored.Skip(1))
            position = position.After(entry.Request, entry.Result);
        return Standing.Of(position, fits);
    }
}
