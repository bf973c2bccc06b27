using System.Text.Json.Serialization;
using Posology.Trials;

namespace Posology.Conduct.Facts;

/// <summary>Why the data do not show whether a patient was observed through the toxicity window.</summary>
internal enum FateDoubt
{
    None,

    /// <summary>The survival event came inside it, and may have been a death or the last contact.</summary>
    EarlyEvent,
    UndatedDeath,
    UndatedLeaving,
}

/// <summary>A death or a leaving with no date, which is known to have come after the toxicity window then in force.</summary>
/// <param name="Doubt">The doubt that it raises under a window that reaches as far.</param>
/// <param name="LastSeen">The time from the first dose to the last contact before it.</param>
internal sealed record UndatedEnd(FateDoubt Doubt, double LastSeen);

/// <summary>A <see cref="Conduct.Fate"/> as the record keeps it.</summary>
internal sealed record StoredFate(double? ToxicityAfter, double? DiedAfter, double? LeftAfter, FateDoubt Doubt)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public UndatedEnd? UndatedEnd { get; init; }

    public static StoredFate? From(Fate fate) =>
        fate == default
            ? null
            : new(fate.ToxicityAfter, fate.DiedAfter, fate.LeftAfter, fate.Doubt) { UndatedEnd = fate.UndatedEnd };

    public Fate ToFate() => new(ToxicityAfter, DiedAfter, LeftAfter, Doubt) { UndatedEnd = UndatedEnd };
}

/// <summary>A patient as a snapshot gave them. Times are in the study's unit.</summary>
/// <param name="Level">From 1; 0 if they had a dose that the study does not list.</param>
internal sealed record StoredPatient(
    string Id,
    int Level,
    double? Biomarker,
    bool? Toxicity,
    bool? Response,
    bool Progressed,
    double? Time,
    bool Event,
    double? Elapsed,
    Outcomes Lost
)
{
    /// <summary>The date of the first dose.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateOnly? Start { get; init; }

    /// <summary>The amount given, if the study does not list it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? OffListDose { get; init; }

    /// <summary>Null if there is nothing to tell, and before format 3.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StoredFate? Fate { get; init; }

    [JsonIgnore]
    public int Dose => Level - 1;

    [JsonIgnore]
    public bool IsEvaluable => ToPatient().IsEvaluable;

    public static StoredPatient From(string id, Patient patient) =>
        new(
            id,
            patient.DoseIndex + 1,
            patient.Biomarker,
            patient.Toxicity,
            patient.Response,
            patient.Progressed,
            patient.Time,
            patient.Event,
            patient.Elapsed,
            patient.Lost
        );

    public Patient ToPatient() =>
        new(Dose)
        {
            Biomarker = Biomarker,
            Toxicity = Toxicity,
            Response = Response,
            Progressed = Progressed,
            Time = Time,
            Event = Event,
            Elapsed = Elapsed,
            Lost = Lost,
            ObservedUntil = Toxicity is null ? Fate?.ToFate().ObservedUntil : null,
        };

    public Participant ToParticipant() =>
        new(Id, ToPatient())
        {
            Start = Start,
            OffListDose = OffListDose,
            Fate = Fate?.ToFate() ?? default,
        };
}
