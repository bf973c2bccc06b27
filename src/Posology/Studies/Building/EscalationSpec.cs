using Posology.Designs;

namespace Posology.Studies.Building;

/// <summary>A trial that is one escalation, and perhaps then a randomised expansion.</summary>
/// <param name="Name">The name that results show.</param>
/// <param name="Method">How each cohort's dose is chosen.</param>
public sealed record EscalationSpec(string Name, EscalationMethod Method) : DesignSpec(Name)
{
    /// <summary>The target toxicity rate; by default the limit.</summary>
    public double? Target { get; init; }

    /// <summary>The most cohorts.</summary>
    public int? Cohorts { get; init; }

    /// <summary>Patients in a cohort.</summary>
    public int? CohortSize { get; init; }

    /// <summary>Whether it starts with single patients.</summary>
    public bool? Titration { get; init; }

    /// <summary>Whether lower doses take patients while it waits.</summary>
    public bool? Backfill { get; init; }

    /// <summary>It ends when the next cohort would stay at a dose that has this many.</summary>
    public int? StopAtDose { get; init; }

    /// <summary>Null for none.</summary>
    public ExpansionSpec? Expansion { get; init; }

    private protected override void WriteTo(SettingsWriter settings)
    {
        settings.Set("kind", NameOf(Method));
        settings.Set("target", Target);
        settings.Set("cohorts", Cohorts);
        settings.Set("cohort_size", CohortSize);
        settings.Set("titration", Titration);
        settings.Set("backfill", Backfill);
        settings.Set("stop_at_dose", StopAtDose);
        Expansion?.WriteTo(settings);
    }
}
