using Posology.Configuration;
using Posology.Models;
using Posology.Trials;

namespace Posology.Designs.Escalation;

/// <summary>
/// The time-to-event CRM of Cheung and Chappell: a pending patient counts for the share of the window that they have
/// been followed. We add a pause, and never escalate from a dose where nobody has been assessed.
/// </summary>
/// <param name="MostPending">Enrolment pauses while this many patients' toxicity is pending.</param>
internal sealed record TiteCrm(Crm Crm, int MostPending) : IEscalationRule
{
    public string Name => "TITE-CRM";

    public static TiteCrm Read(SettingsReader table, Crm crm) =>
        new(
            crm,
            table.Integer(
                "most_pending",
                6,
                1,
                DesignContext.LargestCount,
                "Enrolment pauses while this many patients' toxicity is pending"
            )
        );

    public Decision? Wait(Look look, DoseSet doses)
    {
        int pending = doses.ToArray().Sum(dose => look.Data[dose].ToxicityPending);
        return pending >= MostPending ? look.WaitFor(Outcomes.Toxicity, doses) : null;
    }

    public int? Next(Look look)
    {
        int current = look.State.CurrentDoseIndex;
        double[] rates = Crm.Rates(Fit(look.Data, look.Protocol));
        int nearest = Crm.Nearest(rates, look.Protocol.AllDoses);
        int highest = look.Data.Tried.Contains(current) ? current + 1 : current;
        look.Explain(
            $"Counting pending patients by their follow-up, the TITE-CRM puts level {nearest + 1} nearest the target, ",
            $"at {rates[nearest]:0.000}. It may go as high as level {Math.Min(highest, look.Open.Highest) + 1}."
        );
        return Math.Min(nearest, highest);
    }

    public Objection[] Objections(SecondOpinion question) => Crm.Objections(question);

    public int? Select(Look look, DoseSet candidates) => Crm.Select(look, candidates, Fit(look.Data, look.Protocol));

    public Summary[] Toxicity(TrialData data, Fits fits, Protocol protocol) =>
        Crm.Summaries(Fit(data, protocol), protocol);

    // A patient whose time on trial is not known counts for nothing. Sorting keeps the order of rows from any digit.
    private PowerPosterior Fit(TrialData data, Protocol protocol)
    {
        List<PartlyFollowed> pending = [];
        foreach (ref readonly var patient in data.Patients)
        {
            if (patient is { Toxicity: null, IsEvaluable: true } && patient.TimeAtRisk is { } time)
                pending.Add(new(patient.DoseIndex, Math.Min(1, time / protocol.Calendar.ToxicityWindow)));
        }

        return Crm.Model.Fit(data, [.. pending.OrderBy(patient => (patient.Dose, patient.Weight))]);
    }
}
