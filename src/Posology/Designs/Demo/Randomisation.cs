using Posology.Configuration;
using Posology.Trials;

namespace Posology.Designs.Demo;

internal enum Allocation
{
    Fixed,
    Adaptive,
}

/// <summary>How a randomised stage shares out its patients.</summary>
/// <param name="Allocation">Fixed gives each dose its planned number. Adaptive shares the same total by merit.</param>
/// <param name="Power">Adaptive chances are in proportion to merit raised to this.</param>
/// <param name="Cap">Under adaptive randomisation, the most patients that a dose may have.</param>
internal sealed record Randomisation(Allocation Allocation, double Power, int Cap)
{
    public static Randomisation Read(SettingsReader table, int cap, string merit)
    {
        var allocation = table.Choice("randomisation", Allocation.Fixed, $"adaptive favours doses by their {merit}");
        double power = table.Number(
            "adaptive_power",
            1,
            Bounds.Between(0, 10),
            "Adaptive chances go as merit to this power"
        );
        return new(
            allocation,
            power,
            table.Integer(
                "adaptive_cap",
                cap,
                1,
                DesignContext.LargestCount,
                "Most patients a dose may have under adaptive randomisation"
            )
        );
    }

    /// <param name="look">The look.</param>
    /// <param name="planned">
    /// The number that an open dose would have at the next look under fixed randomisation.
    /// </param>
    /// <param name="merit">A dose's merit; null if it has none yet. Called only under adaptive randomisation.</param>
    /// <param name="room">The most patients that may be enrolled.</param>
    public Decision Enrol(Look look, Func<int, int> planned, Func<int, double?> merit, int room)
    {
        var data = look.Data;
        var open = look.Open;
        int[] ceilings = new int[data.DoseCount];
        foreach (int dose in open)
            ceilings[dose] = planned(dose);
        if (Allocation == Allocation.Fixed)
            return look.Enrol(new Enrolment(ceilings).Within(room, data));

        int patients = Math.Min(room, open.ToArray().Sum(dose => ceilings[dose] - data[dose].Evaluable));
        double?[] merits =
        [
            .. Enumerable.Range(0, data.DoseCount).Select(dose => open.Contains(dose) ? merit(dose) : null),
        ];
        double best = Math.Max(1e-9, merits.Max() ?? 1);

        // An untried dose takes no more than a fixed round would give it.
        return look.EnrolByChance(
            open,
            patients,
            dose => data.Tried.Contains(dose) ? Cap : Math.Min(Cap, ceilings[dose]),
            dose => Math.Pow((merits[dose] ?? best) / best, Power)
        );
    }
}
