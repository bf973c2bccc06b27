using Posology.Conduct;

namespace Posology.Tests.Conduct;

/// <summary>A decision, with its doses as amounts.</summary>
/// <param name="Action">What to do.</param>
/// <param name="Stage">The design's stage, from 1.</param>
/// <param name="Patients">How many to enrol before the next look.</param>
/// <param name="Places">The most that each dose may take. A dose with no place is left out.</param>
internal sealed record Instruction(TrialAction Action, int Stage, int Patients, Dictionary<double, int> Places)
{
    public double? Selected { get; init; }
    public double? Backfill { get; init; }

    /// <summary>The patients whom it waits for.</summary>
    public string[] Awaited { get; init; } = [];
    public double[] Closed { get; init; } = [];

    /// <summary>The doses closed because their own count is past the elimination boundary.</summary>
    public double[] Eliminated { get; init; } = [];

    /// <summary>The doses that the stage has taken forward, whether or not a rule has closed them since.</summary>
    public double[] TakenForward { get; init; } = [];

    /// <summary>The doses of the cohort or block, whether or not their places are filled.</summary>
    public double[] Enrolling { get; init; } = [];
    public bool IsTitration { get; init; }
    public bool Ends => Action is TrialAction.Stop or TrialAction.Select;

    public int PlacesAt(double dose) => Places.GetValueOrDefault(dose) + (Backfill == dose ? 1 : 0);

    /// <summary>Two decisions are the same if this is.</summary>
    public override string ToString() =>
        $"{Action} {Patients} {string.Concat(Places)}{Selected}, stage {Stage}, backfill [{Backfill}], "
        + $"closed [{string.Join(' ', Closed)}]";
}

/// <summary>A look that was taken, on these patients.</summary>
internal sealed record LookTaken(Instruction Decision, string[] Patients, bool Proceeded);

/// <summary>A hold in force, with its cause as the status's JSON spells it.</summary>
internal sealed record HoldShown(string Cause, double[] Doses);

/// <summary>An alert. Its rank is act, know or note.</summary>
internal sealed record AlertShown(AlertKind Kind, string Rank, string Text);

/// <summary>What a trial shows after a command.</summary>
internal sealed record Shown
{
    public required string Headline { get; init; }

    /// <summary>What the trial is told, after the safety gate.</summary>
    public required Instruction Decision { get; init; }

    /// <summary>What the design and the committee call for, before the gate.</summary>
    public required Instruction Plan { get; init; }
    public required HoldShown[] Holds { get; init; }
    public required AlertShown[] Alerts { get; init; }

    /// <summary>A sentence for each closure.</summary>
    public required string[] Closures { get; init; }

    /// <summary>The assigned patients, not yet reported as dosed, whose dose the trial would confirm.</summary>
    public required string[] Confirmed { get; init; }

    /// <summary>Every sentence that those who enrol can read.</summary>
    public required string[] Blinded { get; init; }

    /// <summary>Whether the command made a change. A refusal and a repeat make none.</summary>
    public bool IsNew { get; init; }
    public string? Refusal { get; init; }

    /// <summary>The dose that an assignment gave, or that a repeat of it confirmed.</summary>
    public double? Assigned { get; init; }

    /// <summary>How many earlier cohorts and blocks stand. The rest were undone, because a look was retaken.</summary>
    public int EnrolmentsKept { get; init; }
    public LookTaken[] Looks { get; init; } = [];

    public bool Says(AlertKind kind) => Alerts.Any(alert => alert.Kind == kind);

    public bool IsHeld(double dose) => Holds.Any(hold => hold.Doses.Contains(dose));

    public bool SaysDoNotDose(string patient) =>
        Alerts.Any(alert => alert.Kind == AlertKind.DoNotDose && Names(alert.Text, patient));

    public static bool Names(string text, string patient) => text.Split(' ', ',', '.', ':', ';').Contains(patient);
}
