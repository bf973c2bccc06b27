using System.Text.Json.Serialization;
using Posology.Conduct.Steps;
using Posology.Models;
using Posology.Trials;

namespace Posology.Conduct.Facts;

// Every name in this folder is part of the record's format. Doses are levels from 1, as the study then numbered them.

/// <summary>What someone asked of the trial. Replaying the requests gives every decision again.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(StartRequest), "start")]
[JsonDerivedType(typeof(UpdateRequest), "update")]
[JsonDerivedType(typeof(AssignRequest), "assign")]
[JsonDerivedType(typeof(RepeatRequest), "repeat")]
[JsonDerivedType(typeof(OverrideRequest), "override")]
[JsonDerivedType(typeof(AmendRequest), "amend")]
[JsonDerivedType(typeof(RemapRequest), "remap")]
[JsonDerivedType(typeof(AnswerRequest), "answer")]
[JsonDerivedType(typeof(PauseRequest), "pause")]
[JsonDerivedType(typeof(ResumeRequest), "resume")]
[JsonDerivedType(typeof(RenameRequest), "rename")]
internal abstract record Request
{
    public string? Reason { get; init; }

    /// <summary>Whether it may come from someone who only enrols patients, and is shown no alerts.</summary>
    public bool IsByEnroller() => this is AssignRequest or RepeatRequest;
}

internal sealed record StartRequest(string Study, string Design, ulong Seed, Precision Precision) : Request;

/// <param name="Source">The name of the file.</param>
/// <param name="AsOf">The date of the data.</param>
/// <param name="Patients">Everyone treated so far.</param>
/// <param name="Proceed">Take the look now, though places are unfilled or outcomes pending.</param>
internal sealed record UpdateRequest(string Source, DateOnly? AsOf, StoredPatient[] Patients, bool Proceed) : Request
{
    /// <summary>Those whom the file lists, but who have had no first dose. Null if there are none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StoredPatient[]? Undosed { get; init; }

    /// <summary>Whether the times on trial rest on the file's latest date, for want of the date of the data. False before format 3.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsElapsedInferred { get; init; }

    /// <summary>What the reader doubted in the file.</summary>
    public string[] FileWarnings { get; init; } = [];

    /// <summary>For each of those warnings, a key for each case of it. Null before format 3.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string[][]? FileFacts { get; init; }

    /// <summary>Null in an entry of format 1.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Receipt? Receipt { get; init; }

    /// <summary>
    /// The name of what the entry stores, if that is not the file itself: an archive, or a list of hashes.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? StoredAs { get; init; }

    public FileWarning[] Warnings() =>
        [.. FileWarnings.Select((text, index) => new FileWarning(text, FileFacts?[index] ?? [text]))];

    public Participant[] UndosedParticipants() => Array.ConvertAll(Undosed ?? [], patient => patient.ToParticipant());

    public Participant[] Participants(Evaluability rules) =>
        Array.ConvertAll(Patients, patient => patient.ToParticipant().Under(rules));
}

internal sealed record AssignRequest(string Patient) : Request
{
    /// <summary>Null unless the study has strata.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Stratum { get; init; }
}

/// <summary>In the blinded view, someone gave the identifier of a patient who is already in the trial.</summary>
internal sealed record RepeatRequest(string Patient) : Request
{
    /// <summary>The stratum that was entered. Another than the recorded one suggests another patient.</summary>
    public string? Stratum { get; init; }
}

/// <param name="Change">The change to the trial's course.</param>
/// <param name="Withdrawn">Assigned patients who were never treated.</param>
internal sealed record OverrideRequest(CommitteeOverride Change, string[] Withdrawn) : Request;

internal sealed record AmendRequest(string Study) : Request;

/// <summary>A new way to read the patient files.</summary>
/// <param name="Study">The study with its new [patients] table, and nothing else changed.</param>
internal sealed record RemapRequest(string Study) : Request;

internal enum Answer
{
    /// <summary>Lift the holds.</summary>
    Continue,

    /// <summary>Close every dose that the holds cover.</summary>
    Close,
}

/// <summary>The committee's answer to the holds in force.</summary>
internal sealed record AnswerRequest(Answer Answer) : Request;

internal sealed record PauseRequest : Request;

internal sealed record ResumeRequest : Request;

internal sealed record RenameRequest(string From, string To) : Request;

/// <summary>A committee's departure from the design.</summary>
internal sealed record CommitteeOverride
{
    public int[] Close { get; init; } = [];
    public int[] Reopen { get; init; } = [];

    /// <summary>Replaces the enrolment under way with a cohort of <see cref="Patients"/> at this level.</summary>
    public int? Treat { get; init; }
    public int Patients { get; init; } = 3;
    public int? Select { get; init; }
    public bool Stop { get; init; }

    /// <summary>In dose indexes. Every level must be one of the study's.</summary>
    public CourseChange InDoses() =>
        new(StoredState.DosesOf(Close), StoredState.DosesOf(Reopen), Treat - 1, Patients, Select - 1, Stop);

    public bool ChangesNothing() => this is { Close: [], Reopen: [], Treat: null, Select: null, Stop: false };
}
