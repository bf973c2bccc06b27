using Posology.Conduct.Facts;
using Posology.Trials;

namespace Posology.Conduct;

/// <summary>A patient of a live trial: who they are, and what is known of them.</summary>
/// <param name="Id">Their identifier.</param>
/// <param name="Data">What a design sees of them. Its dose is -1 if the study does not list the amount given.</param>
internal sealed record Participant(string Id, Patient Data)
{
    /// <summary>The date of the first dose.</summary>
    public DateOnly? Start { get; init; }

    /// <summary>The amount given, if the study does not list it.</summary>
    public double? OffListDose { get; init; }

    public Fate Fate { get; init; }

    public int Dose => Data.DoseIndex;

    public bool? Toxicity => Data.Toxicity;

    public double? Elapsed => Data.Elapsed;

    public bool IsEvaluable => Data.IsEvaluable;

    public bool IsToxicityPending => Toxicity is null && IsEvaluable;

    public bool HasId(string id) => PatientIds.Comparer.Equals(Id, id);

    public bool HadSameDoseAs(Participant other) => Dose == other.Dose && OffListDose == other.OffListDose;

    public Participant AtDose(int dose) => this with { Data = Data with { DoseIndex = dose }, OffListDose = null };

    /// <summary>
    /// With what their survival data mean under the study in force. An amendment may have said since that the event is a
    /// death, that the window is longer, or that incomplete patients are replaced.
    /// Formats 1 and 2 stored no fate at all.
    /// </summary>
    public Participant Under(Evaluability rules)
    {
        var fate = Fate;
        if (fate.UndatedEnd is { } end && rules.IsDeathInWindow(end.LastSeen))
            fate = fate with { Doubt = end.Doubt };
        if (Data.Event && rules.Event == SurvivalEvent.Death && fate.DiedAfter is null)
            fate = fate with { DiedAfter = Data.Time, Doubt = FateDoubt.None };
        if (Data.Lost.HasFlag(Outcomes.Survival) && fate.ObservedUntil is null)
            fate = fate with { LeftAfter = Data.Time };
        var data = rules.Counted(Data, fate.ObservedUntil);

        // A simulation takes an early event for an assessment, and its snapshots, which have no dates, must replay.
        bool isAsSimulated = Start is null && data.Event && data.Time <= fate.ObservedUntil;
        bool isClearedEarly = data.Toxicity == false && rules.IsInsideWindow(fate.ObservedUntil) && !isAsSimulated;
        return this with
        {
            Fate = fate,
            Data = data with { ObservedUntil = data.Toxicity is null || isClearedEarly ? fate.ObservedUntil : null },
        };
    }

    public string DescribeDose(Protocol protocol) =>
        OffListDose is { } amount ? Invariant($"{amount} {protocol.DoseUnit}").TrimEnd() : protocol.Describe(Dose);
}
