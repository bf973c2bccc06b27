using System.Text.Json.Serialization;
using Posology.Trials;

namespace Posology.Conduct.Facts;

internal sealed record StoredClosure(Rule Rule, int[] Levels);

/// <summary>A <see cref="TrialState"/> as the record keeps it.</summary>
internal sealed record StoredState(
    int Stage,
    int Step,
    int CurrentLevel,
    int[] Admitted,
    StoredClosure[] Closures,
    int[] Ceilings,
    int? Total,
    double[]? Weights,
    int[] AtStageStart,
    int ToxicitiesBeforeCohort,
    int PatientsBeforeCohort,
    StopReason? StopReason,
    int? SelectedLevel
)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public EscalationPhase Phase { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int[]? CohortPatients { get; init; }

    public static StoredState From(TrialState state)
    {
        var closures = state.Closures.OrderBy(closure => closure.Rule);
        return new(
            state.Stage,
            state.Step,
            state.CurrentDoseIndex + 1,
            LevelsOf(state.Admitted),
            [.. closures.Select(closure => new StoredClosure(closure.Rule, LevelsOf(closure.Doses)))],
            state.Enrolment.Ceilings,
            state.Enrolment.Total,
            state.Enrolment.Weights,
            state.AtStageStart,
            state.BeforeCohort.Toxicities,
            state.BeforeCohort.Patients,
            state.StopReason,
            state.SelectedDoseIndex + 1
        )
        {
            Phase = state.Phase,
            CohortPatients = state.CohortPatients,
        };
    }

    public static int[] LevelsOf(DoseSet doses) => [.. doses.ToArray().Select(dose => dose + 1)];

    public static DoseSet DosesOf(int[] levels) => DoseSet.Of(levels.Select(level => level - 1));

    public TrialState ToState() =>
        TrialState.Start with
        {
            Stage = Stage,
            Step = Step,
            CurrentDoseIndex = CurrentLevel - 1,
            Admitted = DosesOf(Admitted),
            Closures = [.. Closures.Select(closure => new Closure(closure.Rule, DosesOf(closure.Levels)))],
            Enrolment = new(Ceilings, Total, Weights),
            AtStageStart = AtStageStart,
            BeforeCohort = (ToxicitiesBeforeCohort, PatientsBeforeCohort),
            Phase = Phase,
            CohortPatients = CohortPatients,
            StopReason = StopReason,
            SelectedDoseIndex = SelectedLevel - 1,
        };
}
