using Posology.Conduct;
using Posology.Conduct.Safety;
using Posology.Trials;

namespace Posology.Files.Records;

/// <summary>
/// What a live trial is told today, after the safety gate. It is for the committee. To get a patient's dose, use
/// <see cref="TrialRecord.Assign"/>.
/// </summary>
public sealed class TrialStatus
{
    private readonly TrialPosition position;
    private readonly Standing standing;

    internal TrialStatus(TrialPosition position, Standing standing)
    {
        this.position = position;
        this.standing = standing;
    }

    /// <summary>The decision, in a sentence.</summary>
    public string Headline => standing.Headline;

    /// <summary>What to do. Under a hold or a pause that leaves no place open, it is to wait.</summary>
    public TrialAction Action => standing.Decision.Action;

    /// <summary>The dose to treat at or the dose selected, from 0; otherwise null.</summary>
    public int? DoseIndex => standing.Decision.Dose;

    /// <summary>How many patients to enrol before the next look.</summary>
    public int PatientsToEnrol => standing.Decision.PatientsToEnrol;

    /// <summary>For each dose, the most patients that it may take before then.</summary>
    public IReadOnlyList<int> Places => standing.Decision.Places.AsReadOnly();

    /// <summary>During a wait, the dose for one patient who arrives meanwhile; null if there is none.</summary>
    public int? BackfillDoseIndex => standing.Decision.BackfillDose;

    /// <summary>Everything that the committee should know, by rank.</summary>
    public IReadOnlyList<Alert> Alerts => [.. standing.Alerts];

    /// <summary>Whether the committee must answer a safety hold.</summary>
    public bool IsHeld => standing.Holds.Count > 0;

    /// <summary>The doses that those holds cover.</summary>
    public IReadOnlyList<int> HeldDoseIndexes => standing.Held.ToArray();

    /// <summary>The doses that a rule or the committee has closed.</summary>
    public IReadOnlyList<int> ClosedDoseIndexes => position.State.Closed.ToArray();

    /// <summary>Whether enrolment is paused.</summary>
    public bool IsPaused => position.Pause is not null;

    /// <summary>Whether the design or the committee has ended the trial. A selection may still be held.</summary>
    public bool HasEnded => position.HasEnded;

    /// <summary>The design's stage, from 1.</summary>
    public int Stage => position.State.Stage;

    /// <summary>Assigned patients whom no snapshot has yet shown as dosed.</summary>
    public IReadOnlyList<string> UnreportedPatients => position.Unreported;

    /// <summary>What the reader doubted in the latest export.</summary>
    public IReadOnlyList<string> FileWarnings => [.. position.FileWarnings.Select(warning => warning.Text)];
}
