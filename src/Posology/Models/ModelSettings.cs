using Posology.Configuration;
using Posology.Trials;

namespace Posology.Models;

/// <summary>The biomarker step's prior: m−, m+, n0 and the gamma prior on the precision.</summary>
internal sealed record StepPriors(double InactiveMean, double ActiveMean, double PriorPatients, GammaPrior Precision);

/// <summary>Priors on α0 and log α1 in the model of toxicity on dose alone.</summary>
internal sealed record MarginalToxicityPriors(NormalPrior Intercept, NormalPrior LogDoseSlope);

/// <summary>Priors on γ0 to γ3 and σ⁻².</summary>
internal sealed record EmaxPriors(
    NormalPrior Baseline,
    GammaPrior Rise,
    GammaPrior HalfDose,
    GammaPrior Hill,
    GammaPrior Precision
);

/// <summary>Priors on α0, log α1 and log α2.</summary>
internal sealed record ToxicityPriors(NormalPrior Intercept, NormalPrior LogDoseSlope, NormalPrior LogBiomarkerSlope);

/// <summary>Priors on β0 to β3. With positive slopes, those on β1 and β3 are on their logs.</summary>
internal sealed record ResponsePriors(
    NormalPrior Intercept,
    NormalPrior DoseSlope,
    NormalPrior DoseSquared,
    NormalPrior BiomarkerSlope,
    bool PositiveSlopes
);

/// <summary>Priors on log λ_j, η1 to η3 and ρ, and the floor on ρ.</summary>
internal sealed record SurvivalPriors(
    NormalPrior LogRate,
    NormalPrior ToxicityEffect,
    NormalPrior ResponseEffect,
    NormalPrior BiomarkerEffect,
    GammaPrior Shape,
    double MinShape
);

/// <summary>The scale on which toxicity and response depend on the dose.</summary>
internal enum DoseScale
{
    Linear,
    Log,
}

/// <summary>
/// Where the biomarker's centre and scale come from: the study's [biomarker] table, or the patients so far.
/// </summary>
internal enum BiomarkerUnits
{
    Declared,
    Observed,
}

/// <summary>
/// Whose rates and RMST a dose's figures are: a patient's with the mean biomarker, or the whole dose's.
/// </summary>
internal enum Estimates
{
    AtMeanBiomarker,
    Averaged,
}

/// <summary>The six models' settings.</summary>
internal sealed record ModelSettings
{
    /// <summary>Where the paper's top dose lies on the scale that its priors were chosen for.</summary>
    private const double TopScaledDose = 0.85;

    public required double DoseReference { get; init; }
    public required DoseScale DoseScale { get; init; }
    public required BiomarkerUnits BiomarkerUnits { get; init; }
    public required Estimates Estimates { get; init; }
    public required StepPriors Step { get; init; }
    public required MarginalToxicityPriors MarginalToxicity { get; init; }
    public required EmaxPriors Emax { get; init; }
    public required ToxicityPriors Toxicity { get; init; }
    public required ResponsePriors Response { get; init; }
    public required double InterceptCorrelation { get; init; }
    public required SurvivalPriors Survival { get; init; }
    public required SurvivalClock Clock { get; init; }

    /// <summary>False drops the Emax model and every biomarker term.</summary>
    public bool UsesBiomarker { get; init; } = true;

    /// <summary>A time at which to estimate the probability of survival as well.</summary>
    public double? SurvivalTime { get; init; }

    public static ModelSettings Read(SettingsReader model, Protocol protocol, RuleSet rules)
    {
        bool published = rules == RuleSet.Published;
        bool robust = rules == RuleSet.Robust;
        var survival = model.Table("survival");
        return new()
        {
            DoseReference = ReadDoseReference(model, protocol),
            DoseScale = model.Choice(
                "dose_scale",
                robust && protocol.HasWideDoses ? DoseScale.Log : DoseScale.Linear,
                "Whether toxicity and response depend on the dose or on its log"
            ),
            BiomarkerUnits = model.Choice(
                "biomarker_units",
                robust ? BiomarkerUnits.Observed : BiomarkerUnits.Declared,
                "observed centres and scales the biomarker by the patients so far"
            ),
            Estimates = model.Choice(
                "estimates",
                robust ? Estimates.Averaged : Estimates.AtMeanBiomarker,
                "Whether a dose's rates and RMST are taken at its mean biomarker, or averaged over its patients'"
            ),
            Step = ReadStep(model.Table("step")),
            MarginalToxicity = ReadMarginalToxicity(model.Table("marginal_toxicity"), robust),
            Emax = ReadEmax(model.Table("emax")),
            Toxicity = ReadToxicity(model.Table("toxicity"), robust),
            Response = ReadResponse(model.Table("response"), positive: published || robust),
            InterceptCorrelation = model.Number(
                "intercept_correlation",
                published ? 0 : 0.2,
                Bounds.Between(-0.9, 0.9),
                "Prior correlation of the toxicity and response intercepts"
            ),
            Survival = ReadSurvival(survival, rules),
            Clock = SurvivalClock.Read(survival, protocol, robust),
        };
    }

