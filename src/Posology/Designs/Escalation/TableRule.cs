using Posology.Trials;

namespace Posology.Designs.Escalation;

/// <summary>
/// An interval design. BOIN, mTPI-2, i3+3 and a user's own differ only in the table from counts to a move.
/// </summary>
internal abstract class TableRule(double target) : IEscalationRule
{
    public const int Up = 1;
    public const int Stay = 0;
    public const int Down = -1;

    public abstract string Name { get; }
    public double Target { get; } = target;

    /// <summary>Whether the selected dose's estimate must be within BOIN's de-escalation boundary.</summary>
    public bool BoundsMtd { get; init; }

    public static string Word(int move) =>
        move switch
        {
            Up => "escalate",
            Down => "de-escalate",
            _ => "stay",
        };

    /// <summary>The move for a dose with these counts, among at least one patient.</summary>
    public abstract int Move(int toxicities, int patients);

    public int Move(in DoseCounts counts) =>
        counts.ToxicityKnown == 0 ? Stay : Move(counts.Toxicities, counts.ToxicityKnown);

    public int? Next(Look look)
    {
        int current = look.State.CurrentDoseIndex;
        ref readonly var counts = ref look.Data[current];
        int move = Move(counts);
        if (look.IsHeard && counts.ToxicityKnown > 0)
            look.Explain(
                $"Level {current + 1} has {counts.Toxicities} of {counts.ToxicityKnown} with toxicity. {Verdict(move)}."
            );
        return current + move;
    }

    public Objection[] Objections(SecondOpinion question) =>
        question.IsEscalation
            ? question.ToEscalating(counts => Move(counts) == Down, $"the table of {Name} de-escalates")
            : [];

    public int? Select(Look look, DoseSet candidates)
    {
        int mtd = IsotonicMtd.Estimate(look.Data, candidates, Target, BoundsMtd ? new Boin(Target).DeescalateAt : 1);
        if (mtd < 0)
            return null;
        if (look.IsHeard)
            look.Explain(
                $"Level {mtd + 1} is the MTD: ",
                $"its isotonic estimate of toxicity is the nearest to the target of {Target}."
            );
        return mtd;
    }

    protected virtual string Verdict(int move) => $"The table of {Name} says {Word(move)}";
}
