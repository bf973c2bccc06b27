using Posology.Conduct.Facts;
using Posology.Designs;
using Posology.Trials;

namespace Posology.Conduct.Safety;

/// <summary>A hold on every dose above an amount. Amounts keep their meaning when a dose is added; levels do not.</summary>
/// <param name="Cause">Why.</param>
/// <param name="Amount">The amount; 0 holds every dose.</param>
/// <param name="IncludesAmount">Whether that amount is held too.</param>
/// <param name="Extent">
/// How far the cause has gone. An answer covers that much and no more. Each cause's constructor says what it measures.
/// </param>
/// <param name="Period">The enrolment whose look it questions, if it questions one.</param>
/// <param name="Why">The cause in words, with no full stop.</param>
internal sealed record Hold(HoldCause Cause, double Amount, bool IncludesAmount, double Extent, int? Period, string Why)
{
    /// <summary>The entry that raised it; null until it has been recorded.</summary>
    public int? Entry { get; init; }

    /// <summary>The one patient whom it is about, if it is about one.</summary>
    public string? Patient { get; init; }

    /// <summary>Whether today's data no longer show its cause. It still awaits an answer.</summary>
    public bool HasOutlastedCause { get; init; }

    /// <summary>
    /// Whether the design's next look will deal with its cause, so that it matters only to a patient about to be dosed.
    /// </summary>
    public bool OnlyConcernsDosing { get; init; }

    private bool IsModelsLimit => Cause == HoldCause.OwnRule && IncludesAmount && Period is null;

    public string InWords => HasOutlastedCause ? $"at entry {Entry} it was found that {Why}" : Why;

    /// <summary>On a dose and those above, for harm to some patients. One more such patient is worse.</summary>
    public static Hold ForHarm(HoldCause cause, double amount, int patients, string why) =>
        new(cause, amount, IncludesAmount: true, patients, null, why);

    /// <summary>Each death is a question of its own, which one answer settles.</summary>
    public static Hold ForDeath(string patient, double amount, string why) =>
        new(HoldCause.DeathInWindow, amount, IncludesAmount: true, 0, null, why) { Patient = patient };

    /// <summary>One more toxicity among those that the design's objection rests on is worse.</summary>
    public static Hold ForObjection(Objection objection, Protocol protocol) =>
        new(
            HoldCause.OwnRule,
            protocol.Doses[objection.Dose],
            objection.IncludesDose,
            objection.Toxicities,
            null,
            objection.Why
        )
        {
            OnlyConcernsDosing = true,
        };

    /// <summary>Each added arm is a question of its own. One more toxicity at it or below is worse.</summary>
    /// <param name="period">The enrolment that began the stage.</param>
    public static Hold ForAddedArm(double amount, int toxicities, int period, string why) =>
        new(HoldCause.OwnRule, amount, IncludesAmount: true, toxicities, period, why) { OnlyConcernsDosing = true };

    /// <summary>Nothing makes a closure worse, so one answer settles it.</summary>
    public static Hold AboveClosure(double amount, string why) =>
        new(HoldCause.ClosedBelow, amount, IncludesAmount: false, 0, null, why);

    /// <summary>Going higher still is worse. An untried dose may be given, but not selected.</summary>
    public static Hold AboveUntried(double untried, double highestNamed, bool isSelection, string why) =>
        new(HoldCause.UntriedBelow, untried, IncludesAmount: isSelection, highestNamed, null, why);

    /// <summary>One more toxicity among the look's patients is worse.</summary>
    public static Hold ForReversedLook(double highestAllowed, int toxicities, int period, string why) =>
        new(HoldCause.LookReversed, highestAllowed, IncludesAmount: false, toxicities, period, why);

    /// <summary>Each cohort is a question of its own. One more toxicity in the trial is worse.</summary>
    public static Hold ForReopenedPlace(double lowestHeld, int toxicities, int period, string why) =>
        new(HoldCause.LookReversed, lowestHeld, IncludesAmount: true, toxicities, period, why)
        {
            OnlyConcernsDosing = true,
        };

    /// <summary>A doubt about a later enrolment is a new question.</summary>
    public static Hold ForUnknownOrder(OrderDoubt doubt, string why) =>
        new(HoldCause.OrderUnknown, doubt.HighestSafeDose, IncludesAmount: false, doubt.Period, null, why);

    /// <summary>A stop undone by a later entry is a new question.</summary>
    public static Hold ForReversedStop(int entry, string why) =>
        new(HoldCause.StopReversed, 0, IncludesAmount: false, entry, null, why) { Entry = entry };

    public DoseSet Covers(Protocol protocol) =>
        protocol.AllDoses.Where(dose =>
            protocol.Doses[dose] > Amount || (IncludesAmount && protocol.Doses[dose] == Amount)
        );

    public bool IsSameMatter(Hold other) =>
        (Cause, Amount, IncludesAmount, Period) == (other.Cause, other.Amount, other.IncludesAmount, other.Period)
        && PatientIds.Comparer.Equals(Patient, other.Patient);

    // A model's limit rises as patients are cleared. An answer for a lower limit has covered the higher one.
    public bool IsLiftedBy(Hold answered)
    {
        bool hasRisen = IsModelsLimit && answered.IsModelsLimit && Amount > answered.Amount;
        return (IsSameMatter(answered) || hasRisen) && Extent <= answered.Extent;
    }
}
