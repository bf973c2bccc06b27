using System.Text.Json.Serialization;

namespace Posology.Calibration;

/// <summary>A candidate's figures on the search's trials, which flatter the winner.</summary>
/// <param name="Number">0 for the starting design.</param>
/// <param name="Values">Its value of each searched setting.</param>
/// <param name="Trials">Trials a scenario; fewer than the full number if it was dropped early.</param>
/// <param name="Score">The objective, higher being better. The step criterion is negated.</param>
/// <param name="CorrectPercent">Mean correct selection.</param>
/// <param name="Costs">What limits can be set on.</param>
/// <param name="MeetsLimits">Whether it is within them all.</param>
/// <param name="OnFrontier">Whether no other fully simulated candidate is as small and more often correct.</param>
internal sealed record CandidateFigures(
    int Number,
    string[] Values,
    int Trials,
    double Score,
    double CorrectPercent,
    Dictionary<Cost, double> Costs,
    bool MeetsLimits,
    bool OnFrontier
);

/// <summary>
/// A limit, and the lowest value of its cost among all candidates and among those that meet the other limits.
/// </summary>
internal sealed record LimitFigures(Cost Cost, double Limit, double Lowest, double? LowestWithinOthers);

/// <summary>What a search found. It is stored in run.json as it stands, so its names are part of that format.</summary>
internal sealed record CalibrationOutcome(
    Objective Objective,
    long Seed,
    string[] Settings,
    CandidateFigures[] Candidates,
    LimitFigures[] Limits,
    int? Winner
)
{
    /// <summary>Null if there is no winner, or the run is from version 1.0.0.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public UnseenCheck[]? Unseen { get; init; }

    /// <summary>If only some candidates are kept, how many there were.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Tried { get; init; }

    /// <summary>And how many of those ran every trial.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Finished { get; init; }

    /// <summary>The candidates that ran every trial, as the starting design always does.</summary>
    public CandidateFigures[] Finishers() =>
        Array.FindAll(Candidates, candidate => candidate.Trials == Candidates[0].Trials);
}