    private static double ReadDoseReference(SettingsReader model, Protocol protocol)
    {
        const string Key = "dose_reference";
        const string Help = "Doses are divided by this; by default the top dose becomes 0.85";
        const string Remedy = "remove the setting or give it in the doses' unit";
        double top = protocol.Doses.LastOrDefault(1);
        double reference = model.Number(Key, top / TopScaledDose, Bounds.Positive, Help);
        string effect = Invariant($"the top dose becomes {top / reference:G3} on the model's scale");
        if (top / reference is > 1000 or < 0.001)
            model.Reject(Key, $"{effect}, which must lie from 0.001 to 1000; {Remedy}");
        else if (top / reference is > 10 or < 0.1)
            model.Warn(Key, $"{effect}, where the priors expect about 1; {Remedy}");
        return reference;
    }

    private static StepPriors ReadStep(SettingsReader table) =>
        new(
            table.Number("inactive_mean", 0, Bounds.Any, "Prior mean of the biomarker below the step"),
            table.Number("active_mean", 0.5, Bounds.Any, "Prior mean of the biomarker from the step up"),
            table.Number("prior_patients", 0.1, Bounds.Positive, "Weight of each prior mean, in patients"),
            GammaPrior.Read(table, "precision", 0.01, 0.01, "the biomarker's precision")
        );

    private static MarginalToxicityPriors ReadMarginalToxicity(SettingsReader table, bool robust) =>
        new(NormalPrior.Read(table, "intercept", -2, 10, "the intercept"), ReadToxicitySlope(table, robust));

    // The paper's prior has a median slope of 0.5, which is almost flat. The robust one expects toxicity to rise with
    // dose.
    private static NormalPrior ReadToxicitySlope(SettingsReader table, bool robust) =>
        NormalPrior.Read(table, "log_dose_slope", robust ? 1 : -0.693, robust ? 1 : 5, "the log dose slope");

    private static EmaxPriors ReadEmax(SettingsReader table) =>
        new(
            NormalPrior.Read(table, "baseline", 0, 10, "the biomarker at dose zero"),
            GammaPrior.Read(table, "rise", 1, 0.25, "the greatest rise"),
            GammaPrior.Read(table, "half_dose", 0.1, 0.25, "the scaled dose that gives half the rise"),
            GammaPrior.Read(table, "hill", 0.75, 0.25, "the Hill factor"),
            GammaPrior.Read(table, "precision", 0.1, 0.1, "the biomarker's precision")
        );

    private static ToxicityPriors ReadToxicity(SettingsReader table, bool robust) =>
        new(
            NormalPrior.Read(table, "intercept", -2, 10, "the intercept"),
            ReadToxicitySlope(table, robust),
            NormalPrior.Read(table, "log_biomarker_slope", -2.302, 5, "the log biomarker slope")
        );

    private static ResponsePriors ReadResponse(SettingsReader table, bool positive) =>
        new(
            NormalPrior.Read(table, "intercept", 0, 5, "the intercept"),
            NormalPrior.Read(table, "dose_slope", 0, 5, "the dose slope (its log, if positive)"),
            NormalPrior.Read(table, "dose_squared", 0, 5, "the squared-dose term"),
            NormalPrior.Read(table, "biomarker_slope", 0, 5, "the biomarker slope (its log, if positive)"),
            table.Flag("positive_slopes", positive, "Hold the dose and biomarker slopes of response above zero")
        );

    private static SurvivalPriors ReadSurvival(SettingsReader table, RuleSet rules)
    {
        bool robust = rules == RuleSet.Robust;
        double floor = rules == RuleSet.Standard ? 1 : 0;
        return new(
            NormalPrior.Read(table, "log_rate", 0, robust ? 2 : 100, "each dose's log rate"),
            NormalPrior.Read(table, "toxicity_effect", 0, robust ? 4 : 100, "toxicity's log hazard ratio"),
            NormalPrior.Read(table, "response_effect", 0, robust ? 4 : 100, "response's log hazard ratio"),
            NormalPrior.Read(table, "biomarker_effect", 0, robust ? 0.25 : 100, "the biomarker's log hazard ratio"),
            GammaPrior.Read(table, "shape", robust ? 2 : 0.1, robust ? 2 : 0.1, "the Weibull shape"),
            table.Number("min_shape", floor, Bounds.Between(0, 10), "Floor on the Weibull shape; 0 for none")
        );
    }
}
