using Posology.Designs;
using Posology.Trials;

namespace Posology.Examples;

/// <summary>The 3+3 design, without de-escalation.</summary>
internal sealed class ThreePlusThree() : Design("3+3", RightDose.Mtd)
{
    protected override Decision Evaluate(Look look)
    {
        if (look.State.Stage == 0)
            return look.Treat(0, 3);
        if (look.WaitFor(Outcomes.Toxicity) is { } wait)
            return wait;

        int dose = look.State.CurrentDoseIndex;
        var assessed = look
            .Patients.Where(patient => patient.DoseIndex == dose && patient.Toxicity is not null)
            .ToList();
        int toxicities = assessed.Count(patient => patient.Toxicity == true);
        look.Explain($"{toxicities} of {assessed.Count} had a toxicity.");
        if (toxicities >= 2)
            return dose == 0 ? look.Stop(StopReason.NoSafeDose) : look.Select(dose - 1);
        if (toxicities == 1 && assessed.Count < 6)
            return look.Treat(dose, 3);
        return dose == look.Doses.Count - 1 ? look.Select(dose) : look.Treat(dose + 1, 3);
    }
}
