using Posology.Trials;

namespace Posology.Designs.Escalation;

/// <summary>BOIN with pending toxicity imputed from the time followed so far (Yuan and others, 2018).</summary>
internal sealed class TiteBoin(Boin boin) : IEscalationRule
{
    public Boin Boin { get; } = boin;
    public string Name => "TITE-BOIN";

    /// <summary>
    /// The standardised total follow-up time (STFT) from which the method escalates; infinite if it never does.
    /// </summary>
    public double EscalationThreshold(int patients, int toxicities, int pending) =>
        toxicities < Boin.Target * patients - 1e-9
            ? Threshold(Boin.EscalateAt, patients, toxicities, pending)
            : double.PositiveInfinity;

    /// <summary>The STFT up to which it de-escalates; minus infinity if it never does.</summary>
    public double DeescalationThreshold(int patients, int toxicities, int pending) =>
        toxicities >= Boin.Target * patients - 1e-9
            ? Threshold(Boin.DeescalateAt, patients, toxicities, pending)
            : double.NegativeInfinity;

    public bool AlreadyTooToxic(int patients, int toxicities) => Boin.Move((double)toxicities / patients) < 0;

    public static bool Suspends(int patients, int pending) => 2 * pending > patients;

    public Decision? Wait(Look look, DoseSet doses)
    {
        int current = look.State.CurrentDoseIndex;
        var counts = look.Data[current];
        bool movesDown = AlreadyTooToxic(counts.Evaluable, counts.Toxicities) && look.Open.Contains(current - 1);
        if (movesDown)
            return null;
        bool mustWait = Suspends(counts.Evaluable, counts.ToxicityPending) || FollowUp(look) is null;
        return mustWait ? look.WaitFor(Outcomes.Toxicity, DoseSet.Of(current)) : null;
    }

    public int? Next(Look look)
    {
        int current = look.State.CurrentDoseIndex;
        var counts = look.Data[current];
        var patients = counts.Evaluable;
        var toxicities = counts.Toxicities;
        var pending = counts.ToxicityPending;
        if (pending == 0)
            return Boin.Next(look);
        double followUp = FollowUp(look) ?? 0;
        bool goesDown =
            AlreadyTooToxic(patients, toxicities) || followUp <= DeescalationThreshold(patients, toxicities, pending);
        bool goesUp = !Suspends(patients, pending) && followUp >= EscalationThreshold(patients, toxicities, pending);
        int move = goesUp ? TableRule.Up : TableRule.Stay;
        if (goesDown)
            move = TableRule.Down;
        look.Explain(
            $"Level {current + 1} has {toxicities} of {patients} with toxicity, and {pending} pending who have been ",
            $"followed for {followUp:0.00} windows in all. TITE-BOIN says {TableRule.Word(move)}."
        );
        return current + move;
    }

    public Objection[] Objections(SecondOpinion question) =>
        question.ToEscalating(counts => AlreadyTooToxic(counts.Evaluable, counts.Toxicities), "TITE-BOIN de-escalates");

    public int? Select(Look look, DoseSet candidates) => Boin.Select(look, candidates);

    /// <summary>The STFT at the current dose; null if some pending patient's time on trial is not known.</summary>
    private static double? FollowUp(Look look)
    {
        double total = 0;
        foreach (ref readonly var patient in look.Data.Patients)
        {
            bool isPending = patient is { Toxicity: null, IsEvaluable: true };
            if (!isPending || patient.DoseIndex != look.State.CurrentDoseIndex)
                continue;
            if (patient.TimeAtRisk is not { } time)
                return null;
            total += Math.Min(1, time / look.Protocol.Calendar.ToxicityWindow);
        }

        return total;
    }

    private double Threshold(double boundary, int patients, int toxicities, int pending)
    {
        double rate = (toxicities + Boin.Target / 2) / (patients - pending + 1);
        return pending - (1 - rate) / rate * (patients * boundary - toxicities);
    }
}
