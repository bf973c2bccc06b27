using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Escalation;

/// <summary>BOIN's safety rule: a dose whose own count is too high is closed, with all above it.</summary>
internal sealed class Elimination(double limit, double cutoff)
{
    public const int FewestPatients = 3;
    public const double UsualCutoff = 0.95;

    // By number of patients, one more than the fewest toxicities that eliminate; 0 until it is first needed.
    // Threads that race to fill an entry write the same number.
    private readonly int[] boundaries = new int[200];

    public double Limit { get; } = limit;
    public double Cutoff { get; } = cutoff;

    /// <summary>A study's own boundaries, in place of the probability.</summary>
    public TableRow? Table { get; init; }

    /// <summary>
    /// Usually a pending patient counts as free of toxicity, so that no later result can undo an elimination. With
    /// backfill some are always pending, and the published rule leaves them out.
    /// </summary>
    public bool CountsOnlyAssessed { get; init; }

    public bool Eliminates(int toxicities, int patients)
    {
        if (Table is not null)
            return Table.IsAtLeast(toxicities, patients);
        if (patients >= boundaries.Length)
            return IsTooToxic(toxicities, patients);
        if (boundaries[patients] == 0)
            boundaries[patients] = 1 + FewestToEliminate(patients);
        return toxicities >= boundaries[patients] - 1;
    }

    public DoseSet Failing(TrialData data)
    {
        var failing = DoseSet.None;
        foreach (int dose in data.Assessed)
        {
            if (data[dose].Toxicities > 0 && Eliminates(data[dose].Toxicities, Counted(data[dose])))
                failing |= DoseSet.Of(dose);
        }

        return failing;
    }

    public void Apply(Look look)
    {
        var failing = Failing(look.Data);
        if (look.IsHeard)
            Report(look, failing);
        if (!failing.IsEmpty)
            look.Close(look.AndAbove(failing), Rule.Elimination);
    }

    private int Counted(in DoseCounts counts) => CountsOnlyAssessed ? counts.ToxicityKnown : counts.Evaluable;

    private void Report(Look look, DoseSet failing)
    {
        if (Table is null)
            look.Check(Rule.Elimination, Cutoff, dose => Evidence(look.Data[dose]));
        else if (!(failing - look.State.ClosedBy(Rule.Elimination)).IsEmpty)
            look.Explain(
                $"The table eliminates level {failing.Lowest + 1}, ",
                $"at {look.Data[failing.Lowest].Toxicities} of {Counted(look.Data[failing.Lowest])}."
            );
    }

    private Estimate? Evidence(in DoseCounts counts)
    {
        bool isJudged = Counted(counts) >= FewestPatients && counts.Toxicities > 0;
        return isJudged ? BetaBinomial.Uniform.Above(Limit, counts.Toxicities, Counted(counts)) : null;
    }

    private bool IsTooToxic(int toxicities, int patients) =>
        patients >= FewestPatients && BetaBinomial.Uniform.Above(Limit, toxicities, patients).Value > Cutoff;

    private int FewestToEliminate(int patients)
    {
        int toxicities = 0;
        while (toxicities <= patients && !IsTooToxic(toxicities, patients))
            toxicities++;
        return toxicities;
    }
}
