using Posology.Conduct.Facts;
using Posology.Trials;

namespace Posology.Conduct;

/// <summary>
/// Whose follow-up falls short. A look counts time since the first dose, but the models see only last contact.
/// </summary>
internal static class FollowUp
{
    /// <summary>
    /// Last contact may lag by this share of the RMST horizon, which allows for the time between visits.
    /// </summary>
    private const double AllowedLag = 0.25;

    /// <summary>Those still at risk who were last seen before the final follow-up that the study asks for.</summary>
    public static Participant[] ShortOfFinal(Participant[] patients, TrialPosition position)
    {
        double needed = position.Protocol.Calendar.FinalFollowUp;
        return position.Design.UsesSurvival
            ? Array.FindAll(patients, patient => IsLastSeenBefore(patient, needed))
            : [];
    }

    public static Participant[] ShortOfHorizon(Participant[] patients, Protocol protocol) =>
        Array.FindAll(patients, patient => IsLastSeenBefore(patient, protocol.Limits.RmstHorizon));

    /// <summary>Those short of the horizon who have not been seen for a long time.</summary>
    public static Participant[] Stale(Participant[] patients, Protocol protocol) =>
        Array.FindAll(ShortOfHorizon(patients, protocol), patient =>
            patient.Elapsed - (patient.Data.Time ?? 0) > LongestLag(protocol)
        );

    public static double LongestLag(Protocol protocol) => AllowedLag * protocol.Limits.RmstHorizon;

    /// <summary>Those whose toxicity is still pending after twice its window.</summary>
    public static Participant[] OverdueToxicity(Participant[] patients, Protocol protocol) =>
        Array.FindAll(patients, patient =>
            patient.IsToxicityPending && patient.Elapsed > 2 * protocol.Calendar.ToxicityWindow
        );

    private static bool IsLastSeenBefore(Participant patient, double time)
    {
        bool isAtRisk = !patient.Data.Event && !patient.Data.Lost.HasFlag(Outcomes.Survival);
        return isAtRisk && (patient.Data.Time ?? 0) < time;
    }
}
