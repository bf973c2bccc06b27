using System.Text.Json.Serialization;
using Posology.Trials;

namespace Posology.Conduct.Facts;

internal sealed record StoredCheck(int Level, Rule Rule, double Probability, double Error, double Cutoff)
{
    public static StoredCheck From(RuleCheck check) =>
        new(check.DoseIndex + 1, check.Rule, check.Probability.Value, check.Probability.Error, check.Cutoff);

    public RuleCheck ToCheck() => new(Level - 1, Rule, new(Probability, Error), Cutoff);
}

internal sealed record StoredWait(string Patient, Outcomes Outcomes);

/// <summary><see cref="Chances"/> without their errors.</summary>
internal sealed record StoredChances(double[] Best, double[] Good, double None)
{
    public static StoredChances? From(Chances? chances) =>
        chances is null
            ? null
            : new([.. chances.Best.Select(Rounded)], [.. chances.Good.Select(Rounded)], Rounded(chances.None));

    private static double Rounded(Estimate chance) => Math.Round(chance.Value, 4);
}

/// <summary>A <see cref="Decision"/> as the record keeps it.</summary>
internal sealed record StoredDecision(
    TrialAction Action,
    int? Level,
    int PatientsToEnrol,
    int[] Places,
    double[] Probabilities,
    StoredWait[] Awaited,
    bool IsLook,
    StoredCheck[] Checks,
    string[] Reasons,
    bool IsCloseCall,
    StoredState Next
)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StoredChances? Chances { get; init; }

    /// <summary>
    /// During a wait, the level for one patient who arrives meanwhile. A plan has none: the safety gate adds it.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? BackfillLevel { get; init; }

    public static StoredDecision From(Decision decision, Func<int, string> patientId) =>
        new(
            decision.Action,
            decision.DoseIndex + 1,
            decision.PatientsToEnrol,
            [.. decision.Places],
            [.. decision.Probabilities],
            [.. decision.Awaited.Select(awaited => new StoredWait(patientId(awaited.PatientIndex), awaited.Outcomes))],
            decision.IsLook,
            [.. decision.Checks.Select(StoredCheck.From)],
            [.. decision.Reasons],
            decision.IsCloseCall,
            StoredState.From(decision.Next)
        )
        {
            Chances = StoredChances.From(decision.Chances),
        };

    /// <summary>The doses that it would give to a patient, or select.</summary>
    public DoseSet NamedDoses() =>
        this is { Action: TrialAction.Select, Level: { } level } ? DoseSet.Of(level - 1) : DoseSet.WithAny(Places);

    /// <summary>The same decision, carried on by an entry that took no look.</summary>
    public StoredDecision CarriedOn() =>
        this with
        {
            IsLook = false,
            Checks = [],
            Reasons = [],
            IsCloseCall = false,
            Chances = null,
        };

    /// <summary>The same decision with no dose named.</summary>
    public StoredDecision Waiting(StoredWait[] awaited) =>
        this with
        {
            Action = TrialAction.Wait,
            Level = null,
            PatientsToEnrol = 0,
            Places = new int[Places.Length],
            Probabilities = new double[Places.Length],
            Awaited = awaited,
        };
}

/// <summary>A look that was taken: from what state, on which patients, and with what result.</summary>
internal sealed record StoredLook(StoredState Before, string[] Patients, bool Proceeded, StoredDecision Decision)
{
    /// <summary>The date from which its decision held, where the data say.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateOnly? Date { get; init; }
}
