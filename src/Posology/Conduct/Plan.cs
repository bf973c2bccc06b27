using Posology.Trials;

namespace Posology.Conduct;

/// <summary>The outcomes of one patient that a decision waits for.</summary>
internal sealed record Awaited(string Patient, Outcomes Outcomes);

/// <summary>A <see cref="Decision"/> in a live trial, where patients are known by their identifiers.</summary>
internal sealed record Plan(
    TrialAction Action,
    int? Dose,
    int PatientsToEnrol,
    int[] Places,
    double[] Probabilities,
    Awaited[] Awaited,
    bool IsLook,
    RuleCheck[] Checks,
    string[] Reasons,
    bool IsCloseCall,
    TrialState Next
)
{
    public Chances? Chances { get; init; }

    /// <summary>During a wait, the dose for one patient who arrives meanwhile. Only the safety gate sets it.</summary>
    public int? BackfillDose { get; init; }

    /// <summary>The doses that it would give to a patient, or select.</summary>
    public DoseSet NamedDoses =>
        this is { Action: TrialAction.Select, Dose: { } dose } ? DoseSet.Of(dose) : DoseSet.WithAny(Places);

    /// <param name="decision">The design's decision.</param>
    /// <param name="patientId">The identifier of the patient at each position in the data.</param>
    public static Plan From(Decision decision, Func<int, string> patientId) =>
        new(
            decision.Action,
            decision.DoseIndex,
            decision.PatientsToEnrol,
            [.. decision.Places],
            [.. decision.Probabilities],
            [.. decision.Awaited.Select(awaited => new Awaited(patientId(awaited.PatientIndex), awaited.Outcomes))],
            decision.IsLook,
            [.. decision.Checks],
            [.. decision.Reasons],
            decision.IsCloseCall,
            decision.Next with
            {
                Closures = [.. decision.Next.Closures.OrderBy(closure => closure.Rule)],
            }
        )
        {
            Chances = decision.Chances?.Rounded(),
        };

    /// <summary>The same decision, carried on by an entry that took no look.</summary>
    public Plan CarriedOn() =>
        this with
        {
            IsLook = false,
            Checks = [],
            Reasons = [],
            IsCloseCall = false,
            Chances = null,
        };

    /// <summary>The same decision with no dose named, until these patients' toxicity is known.</summary>
    public Plan WaitingFor(IEnumerable<string> patients) =>
        this with
        {
            Action = TrialAction.Wait,
            Dose = null,
            PatientsToEnrol = 0,
            Places = new int[Places.Length],
            Probabilities = new double[Places.Length],
            Awaited = [.. patients.Select(patient => new Awaited(patient, Outcomes.Toxicity))],
        };
}

/// <summary>A look that was taken: from what state, on which patients, and with what result.</summary>
internal sealed record TakenLook(TrialState Before, string[] Patients, bool Proceeded, Plan Decision)
{
    /// <summary>The date from which its decision held, where the data say.</summary>
    public DateOnly? Date { get; init; }
}
