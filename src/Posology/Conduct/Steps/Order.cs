using Posology.Conduct.Facts;
using Posology.Models;

namespace Posology.Conduct.Steps;

/// <summary>A way to order patients whom the dates do not order. None uses a row's position or an identifier.</summary>
internal enum Reading
{
    /// <summary>All those at a planned dose were one cohort, however large.</summary>
    WholeDoses,

    /// <summary>They kept to the plan, and those with a toxicity came first.</summary>
    ToxicitiesFirst,

    /// <summary>They kept to the plan, and those with a toxicity came last.</summary>
    ToxicitiesLast,
}

internal static class Order
{
    /// <summary>An arbitrary order that depends only on a patient's outcomes.</summary>
    public static ulong Key(Participant patient) => Observation.Fingerprint(patient.Data);

    /// <summary>Those who started together, earliest first. Unless all have a start, they are one group.</summary>
    public static List<Participant[]> Groups(IReadOnlyCollection<Participant> patients, Reading reading)
    {
        // Whoever is still pending probably came later.
        var arranged = patients.OrderBy(patient => patient.IsToxicityPending);
        arranged =
            reading == Reading.ToxicitiesLast
                ? arranged.ThenBy(patient => patient.Toxicity == true).ThenByDescending(Key)
                : arranged.ThenByDescending(patient => patient.Toxicity == true).ThenBy(Key);

        bool allHaveStarts = patients.All(patient => patient.Elapsed is not null);
        var groups = arranged.GroupBy(patient => allHaveStarts ? patient.Elapsed : null);
        return [.. groups.OrderByDescending(group => group.Key).Select(group => group.ToArray())];
    }
}
