using Posology.Configuration;
using Posology.Designs;
using Posology.Models;
using Posology.Reports.Documents;
using Posology.Trials;
using static Posology.Reports.Sections.Words;

namespace Posology.Reports.Sections;

/// <summary>The models, their priors, and what those imply before the first patient.</summary>
internal static class PriorsSection
{
    public static string Law(NormalPrior prior) => $"N({Rounded(prior.Mean, 4)}, {Rounded(prior.Variance, 4)})";

    public static IEnumerable<Block> Blocks(BuiltInDesign design, FurtherTrials further)
    {
        var models = design.Models;
        var settings = models.Settings;
        var step = settings.Step;
        var emax = settings.Emax;
        var response = settings.Response;
        var survival = settings.Survival;
        string log = response.PositiveSlopes ? "log " : "";
        yield return new Paragraph(Scales(models));
        List<Entry[]> rows =
        [
            [
                "Biomarker step",
                "B is normal, with mean μ− below the step and μ+ from it",
                $"Means {Plain(step.InactiveMean)} and {Plain(step.ActiveMean)}, "
                    + $"each worth {Plain(step.PriorPatients)} patients; precision {Law(step.Precision)}",
            ],
            [
                "Emax",
                "B is normal, with mean γ0 + γ1 / (1 + (γ2 / d)^γ3)",
                $"γ0 {Law(emax.Baseline)}; γ1 {Law(emax.Rise)}; γ2 {Law(emax.HalfDose)}; γ3 {Law(emax.Hill)}; "
                    + $"precision {Law(emax.Precision)}",
            ],
            [
                "Marginal toxicity",
                "logit p = α0 + α1 x",
                $"α0 {Law(settings.MarginalToxicity.Intercept)}; log α1 {Law(settings.MarginalToxicity.LogDoseSlope)}",
            ],
            [
                "Toxicity",
                "logit p = α0 + α1 x + α2 B",
                $"α0 {Law(settings.Toxicity.Intercept)}; log α1 {Law(settings.Toxicity.LogDoseSlope)}; "
                    + $"log α2 {Law(settings.Toxicity.LogBiomarkerSlope)}",
            ],
            [
                "Response",
                "logit p = β0 + β1 x + β2 x² + β3 B",
                $"β0 {Law(response.Intercept)}, with correlation {Plain(settings.InterceptCorrelation)} to α0; "
                    + $"{log}β1 {Law(response.DoseSlope)}; β2 {Law(response.DoseSquared)}; "
                    + $"{log}β3 {Law(response.BiomarkerSlope)}",
            ],
            [
                "Survival",
                "hazard ρ t^(ρ−1) λ exp(η1 T + η2 R + η3 B), with a λ for each dose",
                $"log λ {Law(survival.LogRate)}; η1 {Law(survival.ToxicityEffect)}; "
                    + $"η2 {Law(survival.ResponseEffect)}; η3 {Law(survival.BiomarkerEffect)}; ρ {Law(survival.Shape)}"
                    + (survival.MinShape > 0 ? $", at least {Plain(survival.MinShape)}" : ""),
            ],
        ];
        yield return new Table(
            "Models and priors",
            ["Model", "Form", "Priors"],
            settings.UsesBiomarker ? rows : rows[2..],
            TextColumns: 3
        );

        yield return Implied(design, further, () => ImpliedRows(models));
        yield return new Paragraph(
            "Each dose has a survival rate of its own, so a dose has no RMST until someone has been followed at it.",
            Tone.Note
        );
    }

    /// <summary>The rows are simulated from the priors, which takes seconds, so they are kept as further trials are.</summary>
    public static Table Implied(BuiltInDesign design, FurtherTrials further, Func<Entry[][]> simulate)
    {
        var protocol = design.Models.Protocol;
        var rows = further.Once($"priors of {design.Name}", simulate);
        return new(
            "What the priors imply before any patient",
            DoseHeader(protocol, ""),
            [AmountRow(protocol), .. rows]
        );
    }

