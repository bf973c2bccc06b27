using Posology.Numerics.Latent;
using Posology.Trials;
using static Posology.Models.Focus.SurvivalLayout;

namespace Posology.Models.Focus;

/// <summary>One patient's survival, in units of the horizon and censored at the end of the last interval.</summary>
internal readonly record struct FollowUp(int Dose, bool? Toxicity, bool? Response, double Time, bool Event)
{
    public bool IsOfKnownCourse => Toxicity is not null && Response is not null;

    /// <summary>The interval in which it ends.</summary>
    public int LastInterval
    {
        get
        {
            int interval = 0;
            while (Time > Cuts[interval + 1])
                interval++;
            return interval;
        }
    }

    public double TimeIn(int interval) => Math.Max(0, Math.Min(Time, Cuts[interval + 1]) - Cuts[interval]);

    public bool CouldBe(int course) => Courses.Allows(course, Toxicity, Response);
}

/// <summary>Events and time at risk, by dose, course and interval.</summary>
internal sealed class LifeTable(int doseCount)
{
    private readonly double[] events = new double[doseCount * Courses.Count * Intervals];
    private readonly double[] exposure = new double[doseCount * Courses.Count * Intervals];

    public ReadOnlySpan<double> Exposure(int dose, int course) => exposure.AsSpan(Start(dose, course), Intervals);

    /// <param name="share">How much of the patient to count under this course.</param>
    public void Add(FollowUp patient, int course, double share = 1)
    {
        int start = Start(patient.Dose, course);
        int last = patient.LastInterval;
        for (int interval = 0; interval <= last; interval++)
            exposure[start + interval] += share * patient.TimeIn(interval);
        events[start + last] += patient.Event ? share : 0;
    }

    public LifeTable Copy()
    {
        var copy = new LifeTable(doseCount);
        events.CopyTo(copy.events, 0);
        exposure.CopyTo(copy.exposure, 0);
        return copy;
    }

    public CountCell[] Cells()
    {
        var layout = new SurvivalLayout(doseCount);
        var cells = new CountCell[exposure.Length - exposure.AsSpan().Count(0.0)];
        int next = 0;
        for (int index = 0; index < exposure.Length; index++)
        {
            if (exposure[index] == 0)
                continue;
            int interval = index % Intervals;
            int course = index / Intervals % Courses.Count;
            int dose = index / Intervals / Courses.Count;
            var cell = new CountCell(events[index], exposure[index]);
            cell.Add(dose);
            if (interval != ReferenceInterval)
                cell.Add(layout.Baseline(interval));
            if (Courses.HasToxicity(course))
                cell.Add(layout.ToxicityEffect);
            if (Courses.HasResponse(course))
                cell.Add(layout.ResponseEffect);
            cells[next++] = cell;
        }

        return cells;
    }

    private static int Start(int dose, int course) => (dose * Courses.Count + course) * Intervals;
}

/// <summary>What Focus's models see of a trial.</summary>
internal sealed class FocusData
{
    public FocusData(TrialData data, Protocol protocol, bool usesBiomarker)
    {
        var patients = InFixedOrder(data.Patients);
        DoseCount = data.DoseCount;
        Biomarker = usesBiomarker ? BiomarkerCurve.Of(patients, protocol) : null;
        Toxicities = Counts(dose => new(data[dose].Toxicities, data[dose].ToxicityKnown));
        Responses = Counts(dose => new(data[dose].Responses, data[dose].ResponseKnown));
        Known = (Toxicities.Length > 0 ? Outcomes.Toxicity : 0) | (Responses.Length > 0 ? Outcomes.Response : 0);

        OfKnownCourse = new(DoseCount);
        foreach (var patient in patients)
        {
            if (patient.Time is not > 0)
                continue;
            double time = patient.Time.Value / protocol.Limits.RmstHorizon;
            bool isEvent = patient.Event && time <= Cuts[^1];
            var followUp = new FollowUp(
                patient.DoseIndex,
                patient.Toxicity,
                patient.Response,
                Math.Min(time, Cuts[^1]),
                isEvent
            );
            Followed.Add(followUp);
            if (followUp.IsOfKnownCourse)
                OfKnownCourse.Add(followUp, Courses.Of(patient.Toxicity == true, patient.Response == true));
            else
                OfUnknownCourse.Add(followUp);
        }
    }

    public int DoseCount { get; }
    public BiomarkerCurve? Biomarker { get; }

    /// <summary>A cell for each dose at which the outcome is known for someone.</summary>
    public CountCell[] Toxicities { get; }
    public CountCell[] Responses { get; }

    /// <summary>The early outcomes that are known for anyone.</summary>
    public Outcomes Known { get; }
    public List<FollowUp> Followed { get; } = [];
    public LifeTable OfKnownCourse { get; }

    /// <summary>
    /// Those followed whose toxicity or response is not known. Their likelihood is a sum over what it might be.
    /// </summary>
    public List<FollowUp> OfUnknownCourse { get; } = [];

    // So that the order of a file's rows changes no digit.
    private static Patient[] InFixedOrder(ReadOnlySpan<Patient> patients)
    {
        Patient[] sorted = [.. patients];
        Array.Sort(Array.ConvertAll(sorted, patient => Observation.Fingerprint(patient)), sorted);
        return sorted;
    }

    private CountCell[] Counts(Func<int, CountCell> countAt)
    {
        List<CountCell> cells = [];
        for (int dose = 0; dose < DoseCount; dose++)
        {
            var cell = countAt(dose);
            cell.Add(dose);
            if (cell.Size > 0)
                cells.Add(cell);
        }

        return [.. cells];
    }
}
