using Posology.Models;
using Posology.Trials;

namespace Posology.Designs;

/// <summary>One look at the data. A design reads it, closes doses on it, and finishes it with a decision.</summary>
public sealed class Look
{
    private List<RuleCheck>? checks;
    private List<FormattableString>? notes;
    private TrialState before;
    private bool proceed;
    private bool restarted;

    internal Look(Protocol protocol, TrialState state, TrialData data, Fits fits, bool proceed = false)
    {
        Protocol = protocol;
        State = state;
        before = state;
        Data = data;
        Fits = fits;
        this.proceed = proceed;
    }

    /// <summary>The trial's state, with the changes made so far in this look.</summary>
    public TrialState State { get; internal set; }

    /// <summary>The study's dose amounts, lowest first.</summary>
    public IReadOnlyList<double> Doses => Protocol.Doses;

    /// <summary>Everyone enrolled so far, with what is known of them now.</summary>
    public IReadOnlyList<Patient> Patients => field ??= Data.Patients.ToArray();

    /// <summary>The doses that are in play, and that no rule has closed.</summary>
    public IReadOnlyList<int> OpenDoseIndexes => (State.Stage == 0 ? Protocol.AllDoses - State.Closed : Open).ToArray();

    internal BuiltInDesign? PosteriorSource { get; init; }
    internal Protocol Protocol { get; }
    internal TrialData Data { get; }
    internal Fits Fits { get; }
    internal DoseSet Open => State.Open;
    internal IReadOnlyList<RuleCheck> Checks => (IReadOnlyList<RuleCheck>?)checks ?? [];

    internal IEnumerable<string> Reasons => (notes ?? []).Select(Invariant);

    /// <summary>Whether anyone will read its checks and reasons. A simulation makes millions and reads none.</summary>
    internal bool IsHeard { get; init; } = true;
    internal double[]? StepProbabilities { get; set; }
    internal Estimate?[]? Scores { get; set; }
    internal Chances? Chances { get; set; }
    internal bool IsCloseCall { get; set; }

    /// <summary>
    /// The posterior at each dose, on what is known now. For a part of a built-in design it is under that design's
    /// models. For a design of your own it is under those of the study's first design.
    /// </summary>
    public IReadOnlyList<DosePosterior> Posterior()
    {
        var design = PosteriorSource ?? throw new InvalidOperationException("This look belongs to no study.");
        var posterior = design.Posterior(Data, Fits);
        return [.. Doses.Select((_, dose) => new DosePosterior(posterior, dose, Protocol.Biomarker))];
    }

    /// <summary>Closes a dose for the rest of the trial.</summary>
    public void Close(int doseIndex, Rule rule) => Close(DoseSet.Of(Checked(doseIndex)), rule);

    /// <summary>Adds a sentence to the decision's reasons.</summary>
    public void Explain(FormattableString reason)
    {
        if (!IsHeard)
            return;
        notes ??= [];
        notes.Add(reason);
    }

    /// <summary>Moves to the next stage. The first decision begins stage 1 by itself.</summary>
    public void BeginStage()
    {
        int[] counts = new int[Data.DoseCount];
        for (int dose = 0; dose < counts.Length; dose++)
            counts[dose] = Data[dose].Evaluable;
        State = State with
        {
            Stage = State.Stage + 1,
            Step = 0,
            AtStageStart = counts,
            Admitted = State.Stage == 0 ? Protocol.AllDoses : State.Admitted,
        };
    }

    /// <summary>A decision to wait if any patient has one of these outcomes pending; otherwise null.</summary>
    public Decision? WaitFor(Outcomes outcomes) => WaitFor(outcomes, Protocol.AllDoses);

