namespace Posology.Conduct;

/// <summary>What an alert is about. Later releases may add kinds.</summary>
public enum AlertKind
{
    // Alerts of one rank are shown in this order. A record stores these names, and a program may hold their numbers.

    /// <summary>Enrolment or the selection is held until the committee answers.</summary>
    Hold,

    /// <summary>An assigned patient must not be given their dose.</summary>
    DoNotDose,

    /// <summary>Enrolment is paused.</summary>
    Paused,

    /// <summary>A dose's toxicity count is past the elimination boundary.</summary>
    PastBoundary,

    /// <summary>Places are kept back while a sentinel patient is watched.</summary>
    Sentinel,

    /// <summary>On today's data a look would have decided otherwise.</summary>
    LookChanged,

    /// <summary>Today's data no longer support a dose's closure.</summary>
    ClosureUnsupported,

    /// <summary>Data came late, or were corrected.</summary>
    LateOrCorrected,

    /// <summary>The order of some patients is not known.</summary>
    OrderUnknown,

    /// <summary>A look was taken without its patients or outcomes.</summary>
    Proceeded,

    /// <summary>A rule has no data to work on.</summary>
    RuleWithoutData,

    /// <summary>Some patients' outcomes or follow-up are overdue.</summary>
    StaleFollowUp,

    /// <summary>A patient had a dose that the study does not list.</summary>
    OffListDose,

    /// <summary>A patient did not have the dose assigned.</summary>
    WrongDose,

    /// <summary>A patient had a dose that was not open.</summary>
    UnplannedDose,

    /// <summary>A patient started before the look that allowed it.</summary>
    StartedEarly,

    /// <summary>A patient of a randomised block was never assigned.</summary>
    NeverRandomised,

    /// <summary>A withdrawn patient was assigned again.</summary>
    AssignedAgain,

    /// <summary>An assigned patient is not in the data.</summary>
    NotReported,

    /// <summary>The cohort is the committee's, and not the design's.</summary>
    CommitteeCohort,

    /// <summary>The latest entry did something that its author may not expect.</summary>
    Note,

    /// <summary>The reader doubted something in the latest export.</summary>
    File,

    /// <summary>A model does not fit the data.</summary>
    Model,

    /// <summary>A patient was not observed to the end of the toxicity window.</summary>
    IncompleteWindow,

    /// <summary>The design's own rule keeps backfill from a dose.</summary>
    BackfillWithheld,
}

/// <summary>How much attention an alert needs.</summary>
public enum AlertRank
{
    /// <summary>Someone must do something: answer a hold, or keep a patient from being dosed.</summary>
    Act,

    /// <summary>It is new, and the committee should know of it.</summary>
    Know,

    /// <summary>It is routine, or has been shown before and has not changed since.</summary>
    Note,
}

/// <summary>One thing that an alert says, such as one patient's part in it. It is only ever compared.</summary>
internal readonly record struct AlertFact(AlertKind Kind, string Key);

/// <summary>Something that a trial's committee should know. It is shown for as long as it is true.</summary>
public sealed class Alert
{
    internal Alert(AlertKind kind, string text, AlertRank rank, IReadOnlyList<AlertFact> facts)
    {
        Kind = kind;
        Text = text;
        Rank = rank;
        Facts = facts;
    }

    /// <summary>What it is about.</summary>
    public AlertKind Kind { get; }

    /// <summary>The alert, in sentences.</summary>
    public string Text { get; }

    /// <summary>How much attention it needs today.</summary>
    public AlertRank Rank { get; }

    internal IReadOnlyList<AlertFact> Facts { get; }

    /// <inheritdoc/>
    public override string ToString() => Text;

    internal static Alert ToAct(AlertKind kind, string text) => new(kind, text, AlertRank.Act, []);

    /// <summary>It needs attention while any of these facts is new. With none, it is a note from the start.</summary>
    internal static Alert ToKnow(AlertKind kind, string text, params IEnumerable<string> facts) =>
        new(kind, text, AlertRank.Know, [.. facts.Select(fact => new AlertFact(kind, fact))]);

    internal static Alert ToNote(AlertKind kind, string text) => new(kind, text, AlertRank.Note, []);

    /// <summary>The same alert, once these facts have been shown.</summary>
    internal Alert After(IReadOnlySet<AlertFact> shown) =>
        Rank == AlertRank.Know && Facts.All(shown.Contains) ? new(Kind, Text, AlertRank.Note, Facts) : this;
}
