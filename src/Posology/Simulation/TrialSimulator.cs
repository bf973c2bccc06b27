using Posology.Conduct.Safety;
using Posology.Designs;
using Posology.Models;
using Posology.Numerics;
using Posology.Trials;

namespace Posology.Simulation;

/// <summary>How one simulated trial ended.</summary>
/// <param name="Final">Its last state.</param>
/// <param name="Patients">How many were treated at each dose.</param>
/// <param name="Duration">From the first patient to the last decision; 0 without calendar time.</param>
/// <param name="LowestActive">Where the step rule stood at the end of stage 1.</param>
/// <param name="WasHeld">Whether the safety gate would have held any of its decisions.</param>
internal sealed record TrialResult(TrialState Final, int[] Patients, double Duration, int LowestActive, bool WasHeld)
{
    /// <summary>How many were seen to have a toxicity.</summary>
    public int Toxicities { get; init; }

    /// <summary>How many were treated in each of the first three stages. Any later stage counts as the third.</summary>
    public int[] ByStage { get; init; } = [];
}

/// <summary>One decision of a simulated trial, with what was known when it was made.</summary>
internal sealed record TrialStep(TrialState Before, Patient[] Patients, Decision Decision, double Clock);

/// <summary>
/// The one simulation loop. It knows no design: it enrols whom each decision asks for, and lets time pass. A hold is
/// counted and then lifted, so that the figures are those of the design and not of a guess at its committee.
/// </summary>
internal sealed class TrialSimulator(Precision precision = Precision.Simulation)
{
    // The trial under way. One simulator serves one thread, and reuses its buffers from trial to trial.
    private readonly List<(VirtualPatient Future, double Start)> enrolled = [];
    private Patient[] seen = new Patient[128];
    private int[] treated = [];
    private int count;
    private double clock;
    private bool patientIsHere;
    private int[] byStage = [];
    private ArrivalProcess arrivals;
    private RandomStream randomisation;

    public Fits Fits { get; } = new(precision);

    public TrialResult Run(Design design, Population population, List<TrialStep>? steps = null)
    {
        var protocol = population.Scenario.Protocol;
        var gate = new PlannedHolds(design, protocol, Fits);
        var state = TrialState.Start;
        int lowestActive = 0;
        bool wasHeld = false;
        Reset(population);
        while (true)
        {
            var data = DataNow(protocol);
            var decision = design.Decide(protocol, state, data, Fits, isHeard: steps is not null);
            steps?.Add(new(state, seen[..count], decision, clock));
            wasHeld = wasHeld || gate.WouldHold(decision, data);
            if (state.Stage == 1)
                lowestActive = decision.Next.ClosedBy(Rule.Activity).Count;
            state = decision.Next;
            if (state.StopReason is not null)
                return new(state, treated, clock, lowestActive, wasHeld)
                {
                    Toxicities = data.Toxicities,
                    ByStage = byStage,
                };

            if (count + decision.PatientsToEnrol > TrialData.MostPatients)
                throw new InvalidOperationException(
                    $"The design '{design.Name}' enrols more than {TrialData.MostPatients} patients in one trial."
                );
            int before = count;
            if (decision.Action == TrialAction.Wait)
                Wait(decision, data, population, design.Backfills);
            else
                Enrol(decision, data, population);
            byStage[Math.Clamp(state.Stage, 1, Tally.Stages) - 1] += count - before;
        }
    }

    private void Reset(Population population)
    {
        enrolled.Clear();
        treated = new int[population.Scenario.Protocol.DoseCount];
        count = 0;
        clock = 0;
        patientIsHere = true;
        byStage = new int[Tally.Stages];
        var calendar = population.Scenario.Protocol.Calendar;
        arrivals = calendar.AccrualRate is null ? default : new(calendar, population.Arrivals);
        randomisation = population.Randomisation;
    }

