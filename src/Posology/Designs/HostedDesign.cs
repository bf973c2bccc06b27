using Posology.Trials;

namespace Posology.Designs;

/// <summary>A calling program's design, in a study that lends it a built-in design's models.</summary>
internal sealed class HostedDesign(Design guest, BuiltInDesign models, Aim aim) : Design(guest.Name)
{
    internal override Aim Aim => aim;

    internal override BuiltInDesign PosteriorSource => models;

    protected override Decision Evaluate(Look look) => guest.EvaluateFor(look);
}
