using Posology.Conduct.Facts;
using Posology.Trials;
using static Posology.Trials.Phrases;

namespace Posology.Conduct.Safety;

/// <summary>Holds for what has happened to patients at a dose, whatever the design. Each covers that dose and those above.</summary>
internal static class HarmHolds
{
    public static IEnumerable<Hold> Of(TrialPosition position)
    {
        var treated = position.DataOf(position.Treated);
        return
        [
            .. PastBoundary(position, treated),
            .. Deaths(position),
            .. OffListToxicities(position),
            .. SentinelToxicities(position, treated),
        ];
    }

    public static DoseSet DosesPastBoundary(TrialPosition position, TrialData treated) =>
        ToxicityBoundary.Passed(ToxicityBoundary.Of(position.Design, position.Protocol), treated);

    public static string PastBoundaryInWords(int dose, TrialData treated, Protocol protocol) =>
        $"{protocol.Describe(dose)} has {treated[dose].Toxicities} of {treated[dose].ToxicityKnown} assessed patients "
        + "with toxicity, which is past the elimination boundary";

    private static IEnumerable<Hold> PastBoundary(TrialPosition position, TrialData treated) =>
        from dose in DosesPastBoundary(position, treated).ToArray()
        let why = PastBoundaryInWords(dose, treated, position.Protocol)
        select Hold.ForHarm(HoldCause.PastBoundary, position.Protocol.Doses[dose], treated[dose].Toxicities, why);

    // No count has these deaths against the dose, so the committee must judge whether one should.
    private static IEnumerable<Hold> Deaths(TrialPosition position)
    {
        var protocol = position.Protocol;
        foreach (var patient in position.Snapshot.Where(patient => patient.Toxicity != true))
        {
            if (DeathInWindow(patient, protocol) is not { } death)
                continue;
            string why = $"at {patient.DescribeDose(protocol)}, {patient.Id} died {death}";
            yield return Hold.ForDeath(patient.Id, protocol.Doses[NearestDose(patient, protocol)], why);
        }
    }

    /// <summary>When a patient died, in words; null unless that was inside the window, or may have been.</summary>
    private static string? DeathInWindow(Participant patient, Protocol protocol)
    {
        var rules = protocol.Evaluability;
        if (patient.Fate.DiedAfter is { } died && rules.IsDeathInWindow(died))
            return $"on {protocol.DayOf(died)}, inside the toxicity window and with no toxicity recorded";
        return patient.Fate.Doubt == FateDoubt.UndatedDeath
            ? "on a date that is not given, and may be inside the toxicity window"
            : null;
    }

    // No model sees these patients, so the committee must. Listing their dose afterwards answers nothing.
    private static IEnumerable<Hold> OffListToxicities(TrialPosition position)
    {
        var protocol = position.Protocol;
        var toxic = position.Snapshot.Where(patient => patient.Toxicity == true && WasOffList(patient));
        foreach (var patients in toxic.GroupBy(patient => NearestDose(patient, protocol)))
        {
            string who = All(patients.Select(patient => $"{patient.Id} ({patient.DescribeDose(protocol)})"));
            string why =
                $"{who} had toxicity at a dose that was off the list, nearest to {protocol.Describe(patients.Key)}";
            yield return Hold.ForHarm(HoldCause.OffListToxicity, protocol.Doses[patients.Key], patients.Count(), why);
        }

        bool WasOffList(Participant patient) =>
            patient.OffListDose is not null
            || (position.AddedDoses.Contains(protocol.Doses[patient.Dose]) && !position.WasPlanned(patient));
    }

    private static IEnumerable<Hold> SentinelToxicities(TrialPosition position, TrialData treated)
    {
        var protocol = position.Protocol;
        var sentinels = protocol.Calendar.Sentinels;
        foreach (int dose in sentinels.AreUsed ? treated.Assessed.ToArray() : [])
        {
            int toxicities = sentinels.WithToxicity(treated).Contains(dose)
                ? treated[dose].Toxicities
                : DatedBeforeTheRest(position, dose);
            string why = $"a sentinel patient at {protocol.Describe(dose)} had a toxicity";
            if (toxicities > 0)
                yield return Hold.ForHarm(HoldCause.SentinelToxicity, protocol.Doses[dose], toxicities, why);
        }
    }

    /// <summary>How many sentinels had a toxicity before anyone else had their dose, however late it was reported.</summary>
    private static int DatedBeforeTheRest(TrialPosition position, int dose)
    {
        var protocol = position.Protocol;
        var sentinels = protocol.Calendar.Sentinels;
        int count = sentinels.Patients;
        Participant[] inOrder =
        [
            .. position
                .Treated.Where(patient =>
                    patient.Dose == dose && patient.Start is not null && sentinels.CanServe(patient.Data)
                )
                .OrderBy(patient => patient.Start),
        ];

        // If none of the rest has a date, nothing shows that any of them came before the toxicity.
        var next = inOrder.ElementAtOrDefault(count)?.Start ?? DateOnly.MaxValue;
        return inOrder
            .Take(count)
            .Count(sentinel =>
                sentinel.Fate.ToxicityAfter < protocol.FromDays(next.DayNumber - sentinel.Start?.DayNumber ?? 0)
            );
    }

    private static int NearestDose(Participant patient, Protocol protocol) =>
        patient.OffListDose is { } amount ? protocol.NearestDose(amount) : patient.Dose;
}