    /// <summary>What is known now. After a run, that is what its last decision saw.</summary>
    public TrialData DataNow(Protocol protocol)
    {
        for (int k = 0; k < enrolled.Count; k++)
            seen[k] = enrolled[k].Future.SeenAfter(clock - enrolled[k].Start, protocol.Calendar);
        return new(seen.AsMemory(0, count), protocol.DoseCount);
    }

    private double Settles(int patient, Outcomes outcomes, Calendar calendar) =>
        enrolled[patient].Start + enrolled[patient].Future.Settles(outcomes, calendar);

    // A design that backfills is asked again at each arrival, since what is open changes from day to day.
    private void Wait(Decision decision, TrialData data, Population population, bool backfills)
    {
        var calendar = population.Scenario.Protocol.Calendar;
        if (patientIsHere && decision.BackfillDoseIndex is { } dose && calendar.Sentinels.Room(data, dose) > 0)
        {
            Treat(dose, population);
            return;
        }

        double settles = double.PositiveInfinity;
        foreach (var (patient, outcomes) in decision.Awaited)
            settles = Math.Min(settles, Settles(patient, outcomes, calendar));
        double arrives = backfills && decision.Next.Stage == 1 ? arrivals.After(clock) : settles;
        if (arrives >= settles)
        {
            WaitUntil(settles);
            return;
        }

        clock = arrives;
        patientIsHere = true;
    }

    // Whoever arrives meanwhile is turned away. The nudge makes sure that rounding does not leave the outcome pending.
    private void WaitUntil(double time)
    {
        clock = Math.Max(clock, time) * (1 + 1e-12) + 1e-12;
        patientIsHere = false;
    }

    private void Enrol(Decision decision, TrialData data, Population population)
    {
        var calendar = population.Scenario.Protocol.Calendar;
        Span<int> places = stackalloc int[data.DoseCount];
        bool isBehindSentinel = false;
        for (int dose = 0; dose < places.Length; dose++)
        {
            int planned = decision.PlacesByDose[dose];
            places[dose] = calendar.Sentinels.AreUsed
                ? Math.Min(planned, calendar.Sentinels.Room(data, dose))
                : planned;
            isBehindSentinel |= places[dose] < planned;
        }

        if (DoseSet.WithAny(places).IsEmpty)
        {
            WaitUntil(FirstSentinelWatched(decision.NamedDoses, calendar));
            return;
        }

        if (!patientIsHere)
            clock = arrivals.After(clock);
        patientIsHere = true;

        // Behind a sentinel, the open places can change from one arrival to the next.
        int patients = isBehindSentinel ? 1 : decision.PatientsToEnrol;
        for (int k = 0; k < patients; k++)
        {
            double uniform = randomisation.Uniform();
            int dose = decision.DoseIndex ?? decision.Next.Enrolment.Draw(places, uniform);
            places[dose]--;
            Treat(dose, population);
        }
    }

    private void Treat(int dose, Population population)
    {
        var patient = population.At(dose, treated[dose]++, enrolled: count);
        var protocol = population.Scenario.Protocol;
        if (protocol.Evaluability.Replaces)
            patient = patient.NeedingWholeWindow(protocol);
        if (count == seen.Length)
            Array.Resize(ref seen, 2 * count);
        seen[count++] = patient.Complete;
        if (protocol.Calendar.AccrualRate is null)
            return;
        enrolled.Add((patient, clock));
        clock = arrivals.After(clock);
    }

    private double FirstSentinelWatched(DoseSet doses, Calendar calendar)
    {
        double first = double.PositiveInfinity;
        for (int k = 0; k < count; k++)
        {
            bool isBeingWatched = seen[k].IsEvaluable && !calendar.Sentinels.HasBeenWatched(seen[k]);
            if (!isBeingWatched || !doses.Contains(seen[k].DoseIndex))
                continue;
            double windowEnds = enrolled[k].Start + calendar.Sentinels.Window;
            first = Math.Min(first, Math.Min(windowEnds, Settles(k, Outcomes.Toxicity, calendar)));
        }

        return first;
    }
}
