using Posology.Configuration;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Expansion;

/// <summary>
/// After escalation, randomises patients between its dose and those just below, and selects among them.
/// </summary>
/// <param name="Doses">How many doses.</param>
/// <param name="PerDose">Patients at each by the end, those of the escalation included.</param>
/// <param name="Looks">Evenly spaced looks, the final one included. The earlier ones apply only elimination.</param>
internal sealed record DoseExpansion(int Doses, int PerDose, int Looks, CountRules Rules, ExpansionChoice Choice)
{
    /// <summary>Null if the design has none.</summary>
    public static DoseExpansion? Read(SettingsReader design, Protocol protocol)
    {
        var table = design.Table("expansion");
        const string Help = "Randomise this many doses after escalation, from its choice down; 0 for none";
        int doses = table.Integer("doses", design.Has("expansion") ? 2 : 0, 0, Protocol.MostDoses, Help);
        var expansion = new DoseExpansion(
            doses,
            table.Integer("per_dose", 20, 1, 400, "Patients at each by the end, those of the escalation included"),
            table.Integer("looks", 2, 1, 100, "Evenly spaced looks, the final one included"),
            CountRules.Read(table.Table("cutoffs"), protocol.Limits, BetaBinomial.Uniform, 0.95, BetaBinomial.Uniform),
            ExpansionChoice.Read(table, protocol)
        );
        return doses == 0 ? null : expansion;
    }

    public Decision Begin(Look look, int highest)
    {
        var chosen = (look.Open & DoseSet.Below(highest + 1)).Top(Doses, dose => dose);
        string each = chosen.Count > 1 ? " each" : "";
        look.Explain($"The expansion takes {Phrases.Levels(chosen)} to {PerDose} patients{each}.");
        look.Close(look.Open - chosen, Rule.Shortlist);
        look.State = look.State with { Admitted = chosen, Phase = EscalationPhase.Cohorts };
        look.BeginStage();
        return NextBlock(look);
    }

    public bool IsFinalLook(TrialState state) => state.Stage > 1 && state.Step >= Looks;

    public Decision NextBlock(Look look)
    {
        int[] ceilings = new int[look.Data.DoseCount];
        int next = look.State.Step + 1;
        foreach (int dose in look.Open)
        {
            int start = look.State.AtStageStart[dose];
            ceilings[dose] = Math.Min(PerDose, start + ((PerDose - start) * next + Looks - 1) / Looks);
        }

        return look.Enrol(new(ceilings));
    }

    /// <summary>Closes the doses that are not admissible, and chooses among the rest.</summary>
    public int? Select(Look look, DoseSet doses)
    {
        var data = look.Data;
        double[] overdose = new double[data.DoseCount];
        double[] patients = new double[data.DoseCount];
        foreach (int dose in doses)
        {
            overdose[dose] = Rules.Overdose(data[dose].Toxicities, data[dose].ToxicityKnown).Value;
            patients[dose] = data[dose].ToxicityKnown;
        }

        // A lower dose cannot truly be the more toxic, so such doses share their probabilities.
        Isotonic.Pool(doses, overdose, patients);
        look.Close(
            look.Check(Rule.Toxicity, Rules.ToxicityCutoff, dose =>
                doses.Contains(dose) ? new(overdose[dose], 0) : null
            ),
            Rule.Toxicity
        );
        look.Close(look.Check(Rule.Response, Rules.ResponseCutoff, LowResponse), Rule.Response);
        return Choice.Choose(look, doses);

        Estimate? LowResponse(int dose) =>
            doses.Contains(dose) ? Rules.LowResponse(data[dose].Responses, data[dose].ResponseKnown) : null;
    }
}
