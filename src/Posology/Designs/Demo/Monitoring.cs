using Posology.Configuration;
using Posology.Designs.Escalation;
using Posology.Trials;

namespace Posology.Designs.Demo;

/// <summary>Stage 2: randomised rounds over the open doses.</summary>
/// <param name="Rounds">How many rounds.</param>
/// <param name="RoundSize">Patients a dose in each round.</param>
/// <param name="ResponseLooks">Rounds before the last after which the joint model's rules are applied too.</param>
/// <param name="OpensUntried">Whether the next untried dose may open before a round.</param>
/// <param name="Randomisation">How patients are shared out.</param>
internal sealed record Monitoring(
    int Rounds,
    int RoundSize,
    int[] ResponseLooks,
    bool OpensUntried,
    Randomisation Randomisation
)
{
    public static Monitoring Read(SettingsReader table, int usualRounds, bool opensUntried, int mostPerDose)
    {
        int rounds = table.Integer(
            "rounds",
            usualRounds,
            0,
            50,
            "Rounds in stage 2; with none, stage 3 follows stage 1"
        );
        double[] looks = table.Numbers(
            "response_looks",
            Bounds.Whole(1, Math.Max(1, rounds)),
            "Rounds after which response is monitored, besides the last",
            []
        ) ?? [];
        var monitoring = new Monitoring(
            rounds,
            table.Integer("round_size", 3, 1, 100, "Patients a dose in each round"),
            [.. looks.Select(round => (int)round)],
            opensUntried,
            Randomisation.Read(table, mostPerDose, "mean response rate")
        );
        if (monitoring.Randomisation.Cap > mostPerDose)
            table.Reject("adaptive_cap", Invariant($"it cannot exceed stage3.per_dose, which is {mostPerDose}"));
        return monitoring;
    }

    /// <param name="tooToxicToday">The doses that fail the marginal toxicity rule at this look.</param>
    public Decision NextRound(Look look, Stages stages, DoseSet tooToxicToday)
    {
        int room = stages.Sizes.Room(look.State, look.Data);
        if (OpensUntried && room > 0)
            OpenNextDose(look, stages.Exploration.Plan.Boin, tooToxicToday);
        return Randomisation.Enrol(
            look,
            dose => Math.Min(stages.Optimisation.PerDose, look.Data[dose].Evaluable + RoundSize),
            dose => stages.Rules.FitEarlyOutcomes(look).Response[dose].Mean.Value,
            room
        );
    }

    private static void OpenNextDose(Look look, Boin boin, DoseSet tooToxicToday)
    {
        int highest = look.Data.Tried.Highest;
        var waiting = look.Protocol.AllDoses - look.State.Admitted - look.State.Closed - tooToxicToday;
        bool highestLooksSafe = look.Open.Contains(highest) && boin.Escalates(look.Data[highest]);
        if (!highestLooksSafe || !waiting.Contains(highest + 1))
            return;

        look.State = look.State with { Admitted = look.State.Admitted | DoseSet.Of(highest + 1) };
        look.Explain(
            $"Level {highest + 2} opens: ",
            $"the toxicity rate at level {highest + 1}, the highest tried, is at most {boin.EscalateAt:0.000}."
        );
    }
}
