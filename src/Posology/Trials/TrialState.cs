namespace Posology.Trials;

/// <summary>Why a trial ended.</summary>
public enum StopReason
{
    /// <summary>The trial ran its course and selected a dose.</summary>
    Selected,

    /// <summary>No dose in play was safe.</summary>
    NoSafeDose,

    /// <summary>No safe dose was biologically active.</summary>
    NoActiveDose,

    /// <summary>No safe, active dose had enough responses.</summary>
    NoEffectiveDose,

    /// <summary>Survival was too short, or unknown, at every dose that met the other rules.</summary>
    ShortSurvival,

    /// <summary>The committee stopped the trial or closed its last doses.</summary>
    Committee,

    /// <summary>Some dose is probably acceptable, but none had patients or evidence enough to be selected.</summary>
    Inconclusive,
}

/// <summary>Where an escalation stands.</summary>
internal enum EscalationPhase
{
    Cohorts,
    Titration,

    /// <summary>It enrols nobody else, and awaits its last outcomes.</summary>
    Ended,
}

/// <summary>The doses that one rule has closed.</summary>
internal readonly record struct Closure(Rule Rule, DoseSet Doses);

/// <summary>All that a design remembers from one decision to the next.</summary>
public sealed record TrialState
{
    private TrialState() { }

    /// <summary>The state before the first patient.</summary>
    public static TrialState Start { get; } = new();

    /// <summary>The stage under way, from 1; 0 before the first decision.</summary>
    public int Stage { get; internal init; }

    /// <summary>How many cohorts or rounds this stage has opened.</summary>
    public int Step { get; internal init; }

    /// <summary>The dose most recently given to a whole cohort, from 0.</summary>
    public int CurrentDoseIndex { get; internal init; }

    /// <summary>Why the trial ended; null while it runs.</summary>
    public StopReason? StopReason { get; internal init; }

    /// <summary>The selected dose, from 0; null unless the trial ended with one.</summary>
    public int? SelectedDoseIndex { get; internal init; }

    /// <summary>
    /// Doses that have been let into the trial at this stage, whether or not a rule has since closed them.
    /// </summary>
    internal DoseSet Admitted { get; init; }

    internal ImmutableArray<Closure> Closures { get; init; } = [];
    internal Enrolment Enrolment { get; init; } = Enrolment.Nobody;

    /// <summary>Evaluable patients at each dose when the stage began.</summary>
    internal int[] AtStageStart { get; init; } = [];

    /// <summary>Toxicities at the current dose before its latest cohort, and among how many patients.</summary>
    internal (int Toxicities, int Patients) BeforeCohort { get; init; }

    internal EscalationPhase Phase { get; init; }

    /// <summary>
    /// Under backfill, the patients that cohorts have been planned to give each dose; otherwise null.
    /// </summary>
    internal int[]? CohortPatients { get; init; }

    internal DoseSet Closed
    {
        get
        {
            var all = DoseSet.None;
            foreach (var closure in Closures)
                all |= closure.Doses;
            return all;
        }
    }

    internal DoseSet Open => Admitted - Closed;

    internal DoseSet ClosedForToxicity =>
        ClosedBy(Rule.Elimination) | ClosedBy(Rule.MarginalToxicity) | ClosedBy(Rule.Toxicity);

    /// <summary>The rules that have closed a dose; empty if none has.</summary>
    public IReadOnlyList<Rule> RulesClosing(int doseIndex) =>
        [.. Closures.Where(closure => closure.Doses.Contains(doseIndex)).Select(closure => closure.Rule)];

    internal DoseSet ClosedBy(Rule rule)
    {
        foreach (var closure in Closures)
            if (closure.Rule == rule)
                return closure.Doses;
        return DoseSet.None;
    }

    /// <summary>
    /// Why no admitted dose is open: the last hurdle, in the order of the reasons, that any of them reached.
    /// </summary>
    internal StopReason WhyNoneIsOpen()
    {
        var safe = Admitted - ClosedForToxicity;
        if (safe.IsEmpty)
            return Trials.StopReason.NoSafeDose;
        var active = safe - ClosedBy(Rule.Activity);
        if (active.IsEmpty)
            return Trials.StopReason.NoActiveDose;
        var effective = active - ClosedBy(Rule.Response);
        if (effective.IsEmpty)
            return Trials.StopReason.NoEffectiveDose;
        var lasting = effective - ClosedBy(Rule.Survival);
        return lasting.IsEmpty ? Trials.StopReason.ShortSurvival : Trials.StopReason.Committee;
    }

    /// <summary>Those at a dose who were not backfilled.</summary>
    internal int InCohorts(int dose, TrialData data) => CohortPatients?[dose] ?? data[dose].Evaluable;

    /// <summary>Until backfill begins, everyone is in a cohort.</summary>
    internal TrialState WithMoreInCohorts(int dose, int patients, TrialData data)
    {
        int[] counts = new int[data.DoseCount];
        for (int other = 0; other < counts.Length; other++)
            counts[other] = InCohorts(other, data);
        counts[dose] += patients;
        return this with { CohortPatients = counts };
    }

    internal TrialState WithCohort(int dose, int patients, TrialData data, int? step = null)
    {
        int[] ceilings = new int[data.DoseCount];
        ceilings[dose] = data[dose].Evaluable + patients;
        return this with
        {
            Step = step ?? Step,
            CurrentDoseIndex = dose,
            BeforeCohort = (data[dose].Toxicities, data[dose].ToxicityKnown),
            Enrolment = new(ceilings),
        };
    }

    internal TrialState WithClosed(Rule rule, DoseSet doses)
    {
        if (ClosedBy(rule) == doses)
            return this;
        var others = Closures.RemoveAll(closure => closure.Rule == rule);
        return this with { Closures = doses.IsEmpty ? others : others.Add(new(rule, doses)) };
    }
}
