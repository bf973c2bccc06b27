using Posology.Configuration;
using Posology.Designs.Demo;
using Posology.Trials;

namespace Posology.Designs.Focus;

/// <summary>How Focus shares a block of patients among the doses.</summary>
/// <param name="BlockSize">Patients between looks.</param>
/// <param name="Power">Shares go as the chance of being best to this power.</param>
/// <param name="RestBelow">A dose rests while its chance is under this share of the leader's.</param>
internal sealed record Sharing(int BlockSize, double Power, double RestBelow)
{
    public static Sharing Read(SettingsReader table) =>
        new(
            table.Integer("block_size", 6, 1, 200, "Patients between looks"),
            table.Number(
                "power",
                1,
                Bounds.Between(0, 4),
                "Share patients as the chance of being best to this power; 0 is equally"
            ),
            table.Number(
                "rest_below",
                0.1,
                Bounds.Probability,
                "A dose rests while its chance is under this share of the leader's"
            )
        );

    /// <summary>The open doses that can be given without passing an untried one.</summary>
    public static DoseSet Reachable(Look look, Exploration stage1)
    {
        int highest = look.Data.Tried.Highest;
        if (highest < 0)
            return look.Open & DoseSet.Below(look.State.CurrentDoseIndex + 1);

        var untried = Untried(look.Data, stage1);
        var next = untried.Where(dose => MayOpen(look, stage1, dose));
        return look.Open & ((look.Protocol.AllDoses - untried) | next);
    }

    /// <summary>
    /// The doses that nobody has tried, from the starting dose up. One that an amendment put between tried doses is
    /// among them.
    /// </summary>
    public static DoseSet Untried(TrialData data, Exploration stage1)
    {
        int lowest = Math.Min(stage1.Plan.StartDose, data.Tried.Highest + 1);
        return DoseSet.Below(data.DoseCount) - DoseSet.Below(lowest) - data.Tried;
    }

    /// <summary>
    /// Each reachable dose's claim on the next block. It also answers for the open doses just above it that cannot be reached yet.
    /// </summary>
    public double[] Shares(Look look, DoseSet reachable, Chances chances)
    {
        double[] claims = new double[look.Data.DoseCount];
        foreach (int dose in look.Open)
        {
            var atOrBelow = reachable & DoseSet.Below(dose + 1);
            claims[atOrBelow.IsEmpty ? reachable.Lowest : atOrBelow.Highest] += chances.Best[dose].Value;
        }

        double leader = claims.Max();
        double[] shares = new double[claims.Length];
        foreach (int dose in reachable)
        {
            bool rests = claims[dose] < RestBelow * leader;
            shares[dose] = rests ? 0 : Math.Pow(Math.Max(claims[dose], 1e-9), Power);
        }

        return shares;
    }

    /// <summary>
    /// Whole places, by Webster's method: each in turn goes to the highest share ÷ (places so far + ½).
    /// </summary>
    /// <param name="shares">Each dose's share.</param>
    /// <param name="patients">How many places.</param>
    /// <param name="room">The most places that a dose may have.</param>
    public static int[] Places(double[] shares, int patients, Func<int, int> room)
    {
        int[] places = new int[shares.Length];
        var wanting = DoseSet.Below(shares.Length).Where(dose => shares[dose] > 0);
        for (int given = 0; given < patients; given++)
        {
            wanting = wanting.Where(dose => places[dose] < room(dose));
            if (wanting.IsEmpty)
                break;
            places[wanting.Best(dose => shares[dose] / (places[dose] + 0.5))]++;
        }

        return places;
    }

    /// <summary>Whether an untried dose may have its first cohort: the dose below it looks safe, and none is under way.</summary>
    private static bool MayOpen(Look look, Exploration stage1, int dose)
    {
        var data = look.Data;
        if (data[dose].ToxicityPending > 0)
            return false;
        if (dose < data.Tried.Lowest)
            return true;
        var below = data[dose - 1];
        bool isAssessed =
            data.Tried.Contains(dose - 1)
            && below.ToxicityPending == 0
            && below.ToxicityKnown >= stage1.Plan.CohortSize;
        return isAssessed && look.Open.Contains(dose - 1) && stage1.Plan.Boin.Escalates(below);
    }
}