    public static Entry[][] Rate(Protocol protocol, string name, Summary[] summaries, Rule rule) =>
        [
            DoseRow(protocol, $"Mean {name} rate", dose => Fixed(summaries[dose].Mean.Value, 2)),
            DoseRow(protocol, $"95% interval of the {name} rate", dose =>
                $"{Fixed(summaries[dose].Interval?.Low, 2)}–{Fixed(summaries[dose].Interval?.High, 2)}"
            ),
            DoseRow(protocol, Risk(rule), dose => Fixed(summaries[dose].BeyondLimit.Value, 2)),
        ];

    private static Entry[][] ImpliedRows(OutcomeModels models)
    {
        var protocol = models.Protocol;
        var fits = new Fits(Precision.Full);
        var nobody = protocol.Accept([]);
        var prior = fits.Joint(models, nobody, FitRequest.WithoutSurvival with { Detailed = true });
        var marginal = fits.MarginalToxicity(models, nobody);
        return
        [
            .. models.Settings is { UsesBiomarker: true, BiomarkerUnits: BiomarkerUnits.Declared }
                ?
                [
                    DoseRow(protocol, WithUnit(protocol, "Mean biomarker"), dose =>
                        Measured(protocol.Biomarker.FromModel(prior.Biomarker[dose].Mean.Value))
                    ),
                ]
                : Array.Empty<Entry[]>(),
            DoseRow(protocol, Risk(Rule.MarginalToxicity), dose => Fixed(marginal[dose].Above[0].Value, 2)),
            .. Rate(protocol, "toxicity", prior.Toxicity, Rule.Toxicity),
            .. Rate(protocol, "response", prior.Response, Rule.Response),
        ];
    }

    private static string Scales(OutcomeModels models)
    {
        var protocol = models.Protocol;
        var settings = models.Settings;
        string covariate =
            settings.DoseScale == DoseScale.Log
                ? "x, which is linear in log dose and takes the values "
                    + $"{Names.List(models.DoseCovariates.Select(x => Rounded(x, 3)))}"
                : "x = d";
        string estimates =
            settings.Estimates == Estimates.Averaged
                ? "A dose's rates and RMST are averaged over a normal biomarker, "
                    + "centred on its own patients' mean with the Emax curve counting as one more patient."
                : "A dose's rates and RMST are those of a patient whose biomarker is the Emax curve's posterior mean.";
        return Sentences(
            $"The models use d = dose / {Rounded(settings.DoseReference, 4)}, and {covariate}.",
            $"Time t is in units of {protocol.InWords(settings.Clock.Reference)}.",
            double.IsFinite(settings.Clock.CensorAt)
                ? "Follow-up beyond the RMST's horizon is left out of the fit."
                : null,
            settings.UsesBiomarker
                ? Biomarker(protocol.Biomarker, settings.BiomarkerUnits)
                : "There is no biomarker in them: B = 0.",
            settings.UsesBiomarker ? estimates : null,
            "T and R mark toxicity and response. "
                + "Normal priors are given by mean and variance, gamma priors by shape and rate."
        );
    }

    private static string Biomarker(BiomarkerScale scale, BiomarkerUnits units)
    {
        string centred = scale.Centre < 0 ? $"+ {Plain(-scale.Centre)}" : $"− {Plain(scale.Centre)}";
        string sign = scale.Direction == Direction.Lower ? "−" : "";
        string value = scale.Log ? "log biomarker" : "biomarker";
        return units == BiomarkerUnits.Observed
            ? $"B = {sign}({value} − m) / s, where m is the mean of the patients so far and s their "
                + "standard deviation within doses."
            : $"B = {sign}({value} {centred}) / {Plain(scale.Scale)}.";
    }

    private static string Law(GammaPrior prior) => $"Gamma({Plain(prior.Shape)}, {Plain(prior.Rate)})";
}
