using Posology.Models;
using Posology.Trials;

namespace Posology.Designs;

/// <summary>What would follow the cohort under way.</summary>
/// <param name="Toxicities">How many of its patients still to be assessed turn out to have a toxicity.</param>
/// <param name="Unknown">How many those patients are.</param>
/// <param name="Patients">The data in that case.</param>
/// <param name="Decision">The decision in that case.</param>
internal sealed record Prospect(int Toxicities, int Unknown, Patient[] Patients, Decision Decision);

internal static class LookAhead
{
    /// <summary>
    /// In stage 1, the next decision for each possible toxicity count. The biomarkers and responses still to come are
    /// left out.
    /// </summary>
    public static List<Prospect> Of(Design design, Protocol protocol, TrialState state, TrialData data, Fits fits)
    {
        if (state is not { Stage: 1, StopReason: null })
            return [];

        int current = state.CurrentDoseIndex;
        Patient[] cohortFilled =
        [
            .. data.Patients,
            .. Enumerable.Repeat(new Patient(current), state.Enrolment.Due(data)),
        ];
        Patient[] all = [.. cohortFilled.Select(patient => patient with { Lost = patient.Lost | ~Outcomes.Toxicity })];
        int[] unknown = [.. Enumerable.Range(0, all.Length).Where(index => IsUnassessed(all[index]))];
        return unknown.Length == 0 ? [] : [.. Enumerable.Range(0, unknown.Length + 1).Select(Suppose)];

        bool IsUnassessed(Patient patient) =>
            patient is { Toxicity: null, IsEvaluable: true } && patient.DoseIndex == current;

        Prospect Suppose(int toxicities)
        {
            Patient[] supposed = [.. all];
            foreach (var (position, index) in unknown.Index())
                supposed[index] = all[index] with { Toxicity = position < toxicities };

            var decision = design.Decide(protocol, state, data.Supposing(supposed, current), fits);
            return new(toxicities, unknown.Length, supposed, decision);
        }
    }
}
