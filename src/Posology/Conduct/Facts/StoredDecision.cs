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
        chances is null ? null : new(Values(chances.Best), Values(chances.Good), chances.None.Value);

    public Chances ToChances() => new(Exact(Best), Exact(Good), new(None, 0));

    private static double[] Values(Estimate[] chances) => Array.ConvertAll(chances, chance => chance.Value);

    private static Estimate[] Exact(double[] values) => Array.ConvertAll(values, value => new Estimate(value, 0));
}

/// <summary>A <see cref="Plan"/> as the record keeps it.</summary>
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

    public static StoredDecision From(Plan plan) =>
        new(
            plan.Action,
            plan.Dose + 1,
            plan.PatientsToEnrol,
            plan.Places,
            plan.Probabilities,
            [.. plan.Awaited.Select(awaited => new StoredWait(awaited.Patient, awaited.Outcomes))],
            plan.IsLook,
            [.. plan.Checks.Select(StoredCheck.From)],
            plan.Reasons,
            plan.IsCloseCall,
            StoredState.From(plan.Next)
        )
        {
            Chances = StoredChances.From(plan.Chances),
            BackfillLevel = plan.BackfillDose + 1,
        };

    public Plan ToPlan() =>
        new(
            Action,
            Level - 1,
            PatientsToEnrol,
            Places,
            Probabilities,
            [.. Awaited.Select(wait => new Awaited(wait.Patient, wait.Outcomes))],
            IsLook,
            [.. Checks.Select(check => check.ToCheck())],
            Reasons,
            IsCloseCall,
            Next.ToState()
        )
        {
            Chances = Chances?.ToChances(),
            BackfillDose = BackfillLevel - 1,
        };
}

/// <summary>A <see cref="TakenLook"/> as the record keeps it.</summary>
internal sealed record StoredLook(StoredState Before, string[] Patients, bool Proceeded, StoredDecision Decision)
{
    /// <summary>The date from which its decision held, where the data say.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateOnly? Date { get; init; }

    public static StoredLook From(TakenLook look) =>
        new(StoredState.From(look.Before), look.Patients, look.Proceeded, StoredDecision.From(look.Decision))
        {
            Date = look.Date,
        };

    public TakenLook ToLook() => new(Before.ToState(), Patients, Proceeded, Decision.ToPlan()) { Date = Date };
}
