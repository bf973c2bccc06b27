namespace Posology.Studies;

/// <summary>What to simulate. Anything left out comes from the study.</summary>
public sealed record SimulationOptions
{
    /// <summary>Trials for each design in each scenario.</summary>
    public int? Trials { get; init; }

    /// <summary>The seed of the virtual patients.</summary>
    public long? Seed { get; init; }

    /// <summary>Sum over every path and simulate nothing. Only table-driven designs can.</summary>
    public bool Exact { get; init; }

    /// <summary>Threads to use; by default one for each core. It never changes a result.</summary>
    public int? Threads { get; init; }

    /// <summary>The designs to run, by name; all if empty.</summary>
    public IReadOnlyList<string> Designs { get; init; } = [];

    /// <summary>The scenarios to run, by name; all if empty.</summary>
    public IReadOnlyList<string> Scenarios { get; init; } = [];
}