    /// <summary>Treats a cohort at one dose.</summary>
    public Decision Treat(int doseIndex, int patients)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(patients);
        if (patients > 0)
            Guard(Checked(doseIndex));
        if (State.Stage == 0)
            BeginStage();
        State = State.WithCohort(Checked(doseIndex), patients, Data, State.Step + 1);
        return Finish(State);
    }

    /// <summary>Randomises this many more patients to each dose, as one permuted block.</summary>
    public Decision Randomise(IReadOnlyList<int> patientsByDose)
    {
        ArgumentNullException.ThrowIfNull(patientsByDose);
        if (patientsByDose.Count != Data.DoseCount || patientsByDose.Any(count => count < 0))
            throw new ArgumentException("Give one count, zero or more, for each dose.", nameof(patientsByDose));
        return Enrol(new([.. patientsByDose.Select((count, dose) => count > 0 ? Data[dose].Evaluable + count : 0)]));
    }

    /// <summary>Ends the trial with no dose.</summary>
    public Decision Stop(StopReason reason)
    {
        if (reason == StopReason.Selected || !Enum.IsDefined(reason))
            throw new ArgumentOutOfRangeException(nameof(reason), "Give a reason for selecting no dose.");
        return Finish(State with { StopReason = reason, Enrolment = Enrolment.Nobody });
    }

    /// <summary>Ends the trial with a dose.</summary>
    public Decision Select(int doseIndex)
    {
        Guard(Checked(doseIndex));
        return Finish(
            State with
            {
                StopReason = StopReason.Selected,
                SelectedDoseIndex = doseIndex,
                Enrolment = Enrolment.Nobody,
            }
        );
    }

    /// <summary>For a reason too long for one line of source.</summary>
    internal void Explain(FormattableString start, FormattableString rest)
    {
        if (IsHeard)
            Explain($"{start}{rest}");
    }

    /// <summary>
    /// Waiting leaves the state as the look found it, since the look is taken afresh when the outcomes arrive.
    /// </summary>
    internal Decision? WaitFor(Outcomes outcomes, DoseSet doses)
    {
        bool hasAllItNeeds = outcomes == Outcomes.Toxicity && Data.ToxicityPending == 0;
        if (proceed || hasAllItNeeds)
            return null;

        List<AwaitedOutcome> awaited = [];
        var patients = Data.Patients;
        for (int k = 0; k < patients.Length; k++)
        {
            var pending = patients[k].Pending(Protocol.Calendar.FinalFollowUp) & outcomes;
            if (pending != Outcomes.None && doses.Contains(patients[k].DoseIndex))
                awaited.Add(new(k, pending));
        }

        if (awaited.Count == 0)
            return null;
        return restarted ? Finish(before, awaited) : new(before, Data, awaited);
    }

    internal Decision Enrol(Enrolment enrolment)
    {
        for (int dose = 0; dose < enrolment.Ceilings.Length; dose++)
            if (enrolment.Ceilings[dose] > Data[dose].Evaluable)
                Guard(dose);
        if (State.Stage == 0)
            BeginStage();
        return Finish(State = State with { Step = State.Step + 1, Enrolment = enrolment });
    }

    /// <summary>
    /// Randomises patients one by one with these relative chances, which are rounded so that a record replays exactly
    /// on any machine.
    /// </summary>
    internal Decision EnrolByChance(DoseSet doses, int patients, Func<int, int> ceiling, Func<int, double> chance)
    {
        int[] ceilings = new int[Data.DoseCount];
        double[] weights = new double[Data.DoseCount];
        foreach (int dose in doses)
        {
            ceilings[dose] = ceiling(dose);
            weights[dose] = Math.Max(1e-4, Math.Round(chance(dose), 4));
        }

        return Enrol(new(ceilings, Data.Evaluable + patients, weights));
    }

    internal Decision StopForWantOfDoses() => Stop(State.WhyNoneIsOpen());

    /// <summary>For designs to which an untried dose is no candidate.</summary>
    internal Decision StopForWantOfTriedDoses() =>
        Stop((State with { Admitted = Data.Tried - State.ClosedBy(Rule.Shortlist) }).WhyNoneIsOpen());

    internal void Close(DoseSet doses, Rule rule) => State = State.WithClosed(rule, State.ClosedBy(rule) | doses);

    /// <summary>For a rule that is judged afresh at each look.</summary>
    internal void CloseOnly(DoseSet doses, Rule rule) => State = State.WithClosed(rule, doses);

    /// <summary>The lowest of these doses and all above it.</summary>
    internal DoseSet AndAbove(DoseSet doses) => doses.IsEmpty ? doses : Protocol.AllDoses - DoseSet.Below(doses.Lowest);

    /// <summary>Records a rule's verdict on each dose that has a probability, and returns those that fail.</summary>
    internal DoseSet Check(Rule rule, double cutoff, Func<int, Estimate?> probability)
    {
        checks?.RemoveAll(check => check.Rule == rule);
        var failing = DoseSet.None;
        for (int dose = 0; dose < Data.DoseCount; dose++)
        {
            if (probability(dose) is not { } estimate)
                continue;
            var check = new RuleCheck(dose, rule, estimate, cutoff);
            if (IsHeard)
                (checks ??= []).Add(check);
            if (check.Fails)
                failing |= DoseSet.Of(dose);
        }

        return failing;
    }

    /// <summary>Notes a ranking that Monte Carlo error could have reversed.</summary>
    internal void Compare(Estimate first, Estimate second) =>
        IsCloseCall |= Math.Abs(first.Value - second.Value) < 2 * double.Hypot(first.Error, second.Error);

    /// <summary>Leave to proceed covers one look, not those that follow from it.</summary>
    internal void Restart()
    {
        before = State;
        restarted = true;
        proceed = false;
    }

    private int Checked(int doseIndex) =>
        Protocol.AllDoses.Contains(doseIndex) ? doseIndex : throw new ArgumentOutOfRangeException(nameof(doseIndex));

    private void Guard(int dose)
    {
        if (State.Closed.Contains(dose))
            throw new InvalidOperationException($"A design chose {Protocol.Describe(dose)}, which it had closed.");
    }

    private Decision Finish(TrialState next, IReadOnlyList<AwaitedOutcome>? awaited = null) =>
        new(next, Data, awaited)
        {
            Checks = Checks,
            Notes = (IReadOnlyList<FormattableString>?)notes ?? [],
            IsLook = true,
            StepProbabilities = StepProbabilities,
            Scores = Scores,
            Chances = Chances,
            IsCloseCall = IsCloseCall,
        };
}
