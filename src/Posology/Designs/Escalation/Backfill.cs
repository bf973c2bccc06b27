using Posology.Configuration;
using Posology.Trials;
using static Posology.Designs.Escalation.TableRule;

namespace Posology.Designs.Escalation;

/// <summary>
/// BF-BOIN (Zhao and others, 2024): while a cohort is being assessed, patients go to a lower dose that is safe and
/// active.
/// </summary>
/// <param name="Table">Says when counts are too toxic.</param>
/// <param name="Cap">A dose with this many patients takes no more backfill.</param>
/// <param name="NeedsResponse">Whether a response must have been seen at the dose or below it.</param>
internal sealed record Backfill(TableRule Table, int Cap, bool NeedsResponse)
{
    public static Backfill? Read(SettingsReader table, TableRule rule)
    {
        bool isUsed = table.Flag("backfill", false, "While a cohort is being assessed, treat patients at a lower dose");
        int cap = table.Integer("backfill_cap", 12, 1, 400, "A dose with this many patients takes no more backfill");
        bool needsResponse = table.Flag(
            "backfill_needs_response",
            true,
            "Backfill a dose only once a response has been seen there or below"
        );
        return isUsed ? new(rule, cap, needsResponse) : null;
    }

    /// <summary>The highest dose that is open to backfill; null if none is.</summary>
    public int? OpenDose(TrialState state, TrialData data, Elimination elimination)
    {
        int ceiling = Math.Min(state.CurrentDoseIndex, elimination.Failing(data).Lowest);
        bool hasResponse = !NeedsResponse;
        int? highest = null;
        for (int dose = 0; dose < ceiling && !IsClosed(data, dose); dose++)
        {
            hasResponse |= data[dose].Responses > 0;
            bool isInPlay = state.Open.Contains(dose) && data.Tried.Contains(dose);
            if (isInPlay && hasResponse && data[dose].Evaluable < Cap)
                highest = dose;
        }

        return highest;
    }

    /// <summary>Whether toxicity at this dose or a lower one has closed it to backfill.</summary>
    public bool IsTooToxic(TrialData data, int dose) =>
        !DoseSet.Below(Math.Min(dose + 1, data.DoseCount - 1)).Where(lower => IsClosed(data, lower)).IsEmpty;

    /// <summary>
    /// The table's move, unless a backfilled dose below contradicts it: their counts are then pooled.
    /// </summary>
    public int Reconcile(Look look, int wanted)
    {
        var data = look.Data;
        int current = look.State.CurrentDoseIndex;
        int move = wanted - current;
        var backfilled = DoseSet
            .Below(current)
            .Where(dose =>
                data.GivenOutsideCohorts?.Contains(dose) ?? data[dose].Evaluable > look.State.InCohorts(dose, data)
            );
        var conflicts = backfilled.Where(dose =>
            Table.Move(data[dose]) == Down || (Table.Move(data[dose]) == Stay && move == Up)
        );
        if (conflicts.IsEmpty)
            return wanted;

        int conflict = conflicts.Highest;
        int pooled = Pooled(data, conflict, current);
        look.Explain(
            $"Backfill at level {conflict + 1} has {data[conflict].Toxicities} of {data[conflict].ToxicityKnown} with ",
            $"toxicity, so the counts from there to level {current + 1} are pooled. They say {Word(pooled)}."
        );
        if (pooled != Down)
            return current + pooled;
        var safe = (DoseSet.Below(current) - DoseSet.Below(conflict)).Where(dose =>
            Pooled(data, conflict, dose) != Down
        );
        return safe.IsEmpty ? Math.Max(0, conflict - 1) : safe.Highest;
    }

    private bool IsClosed(TrialData data, int dose) =>
        Table.Move(data[dose]) == Down && Pooled(data, dose, dose + 1) == Down;

    private int Pooled(TrialData data, int lowest, int highest)
    {
        var pool = default(DoseCounts);
        for (int dose = lowest; dose <= highest; dose++)
        {
            pool.Toxicities += data[dose].Toxicities;
            pool.ToxicityKnown += data[dose].ToxicityKnown;
        }

        return Table.Move(pool);
    }
}
