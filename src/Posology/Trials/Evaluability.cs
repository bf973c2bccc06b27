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
/// <param name="LastDay">The time from the first dose at which the window's last day begins.</param>
internal sealed record Evaluability(SurvivalEvent Event, IncompleteWindow Incomplete, double LastDay)
{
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

        // A window of 28 days ends on day 28, which is 27 days after the first dose. The rest allows for a
        // window typed in months, such as 0.92 for 28 days.
        return new(survivalEvent, incomplete, protocol.Calendar.ToxicityWindow - protocol.FromDays(1.05));
    }

    /// <summary>Whether a time from the first dose comes before the window is complete. An unknown one does not.</summary>
    public bool IsInsideWindow(double? time) => time < LastDay;

    private static SurvivalEvent UsualEvent(string survivalName) =>
        survivalName.ToUpperInvariant().Replace('-', ' ') switch
        {
            "OS" or "OVERALL SURVIVAL" => SurvivalEvent.Death,
            "PFS" or "PROGRESSION FREE SURVIVAL" => SurvivalEvent.Progression,
            _ => SurvivalEvent.Unstated,
        };
}
