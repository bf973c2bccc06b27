using Posology.Models;
using Posology.Trials;

namespace Posology.Designs;

/// <summary>Doses that a design's own rule forbids today: every dose above one, and perhaps that one too.</summary>
/// <param name="Dose">That dose.</param>
/// <param name="IncludesDose">Whether it is forbidden itself.</param>
/// <param name="Toxicities">How many toxicities the objection rests on.</param>
/// <param name="Why">The rule and its evidence, with no full stop.</param>
internal sealed record Objection(int Dose, bool IncludesDose, int Toxicities, string Why)
{
    public int LowestForbidden => IncludesDose ? Dose : Dose + 1;
}

/// <summary>The safety gate's question to a design: what does your own rule forbid, on all of today's data?</summary>
/// <param name="Protocol">The study's doses and limits.</param>
/// <param name="State">The state of the enrolment under way.</param>
/// <param name="Data">Everyone, whether or not they followed the plan.</param>
/// <param name="Fits">The source of posteriors.</param>
/// <param name="IsEscalation">Whether a patient is to join a cohort that is higher than the one before.</param>
/// <param name="IsUnchecked">Whether there is a toxicity that the last look did not see, or the committee chose the dose.</param>
internal readonly record struct SecondOpinion(
    Protocol Protocol,
    TrialState State,
    TrialData Data,
    Fits Fits,
    bool IsEscalation,
    bool IsUnchecked
)
{
    public const string EvenIfClear = "even if no patient still to be assessed has a toxicity";

    /// <summary>
    /// The data if every pending patient, and the rest of a stage 1 cohort, turn out free of toxicity. Toxicities are
    /// known sooner than their absence, so between looks the assessed patients alone overstate the rate.
    /// </summary>
    public TrialData AtBest() => AtBest(State, Data);

    public static TrialData AtBest(TrialState state, TrialData data)
    {
        int unfilled = state is { Stage: 1, StopReason: null } ? state.Enrolment.Due(data) : 0;
        Patient[] all = [.. data.Patients, .. Enumerable.Repeat(new Patient(state.CurrentDoseIndex), unfilled)];
        return new(Array.ConvertAll(all, Cleared), data.DoseCount);

        static Patient Cleared(Patient patient) =>
            patient is { Toxicity: null, IsEvaluable: true } ? patient with { Toxicity = false } : patient;
    }

    /// <summary>
    /// Against going above each lower dose whose own counts say so. Only an escalation is questioned, since a table
    /// design moves on the current dose's counts and would never look back.
    /// </summary>
    /// <param name="saysDown">Whether a dose's counts forbid going higher.</param>
    /// <param name="verdict">What the design does at such counts, as in "BOIN de-escalates".</param>
    public Objection[] ToEscalating(Func<DoseCounts, bool> saysDown, string verdict)
    {
        Objection[] objections = [];
        foreach (int dose in Data.Assessed & DoseSet.Below(IsEscalation ? State.CurrentDoseIndex : 0))
        {
            var counts = Data[dose];
            if (counts.Toxicities == 0 || !saysDown(counts))
                continue;
            string why =
                $"{Protocol.Describe(dose)} has {counts.Toxicities} of {counts.ToxicityKnown} assessed patients with toxicity, at which {verdict}";
            objections = [.. objections, new(dose, IncludesDose: false, counts.Toxicities, why)];
        }

        return objections;
    }

    /// <summary>
    /// Against the lowest dose still open that is sure to fail a rule on the probability of being too toxic. The look
    /// that opened the enrolment applied that rule, so it is asked again only if something has changed.
    /// </summary>
    /// <param name="cutoff">The rule's cutoff.</param>
    /// <param name="fit">From some data, each dose's probability; null where the rule has none.</param>
    public Objection[] ToToxicDoses(double cutoff, Func<TrialData, Func<int, double?>> fit)
    {
        if (!IsUnchecked)
            return [];
        var probability = fit(AtBest());
        var failing = (Protocol.AllDoses - State.Closed).Where(dose => probability(dose) > cutoff);
        if (failing.IsEmpty)
            return [];
        string why =
            $"{Protocol.Describe(failing.Lowest)} fails the design's toxicity rule {EvenIfClear}: "
            + $"Pr(too toxic) would be {Phrases.Fixed(probability(failing.Lowest), 3)}, above the cutoff {Phrases.Plain(cutoff)}";
        return [new(failing.Lowest, IncludesDose: true, Data.Toxicities, why)];
    }
}
