using Posology.Configuration;
using Posology.Trials;

namespace Posology.Designs.Escalation;

/// <summary>Accelerated titration: one patient a dose, until the first toxicity.</summary>
/// <param name="HighestDose">The highest dose that a single patient may try.</param>
internal sealed record Titration(int HighestDose)
{
    public static Titration? Read(SettingsReader table, int doseCount, int startDose)
    {
        bool isUsed = table.Flag("titration", false, "Treat one patient a dose until the first toxicity");
        int top = Math.Max(1, doseCount);
        int highest = table.Integer(
            "titration_top_level",
            top,
            Math.Min(top, startDose + 1),
            top,
            "The highest level that a single patient may try"
        );
        return isUsed ? new(highest - 1) : null;
    }

    /// <summary>The next dose and its patients; null when titration is over and the method is to decide.</summary>
    public (int Dose, int Patients)? Next(Look look, int cohortSize)
    {
        int current = look.State.CurrentDoseIndex;
        bool goesUp =
            look.Data.Toxicities == 0
            && look.Data.Tried.Contains(current)
            && look.Open.Contains(current)
            && look.Open.Contains(current + 1);
        if (goesUp && current < HighestDose)
        {
            if (look.IsHeard)
                look.Explain($"Nobody has had a toxicity, so titration goes on with one patient.");
            return (current + 1, 1);
        }

        look.State = look.State with { Phase = EscalationPhase.Cohorts };
        if (goesUp)
        {
            look.Explain($"Titration has reached its highest level, so full cohorts begin.");
            return (current + 1, cohortSize);
        }

        int lacking = cohortSize - look.Data[current].Evaluable;
        if (lacking <= 0 || !look.Open.Contains(current))
            return null;
        if (look.IsHeard)
            look.Explain($"Titration ends at level {current + 1}, which is filled to a cohort of {cohortSize}.");
        return (current, lacking);
    }
}
