using Posology.Trials;

namespace Posology.Models;

/// <summary>How much of the joint posterior is wanted.</summary>
/// <param name="Rmst">The doses that need an RMST. With none, survival is left out of the fit.</param>
/// <param name="Detailed">Whether to add intervals and survival curves, which changes no other figure.</param>
internal readonly record struct FitRequest(DoseSet Rmst, bool Detailed = false)
{
    public static FitRequest WithoutSurvival => default;
}
