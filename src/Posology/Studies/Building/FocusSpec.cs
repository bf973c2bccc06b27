using Posology.Designs;

namespace Posology.Studies.Building;

/// <summary>Focus, Posology's own design.</summary>
/// <param name="Name">The name that results show.</param>
public sealed record FocusSpec(string Name) : DesignSpec(Name)
{
    /// <summary>The most patients in the trial.</summary>
    public int? MaxPatients { get; init; }

    /// <summary>Stage 1's method; by default BOIN.</summary>
    public EscalationMethod? Escalation { get; init; }

    /// <summary>False for a trial that has none.</summary>
    public bool? UsesBiomarker { get; init; }

    /// <summary>A dose rests while it is this surely too toxic.</summary>
    public double? ToxicityCutoff { get; init; }

    /// <summary>Enrolment ends when a dose is this surely a right choice.</summary>
    public double? SureOfDose { get; init; }

    /// <summary>The trial stops when it is this sure that no dose is acceptable.</summary>
    public double? SureOfNone { get; init; }

    private protected override void WriteTo(SettingsWriter settings)
    {
        settings.Set("kind", "focus");
        settings.Set("max_patients", MaxPatients);
        settings.Set("stage1.method", NameOf(Escalation));
        settings.Set("biomarker", UsesBiomarker);
        settings.Set("cutoffs.toxicity", ToxicityCutoff);
        settings.Set("stopping.sure_of_dose", SureOfDose);
        settings.Set("stopping.sure_of_none", SureOfNone);
    }
}
