namespace Posology.Trials;

/// <summary>The four things measured on a patient.</summary>
[Flags]
public enum Outcomes
{
    /// <summary>No outcome.</summary>
    None = 0,

    /// <summary>The biomarker, Y_B.</summary>
    Biomarker = 1,

    /// <summary>Dose-limiting toxicity, Y_T.</summary>
    Toxicity = 2,

    /// <summary>Response, Y_R.</summary>
    Response = 4,

    /// <summary>Survival time, Y_S.</summary>
    Survival = 8,
}

/// <summary>
/// What is known of one patient. A null outcome is pending, unless it is listed in <see cref="Lost"/>.
/// </summary>
/// <param name="DoseIndex">The dose given, as a position in the study's doses, from 0.</param>
public readonly record struct Patient(int DoseIndex)
{
    /// <summary>The biomarker in the study's own units.</summary>
    public double? Biomarker { get; init; }

    /// <summary>Whether the patient had a dose-limiting toxicity.</summary>
    public bool? Toxicity { get; init; }

    /// <summary>Whether the patient responded.</summary>
    public bool? Response { get; init; }

    /// <summary>Whether a non-responder's disease had progressed at the assessment. Only Gen 1-2 uses it.</summary>
    public bool Progressed { get; init; }

    /// <summary>Time to the event or to the last contact, in the study's time unit.</summary>
    public double? Time { get; init; }

    /// <summary>True if <see cref="Time"/> ends in the event, false if it is censored.</summary>
    public bool Event { get; init; }

    /// <summary>Time from the patient's first dose to the date of the data, in the study's time unit.</summary>
    public double? Elapsed { get; init; }

    /// <summary>
    /// Outcomes that will never arrive. A patient whose toxicity is lost is unevaluable, and is replaced.
    /// </summary>
    public Outcomes Lost { get; init; }

    /// <summary>
    /// The time from the first dose to death or leaving, if their toxicity is unknown or was judged on part of its window.
    /// </summary>
    internal double? ObservedUntil { get; init; }

    /// <summary>How long they have been watched for toxicity; null if that is not known.</summary>
    internal double? TimeAtRisk
    {
        get
        {
            double? onTrial = Elapsed ?? Time;
            return onTrial < ObservedUntil ? onTrial : ObservedUntil ?? onTrial;
        }
    }

    internal bool IsEvaluable => Toxicity is not null || (Lost & Outcomes.Toxicity) == 0;

    /// <summary>
    /// Outcomes still to come. Survival is pending until the event, or until the patient has been followed long enough.
    /// </summary>
    internal Outcomes Pending(double finalFollowUp)
    {
        bool isStillFollowed = Time is not { } time || (!Event && Math.Max(time, Elapsed ?? 0) < finalFollowUp);
        var unknown = isStillFollowed ? Outcomes.Survival : Outcomes.None;
        unknown |= Biomarker is null ? Outcomes.Biomarker : Outcomes.None;
        unknown |= Toxicity is null ? Outcomes.Toxicity : Outcomes.None;
        unknown |= Response is null ? Outcomes.Response : Outcomes.None;
        return unknown & ~Lost;
    }
}
