namespace Posology.Trials;

/// <summary>Counts at one dose.</summary>
internal struct DoseCounts
{
    public int Enrolled;

    /// <summary>Enrolled, less those whose toxicity will never be known. Cohort sizes and caps count these.</summary>
    public int Evaluable;
    public int ToxicityKnown;
    public int Toxicities;
    public int ResponseKnown;
    public int Responses;

    public readonly int ToxicityPending => Evaluable - ToxicityKnown;
    public readonly double ToxicityRate => (double)Toxicities / ToxicityKnown;
    public readonly double ResponseRate => (double)Responses / ResponseKnown;
}

/// <summary>
/// The patients seen at a look, and their counts by dose. It borrows the patients, so it lasts only as long as the
/// look.
/// </summary>
internal sealed class TrialData
{
    public const int MostPatients = 10_000;

    private readonly ReadOnlyMemory<Patient> patients;
    private readonly DoseCounts[] counts;

    /// <param name="givenOnlyByMistake">Doses whose every assessed patient had them against the plan.</param>
    public TrialData(ReadOnlyMemory<Patient> patients, int doseCount, DoseSet givenOnlyByMistake = default)
    {
        this.patients = patients;
        counts = new DoseCounts[doseCount];
        foreach (ref readonly var patient in patients.Span)
        {
            ref var at = ref counts[patient.DoseIndex];
            at.Enrolled++;
            at.Evaluable += patient.IsEvaluable ? 1 : 0;
            at.ToxicityKnown += patient.Toxicity.HasValue ? 1 : 0;
            at.Toxicities += patient.Toxicity.GetValueOrDefault() ? 1 : 0;
            at.ResponseKnown += patient.Response.HasValue ? 1 : 0;
            at.Responses += patient.Response.GetValueOrDefault() ? 1 : 0;
        }

        for (int dose = 0; dose < doseCount; dose++)
        {
            Evaluable += counts[dose].Evaluable;
            Toxicities += counts[dose].Toxicities;
            ToxicityPending += counts[dose].ToxicityPending;
            if (counts[dose].ToxicityKnown > 0)
                Assessed |= DoseSet.Of(dose);
        }

        Tried = Assessed - givenOnlyByMistake;
    }

    public ReadOnlySpan<Patient> Patients => patients.Span;
    public int DoseCount => counts.Length;
    public int Evaluable { get; }
    public int Toxicities { get; }
    public int ToxicityPending { get; }

    /// <summary>Doses at which some patient's toxicity is known. Safety rules judge all of these.</summary>
    public DoseSet Assessed { get; }

    /// <summary>The assessed doses that the trial meant to give. A dosing error is no ground for going on.</summary>
    public DoseSet Tried { get; }

    /// <summary>
    /// The doses that someone had outside a cohort, as a live trial records it. It is null where the plan is followed
    /// exactly, since the state's count of cohort patients then tells.
    /// </summary>
    public DoseSet? GivenOutsideCohorts { get; init; }

    /// <summary>The same trial with other results, in which the cohort at this dose is as planned.</summary>
    public TrialData Supposing(Patient[] supposed, int cohortDose) =>
        new(supposed, DoseCount, Assessed - Tried - DoseSet.Of(cohortDose))
        {
            GivenOutsideCohorts = GivenOutsideCohorts,
        };

    public ref readonly DoseCounts this[int dose] => ref counts[dose];
}
