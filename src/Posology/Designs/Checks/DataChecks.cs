using Posology.Trials;

namespace Posology.Designs.Checks;

/// <summary>Reasons to doubt an analysis that lie in the data alone.</summary>
internal static class DataChecks
{
    private const double LongestLikelyMonths = 180;

    /// <summary>Ways in which the data lie far from what the priors expect.</summary>
    public static IEnumerable<string> Doubts(BuiltInDesign design, TrialData data)
    {
        foreach (string doubt in BiomarkerChecks.Doubts(design, data))
            yield return doubt;

        var protocol = design.Models.Protocol;
        if (LongestTime(data) is { } longest && longest * protocol.MonthsPerUnit > LongestLikelyMonths)
        {
            yield return Invariant($"The longest time is {longest:G4} {protocol.TimeUnitName}, over fifteen years. ")
                + "If the file's times are in another unit, set time_unit under [patients].";
        }
    }

    /// <summary>Outcomes of which so little is known that a verdict on them is not the data's.</summary>
    public static IEnumerable<string> Gaps(BuiltInDesign design, TrialData data)
    {
        var protocol = design.Models.Protocol;
        Patient[] patients = [.. data.Patients];
        if (patients.Length == 0)
            yield break;
        if (data.Assessed.IsEmpty)
            yield return "No toxicity is known for anyone: "
                + "its column is empty, so every verdict on toxicity is the prior's alone.";
        if (design.UsesResponse && patients.All(patient => patient.Response is null))
            yield return "No response is known for anyone, so every verdict on response is the prior's alone.";

        bool isAnyoneAtRisk = patients.Any(patient => patient is { Time: not null, Event: false });
        double? longest = LongestTime(data);
        if (design.UsesSurvival && isAnyoneAtRisk && longest < protocol.Limits.RmstHorizon / 4)
        {
            yield return Invariant($"The longest follow-up is {longest:G3} {protocol.TimeUnitName}, ")
                + "under a quarter of the RMST horizon, so every RMST is mostly extrapolation.";
        }
    }

    private static double? LongestTime(TrialData data) => data.Patients.ToArray().Max(patient => patient.Time);
}
