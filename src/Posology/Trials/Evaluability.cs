using Posology.Configuration;

namespace Posology.Trials;

/// <summary>What the event of the survival endpoint is.</summary>
internal enum SurvivalEvent
{
    /// <summary>It may be a death, so nobody is taken to have been observed after it.</summary>
    Unstated,
    Death,

    /// <summary>The patient is still observed for toxicity afterwards. A death is recorded apart.</summary>
    Progression,
}

/// <summary>What becomes of a patient who dies or leaves inside the toxicity window, with no toxicity.</summary>
internal enum IncompleteWindow
{
    Count,
    Replace,
}

/// <summary>Who has completed the toxicity window, and what becomes of those who have not.</summary>
/// <param name="Event">What the survival event is.</param>
/// <param name="Incomplete">Whether they count as free of toxicity, or are replaced.</param>
/// <param name="Window">The length of the toxicity window.</param>
/// <param name="Day">The length of a day, in the same unit.</param>
internal sealed record Evaluability(SurvivalEvent Event, IncompleteWindow Incomplete, double Window, double Day)
{
    // A window typed in months, such as 0.92 for 28 days, is not a whole number of days.
    public const double RoundingInDays = 0.05;

    /// <summary>A window of 28 days is complete on day 28, which is 27 days after the first dose.</summary>
    public double LastDay => Window - (1 + RoundingInDays) * Day;

    public bool Replaces => Incomplete == IncompleteWindow.Replace;

    public bool EventEndsObservation => Event != SurvivalEvent.Progression;

    public static Evaluability Read(SettingsReader endpoints, Protocol protocol)
    {
        var survivalEvent = endpoints.Choice(
            "event",
            UsualEvent(protocol.Endpoints.Survival),
            "What the survival event is; by default death for OS, and progression for PFS"
        );
        var incomplete = endpoints.Choice(
            "incomplete_window",
            IncompleteWindow.Count,
            "Whether a patient who dies or leaves inside the toxicity window, with no toxicity, counts or is replaced"
        );

        return new(survivalEvent, incomplete, protocol.Calendar.ToxicityWindow, protocol.FromDays(1));
    }

    /// <summary>Whether a time from the first dose comes before the window is complete. An unknown one does not.</summary>
    public bool IsInsideWindow(double? time) => time < LastDay;

    /// <summary>Whether a death came within the window's length of the first dose. Its last day is no exception.</summary>
    public bool IsDeathInWindow(double? time) => time <= Window + RoundingInDays * Day;

    /// <summary>
    /// Whether the window would be over by now. With no start date the clock stops at the event or on leaving, and
    /// the data can say no more.
    /// </summary>
    /// <param name="isElapsedExact">
    /// False if the date of the data had to be inferred. The time since the first dose is then only the least that it can be.
    /// </param>
    public bool IsWindowOver(Patient patient, double? observedUntil, bool isElapsedExact)
    {
        if (patient.Elapsed is not { } elapsed)
            return patient.Time >= LastDay || patient.Event || observedUntil is not null;

        // A survival time may be rounded up, or count the first day as well, so it never overrules exact dates.
        return elapsed >= LastDay || (!isElapsedExact && patient.Time - Day >= LastDay);
    }

    /// <summary>Whether a patient is entered as free of toxicity while there is still time for one.</summary>
    public bool IsClearedTooSoon(Patient patient, double? observedUntil, bool isElapsedExact)
    {
        bool isTimed = (patient.Elapsed ?? patient.Time) is not null;
        bool isStillWatched = observedUntil is null && isTimed && !IsWindowOver(patient, observedUntil, isElapsedExact);
        return patient.Toxicity == false && isStillWatched;
    }

    /// <summary>A patient whose observation ended at this time, as the study counts them.</summary>
    public Patient Counted(Patient patient, double? observedUntil) =>
        Replaces && patient.Toxicity != true && IsInsideWindow(observedUntil)
            ? patient with
            {
                Toxicity = null,
                Lost = patient.Lost | Outcomes.Toxicity,
            }
            : patient;

    private static SurvivalEvent UsualEvent(string survivalName) =>
        survivalName.ToUpperInvariant().Replace('-', ' ') switch
        {
            "OS" or "OVERALL SURVIVAL" => SurvivalEvent.Death,
            "PFS" or "PROGRESSION FREE SURVIVAL" => SurvivalEvent.Progression,
            _ => SurvivalEvent.Unstated,
        };
}
