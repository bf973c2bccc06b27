using System.Runtime.CompilerServices;
using Posology.Designs;
using Posology.Designs.Escalation;
using Posology.Trials;

namespace Posology.Conduct.Safety;

/// <summary>
/// The part of the safety gate that needs only counts, and so can be met by a trial that follows its plan.
/// </summary>
internal static class ToxicityBoundary
{
    private static readonly ConditionalWeakTable<Protocol, Elimination> Usual = [];

    /// <summary>The design's elimination rule, or BOIN's at the study's limit for a design that has none.</summary>
    public static Elimination Of(Design design, Protocol protocol) =>
        (design as BuiltInDesign)?.Elimination
        ?? Usual.GetValue(protocol, protocol => new(protocol.Limits.MaxToxicity, Elimination.UsualCutoff));

    /// <summary>
    /// The doses whose counts are past the boundary. A design counts pending patients as free of toxicity, because it
    /// closes for good. A hold can be lifted, so here the assessed patients alone are enough.
    /// </summary>
    public static DoseSet Passed(Elimination boundary, TrialData treated)
    {
        var past = DoseSet.None;
        foreach (int dose in treated.Assessed)
        {
            var counts = treated[dose];
            int patients = Math.Max(counts.ToxicityKnown, Math.Min(counts.Evaluable, Elimination.FewestPatients));
            if (counts.Toxicities > 0 && boundary.Eliminates(counts.Toxicities, patients))
                past |= DoseSet.Of(dose);
        }

        return past;
    }

    /// <summary>Whether the gate would hold a decision on these counts alone.</summary>
    public static bool WouldHold(Elimination boundary, Sentinels sentinels, Decision decision, TrialData data)
    {
        var toxic = Passed(boundary, data) | sentinels.WithToxicity(data);
        return decision.NamedDoses.Highest >= toxic.Lowest;
    }
}
