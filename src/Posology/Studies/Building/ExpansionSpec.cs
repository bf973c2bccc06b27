using Posology.Designs;

namespace Posology.Studies.Building;

/// <summary>Randomisation between the dose that escalation chose and those just below it.</summary>
public sealed record ExpansionSpec
{
    /// <summary>How many doses.</summary>
    public int Doses { get; init; } = 2;

    /// <summary>Patients at each by the end, those of the escalation included.</summary>
    public int? PatientsPerDose { get; init; }

    /// <summary>What they are ranked by; by default utility.</summary>
    public ExpansionMeasure? By { get; init; }

    /// <summary>By RMST, a dose is passed over when it is this surely too short.</summary>
    public double? SurvivalCutoff { get; init; }

    /// <summary>The same when it is this surely too toxic.</summary>
    public double? ToxicityCutoff { get; init; }

    /// <summary>The same when its response rate is this surely too low.</summary>
    public double? ResponseCutoff { get; init; }

    internal void WriteTo(SettingsWriter settings)
    {
        settings.Set("expansion.doses", Doses);
        settings.Set("expansion.per_dose", PatientsPerDose);
        settings.SetChoice("expansion.by", By);
        settings.Set("expansion.survival_cutoff", SurvivalCutoff);
        settings.Set("expansion.cutoffs.toxicity", ToxicityCutoff);
        settings.Set("expansion.cutoffs.response", ResponseCutoff);
    }
}
