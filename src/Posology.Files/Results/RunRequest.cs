using System.Text.Json.Serialization;
using Posology.Files.Studies;
using Posology.Studies;

namespace Posology.Files.Results;

internal enum RunKind
{
    Simulate,
    Calibrate,
}

/// <summary>Everything that fixes a run's results. It is stored in checkpoints, shards and run.json.</summary>
internal sealed record RunRequest(
    RunKind Command,
    string Study,
    int Trials,
    long Seed,
    string[] Designs,
    string[] Scenarios
)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Exact { get; init; }

    public static RunRequest Of(RunKind command, SimulationPlan plan)
    {
        string[] designs = [.. plan.Cells.Select(cell => cell.Design.Name).Distinct()];
        return new(
            command,
            TomlWriter.Write(plan.Study.Source),
            plan.Trials,
            plan.Seed,
            command == RunKind.Calibrate ? designs[..1] : designs,
            [.. plan.Cells.Select(cell => cell.Scenario.Name).Distinct()]
        )
        {
            Exact = plan.IsExact,
        };
    }

    public string Hash() => Provenance.Hash(System.Text.Json.JsonSerializer.Serialize(this, Json.Compact));

    public SimulationOptions Options() =>
        new()
        {
            Trials = Trials,
            Seed = Seed,
            Designs = Designs,
            Scenarios = Scenarios,
            Exact = Exact,
        };

    /// <summary>What differs from another request, in words; null if nothing does.</summary>
    public string? Difference(RunRequest other)
    {
        (bool Differs, string What)[] parts =
        [
            (Command != other.Command || Exact != other.Exact, "command"),
            (Study != other.Study, "study"),
            (Trials != other.Trials, Invariant($"number of trials ({Trials} against {other.Trials})")),
            (Seed != other.Seed, Invariant($"seed ({Seed} against {other.Seed})")),
            (!Designs.SequenceEqual(other.Designs), "choice of designs"),
            (!Scenarios.SequenceEqual(other.Scenarios), "choice of scenarios"),
        ];
        return parts.Where(part => part.Differs).Select(part => part.What).FirstOrDefault();
    }
}
