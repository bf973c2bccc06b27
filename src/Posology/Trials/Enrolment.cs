namespace Posology.Trials;

/// <summary>
/// Who is to be enrolled before the next look. It counts from the trial's start, so a patient is never counted twice.
/// </summary>
/// <param name="Ceilings">For each dose, the number of evaluable patients at which it is full.</param>
/// <param name="Total">
/// Under adaptive randomisation, the number in the whole trial at which the look is due. Otherwise it is due when every
/// dose is full.
/// </param>
/// <param name="Weights">Under adaptive randomisation, each dose's relative chance.</param>
internal sealed record Enrolment(int[] Ceilings, int? Total = null, double[]? Weights = null)
{
    public static Enrolment Nobody { get; } = new([]);

    /// <summary>The doses that it enrols at, full or not.</summary>
    public DoseSet Doses => DoseSet.WithAny(Ceilings);

    /// <summary>Brings each of these doses up to the same number.</summary>
    public static Enrolment UpTo(int patients, DoseSet doses, int doseCount) =>
        new([.. Enumerable.Range(0, doseCount).Select(dose => doses.Contains(dose) ? patients : 0)]);

    public Enrolment Without(DoseSet doses) =>
        this with
        {
            Ceilings = [.. Ceilings.Select((ceiling, dose) => doses.Contains(dose) ? 0 : ceiling)],
        };

    /// <summary>
    /// Cut down to this many more patients. A place is taken from the dose that would be fullest, the highest on a tie.
    /// </summary>
    public Enrolment Within(int room, TrialData data)
    {
        if (Due(data) <= room)
            return this;
        if (Total is not null)
            return this with { Total = data.Evaluable + room };

        int[] ceilings = [.. Ceilings];
        for (int excess = Due(data) - room; excess > 0; excess--)
        {
            var withPlaces = Doses.Where(dose => ceilings[dose] > data[dose].Evaluable);
            int fullest = ceilings[withPlaces.Best(dose => ceilings[dose])];
            ceilings[withPlaces.Where(dose => ceilings[dose] == fullest).Highest]--;
        }

        return new(ceilings);
    }

    public int[] Places(TrialData data)
    {
        int[] places = new int[data.DoseCount];
        for (int dose = 0; dose < Ceilings.Length; dose++)
            places[dose] = Math.Max(0, Ceilings[dose] - data[dose].Evaluable);
        return places;
    }

    public int Due(TrialData data)
    {
        int places = 0;
        for (int dose = 0; dose < Ceilings.Length; dose++)
            places += Math.Max(0, Ceilings[dose] - data[dose].Evaluable);
        return Total is { } total ? Math.Clamp(total - data.Evaluable, 0, places) : places;
    }

    /// <summary>
    /// Draws the next patient's dose from a uniform number. Fixed randomisation takes each dose in proportion to the
    /// places it has left, which makes the places before a look one permuted block.
    /// </summary>
    public int Draw(ReadOnlySpan<int> places, double uniform)
    {
        double total = 0;
        for (int dose = 0; dose < places.Length; dose++)
            total += Chance(places, dose);
        double left = uniform * total;
        int drawn = -1;
        for (int dose = 0; dose < places.Length && left >= 0; dose++)
        {
            if (places[dose] <= 0)
                continue;
            drawn = dose;
            left -= Chance(places, dose);
        }

        return drawn;
    }

    public double Chance(ReadOnlySpan<int> places, int dose) => places[dose] <= 0 ? 0 : Weights?[dose] ?? places[dose];
}
