using Posology.Numerics;

namespace Posology.Models;

/// <summary>The samplers and buffers of one thread, kept from fit to fit.</summary>
internal sealed class Workspace
{
    public Sampler Emax { get; } = new();
    public Sampler Toxicity { get; } = new();
    public Sampler Response { get; } = new();
    public Sampler Survival { get; } = new();

    /// <summary>Equally weighted copies of each model's draws, for pairing across models.</summary>
    public Draws EmaxPool { get; } = new();
    public Draws ToxicityPool { get; } = new();
    public Draws ResponsePool { get; } = new();
    public Draws SurvivalPool { get; } = new();

    public Draws Rmst { get; } = new();

    public Draws[] Pools => [EmaxPool, ToxicityPool, ResponsePool, SurvivalPool];
}
