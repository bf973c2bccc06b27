namespace Posology.Trials;

/// <summary>What a trial does next.</summary>
public enum TrialAction
{
    /// <summary>Treat the next patients at one dose.</summary>
    Treat,

    /// <summary>Randomise the next patients among several doses.</summary>
    Randomise,

    /// <summary>Enrol nobody until the awaited outcomes are in.</summary>
    Wait,

    /// <summary>End the trial with no dose.</summary>
    Stop,

    /// <summary>End the trial with a dose.</summary>
    Select,
}

/// <summary>An outcome that a decision waits for.</summary>
/// <param name="PatientIndex">The patient's position in the data, from 0.</param>
/// <param name="Outcomes">The outcomes still needed.</param>
public readonly record struct AwaitedOutcome(int PatientIndex, Outcomes Outcomes);

/// <summary>What to do next, why, and the state to hand to the next decision.</summary>
public sealed class Decision
{
    private readonly int[] places;

    internal Decision(TrialState next, TrialData data, IReadOnlyList<AwaitedOutcome>? awaited = null)
    {
        Next = next;
        Awaited = awaited ?? [];
        bool enrols = next.StopReason is null && awaited is null;
        places = enrols ? next.Enrolment.Places(data) : new int[data.DoseCount];
        PatientsToEnrol = enrols ? next.Enrolment.Due(data) : 0;

        var planned = DoseSet.WithAny(places);
        if (next.StopReason is not null)
        {
            Action = next.SelectedDoseIndex is null ? TrialAction.Stop : TrialAction.Select;
            DoseIndex = next.SelectedDoseIndex;
        }
        else if (awaited is not null)
        {
            Action = TrialAction.Wait;
        }
        else
        {
            Action = planned.Count == 1 ? TrialAction.Treat : TrialAction.Randomise;
            DoseIndex = planned.Count == 1 ? planned.Lowest : null;
        }
    }

    /// <summary>What to do.</summary>
    public TrialAction Action { get; }

    /// <summary>The dose to treat at or the dose selected, from 0; otherwise null.</summary>
    public int? DoseIndex { get; }

    /// <summary>How many patients to enrol before the next look.</summary>
    public int PatientsToEnrol { get; }

    /// <summary>For each dose, the most patients it may take before the next look.</summary>
    public IReadOnlyList<int> Places => places;

    /// <summary>For each dose, the chance that the next patient receives it.</summary>
    public IReadOnlyList<double> Probabilities
    {
        get
        {
            double[] chances = [.. places.Select((_, dose) => Next.Enrolment.Chance(places, dose))];
            double total = chances.Sum();
            return total > 0 ? [.. chances.Select(chance => chance / total)] : chances;
        }
    }

    /// <summary>The outcomes that a <see cref="TrialAction.Wait"/> needs.</summary>
    public IReadOnlyList<AwaitedOutcome> Awaited { get; }

    /// <summary>
    /// During a <see cref="TrialAction.Wait"/>, the dose for one patient who arrives meanwhile, from 0; null if there
    /// is none.
    /// </summary>
    public int? BackfillDoseIndex { get; internal set; }

    /// <summary>Each rule applied at this look to each dose.</summary>
    public IReadOnlyList<RuleCheck> Checks { get; internal init; } = [];

    /// <summary>The reasoning that is not a rule check, in sentences.</summary>
    public IReadOnlyList<string> Reasons => [.. Notes.Select(Invariant)];

    /// <summary>The state to pass to the next decision.</summary>
    public TrialState Next { get; }

    internal ReadOnlySpan<int> PlacesByDose => places;

    /// <summary>The doses that it would give to a patient, or select.</summary>
    internal DoseSet NamedDoses => DoseIndex is { } dose ? DoseSet.Of(dose) : DoseSet.WithAny(places);

    /// <summary>Formatted only when read.</summary>
    internal IReadOnlyList<FormattableString> Notes { get; init; } = [];

    /// <summary>True when the rules were applied, false when a planned enrolment merely continues or waits.</summary>
    internal bool IsLook { get; init; }

    /// <summary>Pr(M_j | data), when the step rule was applied.</summary>
    internal double[]? StepProbabilities { get; init; }

    /// <summary>What each dose was ranked by, when one was selected.</summary>
    internal Estimate?[]? Scores { get; init; }

    /// <summary>Each dose's chance of being best, when Focus weighed them.</summary>
    internal Chances? Chances { get; init; }

    /// <summary>
    /// True when two doses' scores are within Monte Carlo error of changing the selection or the shortlist.
    /// </summary>
    internal bool IsCloseCall { get; init; }
}
