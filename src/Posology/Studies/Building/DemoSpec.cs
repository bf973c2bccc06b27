using Posology.Designs;
using Posology.Models;

namespace Posology.Studies.Building;

/// <summary>DEMO, the design of Yang, Thall and Lin.</summary>
/// <param name="Name">The name that results show.</param>
public sealed record DemoSpec(string Name) : DesignSpec(Name)
{
    /// <summary>The set of defaults; by default the paper's text.</summary>
    public RuleSet? Rules { get; init; }

    /// <summary>A cap on the trial.</summary>
    public int? MaxPatients { get; init; }

    /// <summary>M: patients at each remaining dose by the end.</summary>
    public int? PatientsPerDose { get; init; }

    /// <summary>Stage 1's method; by default BOIN.</summary>
    public EscalationMethod? Escalation { get; init; }

    /// <summary>False for a trial that has none.</summary>
    public bool? UsesBiomarker { get; init; }

    /// <summary>c_B: how sure the step rule must be to close a dose.</summary>
    public double? BiomarkerCutoff { get; init; }

    /// <summary>c_T: the same for toxicity.</summary>
    public double? ToxicityCutoff { get; init; }

    /// <summary>c_R: the same for response.</summary>
    public double? ResponseCutoff { get; init; }

    /// <summary>c_S: the same for survival.</summary>
    public double? SurvivalCutoff { get; init; }

    private protected override void WriteTo(SettingsWriter settings)
    {
        settings.Set("kind", "demo");
        settings.SetChoice("rules", Rules);
        settings.Set("max_patients", MaxPatients);
        settings.Set("stage3.per_dose", PatientsPerDose);
        settings.Set("stage1.method", NameOf(Escalation));
        settings.Set("biomarker_in_models", UsesBiomarker);
        settings.Set("cutoffs.biomarker", BiomarkerCutoff);
        settings.Set("cutoffs.toxicity", ToxicityCutoff);
        settings.Set("cutoffs.response", ResponseCutoff);
        settings.Set("cutoffs.survival", SurvivalCutoff);
    }
}
