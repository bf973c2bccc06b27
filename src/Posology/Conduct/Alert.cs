namespace Posology.Conduct;

/// <summary>What an alert is about. Later releases may add kinds.</summary>
public enum AlertKind
{
    // Gravest first, which is the order in which alerts are shown.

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
}

/// <summary>Something that a trial's committee should know. It is shown for as long as it is true.</summary>
public sealed class Alert
{
    internal Alert(AlertKind kind, string text)
    {
        Kind = kind;
        Text = text;
    }

    /// <summary>What it is about.</summary>
    public AlertKind Kind { get; }

    /// <summary>The alert, in sentences.</summary>
    public string Text { get; }

    /// <inheritdoc/>
    public override string ToString() => Text;
}
