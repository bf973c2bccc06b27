using Posology.Trials;

namespace Posology.Designs.Escalation;

/// <summary>
/// The Bayesian optimal interval design of Liu and Yuan, with its default alternatives 0.6φ and 1.4φ.
/// </summary>
internal sealed class Boin(double target) : TableRule(target)
{
    /// <summary>Above this, 1.4φ is too near 1 for the boundaries to mean much.</summary>
    public const double HighestTarget = 0.7;

    public override string Name => "BOIN";

    /// <summary>λe.</summary>
    public double EscalateAt { get; } = Boundary(0.6 * target, target);

    /// <summary>λd.</summary>
    public double DeescalateAt { get; } = Boundary(target, 1.4 * target);

    // Two departures from the boundaries that make the table agree with 3+3's.
    public bool StaysAtOneOfThree { get; init; }
    public bool GoesDownAtTwoOfSix { get; init; }

    public int Move(double rate)
    {
        if (rate <= EscalateAt)
            return Up;
        return rate > DeescalateAt ? Down : Stay;
    }

    public override int Move(int toxicities, int patients) =>
        (toxicities, patients) switch
        {
            (1, 3) when StaysAtOneOfThree => Stay,
            (2, 6) when GoesDownAtTwoOfSix => Down,
            _ => Move((double)toxicities / patients),
        };

    /// <summary>Whether the counts at a dose would send the next cohort up.</summary>
    public bool Escalates(in DoseCounts counts) => counts.ToxicityKnown > 0 && counts.ToxicityRate <= EscalateAt;

    protected override string Verdict(int move) =>
        StaysAtOneOfThree || GoesDownAtTwoOfSix
            ? base.Verdict(move)
            : Invariant($"BOIN escalates at a rate of {EscalateAt:0.000} or less and de-escalates above ")
                + Invariant($"{DeescalateAt:0.000}, so it says {Word(move)}");

    private static double Boundary(double low, double high) =>
        Math.Log((1 - low) / (1 - high)) / Math.Log(high * (1 - low) / (low * (1 - high)));
}
