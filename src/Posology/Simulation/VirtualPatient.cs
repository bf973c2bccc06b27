using Posology.Trials;

namespace Posology.Simulation;

/// <summary>A simulated patient's whole future, timed from their first dose.</summary>
/// <param name="Complete">What is known once all follow-up is over, had they not dropped out.</param>
/// <param name="ToxicityShare">How far through the assessment a toxicity, if they have one, occurs.</param>
/// <param name="Dropout">When they would leave the trial; infinite if never.</param>
internal readonly record struct VirtualPatient(Patient Complete, double ToxicityShare, double Dropout)
{
    private static readonly Outcomes[] Each =
    [
        Outcomes.Biomarker,
        Outcomes.Toxicity,
        Outcomes.Response,
        Outcomes.Survival,
    ];

    /// <summary>Whether their toxicity is timed over the whole window, and not only up to their event.</summary>
    private bool HasWholeWindow { get; init; }

    /// <summary>
    /// The same patient in a study that replaces those who do not complete the toxicity window. A toxicity comes before
    /// any death and always counts, since the scenario's toxicity may be what brings the death forward.
    /// </summary>
    public VirtualPatient NeedingWholeWindow(Protocol protocol)
    {
        var rules = protocol.Evaluability;
        if (!Complete.Event)
            return this;
        return rules.EventEndsObservation
            ? this with
            {
                Complete = rules.Counted(Complete, Complete.Time),
            }
            : this with
            {
                HasWholeWindow = true,
            };
    }

    /// <summary>What the trial knows of them after this long.</summary>
    public Patient SeenAfter(double elapsed, Calendar calendar)
    {
        var known = Outcomes.None;
        var lost = Outcomes.None;
        foreach (var outcome in Each)
        {
            double due = Due(outcome, calendar);
            if (elapsed < Math.Min(due, Dropout))
                continue;
            if (due <= Dropout)
                known |= outcome;
            else
                lost |= outcome;
        }

        bool responseKnown = known.HasFlag(Outcomes.Response);
        bool finished = known.HasFlag(Outcomes.Survival);
        return new(Complete.DoseIndex)
        {
            Biomarker = known.HasFlag(Outcomes.Biomarker) ? Complete.Biomarker : null,
            Toxicity = known.HasFlag(Outcomes.Toxicity) ? Complete.Toxicity : null,
            Response = responseKnown ? Complete.Response : null,
            Progressed = responseKnown && Complete.Progressed,
            Time = finished ? Complete.Time : Math.Min(elapsed, Dropout),
            Event = finished && Complete.Event,
            Elapsed = elapsed,
            Lost = finished ? lost | Complete.Lost : lost,
        };
    }

    /// <summary>When the first of these outcomes stops being pending.</summary>
    public double Settles(Outcomes outcomes, Calendar calendar)
    {
        double first = outcomes.HasFlag(Outcomes.Survival) ? Math.Min(Dropout, calendar.FinalFollowUp) : Dropout;
        foreach (var outcome in Each)
            if (outcomes.HasFlag(outcome))
                first = Math.Min(first, Due(outcome, calendar));
        return first;
    }

    // An assessment ends with its window, or with the event if that comes first.
    private double Due(Outcomes outcome, Calendar calendar)
    {
        double time = Complete.Time.GetValueOrDefault();
        double end = Complete.Event ? time : double.PositiveInfinity;
        return outcome switch
        {
            Outcomes.Biomarker => Math.Min(calendar.BiomarkerWindow, end),
            Outcomes.Toxicity => (HasWholeWindow ? calendar.ToxicityWindow : Math.Min(calendar.ToxicityWindow, end))
                * (Complete.Toxicity == true ? ToxicityShare : 1),
            Outcomes.Response => Math.Min(calendar.ResponseWindow, end),
            _ => time,
        };
    }
}
