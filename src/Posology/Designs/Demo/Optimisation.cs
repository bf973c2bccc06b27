using Posology.Configuration;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Demo;

/// <summary>Stage 3: the remaining doses are brought up to a common size, with looks on the way.</summary>
/// <param name="PerDose">M.</param>
/// <param name="Looks">How many looks, the final one included.</param>
/// <param name="Randomisation">How patients are shared out.</param>
internal sealed record Optimisation(int PerDose, int Looks, Randomisation Randomisation)
{
    public int MostPerDose => Randomisation.Allocation == Allocation.Adaptive ? Randomisation.Cap : PerDose;

    public static Optimisation Read(SettingsReader table, RuleSet rules)
    {
        int perDose = table.Integer("per_dose", 24, 1, 400, "M: patients at each remaining dose by the end");
        var stage = new Optimisation(
            perDose,
            table.Integer(
                "looks",
                rules == RuleSet.Robust ? 3 : 2,
                1,
                100,
                "Evenly spaced looks in stage 3, the final one included"
            ),
            Randomisation.Read(table, perDose * 3 / 2, "mean RMST")
        );
        if (stage.Randomisation.Cap < perDose)
            table.Reject("adaptive_cap", Invariant($"it must be at least per_dose, which is {perDose}"));
        return stage;
    }

    /// <summary>The enrolment that takes these doses to the stage's full size, at the chances now in use.</summary>
    public Enrolment WholeOf(DoseSet doses, TrialData data, Enrolment underWay)
    {
        if (underWay.Weights is not { } chances)
            return Enrolment.UpTo(PerDose, doses, data.DoseCount);

        int shortfall = doses.ToArray().Sum(dose => PerDose - data[dose].Evaluable);
        double[] weights = [.. chances.Select(chance => chance > 0 ? chance : chances.Max())];
        var capped = Enrolment.UpTo(Randomisation.Cap, doses, data.DoseCount);
        return capped with { Total = data.Evaluable + shortfall, Weights = weights };
    }

    public Decision NextBlock(Look look, Acceptability rules, SizeLimits sizes)
    {
        int room = sizes.Room(look.State, look.Data);
        int[] atEnd = Enrolment.UpTo(PerDose, look.Open, look.Data.DoseCount).Within(room, look.Data).Ceilings;

        // A look that nobody would be enrolled for is passed over, except the final one.
        int next = look.State.Step + 1;
        while (next < Looks && look.Open.Where(dose => Planned(dose, next) > look.Data[dose].Evaluable).IsEmpty)
            next++;
        look.State = look.State with { Step = next - 1 };
        return Randomisation.Enrol(
            look,
            dose => Planned(dose, next),
            dose => rules.FitEverything(look).Rmst[dose]?.Mean.Value,
            room
        );

        int Planned(int dose, int lookNumber)
        {
            int start = look.State.AtStageStart[dose];
            int added = ((atEnd[dose] - start) * lookNumber + Looks - 1) / Looks;
            return Math.Min(atEnd[dose], start + added);
        }
    }
}
