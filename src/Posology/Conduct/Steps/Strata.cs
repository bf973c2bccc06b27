using Posology.Configuration;
using Posology.Trials;

namespace Posology.Conduct.Steps;

/// <summary>
/// Stratified randomisation by a biased coin. A design's places are fixed for the whole trial, so each stratum cannot
/// have blocks of its own; instead a patient usually gets a dose that their stratum has had too little of.
/// </summary>
internal static class Strata
{
    /// <summary>The chance that a draw is confined to the doses most owed.</summary>
    public const double Balancing = 0.9;

    public static void Check(string? stratum, IReadOnlyList<string> strata, bool isNeeded)
    {
        string choices = Names.List(strata.Select(name => $"'{name}'"), "or");
        if (stratum is null && isNeeded && strata.Count > 0)
            throw new InvalidInputException($"this patient is randomised, so give their stratum: {choices}.");
        if (stratum is not null && strata.Count == 0)
            throw new InvalidInputException(
                "the study lists no strata; leave the stratum out, or add strata by an amendment."
            );
        if (stratum is not null && !strata.Contains(stratum))
            throw new InvalidInputException($"'{stratum}' is not one of the study's strata; give {choices}.");
    }

    /// <summary>
    /// The places at the doses that are furthest behind their share of this stratum's randomised patients.
    /// </summary>
    public static int[] MostOwed(TrialPosition position, int[] places, string? stratum)
    {
        double[] owed = [.. position.Current.Opening.Probabilities];
        foreach (var seat in position.Seats.Values.Where(seat => seat.Stratum == stratum))
        {
            var period = position.Periods[seat.Period];
            if (!period.IsRandomised || seat.AssignedDose is not { } assigned)
                continue;
            for (int dose = 0; dose < owed.Length; dose++)
                owed[dose] += period.Opening.Probabilities[dose];
            owed[assigned]--;
        }

        double most = owed[DoseSet.WithAny(places).Best(dose => owed[dose])];
        return [.. places.Select((count, dose) => owed[dose] > most - 1e-9 ? count : 0)];
    }
}
