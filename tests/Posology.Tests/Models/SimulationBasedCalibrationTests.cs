using MathNet.Numerics;
using Posology.Models;
using Posology.Models.Emax;
using Posology.Models.Logistic;
using Posology.Models.Survival;
using Posology.Numerics;

namespace Posology.Tests.Models;

/// <summary>
/// With parameters drawn from the prior and data from the model, the posterior probability of lying below the true
/// value is uniform (Talts and others, 2018). The generators here share no code with the models.
/// </summary>
public sealed class SimulationBasedCalibrationTests
{
    private const int Replicates = 1500;
    private static readonly int[] Arms = [0, 0, 0, 1, 1, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4, 4];

    private readonly Sampler sampler = new();
    private RandomStream random = new(7);

    [Theory]
    [InlineData(1, 0.1, 0.75)]
    [InlineData(0.1875, 0.075, 0.3125)]
    [InlineData(6, 2, 3)]
    public void Emax(double riseShape, double halfShape, double hillShape)
    {
        // The usual prior on the precision is too diffuse to draw data from.
        var models = ModelsOf(
            $"emax = {{ rise.shape = {riseShape}, half_dose.shape = {halfShape}, hill.shape = {hillShape}, "
                + $"precision = {{ shape = 3, rate = 3 }} }}"
        );
        AssertUniform(() =>
        {
            var prior = models.Settings.Emax;
            var baseline = Draw(prior.Baseline);
            var rise = Draw(prior.Rise);
            var half = Draw(prior.HalfDose);
            var hill = Draw(prior.Hill);
            var spread = 1 / Math.Sqrt(Draw(prior.Precision));
            double[] means = [.. models.ScaledDoses.Select(x => baseline + rise / (1 + Math.Pow(half / x, hill)))];
            Observation[] patients =
            [
                .. Arms.Select(dose => new Observation(
                    dose,
                    (float)(means[dose] + spread * random.StandardNormal()),
                    null,
                    null,
                    null,
                    false
                )),
            ];
            return Ranks(new EmaxTarget(models, patients), (0, means[0]), (2, means[2]), (5, means[5]), (6, spread));
        });
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void ToxicityAndResponse(bool isResponse, bool positiveSlopes)
    {
        var models = ModelsOf($"response.positive_slopes = {(positiveSlopes ? "true" : "false")}");
        var toxicity = models.Settings.Toxicity;
        var response = models.Settings.Response;
        AssertUniform(() =>
        {
            Func<double, double> slope = positiveSlopes ? Math.Exp : value => value;
            double[] truth = isResponse
                ?
                [
                    Draw(response.Intercept),
                    slope(Draw(response.DoseSlope)),
                    Draw(response.DoseSquared),
                    slope(Draw(response.BiomarkerSlope)),
                ]
                :
                [
                    Draw(toxicity.Intercept),
                    Math.Exp(Draw(toxicity.LogDoseSlope)),
                    0,
                    Math.Exp(Draw(toxicity.LogBiomarkerSlope)),
                ];
            Observation[] patients =
            [
                .. Arms.Select(dose =>
                {
                    double x = models.ScaledDoses[dose];
                    double biomarker = 2 * x + random.StandardNormal();
                    bool outcome =
                        random.Uniform()
                        < SpecialFunctions.Logistic(truth[0] + truth[1] * x + truth[2] * x * x + truth[3] * biomarker);
                    return new Observation(dose, (float)biomarker, outcome, outcome, null, false);
                }),
            ];
            return Ranks(
                (isResponse ? BinaryModel.Response(models) : BinaryModel.Toxicity(models)).Target(patients, []),
                (0, truth[0]),
                (1, truth[1]),
                (3, truth[3])
            );
        });
    }

    [Fact]
    public void MarginalToxicity()
    {
        var curve = ToxicityCurve.Marginal(ModelsOf(""));
        AssertUniform(() =>
        {
            double intercept = Draw(curve.Intercept);
            double slope = Math.Exp(Draw(curve.LogSlope));
            double[] rates = [.. curve.Covariates.Select(x => SpecialFunctions.Logistic(intercept + slope * x))];
            var data = new TrialData(
                Arms.Select(dose => new Patient(dose) { Toxicity = random.Uniform() < rates[dose] }).ToArray(),
                rates.Length
            );
            return [(curve with { Thresholds = [rates[1]] }).Fit(data, sampler, 420, 1 << 15)[1].Above[0].Value];
        });
    }

    [Theory]
    [InlineData(0, 4)]
    [InlineData(1, 1)]
    public void Survival(double floor, double rateVariance)
    {
        // Priors narrow enough to draw sensible times from, with censoring that often leaves a dose without deaths.
        var prior = ModelsOf(
            $$"""
            survival = { min_shape = {{floor}}, shape = { shape = 6, rate = 4 }, log_rate = { mean = -2, variance = {{rateVariance}} }, toxicity_effect.variance = 2, response_effect.variance = 2, biomarker_effect.variance = 0.5 }
            """
        ).Settings.Survival;
        AssertUniform(() =>
        {
            double shape = Enumerable.Repeat(0, 1000).Select(_ => Draw(prior.Shape)).First(value => value >= floor);
            double[] effects = [Draw(prior.ToxicityEffect), Draw(prior.ResponseEffect), Draw(prior.BiomarkerEffect)];
            double[] rates = [.. Enumerable.Range(0, 6).Select(_ => Draw(prior.LogRate))];
            Observation[] patients =
            [
                .. Arms.Select(dose =>
                {
                    var toxic = random.Uniform() < 0.2;
                    var responds = random.Uniform() < 0.35;
                    var biomarker = random.StandardNormal();
                    double logTime =
                        (
                            Math.Log(random.Exponential())
                            - rates[dose]
                            - (toxic ? effects[0] : 0)
                            - (responds ? effects[1] : 0)
                            - effects[2] * biomarker
                        ) / shape;
                    return new Observation(
                        dose,
                        (float)biomarker,
                        toxic,
                        responds,
                        (float)Math.Min(logTime, 1.5),
                        logTime < 1.5
                    );
                }),
            ];
            return Ranks(
                new SurvivalTarget(prior, 6, patients, fill: null),
                (0, shape),
                (1, effects[0]),
                (2, effects[1]),
                (3, effects[2]),
                (SurvivalTarget.FirstLogRate, rates[0]),
                (SurvivalTarget.FirstLogRate + 3, rates[3])
            );
        });
    }

    // The correlation joins two models, so it is checked against weighted draws from the joint prior.
    [Theory]
    [InlineData(0.35)]
    [InlineData(-0.85)]
    public void InterceptCorrelation(double correlation)
    {
        var study = StudyOf(
            $"kind = \"dfce\"\nbiomarker_in_models = false\nmodel.intercept_correlation = {correlation}"
        );
        var patients = Patients("1TTN 2NTT");
        double total = 0;
        double low = 0;
        double toxic = 0;
        for (int draw = 0; draw < 1_000_000; draw++)
        {
            double first = random.StandardNormal();
            double second = correlation * first + Math.Sqrt(1 - correlation * correlation) * random.StandardNormal();
            var slope = Math.Exp(Draw(new NormalPrior(-0.693, 5)));
            var linear = Draw(new NormalPrior(0, 5));
            var square = Draw(new NormalPrior(0, 5));
            double weight = patients.Aggregate(1.0, (product, patient) =>
                product
                * (patient.Toxicity == true ? Toxicity(patient.DoseIndex) : 1 - Toxicity(patient.DoseIndex))
                * (1 - Response(patient.DoseIndex))
            );
            total = total + weight;
            low = low + (Response(0) <= 0.2 ? weight : 0);
            toxic = toxic + weight * Toxicity(0);

            double Toxicity(int dose) =>
                SpecialFunctions.Logistic(-2 + Math.Sqrt(10) * first + slope * study.Doses[dose]);

            double Response(int dose) =>
                SpecialFunctions.Logistic(
                    Math.Sqrt(5) * second + linear * study.Doses[dose] + square * study.Doses[dose] * study.Doses[dose]
                );
        }

        var lowest = study.Analyze(patients).Doses[0];
        Assert.Equal(low / total, lowest.LowResponseProbability.Value, 0.008);
        Assert.Equal(toxic / total, lowest.ToxicityMean.Value, 0.004);
    }

    private static OutcomeModels ModelsOf(string model) => StudyOf(rest: $"[model]\n{model}").BuiltIn(null).Models;

    // Kolmogorov and Smirnov's test at the 0.1% level, for each quantity.
    private static void AssertUniform(Func<double[]> replicate)
    {
        double[][] ranks = [.. Enumerable.Range(0, Replicates).Select(_ => replicate())];
        for (int quantity = 0; quantity < ranks[0].Length; quantity++)
        {
            double distance = ranks
                .Select(row => row[quantity])
                .Order()
                .Select((rank, k) => Math.Abs(rank - (k + 0.5) / Replicates))
                .Max();
            Assert.True(
                distance < 1.95 / Math.Sqrt(Replicates),
                $"Quantity {quantity} is {distance:0.000} from uniform."
            );
        }
    }

    private double Draw(NormalPrior prior) => prior.Mean + Math.Sqrt(prior.Variance) * random.StandardNormal();

    private double Draw(GammaPrior prior) => random.Gamma(prior.Shape) / prior.Rate;

    private double[] Ranks(PosteriorTarget target, params (int Column, double Truth)[] quantities)
    {
        var tolerance = Tolerance.Of(Posology.Models.Precision.Simulation);
        sampler.Start(target, tolerance.MostDraws);
        sampler.Reach(tolerance.Effective);
        return
        [
            .. quantities.Select(quantity =>
                sampler.Draws.Below(sampler.Draws.Column(quantity.Column), quantity.Truth).Value
            ),
        ];
    }
}
