using Posology.Trials;

namespace Posology.Simulation;

/// <summary>Where a table-driven trial stands. Two are equal when they agree in all that such a design reads.</summary>
/// <param name="State">The design's state.</param>
/// <param name="Counts">Each dose's patients and toxicities, in turn.</param>
internal readonly record struct PathPosition(TrialState State, short[] Counts)
{
    private (int, DoseSet, EscalationPhase) Standing => (State.CurrentDoseIndex, State.Closed, State.Phase);

    public static PathPosition Start(int doseCount) => new(TrialState.Start, new short[2 * doseCount]);

    public int Patients(int dose) => Counts[2 * dose];

    public int Toxicities(int dose) => Counts[2 * dose + 1];

    public PathPosition After(TrialState next, int dose, int cohort, int toxicities)
    {
        short[] counts = [.. Counts];
        counts[2 * dose] += (short)cohort;
        counts[2 * dose + 1] += (short)toxicities;
        return new(next, counts);
    }

    /// <param name="patients">Room for exactly its patients, which it fills.</param>
    public TrialData Data(Patient[] patients)
    {
        int doseCount = Counts.Length / 2;
        int next = 0;
        for (int dose = 0; dose < doseCount; dose++)
        {
            for (int k = 0; k < Patients(dose); k++)
                patients[next++] = new(dose) { Toxicity = k < Toxicities(dose) };
        }

        return new(patients, doseCount);
    }

    public bool Equals(PathPosition other) => Standing == other.Standing && Counts.AsSpan().SequenceEqual(other.Counts);

    public override int GetHashCode()
    {
        var hash = new HashCode();
        hash.Add(Standing);
        hash.AddBytes(System.Runtime.InteropServices.MemoryMarshal.AsBytes(Counts.AsSpan()));
        return hash.ToHashCode();
    }
}
