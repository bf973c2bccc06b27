using Posology.Configuration;

namespace Posology.Trials;

/// <summary>Sentinel dosing: the first patients at each dose are watched before anyone else has it.</summary>
/// <param name="Patients">How many are sentinels at each dose; 0 for no sentinel dosing.</param>
/// <param name="Window">How long they are watched, unless their toxicity is known sooner.</param>
internal sealed record Sentinels(int Patients, double Window)
{
    public bool AreUsed => Patients > 0;

    public static Sentinels Read(SettingsReader calendar, double toxicityWindow)
    {
        const string PatientsHelp = "Patients who have each dose first, and are watched before the rest; 0 for none";
        const string WindowHelp = "How long sentinels are watched; by default the toxicity window";
        return new(
            calendar.Integer("sentinel_patients", 0, 0, 20, PatientsHelp),
            calendar.Number("sentinel_window", toxicityWindow, Bounds.Positive, WindowHelp)
        );
    }

    /// <summary>
    /// Whether a patient can serve as one. Someone who died or left before they had been watched cannot, even if they count as
    /// free of toxicity.
    /// </summary>
    public bool CanServe(in Patient patient) =>
        patient.IsEvaluable && !(patient.Toxicity == false && patient.ObservedUntil < Window);

    public bool HasBeenWatched(in Patient patient) =>
        CanServe(patient) && (patient.Toxicity is not null || patient.TimeAtRisk >= Window);

    /// <summary>How many more patients a dose may take today.</summary>
    public int Room(TrialData data, int dose)
    {
        if (!AreUsed)
            return int.MaxValue;

        int watched = 0;
        foreach (ref readonly var patient in data.Patients)
        {
            if (patient.DoseIndex == dose && HasBeenWatched(patient))
                watched++;
        }

        return watched >= Patients ? int.MaxValue : Math.Max(0, Patients - Serving(data, dose));
    }

    /// <summary>The doses that only sentinels have had, one of them with a toxicity.</summary>
    public DoseSet WithToxicity(TrialData data) =>
        AreUsed
            ? data.Assessed.Where(dose => data[dose].Toxicities > 0 && Serving(data, dose) <= Patients)
            : DoseSet.None;

    private int Serving(TrialData data, int dose)
    {
        int serving = 0;
        foreach (ref readonly var patient in data.Patients)
        {
            if (patient.DoseIndex == dose && CanServe(patient))
                serving++;
        }

        return serving;
    }
}
